//! The reader of files for yacc and bison.
//!
//! It takes the rules, the tokens with their aliases, the start rules and the precedence. Code,
//! types and options are passed over.

use std::collections::{HashMap, HashSet};

use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::infer::findings::Findings;
use crate::text::infer::vocabulary::{is_usual_word, token_pattern};
use crate::text::lexer::spellings::{Escapes, is_space};
use crate::text::lexer::{self, Cursor, Kind, Lexed, Lexeme, Place, Token};
use crate::text::written::{
    Associativity, Element, Matches, Precedence, PrecedenceId, Sequence, Written,
};
use crate::{RuleId, TerminalId};

/// A directive is a sign, with its `%`. A `<type>` is code.
fn dialect(place: Place<'_>) -> Lexed<'_> {
    let Place { rest, first, .. } = place;
    let is_name_char = |c: char| c.is_alphanumeric() || "_.-".contains(c);
    if let Some(comment) = place.comment(&["/*", "//", "#line", "# line"]) {
        return comment;
    }
    match first {
        '%' if rest.starts_with("%{") => place.code("%{", "%}"),
        '%' if place.after().starts_with(['%', '?']) => place.take(Kind::Sign, 2),
        '%' => place.take(Kind::Sign, place.run(is_name_char).len()),
        '{' => place.code("{", "}"),
        '<' => place.code("<", ">"),
        '\'' => place.quoted(Escapes::C),
        '"' => {
            let Lexeme(kind, text, length) = place.quoted(Escapes::C)?;
            Ok(Lexeme(if kind == Kind::Quoted { Kind::Alias } else { kind }, text, length))
        }
        // `_("number")` marks an alias for translation.
        '_' if rest.starts_with("_(\"") => {
            let Lexeme(kind, text, length) =
                dialect(Place { rest: &rest[2..], first: '"', ..place })?;
            Ok(Lexeme(kind, text, length + 2 + usize::from(rest[length + 2..].starts_with(')'))))
        }
        // `exp[left]` names a value.
        '[' => match place.run(|c| is_name_char(c) || is_space(c)).len() {
            end if rest[end..].starts_with(']') => place.take(Kind::Comment, end + 1),
            _ => place.sign(&[]),
        },
        _ if is_name_char(first) && first != '-' => {
            place.take(Kind::Word, place.run(is_name_char).len())
        }
        _ => place.sign(&[]),
    }
}

/// The tokens up to the `%%` that ends the rules.
fn tokens(text: &str) -> Result<Vec<Token<'_>>, Diagnostic> {
    let (mut tokens, mut is_in_rules) = (Vec::new(), false);
    for token in lexer::tokens(text, dialect) {
        let token = token?;
        if token.sign() == "%%" && is_in_rules {
            break;
        }
        // An excerpt may start at its rules.
        is_in_rules |= token.sign() == "%%" || token.sign() == ":" && tokens.len() == 1;
        tokens.push(token);
    }
    Ok(tokens)
}

/// Whether the `masked` text has a `%%`, or else has rules with `:` and something only yacc has.
pub fn is_unmistakable(masked: &str, text: &str) -> bool {
    let starts = |marks: &[&str], text: &str| {
        let mut lines = text.lines().map(|line| line.trim_start_matches(is_space));
        lines.any(|line| marks.iter().any(|mark| line.starts_with(mark)))
    };
    // In LaTeX, `%%` starts a comment.
    let is_section = |line: &str| line.trim_matches(is_space) == "%%";
    let has_marks = || {
        starts(&["%%", "%{", "%token", "%left", "%right", "%nonassoc", "%precedence"], text)
            || masked.contains("%prec ")
            || masked.contains('{') && (masked.contains("$$") || masked.contains("$1"))
            || masked.contains("; }")
    };
    let is_head = |three: &[Token]| {
        three[0].word().is_some() && three[1].sign() == ":" && !matches!(three[2].sign(), ":" | "=")
    };
    let has_rules = || tokens(text).is_ok_and(|all| all.windows(3).any(is_head));
    masked.contains(':') && (masked.lines().any(is_section) || has_marks() && has_rules())
}

/// What the declarations say about a token.
#[derive(Default)]
struct Declared<'a> {
    alias: Option<&'a str>,
    has_value: bool,
    /// Its number is 0.
    is_end: bool,
    /// The rules write its alias, and never its name.
    goes_by_alias: bool,
}

struct YaccProduction<'a> {
    rule: RuleId,
    symbols: Vec<&'a Token<'a>>,
    /// The symbol after `%prec`.
    precedence: Option<&'a Token<'a>>,
}

#[derive(Default)]
struct YaccReader<'a> {
    written: Written,
    tokens: Cursor<'a>,
    rules: HashMap<&'a str, RuleId>,
    declared: HashMap<&'a str, Declared<'a>>,
    aliases: HashMap<&'a str, &'a str>,
    ranked: Vec<(&'a Token<'a>, PrecedenceId)>,
    /// Whether only `%prec` gives an alternative a level.
    needs_prec: bool,
    starts: Vec<(&'a str, usize)>,
    productions: Vec<YaccProduction<'a>>,
}

