//! From the text of ANTLR 4 grammars to their rules, with no name looked up.

use std::collections::HashMap;

use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::lexer::classes::property;
use crate::text::lexer::spellings::{Escapes, escape};
use crate::text::lexer::{self, Cursor, Kind, Lexeme, Place, Token};
use crate::text::written::charset::CharSet;
use crate::text::written::{Times, Written, deeper};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Sort {
    #[default]
    Combined,
    Lexer,
    Parser,
}

#[derive(Default)]
pub struct AntlrGrammar<'a> {
    pub sort: Sort,
    pub name: &'a str,
    pub line: usize,
    pub options: HashMap<&'a str, &'a Token<'a>>,
    pub imports: Vec<&'a Token<'a>>,
    pub rules: Vec<AntlrRule<'a>>,
    /// Whether code or a lexer command might make tokens that no rule spells.
    pub has_code: bool,
}

pub struct AntlrRule<'a> {
    pub name: &'a str,
    pub line: usize,
    pub is_fragment: bool,
    pub ignores_case: Option<bool>,
    pub alternatives: Vec<Alternative<'a>>,
    pub commands: Commands<'a>,
}

#[derive(Default)]
pub struct Commands<'a> {
    /// It is skipped, or goes to a channel that the parser does not read.
    pub is_hidden: bool,
    /// The token that it gives, if that is another.
    pub kind: Option<&'a str>,
}

#[derive(Default)]
pub struct Alternative<'a> {
    pub items: Vec<Item<'a>>,
    /// The `x` of each `x=item`, with its item's place.
    pub labels: Vec<(usize, &'a str)>,
    /// Its `# Name`.
    pub node: Option<&'a str>,
    pub is_right: bool,
}

pub enum Item<'a> {
    Name(&'a Token<'a>),
    /// `None` if it has half of a surrogate pair, which no text has.
    Literal(Option<String>),
    /// Some characters, and some `\p{..}` as they are spelt.
    Set(CharSet, String),
    Any,
    Not(Box<Item<'a>>),
    Block(Vec<Alternative<'a>>),
    Repeat {
        item: Box<Item<'a>>,
        count: Times,
        is_lazy: bool,
    },
}

pub fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// A literal is `Quoted` and a set is `Angled`, both with their escapes as they are written.
pub fn tokens(text: &str) -> impl Iterator<Item = Result<Token<'_>, Diagnostic>> {
    let mut last_word = "";
    lexer::tokens(text, move |place: Place| {
        if let Some(comment) = place.comment(&["/*", "//"]) {
            return comment;
        }
        let before = std::mem::take(&mut last_word);
        match place.first {
            '{' if !matches!(before, "options" | "tokens" | "channels") => place.code("{", "}"),
            // Arguments follow the name of a parser's rule, or `returns` or the like.
            '[' if before.starts_with(char::is_lowercase) => place.code("[", "]"),
            '[' => delimited(place, ']', Kind::Angled),
            '\'' => delimited(place, '\'', Kind::Quoted),
            first if first.is_alphanumeric() || first == '_' => {
                last_word = place.run(|c| c.is_alphanumeric() || c == '_');
                place.take(Kind::Word, last_word.len())
            }
            _ => place.sign(&["->", "..", "+=", "::"]),
        }
    })
}

fn delimited(place: Place<'_>, close: char, kind: Kind) -> lexer::Lexed<'_> {
    let mut chars = place.after().char_indices().take_while(|&(_, c)| c != '\n');
    while let Some((at, c)) = chars.next() {
        if c == close {
            return Ok(Lexeme(kind, place.after()[..at].into(), at + 2));
        } else if c == '\\' {
            chars.next();
        }
    }
    Err(format!("{} has no closing `{close}` on its line", excerpt(place.run(|c| c != '\n'))))
}

/// The grammars that stand one after another in `tokens`. What is passed over is noted in `written`.
pub fn parse<'a>(
    tokens: &'a [Token<'a>],
    written: &mut Written,
) -> Result<Vec<AntlrGrammar<'a>>, Diagnostic> {
    let (tokens, grammar) =
        (Cursor::new(tokens, 1), AntlrGrammar { line: 1, ..Default::default() });
    let mut parser = AntlrParser { tokens, written, grammar, commands: Commands::default() };
    let mut all = Vec::new();
    while !parser.tokens.rest.is_empty() {
        match header(parser.tokens.rest) {
            Some((sort, name, length)) => {
                parser.tokens = Cursor::new(&parser.tokens.rest[length..], name.line);
                let next =
                    AntlrGrammar { sort, name: &name.text, line: name.line, ..Default::default() };
                all.push(std::mem::replace(&mut parser.grammar, next));
            }
            None => parser.declaration()?,
        }
    }
    all.push(parser.grammar);
    // Rules may be pasted without a header.
    all.retain(|grammar| !grammar.name.is_empty() || !grammar.rules.is_empty());
    Ok(all)
}

