//! From tokens to productions in which every remaining sign is an operator.
//!
//! Books leave terminals bare, so that there a sign is an operator only where it looks like one:
//!
//! ```text
//! T -> F { (* | /) F }       the braces and the brackets are operators, `*` and `/` terminals
//! F -> ( E ) | digit+        these brackets are terminals, and `+` is an operator
//! ```

use std::borrow::Cow;
use std::collections::HashMap;

use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::infer::letters::RuleNames;
use crate::text::lexer::spellings::ELLIPSES;
use crate::text::lexer::{Kind, Token};
use crate::text::notation::{Feature, Notation};
use crate::text::written::Matches;

pub struct EbnfFile<'a> {
    pub productions: Vec<EbnfProduction<'a>>,
    pub starts: Vec<Token<'a>>,
    /// Whether terminals may be bare.
    pub is_bare: bool,
    /// Whether the file has ISO's commas between symbols.
    pub has_commas: bool,
}

pub struct EbnfProduction<'a> {
    pub name: Token<'a>,
    pub body: Vec<Token<'a>>,
}

impl<'a> EbnfFile<'a> {
    pub fn new(tokens: Vec<Token<'a>>, notation: Notation) -> Result<Self, Diagnostic> {
        let mut file =
            Self { productions: Vec::new(), starts: Vec::new(), is_bare: false, has_commas: false };
        file.split(tokens)?;
        file.is_bare = notation.has(Feature::Lines) || file.has_bare_terminals();
        let is_ended =
            |p: &EbnfProduction| p.body.last().is_some_and(|t| matches!(t.sign(), ";" | "."));
        let all_end = file.productions.iter().all(is_ended);
        let quotes_brackets = file.tokens().any(|t| t.kind == Kind::Quoted && t.text == "(");
        for production in &mut file.productions {
            if is_ended(production) && (all_end || !file.is_bare) {
                production.body.pop();
            }
            if file.is_bare {
                find_bare_terminals(&mut production.body, quotes_brackets);
            }
        }
        let has_commas = file.tokens().any(|token| token.sign() == ",");
        file.has_commas = has_commas;
        file.join_names();
        Ok(file)
    }

    pub fn tokens(&self) -> impl Iterator<Item = &Token<'a>> {
        self.productions.iter().flat_map(|production| &production.body)
    }

    pub fn bare_rules(&self) -> RuleNames<'_> {
        let names = self.productions.iter().map(|production| &production.name);
        RuleNames(names.filter(|name| name.kind == Kind::Word).map(|name| &*name.text).collect())
    }

    /// A production starts with the words that stand between the start of a line and an arrow.
    fn split(&mut self, tokens: Vec<Token<'a>>) -> Result<(), Diagnostic> {
        let mut pending: Vec<Token> = Vec::new();
        let mut tokens = tokens.into_iter().peekable();
        while let Some(token) = tokens.next() {
            if token.starts_line() && token.kind == Kind::Word && token.text == "%start" {
                self.starts
                    .extend(std::iter::from_fn(|| tokens.next_if(|name| !name.starts_line())));
                continue;
            }
            if token.kind != Kind::Arrow {
                pending.push(token);
                continue;
            }
            let is_name = |token: &&Token| matches!(token.kind, Kind::Word | Kind::Angled);
            let words =
                pending.iter().rev().take_while(is_name).position(|token| token.starts_line());
            let Some(more_words) = words else {
                let why =
                    "is not after a name at the start of a line; quote it if it is a terminal";
                return Err(Diagnostic::new(token.line, format!("{} {why}", excerpt(&token.text))));
            };
            let name = join(pending.split_off(pending.len() - more_words - 1));
            self.finish_production(std::mem::take(&mut pending))?;
            self.productions.push(EbnfProduction { name, body: Vec::new() });
        }
        self.finish_production(pending)?;
        if self.productions.is_empty() {
            return Err(Diagnostic::new(
                1,
                "there are no rules; a rule looks like `a = b { \"x\" } ;`",
            ));
        }
        Ok(())
    }

    fn finish_production(&mut self, body: Vec<Token<'a>>) -> Result<(), Diagnostic> {
        match (self.productions.last_mut(), body.first()) {
            (Some(production), _) => production.body = body,
            (None, Some(stray)) => {
                let message = format!("expected an arrow straight after {}", excerpt(&stray.text));
                return Err(Diagnostic::new(stray.line, message));
            }
            (None, None) => {}
        }
        Ok(())
    }

    /// Whether the file quotes nothing, or only operators while other signs stand as terminals.
    fn has_bare_terminals(&self) -> bool {
        let mut quoted = self.tokens().filter(|token| token.kind == Kind::Quoted).peekable();
        let is_iso = self.is_iso();
        let is_stray = |before: Option<&Token>, token: &Token| match token.sign() {
            "" | "(" | ")" | "[" | "]" | "{" | "}" | "|" => false,
            ";" | "." if before.is_none() && is_iso => false,
            "*" | "+" | "?" | "," | "-" | "/" | ";" | "." => {
                !before.is_some_and(|t| t.ends_element() || t.is_postfix())
            }
            _ => true,
        };
        let has_stray = |production: &EbnfProduction| {
            let before = [None].into_iter().chain(production.body.iter().map(Some));
            before.zip(&production.body).any(|(before, token)| is_stray(before, token))
        };
        quoted.peek().is_none() && !is_iso
            || quoted.all(|token| token.text.len() == 1 && "()[]{}|*+?".contains(&*token.text))
                && self.productions.iter().any(has_stray)
    }

    /// Whether the file has prose, or has ISO's `;`, brackets, and a comma wherever two elements meet.
    fn is_iso(&self) -> bool {
        let has = |signs: &[&str]| self.tokens().any(|token| signs.contains(&token.sign()));
        let is_punctuated = |EbnfProduction { body, .. }: &EbnfProduction| {
            body.last().is_some_and(|last| last.sign() == ";")
                && !body.windows(2).any(|pair| pair[0].ends_element() && pair[1].starts_element())
        };
        self.tokens().any(|token| matches!(token.kind, Kind::Terminal(Matches::Unknown(_))))
            || has(&[","]) && has(&["[", "{"]) && self.productions.iter().all(is_punctuated)
    }

    /// Where commas stand between symbols, `white space` is one name, unless both words are rules.
    /// As in ISO's standard, it is the same name as `whitespace`.
    fn join_names(&mut self) {
        if !self.has_commas && !self.productions.iter().any(|p| p.name.text.contains(' ')) {
            return;
        }
        let mut names: HashMap<String, Cow<str>> = HashMap::new();
        for name in self.productions.iter_mut().map(|production| &mut production.name) {
            if name.kind == Kind::Word {
                let first = names.entry(name.text.replace(' ', "")).or_insert(name.text.clone());
                name.text = first.clone();
            }
        }
        for production in &mut self.productions {
            let body = std::mem::take(&mut production.body);
            for words in body.chunk_by(|a, b| a.kind == Kind::Word && b.kind == Kind::Word) {
                let joined = join(words.to_vec());
                let are_rules = words.iter().any(|word| names.contains_key(&*word.text));
                if let Some(name) = joined.word().and_then(|it| names.get(&it.replace(' ', ""))) {
                    production.body.push(Token { text: name.clone(), ..joined });
                } else if self.has_commas && !are_rules {
                    production.body.push(joined);
                } else {
                    production.body.extend_from_slice(words);
                }
            }
        }
    }
}

