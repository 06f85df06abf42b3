//! The longest match, found by asking the `regex` crate about every possible end.

use regex::Regex;

use crate::grammar::Grammar;
use crate::grammar::plain::Plain;
use crate::inputs::{Input, NO_TOKEN};

enum Matcher {
    Literal(String),
    Whole(Regex),
}

pub struct Lexer {
    /// In the order that settles ties, each with its token or with `None` for a skip.
    matchers: Vec<(Matcher, Option<usize>)>,
}

impl Lexer {
    pub fn new(grammar: &Grammar, plain: &Plain) -> Lexer {
        let mut matchers = Vec::new();
        for (id, token) in plain.tokens.iter().enumerate() {
            if let Some(text) = &token.literal {
                matchers.push((Matcher::Literal(text.clone()), Some(id)));
            }
        }
        for pattern in &grammar.patterns {
            let whole = Regex::new(&format!(r"\A(?:{})\z", pattern.regex)).unwrap();
            let token = plain.tokens.iter().position(|t| Some(&t.name) == pattern.name.as_ref());
            matchers.push((Matcher::Whole(whole), token));
        }
        Lexer { matchers }
    }

    /// Where nothing matches, the last token is [`NO_TOKEN`].
    pub fn split(&self, text: &str) -> Input {
        let mut input = Input { text: text.to_owned(), ..Input::default() };
        let mut at = 0;
        while let Some(next) = text[at..].chars().next() {
            let (length, token) = match self.longest(&text[at..]) {
                Some(found) => found,
                None if at == 0 && next == '\u{feff}' => (next.len_utf8(), None),
                None => (text.len() - at, Some(NO_TOKEN)),
            };
            if let Some(token) = token {
                input.tokens.push(token);
                input.spans.push(at..at + length);
            }
            at += length;
        }
        input
    }

    fn longest(&self, text: &str) -> Option<(usize, Option<usize>)> {
        let mut starts = (1..=text.len()).rev().filter_map(|end| text.get(..end));
        starts.find_map(|start| {
            let (_, token) = self.matchers.iter().find(|(matcher, _)| match matcher {
                Matcher::Literal(literal) => literal == start,
                Matcher::Whole(regex) => regex.is_match(start),
            })?;
            Some((start.len(), *token))
        })
    }
}
