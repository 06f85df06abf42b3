//! Every token that can be read at one position, and which of them is preferred.
//!
//! With `skip " "` and a loose `THREE = "[ a-z]{3}"`, the text `" abc"` has two readings: `" ab"`,
//! which wins because it is longer than the space, and `"abc"`.

use core::cmp::Reverse;

use super::Text;
use crate::engine::{Reading, Source};
use crate::lexer::{Lexeme, Predicate, RawTerminal};

/// The lower is preferred: at the first piece in which two readings differ, the longer one wins,
/// and a token wins against a skip of the same length.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ReadingOrder {
    place: Standing,
    end: Reverse<usize>,
    /// How many soft tokens were passed over.
    rereadings: u16,
}

/// Where a token starts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    /// At the end of the gap, or at a skipped piece that it is at least as long as.
    Winning(usize),
    /// At a longer piece.
    Losing(Reverse<usize>),
}

impl Text<'_> {
    /// The skipped pieces from `at` on, each with its start.
    fn pieces(&self, at: usize) -> impl Iterator<Item = (usize, Lexeme)> {
        let Text { text, memo, lexicon, .. } = self;
        let piece = move |at| Some((at, lexicon.piece(text, at, memo)?));
        core::iter::successors(piece(at), move |(_, last)| piece(last.end))
    }

    /// The raw terminals that can start at `at`.
    pub(super) fn raw_at(&self, at: usize) -> impl Iterator<Item = &'static RawTerminal> + use<> {
        let lexicon = self.lexicon;
        let letter = lexicon.letters.at(self.text, at).0;
        let indices = lexicon.raw_by_letter.get(usize::from(letter)).copied().unwrap_or(&[]);
        indices.iter().map(|&index| &lexicon.raw[usize::from(index)])
    }

    /// Shows `visit` each wanted reading at `at`, with its preference. The end of the input is where
    /// the text ends.
    pub(super) fn matches(
        &mut self,
        at: usize,
        wanted: &dyn Fn(u16) -> bool,
        visit: &mut dyn FnMut(ReadingOrder, Reading),
    ) {
        let gap_end = self.gap_end(at);
        self.horizon = self.horizon.max(gap_end);
        let Text { text, memo, lexicon, .. } = &*self;
        let mut found = |token, start, end, rereadings| {
            let piece = (start < gap_end).then(|| lexicon.piece(text, start, memo)).flatten();
            let place = match piece {
                Some(piece) if piece.end > end => Standing::Losing(Reverse(start)),
                _ => Standing::Winning(start),
            };
            let reading = Reading { token, rank: 0, at, next: end, start, end };
            visit(ReadingOrder { place, end: Reverse(end), rereadings }, reading);
        };
        let mut try_raw = |raw: &RawTerminal, token: Option<u16>, start| {
            if let Some(token) = token.filter(|&token| wanted(token))
                && let Lexeme { kind, end } = lexicon.longest(text, raw.start, start, memo)
                && kind == raw.tight
            {
                found(token, start, end, 0);
            }
        };
        self.raw_at(at).for_each(|raw| try_raw(raw, Some(raw.tight), at));
        let is_wanted_in_gap =
            |raw: &RawTerminal| raw.is_skippable && raw.loose.is_some_and(wanted);
        if gap_end > at && lexicon.raw.iter().any(is_wanted_in_gap) {
            for (start, _) in self.pieces(at) {
                self.raw_at(start).for_each(|raw| try_raw(raw, raw.loose, start));
            }
        }
        self.raw_at(gap_end).for_each(|raw| try_raw(raw, raw.loose, gap_end));

        let (winner, mut rereadings) = (lexicon.probe(text, gap_end, memo), 0);
        let mut ordinary = |Lexeme { kind, end }| {
            if kind < lexicon.invalid && wanted(kind) {
                found(kind, gap_end, end, rereadings);
            }
            rereadings += 1;
        };
        ordinary(winner);
        lexicon.rereadings(text, (gap_end, winner), memo, &mut ordinary);
    }

    pub(super) fn has_skip(&self, test: &Predicate, at: usize) -> bool {
        !test.skips.is_empty() && self.pieces(at).any(|(_, piece)| test.skips.contains(&piece.kind))
    }
}
