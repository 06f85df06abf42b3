//! What can be matched at one place in a text. The `regex-automata` crate finds longest matches.

use std::cell::RefCell;
use std::cmp::Reverse;

use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::{Anchored, Input, MatchKind};

use super::cutting::Gap;
use crate::grammar::plain::{Plain, Source, Terminal, Terminals};
use crate::grammar::written::{Grammar, Symbol};

/// A token or a piece to skip.
#[derive(Clone, Copy)]
pub struct Match {
    pub length: usize,
    /// The terminals that can take a token, or those that name a skip.
    pub terminals: Terminals,
    pub skipped: bool,
}

enum Matcher {
    Literal(String),
    Pattern(Box<(DFA, RefCell<Cache>)>),
}

/// A literal, a declared token or a skip.
struct Candidate {
    matcher: Matcher,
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
}

impl Matcher {
    fn pattern(regex: &str) -> Matcher {
        // With `All`, an anchored search goes on to the last place at which the pattern matches.
        let config = DFA::config().match_kind(MatchKind::All);
        let dfa = DFA::builder().configure(config).build(regex).expect(regex);
        let cache = RefCell::new(dfa.create_cache());
        Matcher::Pattern(Box::new((dfa, cache)))
    }

    fn longest(&self, text: &str) -> Option<usize> {
        match self {
            Matcher::Literal(literal) => text.starts_with(literal).then_some(literal.len()),
            Matcher::Pattern(pattern) => {
                let (dfa, cache) = &**pattern;
                let input = Input::new(text).anchored(Anchored::Yes);
                Some(dfa.try_search_fwd(&mut cache.borrow_mut(), &input).unwrap()?.offset())
            }
        }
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
            ordinary: uses(&source, false),
            raw: uses(&source, true),
            skipped: matches!(source, Source::Skip(_)),
            soft: grammar.soft.contains(&symbol),
        };
        let mut candidates = Vec::new();
        for (id, Terminal { source, .. }) in plain.terminals.iter().enumerate() {
            if let Source::Literal(text) = source
                && plain.terminals[..id].iter().all(|earlier| earlier.source != *source)
            {
                let (source, symbol) =
                    (Source::Literal(text.clone()), Symbol::Literal(text.clone()));
                candidates.push(candidate(Matcher::Literal(text.clone()), source, symbol));
            }
        }
        for (index, pattern) in grammar.patterns.iter().enumerate() {
            let source = if pattern.skipped { Source::Skip(index) } else { Source::Token(index) };
            let symbol = Symbol::Token(pattern.name.clone().unwrap_or_default());
            candidates.push(candidate(Matcher::pattern(&pattern.regex), source, symbol));
        }
        let (ordinary_end, raw_end) = (uses(&Source::End, false), uses(&Source::End, true));
        Lexer { candidates, ordinary_end, raw_end }
    }

    /// The winner among the ordinary tokens and the skips; then, after each soft token, the next
    /// best, unless that is a skip.
    pub fn contest(&self, text: &str) -> Vec<Match> {
        let entrants = self.candidates.iter().filter(|c| c.skipped || c.ordinary != 0);
        let mut ranking: Vec<_> =
            entrants.filter_map(|c| Some((c.matcher.longest(text)?, c))).collect();
        ranking.sort_by_key(|&(length, _)| Reverse(length));
        let mut matches = Vec::new();
        for (length, &Candidate { ordinary, raw, skipped, soft, .. }) in ranking {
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

    fn raw_matches(&self, text: &str) -> impl Iterator<Item = Match> {
        self.candidates.iter().filter(|c| !c.skipped && c.raw != 0).filter_map(|c| {
            Some(Match { length: c.matcher.longest(text)?, terminals: c.raw, skipped: false })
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
        }
        pieces.sort_by_key(|piece| (Reverse(piece.length), piece.skipped));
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