/// The sort, the name and the length of the `lexer grammar Name;` at the start of `tokens`.
pub fn header<'a>(tokens: &'a [Token<'a>]) -> Option<(Sort, &'a Token<'a>, usize)> {
    let (sort, from) = match tokens.first()?.word()? {
        "lexer" => (Sort::Lexer, 1),
        "parser" => (Sort::Parser, 1),
        _ => (Sort::Combined, 0),
    };
    let [keyword, name, end, ..] = &tokens[from..] else { return None };
    (keyword.word() == Some("grammar") && name.word().is_some() && end.sign() == ";").then_some((
        sort,
        name,
        from + 3,
    ))
}

struct AntlrParser<'a, 'b> {
    tokens: Cursor<'a>,
    written: &'b mut Written,
    grammar: AntlrGrammar<'a>,
    /// Those of the rule in hand.
    commands: Commands<'a>,
}

impl<'a> AntlrParser<'a, '_> {
    fn unexpected(&mut self, due: &str) -> Diagnostic {
        let found = self.tokens.next().map_or("the end".to_owned(), |token| excerpt(&token.text));
        self.tokens.error(format!("expected {due}, not {found}"))
    }

    fn expect(&mut self, sign: &str) -> Result<(), Diagnostic> {
        if self.tokens.take(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    fn name(&mut self) -> Result<&'a Token<'a>, Diagnostic> {
        self.tokens.next_if(|it| it.kind == Kind::Word).ok_or_else(|| self.unexpected("a name"))
    }

    fn take_word(&mut self, words: &[&str]) -> bool {
        self.tokens
            .next_if(|token| token.word().is_some_and(|word| words.contains(&word)))
            .is_some()
    }

    /// Takes an action or some arguments, if they come next.
    fn take_code(&mut self) -> bool {
        let Some(code) = self.tokens.next_if(|token| token.kind == Kind::Code) else {
            return false;
        };
        let what = match code.text == "{" && self.tokens.take("?") {
            true => "the predicates, which are taken to hold",
            false => "the actions, arguments and other code",
        };
        self.written.pass_over(what, code.line);
        self.grammar.has_code = true;
        true
    }

    fn pass_over_modes(&mut self) {
        let what = "the lexer modes and `more`; all the tokens are in one contest, so those of a \
                    mode may need `#[raw]` rules";
        self.written.pass_over(what, self.tokens.line);
        self.grammar.has_code = true;
    }

    fn declaration(&mut self) -> Result<(), Diagnostic> {
        if let Some(options) = self.options()? {
            if let Some(class) = options.get("superClass") {
                self.written.pass_over("the code of the `superClass`", class.line);
                self.grammar.has_code = true;
            }
            self.grammar.options.extend(options);
        } else if self.tokens.rest.get(1).is_some_and(|it| it.sign() == "{") {
            // Neither `tokens { .. }` nor `channels { .. }` says what is matched.
            while self.tokens.next_if(|token| token.sign() != "}").is_some() {}
            self.expect("}")?;
        } else if self.take_word(&["import"]) {
            loop {
                let name = self.name()?;
                let name = if self.tokens.take("=") { self.name()? } else { name };
                self.grammar.imports.push(name);
                if !self.tokens.take(",") {
                    return self.expect(";");
                }
            }
        } else if self.take_word(&["mode"]) {
            self.name()?;
            self.pass_over_modes();
            self.expect(";")?;
        } else if !self.named_action()? {
            let rule = self.rule()?;
            self.grammar.rules.push(rule);
        }
        Ok(())
    }

    /// `options { name = value; }`.
    fn options(&mut self) -> Result<Option<HashMap<&'a str, &'a Token<'a>>>, Diagnostic> {
        if !matches!(self.tokens.rest, [word, brace, ..] if word.word() == Some("options") && brace.sign() == "{")
        {
            return Ok(None);
        }
        self.tokens.rest = &self.tokens.rest[2..];
        let mut options = HashMap::new();
        while !self.tokens.take("}") {
            let name = self.name()?;
            self.expect("=")?;
            while let Some(value) = self.tokens.next_if(|it| !matches!(it.sign(), ";" | "}")) {
                options.insert(&*name.text, value);
            }
            self.expect(";")?;
        }
        Ok(Some(options))
    }

    /// `@header { .. }` or `@lexer::members { .. }`.
    fn named_action(&mut self) -> Result<bool, Diagnostic> {
        if !self.tokens.take("@") {
            return Ok(false);
        }
        self.name()?;
        if self.tokens.take("::") {
            self.name()?;
        }
        if self.take_code() { Ok(true) } else { Err(self.unexpected("code in braces")) }
    }

    fn rule(&mut self) -> Result<AntlrRule<'a>, Diagnostic> {
        while self.take_word(&["public", "private", "protected"]) {}
        let is_fragment = self.take_word(&["fragment"]);
        let (name, mut ignores_case) = (self.name()?, None);
        while !self.tokens.take(":") {
            if let Some(options) = self.options()? {
                ignores_case = options.get("caseInsensitive").map(|value| value.text == "true");
            } else if self.take_word(&["throws"]) || self.tokens.take(",") {
                self.name()?;
            } else if !(self.take_word(&["returns", "locals"])
                || self.take_code()
                || self.named_action()?)
            {
                return Err(self.unexpected(&format!("`:` after {}", excerpt(&name.text))));
            }
        }
        let alternatives = self.alternatives(";", 0)?;
        while self.take_word(&["catch", "finally"]) {
            while self.take_code() {}
        }
        let commands = std::mem::take(&mut self.commands);
        Ok(AntlrRule {
            name: &name.text,
            line: name.line,
            is_fragment,
            ignores_case,
            alternatives,
            commands,
        })
    }

    fn alternatives(
        &mut self,
        close: &str,
        depth: usize,
    ) -> Result<Vec<Alternative<'a>>, Diagnostic> {
        let mut all = vec![self.alternative(depth)?];
        while self.tokens.take("|") {
            all.push(self.alternative(depth)?);
        }
        self.expect(close).map(|()| all)
    }

    fn alternative(&mut self, depth: usize) -> Result<Alternative<'a>, Diagnostic> {
        let mut alternative = Alternative::default();
        while self.tokens.next_is(|next| !matches!(next.sign(), "|" | ")" | ";")) {
            if self.tokens.take("<") {
                // Since ANTLR 4.2, `<assoc=right>` counts only in front.
                while let Some(token) = self.tokens.next_if(|it| !matches!(it.sign(), ">" | ";")) {
                    alternative.is_right |= token.text == "right" && alternative.items.is_empty();
                }
                self.expect(">")?;
            } else if self.tokens.take("#") {
                alternative.node = Some(&self.name()?.text);
            } else if self.tokens.take("->") {
                self.commands()?;
            } else if !self.take_code() {
                if let [label, sign, rest @ ..] = self.tokens.rest
                    && label.kind == Kind::Word
                    && matches!(sign.sign(), "=" | "+=")
                {
                    alternative.labels.push((alternative.items.len(), &label.text));
                    self.tokens.rest = rest;
                }
                let mut item = self.atom(depth)?;
                if let Some(sign) = self.tokens.next_if(Token::is_postfix) {
                    let count = Times::of_sign(sign.sign()).expect("it is postfix");
                    item = Item::Repeat {
                        item: Box::new(item),
                        count,
                        is_lazy: self.tokens.take("?"),
                    };
                }
                alternative.items.push(item);
            }
        }
        Ok(alternative)
    }

    /// What follows `->`.
    fn commands(&mut self) -> Result<(), Diagnostic> {
        loop {
            let (command, mut argument) = (self.name()?, "");
            if self.tokens.take("(") {
                argument = &self.name()?.text;
                self.expect(")")?;
            }
            match &*command.text.to_lowercase() {
                "skip" => self.commands.is_hidden = true,
                "channel" => {
                    self.commands.is_hidden |= !matches!(argument, "0" | "DEFAULT_TOKEN_CHANNEL")
                }
                "type" => self.commands.kind = Some(argument),
                "more" | "mode" | "pushmode" | "popmode" => self.pass_over_modes(),
                other => {
                    return Err(self
                        .tokens
                        .error(format!("{} is no lexer command of ANTLR 4", excerpt(other))));
                }
            }
            if !self.tokens.take(",") {
                return Ok(());
            }
        }
    }

    fn atom(&mut self, depth: usize) -> Result<Item<'a>, Diagnostic> {
        let is_atom =
            |it: &Token| it.kind != Kind::Code && matches!(it.sign(), "" | "(" | "~" | ".");
        let Some(token) = self.tokens.next_if(is_atom) else {
            return Err(self.unexpected("a name, a literal, a set, `(`, `|` or `;`"));
        };
        let inner = deeper(depth, token.line)?;
        Ok(match (&token.kind, &*token.text) {
            (Kind::Word, _) => {
                // Its arguments and options come before any `*`.
                if self.tokens.next_is(|next| next.kind == Kind::Code && next.text == "[") {
                    self.take_code();
                }
                Item::Name(token)
            }
            (Kind::Angled, inside) => set(inside).map_err(|why| self.tokens.error(why))?,
            (Kind::Quoted, low) if self.tokens.take("..") => {
                let high =
                    self.tokens.next_if(|it| it.kind == Kind::Quoted).map(|it| codes(&it.text));
                match (&codes(low)[..], high.as_deref()) {
                    (&[low], Some(&[high])) if low <= high => {
                        Item::Set(CharSet::new([(low, high)]), String::new())
                    }
                    _ => {
                        return Err(self
                            .tokens
                            .error("a range goes from one character to a later one"));
                    }
                }
            }
            (Kind::Quoted, "") => Item::Block(vec![Alternative::default()]),
            (Kind::Quoted, text) => {
                Item::Literal(codes(text).into_iter().map(char::from_u32).collect())
            }
            (_, "~") => Item::Not(Box::new(self.atom(inner)?)),
            (_, ".") => Item::Any,
            _ => {
                while self.options()?.is_some() || self.named_action()? || self.tokens.take(":") {}
                Item::Block(self.alternatives(")", inner)?)
            }
        })
    }
}