/// The first of `words`, with the text of them all.
fn join(mut words: Vec<Token>) -> Token {
    if words.len() > 1 {
        words[0].text = words.iter().map(|word| &*word.text).collect::<Vec<_>>().join(" ").into();
    }
    words.swap_remove(0)
}

/// A pair of matching brackets in a production.
pub struct Brackets {
    pub open: usize,
    pub close: usize,
    /// Whether a `|` stands directly inside, with something on both sides.
    pub has_choice: bool,
}

pub fn pairs(body: &[Token]) -> Vec<Brackets> {
    let (mut open, mut found): (Vec<Brackets>, _) = (Vec::new(), Vec::new());
    for (at, token) in body.iter().enumerate() {
        let opener = match token.sign() {
            "(" | "[" | "{" => {
                open.push(Brackets { open: at, close: at, has_choice: false });
                continue;
            }
            "|" => {
                // In `bracket -> ( | )` the two do not pair.
                let closes_next =
                    body.get(at + 1).is_some_and(|t| matches!(t.sign(), ")" | "]" | "}"));
                if open.pop_if(|pair| pair.open + 1 == at || closes_next).is_none()
                    && let Some(pair) = open.last_mut()
                {
                    pair.has_choice = true;
                }
                continue;
            }
            ")" => "(",
            "]" => "[",
            "}" => "{",
            _ => continue,
        };
        found.extend(
            open.pop_if(|pair| body[pair.open].text == opener)
                .map(|pair| Brackets { close: at, ..pair }),
        );
    }
    found
}

/// Turns the signs that do not look like operators into terminals.
fn find_bare_terminals(body: &mut [Token], quotes_brackets: bool) {
    let is_postfix = |at: usize| {
        let (Some(token), next) = (body.get(at), body.get(at + 1)) else { return false };
        let is_infix = next.is_some_and(|next| next.is_glued && next.starts_element())
            && !(at > 0 && matches!(body[at - 1].kind, Kind::Terminal(Matches::Class(_))));
        let ends = next.is_none_or(|next| matches!(next.sign(), "|" | ")" | "]" | "}"));
        let is_suffix = token.is_postfix()
            || ELLIPSES.contains(&token.sign())
                && at > 0
                && matches!(&*body[at - 1].text, "]" | "}");
        is_suffix
            && at > 0
            && body[at - 1].ends_element()
            && !is_infix
            && (token.is_glued || ends && body[at - 1].sign() == ")")
    };
    let mut is_operator: Vec<bool> =
        (0..body.len()).map(|at| body[at].sign() == "|" || is_postfix(at)).collect();
    for Brackets { open, close, has_choice } in pairs(body) {
        let groups = has_choice || quotes_brackets || is_postfix(close + 1);
        if close > open + 1 && (body[open].text != "(" || groups) {
            (is_operator[open], is_operator[close]) = (true, true);
        }
    }
    for (token, is_operator) in body.iter_mut().zip(is_operator) {
        if token.kind == Kind::Sign && !is_operator {
            token.kind = Kind::Terminal(Matches::Bare);
        }
    }
}
