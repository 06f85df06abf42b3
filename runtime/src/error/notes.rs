//! Why the lexer read the text at a syntax error as it did, where that may come as a surprise.
//!
//! A note is worked out only when an error is rendered, by scanning the text there again.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::lexer::{Flaw, Lexeme, Lexicon, Memo, Vocabulary};
use crate::tables::Tables;

/// The longest start of a token that is tried as a token by itself, in characters.
const LONGEST_START: usize = 40;
/// How many bytes before the error an opening like `/*` may start, having been read as other tokens.
const FARTHEST_OPENING: usize = 4;

/// How a test on skipped text has kept the offending token out.
#[derive(Clone)]
pub(crate) enum GapFault {
    /// It could come if this text were not skipped before it.
    Unwanted(Range<usize>),
    /// It could come after other skipped text.
    Lacking,
}

pub(super) struct Notes<'a> {
    lexicon: &'static Lexicon,
    vocabulary: &'static Vocabulary,
    token_names: &'static [&'static str],
    text: &'a str,
    /// The offending token, and the names of those that could have come.
    span: Range<usize>,
    expected: &'a [&'static str],
}

impl<'a> Notes<'a> {
    /// `None` if the lexer is the user's.
    pub fn new(
        tables: &Tables,
        text: &'a str,
        span: Range<usize>,
        expected: &'a [&'static str],
    ) -> Option<Self> {
        let (vocabulary, token_names) = (tables.vocabulary?, tables.token_names);
        Some(Self { lexicon: vocabulary.lexicon, vocabulary, token_names, text, span, expected })
    }

    fn found(&self) -> &'a str {
        &self.text[self.span.clone()]
    }

    fn name(&self, kind: u16) -> Option<&'static str> {
        match kind.checked_sub(self.lexicon.invalid + 1) {
            Some(skip) => self.vocabulary.skip_names.get(usize::from(skip)).copied(),
            None => self.token_names.get(usize::from(kind)).copied(),
        }
    }

    /// That the offending token is a reserved word, or starts with a token that could come.
    pub fn misread(&self) -> Option<String> {
        let Lexeme { kind, end } = self.lexicon.scan_once(self.text, self.span.start);
        let is_token = end == self.span.end && kind < self.lexicon.invalid && !self.span.is_empty();
        is_token.then(|| self.reserved(kind).or_else(|| self.longer()))?
    }

    fn reserved(&self, kind: u16) -> Option<String> {
        let beaten = self.vocabulary.reserved.iter().filter(|&&(literal, _)| literal == kind);
        let name = beaten
            .filter_map(|&(_, token)| self.name(token))
            .find(|name| self.expected.contains(name))?;
        let found = self.found();
        let what =
            if found.starts_with(char::is_alphabetic) { "a reserved word" } else { "reserved" };
        Some(format!("{found:?} is {what}, so it cannot be {name}"))
    }

    fn longer(&self) -> Option<String> {
        let is_expected = |start: &&str| {
            let Lexeme { kind, end } = self.lexicon.scan_once(start, 0);
            end == start.len() && self.name(kind).is_some_and(|name| self.expected.contains(&name))
        };
        let found = self.found();
        let starts = found.char_indices().skip(1).take(LONGEST_START).map(|(end, _)| &found[..end]);
        let start = starts.filter(is_expected).last()?;
        let whole = match found.chars().count() > LONGEST_START {
            true => String::from("all this text"),
            false => format!("{found:?}"),
        };
        Some(format!(
            "{start:?} could come here, but the longest match wins, so {whole} is read as one token"
        ))
    }

    /// That a string or a comment is left open, at the error or just before it.
    pub fn unclosed_nearby(&self) -> Option<String> {
        let error = self.span.start;
        let starts = error.saturating_sub(FARTHEST_OPENING)..=error;
        starts.filter(|&at| self.text.is_char_boundary(at)).find_map(|at| {
            // The offending token has to be a part of the opening, as `*` is of `/*`.
            let is_in_opening = || {
                let before = self.lexicon.unfinished(&self.text[at..error], 0);
                before.is_none_or(|it| it.flaw == Flaw::Stump) && self.is_token_start(at)
            };
            self.unclosed(at).filter(|_| at == error || is_in_opening())
        })
    }

    /// That what starts at the byte `start` is left open.
    pub fn unclosed(&self, start: usize) -> Option<String> {
        let unfinished =
            self.text.get(start..).and_then(|rest| self.lexicon.unfinished(rest, 0))?;
        let limit = match unfinished.flaw {
            Flaw::OpenLine => " on its line",
            Flaw::OpenInput => "",
            Flaw::BadContent | Flaw::Stump => return None,
        };
        let place = match self.span.start.checked_sub(start).filter(|&far| far < unfinished.end)? {
            0 => "here",
            1..=FARTHEST_OPENING => "just before this",
            _ => "before this",
        };
        Some(format!("{} starts {place}, and never ends{limit}", self.name(unfinished.kind)?))
    }

    /// Whether scanning from the start of the text comes to `place`.
    fn is_token_start(&self, place: usize) -> bool {
        let text = self.text;
        let (mut at, memo) =
            (text.len() - text.trim_start_matches('\u{feff}').len(), Memo::new(text));
        while at < place {
            match (self.lexicon.scan)(text, at, &memo) {
                Lexeme { kind, end } if kind != self.lexicon.invalid && end > at => at = end,
                _ => return false,
            }
        }
        at == place
    }

    /// That a test on a named skip keeps the offending token out.
    pub fn tested_skip(&self, fault: &GapFault) -> Option<String> {
        let tested = |is_negated: bool| {
            let tests = self.lexicon.tests.iter().filter(move |test| test.is_negated == is_negated);
            tests.flat_map(|test| test.skips).copied()
        };
        let found = match self.found() {
            "" => String::from("the end of the input"),
            found if found.len() > LONGEST_START => String::from("this"),
            found => format!("{found:?}"),
        };
        let GapFault::Unwanted(gap) = fault else {
            let mut names = Vec::from_iter(tested(false).filter_map(|kind| self.name(kind)));
            names.sort_unstable();
            names.dedup();
            let names = Some(names.join(" or ")).filter(|names| !names.is_empty())?;
            return Some(format!("{found} could come here, but only after {names}"));
        };
        let (mut rest, memo) = (self.text.get(gap.clone())?, Memo::new(self.text));
        loop {
            let Lexeme { kind, end } = self.lexicon.piece(rest, 0, &memo)?;
            if tested(true).any(|other| other == kind) {
                let what = if rest[..end].contains(['\n', '\r']) { ", a line break" } else { "" };
                return Some(format!(
                    "{found} could come here, but not after {}{what}",
                    self.name(kind)?
                ));
            }
            rest = &rest[end..];
        }
    }
}
