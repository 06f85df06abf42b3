//! A repair as plain data, and what a grammar allows of one.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::engine::{Reading, Tables};
use crate::lexer::Lexicon;
use crate::parser::{Parser, Stop, Text};

/// The most supplied tokens that a note names.
const MOST_NAMED: usize = 4;

/// What it means to supply a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    /// It has a text or a value, which must not be made up.
    Forbidden,
    /// Its text is not known, and a tree needs none.
    Blank,
    /// Its text is this.
    Literal(&'static str),
    /// It is no real token, but stands for a whole rule.
    StandIn,
}

/// What the macro tells recovery about a grammar.
pub struct Recovery {
    /// For typed values, the machine has the stand-ins too.
    pub tables: &'static Tables,
    /// By token. Any that are left out are blank.
    pub supplies: &'static [Supply],
    /// The productions whose value is their text, sorted.
    pub texts: &'static [u32],
    /// By production, what happens if it has such text with a repair inside, and if an action fails.
    /// Either is empty if the actions always end then.
    pub on_damage: &'static [Fate],
    pub on_failure: &'static [Fate],
}

/// What becomes of a production whose value is lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// The actions end, since no stand-in can be around it.
    Ends,
    /// Its parent's value is lost too.
    Spreads,
    /// This production, its rule's stand-in, gives the value.
    StandIn(u32),
}

impl Recovery {
    /// For a grammar without values, in which any token may be supplied.
    pub const fn new(tables: &'static Tables) -> Self {
        Self { tables, supplies: &[], texts: &[], on_damage: &[], on_failure: &[] }
    }

    /// The text of `token`, if it is a literal.
    pub(super) fn spelling(&self, token: u16) -> Option<&'static str> {
        match self.supply(token) {
            Supply::Literal(text) => Some(text),
            Supply::Forbidden | Supply::Blank | Supply::StandIn => None,
        }
    }

    pub(super) fn supply(&self, token: u16) -> Supply {
        self.supplies.get(usize::from(token)).copied().unwrap_or(Supply::Blank)
    }

    /// Which of the `supplied` tokens of a repair covers its dropped ones: the first stand-in.
    pub(super) fn cover(&self, supplied: &[u16]) -> Option<usize> {
        supplied.iter().position(|&token| self.supply(token) == Supply::StandIn)
    }

    /// A stand-in counts as one, together with the first token that it covers.
    pub(super) fn cost(&self, supplied: &[u16], dropped: usize) -> usize {
        supplied.len() + dropped.saturating_sub(self.cover(supplied).is_some().into())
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
    pub rerun: Option<Rerun>,
}

/// The generated code of a `pub` rule that builds a tree, and needs nothing but a text.
pub struct Rerun {
    pub lexicon: &'static Lexicon,
    pub parse: fn(&mut Parser<Text>) -> Result<(), Stop>,
}

/// Tokens that are supplied at one position, and then tokens that are dropped.
#[derive(Clone, Debug)]
pub(crate) struct Repair {
    pub at: usize,
    pub supplied: Vec<u16>,
    pub dropped: Vec<Reading>,
    /// The position at which the input goes on. Only skipped text lies between the dropped tokens and it.
    pub next: usize,
}

impl Repair {
    /// The bytes from the first dropped token to the last.
    pub fn dropped_span(&self) -> Option<Range<usize>> {
        Some(self.dropped.first()?.start..self.dropped.last()?.end)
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
            ([name], _) if name.starts_with('"') => {
                let is_vowel = name[1..].starts_with(|c: char| "aeiouAEIOU".contains(c));
                format!("{} {name}", if is_vowel { "an" } else { "a" })
            }
            ([first @ .., last], 0) if !first.is_empty() => {
                format!("{} and {last}", first.join(", "))
            }
            (_, 0) => names.concat(),
            (_, more) => format!("{} and {more} more", names.join(", ")),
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
