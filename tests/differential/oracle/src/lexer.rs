//! What can be matched at one place in a text.

use std::cmp::Reverse;
use std::ops::Range;

use grammars::callbacks::{self, Callback};
use grammars::outcome::Token;
use grammars::plain::{Plain, Source, Terminal, Terminals};
use grammars::written::{Attribute, Grammar, Symbol};

use crate::cutting::Gap;
use crate::matcher::Matcher;

/// A token or a piece to skip.
#[derive(Clone, Copy)]
pub struct Match {
    pub length: usize,
    /// The terminals that can take a token, or those that name a skip.
    pub terminals: Terminals,
    pub skipped: bool,
}

/// A literal, a declared token or a skip.
struct Candidate {
    matcher: Matcher,
    callback: Option<Callback>,
    ordinary: Terminals,
    raw: Terminals,
    skipped: bool,
    soft: bool,
}

pub struct Lexer {
    /// In the order that settles ties.
    candidates: Vec<Candidate>,
    ordinary_end: Terminals,
    raw_end: Terminals,
    /// A soft token may be read as a shorter one.
    splits: bool,
}

impl Candidate {
    /// How long a match of `length` bytes is once the callback has seen it.
    fn extend(&self, text: &str, length: usize) -> Option<usize> {
        let (matched, rest) = text.split_at(length);
        Some(length + self.callback.map_or(Some(0), |callback| callback(matched, rest))?)
    }
}

impl Lexer {
    pub fn new(grammar: &Grammar, plain: &Plain) -> Lexer {
        assert!(plain.terminals.len() < Terminals::BITS as usize);
        let uses = |source: &Source, raw| {
            plain.terminals_where(|t: &Terminal| t.source == *source && t.raw == raw)
        };
        let candidate = |matcher, source, symbol| Candidate {
            matcher,
            callback: None,
            ordinary: uses(&source, false),
            raw: uses(&source, true),
            skipped: matches!(source, Source::Skip(_)),
            soft: grammar.soft.contains(&symbol),
        };
        let mut candidates = Vec::new();
        for text in plain.literals() {
            let matcher = Matcher::literal(text, grammar.has(Attribute::IgnoreCase));
            let (source, symbol) = (Source::Literal(text.into()), Symbol::Literal(text.into()));
            candidates.push(candidate(matcher, source, symbol));
        }
        for (index, pattern) in grammar.patterns.iter().enumerate() {
            let source = if pattern.skipped { Source::Skip(index) } else { Source::Token(index) };
            let symbol = Symbol::Token(pattern.name.clone().unwrap_or_default());
            candidates.push(Candidate {
                callback: pattern.callback.as_deref().map(callbacks::named),
                ..candidate(Matcher::pattern(pattern, grammar), source, symbol)
            });
        }
        let (ordinary_end, raw_end) = (uses(&Source::End, false), uses(&Source::End, true));
        Lexer { candidates, ordinary_end, raw_end, splits: !grammar.has_own_lexer }
    }

    /// The length and the number of each ordinary token or skip that matches, the winner first.
    fn ranking(&self, text: &str) -> Vec<(usize, usize)> {
        let entrants = self.candidates.iter().enumerate();
        let entrants = entrants.filter(|(_, it)| it.skipped || it.ordinary != 0);
        let mut ranking: Vec<_> =
            entrants.filter_map(|(id, it)| Some((it.matcher.length(text)?, id))).collect();
        ranking.sort_by_key(|&(length, _)| Reverse(length));
        let longest = ranking.first().map(|&(length, _)| length);
        ranking.retain(|&(length, _)| self.splits || Some(length) == longest);
        ranking
    }

    /// Whether an ordinary token or a skip matches, even if its callback then refuses.
    pub fn has_match(&self, text: &str) -> bool {
        !self.ranking(text).is_empty()
    }

    /// The winner among the ordinary tokens and the skips; then, after each soft token, the next
    /// best, unless that is a skip. A callback that refuses ends the list.
    pub fn contest(&self, text: &str) -> Vec<Match> {
        let mut matches = Vec::new();
        for (length, id) in self.ranking(text) {
            let candidate @ &Candidate { ordinary, raw, skipped, soft, .. } = &self.candidates[id];
            let Some(length) = candidate.extend(text, length) else { break };
            if !skipped || matches.is_empty() {
                let terminals = if skipped { ordinary | raw } else { ordinary };
                matches.push(Match { length, terminals, skipped });
            }
            if !soft {
                break;
            }
        }
        matches
    }

