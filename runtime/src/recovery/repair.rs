//! A repair as plain data, and what a grammar allows of one.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::engine::{Reading, Tables};

/// The most supplied tokens that a note names.
const MOST_NAMED: usize = 4;

/// What it means to supply a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    /// It has a text or a value, which must not be made up.
    Forbidden,
    /// Its text is this.
    Literal(&'static str),
    /// It is no real token, but stands for a whole rule.
    StandIn,
}

/// What the macro tells recovery about a grammar.
pub struct Recovery {
    /// For typed values, the machine has the stand-ins too.
    pub tables: &'static Tables,
    /// By token. A tree has none, since any token can be missing from it.
    pub supplies: &'static [Supply],
}

impl Recovery {
    pub(super) fn supply(&self, token: u16) -> Supply {
        self.supplies.get(usize::from(token)).copied().unwrap_or(Supply::Literal(""))
    }
}

/// A `pub` rule.
pub struct Entry {
    pub recovery: &'static Recovery,
    /// Its function in the tables of `recovery`.
    pub function: u32,
    /// Its function in the plain parser's tables.
    pub plain_function: u32,
    /// Its number in a tree.
    pub rule: u16,
    pub stand_in: Option<u16>,
}

/// Tokens that are supplied at one position, and then tokens that are dropped.
#[derive(Clone, Debug)]
pub(super) struct Repair {
    pub at: usize,
    pub supplied: Vec<u16>,
    pub dropped: Vec<Reading>,
}

impl Repair {
    /// The position at which the input goes on.
    pub fn next(&self) -> usize {
        self.dropped.last().map_or(self.at, |last| last.next)
    }

    /// What seems to be wrong, as the start of a sentence that ends with the place.
    pub fn describe(&self, tables: &Tables, text: &str) -> Option<String> {
        let names: Vec<_> = self
            .supplied
            .iter()
            .take(MOST_NAMED)
            .map(|&token| tables.token_names[usize::from(token)])
            .collect();
        let supplied = match (&names[..], self.supplied.len() - names.len()) {
            ([name], _) if name.starts_with('"') => format!("a {name}"),
            (_, 0) => names.join(" "),
            (_, more) => format!("{} and {more} more", names.join(" ")),
        };
        let dropped = match &self.dropped[..] {
            [] => None,
            [only] if (1..=20).contains(&(only.end - only.start)) => {
                Some(format!("{:?}", text.get(only.start..only.end)?))
            }
            [_] => Some("a token".into()),
            all => Some(format!("a run of {} tokens", all.len())),
        };
        Some(match (self.supplied.len(), dropped) {
            (0, dropped) => format!("{} seems not to belong", dropped?),
            (1, None) => format!("{supplied} seems to be missing"),
            (_, None) => format!("{supplied} seem to be missing"),
            (_, Some(dropped)) => format!("{dropped} seems to stand for {supplied}"),
        })
    }
}