/// The first character of `text`, which may be an escape, and the text after it.
fn code(text: &str) -> Option<(u32, &str)> {
    let first = text.chars().next()?;
    let escaped = text.strip_prefix('\\').and_then(|rest| escape(rest, Escapes::C));
    let (code, length) =
        escaped.map_or((first.into(), first.len_utf8()), |(code, n)| (code, n + 1));
    Some((code, &text[length..]))
}

/// The code points of a literal, with each pair of surrogates as one.
fn codes(mut text: &str) -> Vec<u32> {
    let mut codes: Vec<u32> = Vec::new();
    while let Some((code, rest)) = code(text) {
        match (codes.last_mut(), code) {
            (Some(high @ 0xD800..0xDC00), 0xDC00..0xE000) => {
                *high = 0x10000 + ((*high - 0xD800) << 10) + (code - 0xDC00);
            }
            _ => codes.push(code),
        }
        text = rest;
    }
    codes
}

fn set<'a>(inside: &str) -> Result<Item<'a>, String> {
    let (mut ranges, mut properties, mut rest) = (Vec::new(), String::new(), inside);
    while let Some((low, after)) = code(rest) {
        if let Some(name) = property(rest) {
            // ANTLR's own names for two sets of emoji.
            properties += match name {
                r"\p{EmojiPresentation=EmojiDefault}" => r"\p{Emoji_Presentation}",
                r"\p{EmojiPresentation=TextDefault}" => r"[\p{Emoji}--\p{Emoji_Presentation}]",
                _ => name,
            };
            rest = &rest[name.len()..];
            continue;
        }
        let (high, after) = after.strip_prefix('-').and_then(code).unwrap_or((low, after));
        if low > high {
            return Err(format!("the set {} has a range that runs backwards", excerpt(inside)));
        }
        ranges.push((low, high));
        rest = after;
    }
    Ok(Item::Set(CharSet::new(ranges), properties))
}