    /// Plays the lexer of the user's. It gives an error for each character that starts no token.
    pub fn tokens(&self, text: &str) -> Vec<(Result<Token, ()>, Range<usize>)> {
        let (mut tokens, mut at) = (Vec::new(), 0);
        while let Some(next) = text[at..].chars().next() {
            let ranking = self.ranking(&text[at..]);
            let all = ranking.iter().map(|&(_, id)| 1 << id).sum();
            let (token, length) = match ranking.first() {
                Some(&(length, best)) => (Ok(Token { best, all }), length),
                None => (Err(()), next.len_utf8()),
            };
            tokens.push((token, at..at + length));
            at += length;
        }
        tokens
    }

    /// Whether all of `text` is a match of `terminal`, whatever else it may be.
    pub fn takes(&self, terminal: usize, text: &str) -> bool {
        let mut own =
            self.candidates.iter().filter(|it| (it.ordinary | it.raw) >> terminal & 1 == 1);
        own.any(|it| it.matcher.length(text).and_then(|n| it.extend(text, n)) == Some(text.len()))
    }

    /// Whether more text could make `text` a skip, or one of `terminals`. With a callback it may.
    pub fn may_go_on(&self, terminals: Terminals, text: &str) -> bool {
        let mut wanted = self
            .candidates
            .iter()
            .filter(|it| it.skipped || (it.ordinary | it.raw) & terminals != 0);
        wanted.any(|it| {
            it.matcher.may_begin_with(text)
                || it.callback.is_some() && it.matcher.length(text).is_some()
        })
    }

    fn raw_matches(&self, text: &str) -> impl Iterator<Item = Match> {
        self.candidates.iter().filter(|it| !it.skipped && it.raw != 0).filter_map(|it| {
            let length = it.extend(text, it.matcher.length(text)?)?;
            Some(Match { length, terminals: it.raw, skipped: false })
        })
    }

    /// The pieces that can start `text`, the preferred one first: the longer, then a token before
    /// a skip, then a soft token as itself. Tokens that tie on all these are one piece.
    pub fn pieces(&self, text: &str) -> Vec<Match> {
        let mut pieces = self.contest(text);
        for raw in self.raw_matches(text) {
            match pieces.iter_mut().find(|piece| piece.length == raw.length && !piece.skipped) {
                Some(piece) => piece.terminals |= raw.terminals,
                None => pieces.push(raw),
            }
            pieces.sort_by_key(|piece| (Reverse(piece.length), piece.skipped));
        }
        pieces
    }

    /// The text after all that can be skipped.
    pub fn skip<'t>(&self, text: &'t str) -> &'t str {
        self.skipped(text).last().map_or(text, |(_, rest)| rest)
    }

    /// Each piece that can be skipped at the start of `text`, with the text after it.
    fn skipped<'t>(&self, mut text: &'t str) -> impl Iterator<Item = (Match, &'t str)> {
        std::iter::from_fn(move || {
            let piece = self.contest(text).pop().filter(|piece| piece.skipped)?;
            text = &text[piece.length..];
            Some((piece, text))
        })
    }

    /// What tests find in a gap that starts `text`. An ordinary terminal is tried after all that
    /// can be skipped. A raw one is tried at once, and in an open gap after each piece as well.
    pub fn gap(&self, text: &str) -> Gap {
        let all = |matches: Vec<Match>| matches.iter().fold(0, |all, m| all | m.terminals);
        let raw_at = |text: &str| match text {
            "" => self.raw_end,
            _ => all(self.raw_matches(text).collect()),
        };
        let ordinary = match self.skip(text) {
            "" => self.ordinary_end,
            rest => all(self.contest(rest)),
        };
        let closed = raw_at(text) | ordinary | all(self.skipped(text).map(|(m, _)| m).collect());
        let open = self.skipped(text).fold(closed, |open, (_, rest)| open | raw_at(rest));
        Gap { closed, open, ..Gap::default() }
    }
}