pub fn read(text: &str, findings: &mut Findings) -> Result<Written, Diagnostic> {
    let tokens = tokens(text)?;
    let mut reader = YaccReader { tokens: Cursor::new(&tokens, 1), ..YaccReader::default() };
    let mut is_in_rules = !tokens.iter().any(|token| token.sign() == "%%");
    while let Some(token) = reader.tokens.next() {
        match token.sign() {
            "%%" => is_in_rules = true,
            directive if directive.starts_with('%') => reader.declaration(directive),
            _ if is_in_rules && is_name(token) && reader.tokens.take(":") => reader.rule(token)?,
            sign if sign == ";" || token.kind == Kind::Code => {}
            _ => {
                let due =
                    if is_in_rules { "a rule `name : ... ;`" } else { "a declaration, or `%%`" };
                let message = format!("expected {due}, not {}", excerpt(&token.text));
                return Err(Diagnostic::new(token.line, message));
            }
        }
    }
    reader.finish(findings)
}

fn is_name(token: &Token) -> bool {
    token.word().is_some_and(|word| !word.starts_with(|c: char| c.is_ascii_digit()))
}

fn is_symbol(token: &Token) -> bool {
    is_name(token) || matches!(token.kind, Kind::Quoted | Kind::Alias)
}

impl<'a> YaccReader<'a> {
    /// The next token, unless it starts a rule or a section, or `ends` holds for it.
    fn next_unless(&mut self, ends: impl Fn(&Token) -> bool) -> Option<&'a Token<'a>> {
        let is_head =
            matches!(self.tokens.rest, [name, colon, ..] if is_name(name) && colon.sign() == ":");
        self.tokens.next_if(|token| !is_head && token.sign() != "%%" && !ends(token))
    }

    fn declaration(&mut self, directive: &str) {
        let associativity = match directive {
            "%left" => Some(Associativity::Left),
            // Under `%precedence` a tie is a conflict, in which yacc shifts.
            "%right" | "%precedence" => Some(Associativity::Right),
            "%nonassoc" | "%binary" => Some(Associativity::Neither),
            _ => None,
        };
        if directive.replace('_', "-").ends_with("default-prec") {
            self.needs_prec = directive.starts_with("%no");
        }
        let line = self.tokens.line;
        let level = associativity.map(|associativity| {
            self.written.levels.push(Precedence { associativity, names: Vec::new(), line })
        });
        let declares = level.is_some() || matches!(directive, "%token" | "%term");
        let (mut has_value, mut last) = (false, None);
        while let Some(token) = self.next_unless(|it| it.sign().starts_with(['%', ';'])) {
            let text = &*token.text;
            if let Some(level) = level.filter(|_| is_symbol(token)) {
                self.written.levels[level].names.push(text.to_owned());
                self.ranked.push((token, level));
            }
            match (&token.kind, last) {
                (Kind::Word, _) if directive == "%start" => self.starts.push((text, token.line)),
                _ if !declares => {}
                (Kind::Code, _) => has_value |= text == "<",
                _ if is_name(token) => {
                    self.declared.entry(text).or_default().has_value |= has_value;
                    last = Some(text);
                }
                (Kind::Word, Some(name)) if text.chars().all(|c| "0xX".contains(c)) => {
                    self.declared.entry(name).or_default().is_end = true
                }
                (Kind::Alias, Some(name)) if level.is_none() => {
                    self.aliases.insert(text, name);
                    self.declared.entry(name).or_default().alias = Some(text);
                    last = None;
                }
                (Kind::Quoted, _) => last = None,
                _ => {}
            }
        }
    }

    /// Reads the alternatives after `name :`.
    fn rule(&mut self, name: &'a Token) -> Result<(), Diagnostic> {
        let rule = self.rules.entry(&name.text);
        let rule = *rule.or_insert_with(|| self.written.add_rule(&name.text, name.line));
        loop {
            let production = self.production(rule)?;
            self.productions.push(production);
            while self.tokens.take(";") {}
            if !self.tokens.take("|") {
                return Ok(());
            }
        }
    }

    fn production(&mut self, rule: RuleId) -> Result<YaccProduction<'a>, Diagnostic> {
        let mut production = YaccProduction { rule, symbols: Vec::new(), precedence: None };
        let ends = |token: &Token| matches!(token.sign(), "|" | ";");
        while let Some(token) = self.next_unless(ends) {
            match (&token.kind, &*token.text) {
                (Kind::Word, "ε")
                | (Kind::Sign, "%empty")
                | (Kind::Code, "<")
                | (Kind::Empty, _) => {}
                _ if is_symbol(token) => production.symbols.push(token),
                (Kind::Code, _) => self.written.pass_over("the actions", token.line),
                (_, "=") if self.tokens.next_is(|next| next.kind == Kind::Code) => {}
                (_, "%prec") => {
                    let symbol = self.next_unless(|token| !is_symbol(token));
                    let missing = || Diagnostic::new(token.line, "`%prec` takes a token");
                    production.precedence = Some(symbol.ok_or_else(missing)?);
                }
                (_, "%dprec" | "%merge" | "%?") => {
                    let what = "`%dprec`, `%merge` and `%?`, which choose among GLR parses";
                    self.written.pass_over(what, token.line);
                    self.next_unless(ends);
                }
                (_, "%expect" | "%expect-rr") => _ = self.next_unless(ends),
                (_, text) => {
                    let why = "cannot stand in a rule of yacc; quote it if it is a terminal";
                    return Err(self.tokens.error(format!("{} {why}", excerpt(text))));
                }
            }
        }
        Ok(production)
    }

    /// One spelling for all those of a token: its name in place of its alias.
    fn canonical(&self, symbol: &'a Token) -> (&'a Kind, &'a str) {
        match self.aliases.get(&*symbol.text).filter(|_| symbol.kind == Kind::Alias) {
            Some(name) => (&Kind::Word, name),
            None => (&symbol.kind, &symbol.text),
        }
    }

    fn named_terminal(&mut self, name: &str, line: usize) -> TerminalId {
        let undeclared = Declared::default();
        let declared = self.declared.get(name).unwrap_or(&undeclared);
        let (name, matches) = match text_of(name, declared) {
            _ if name == "error" || name == "YYerror" => (name, Matches::Error),
            _ if declared.is_end || name == "YYEOF" => (name, Matches::End),
            Some(text) => (text, Matches::Literal),
            None => (name, Matches::Unknown(declared.alias.map(str::to_owned))),
        };
        self.written.terminal(name, matches, line)
    }

    /// Looks up the symbols, now that all the declarations are known.
    fn finish(mut self, findings: &mut Findings) -> Result<Written, Diagnostic> {
        if self.productions.is_empty() {
            return Err(Diagnostic::new(1, "there are no rules; a rule looks like `a : b 'x' ;`"));
        }
        let used = self.productions.iter().flat_map(|production| &production.symbols);
        let names: HashSet<&str> = used.filter_map(|symbol| symbol.word()).collect();
        for (name, declared) in &mut self.declared {
            declared.goes_by_alias = !names.contains(name);
        }
        let levels: HashMap<_, PrecedenceId> =
            self.ranked.iter().map(|&(token, level)| (self.canonical(token), level)).collect();
        for production in std::mem::take(&mut self.productions) {
            let mut alternative = Sequence::new(Vec::new());
            for token in production.symbols {
                let symbol = self.canonical(token);
                let terminal = match (symbol, self.rules.get(symbol.1)) {
                    ((Kind::Word, _), Some(&rule)) => {
                        alternative.elements.push(Element::Rule(rule));
                        continue;
                    }
                    ((Kind::Word, name), None) => self.named_terminal(name, token.line),
                    ((_, text), _) => self.written.terminal(text, Matches::Literal, token.line),
                };
                // An alternative has the level of its last terminal, unless `%prec` gives another.
                self.written.terminals[terminal].level = levels.get(&symbol).copied();
                alternative.level = levels.get(&symbol).copied().filter(|_| !self.needs_prec);
                alternative.elements.push(Element::Terminal(terminal));
            }
            if let Some(symbol) = production.precedence {
                alternative.level = levels.get(&self.canonical(symbol)).copied();
            }
            self.written.rules[production.rule].alternatives.push(alternative);
        }
        self.written.set_starts(self.starts, &self.rules)?;
        self.written.warn_of_undefined(|name| self.declared.contains_key(name), findings);
        Ok(self.written)
    }
}

/// The text of the token `name`, if its alias gives that. `PLUS "+"`, `K_IF "if"` and `GO "'go'"`
/// do, but `NUM "number"` and `TEXT "some text"` describe their tokens.
fn text_of<'a>(name: &str, declared: &Declared<'a>) -> Option<&'a str> {
    let alias = declared.alias?;
    let unquoted = alias.strip_prefix(['\'', '"', '`', '‘']);
    if let Some(text) = unquoted.and_then(|rest| rest.strip_suffix(['\'', '"', '`', '’'])) {
        return Some(if text.is_empty() { alias } else { text });
    }
    let is_description = alias.contains(' ')
        || alias.starts_with('<') && alias.ends_with('>')
        || token_pattern(alias).is_some()
        || declared.has_value && !is_usual_word(alias);
    let is_named_after = name.to_lowercase().contains(&alias.to_lowercase());
    let is_keyword = !is_description && (is_named_after || declared.goes_by_alias);
    (is_keyword || !alias.contains(char::is_alphanumeric)).then_some(alias)
}
