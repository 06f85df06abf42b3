//! The input with its repairs, for the table-driven parser.
//!
//! Each supplied token has a position of its own, so the input's positions are moved up by the number
//! of tokens supplied before them. With `)` supplied at 4 in `f(a ;`, the `;` is at 5.

use alloc::vec::Vec;
use core::ops::Range;

use super::repair::{Recovery, Repair, Supply};
use crate::engine::{Gap, Reading, Source};
use crate::error::Cause;
use crate::parser::Input;
use crate::tables::TestIndex;
use crate::tree::Skips;

/// What is at a position of the repaired input.
#[derive(Clone, Copy)]
enum Origin {
    /// With the repair that supplies it.
    Supplied(u16, usize),
    /// This position of the input, after so many repairs.
    Input(usize, usize),
}

pub(super) struct Repairs {
    pub recovery: &'static Recovery,
    repairs: Vec<Repair>,
    /// How many tokens are supplied before each repair, and in all.
    shifts: Vec<usize>,
    /// The position of each repair in the repaired input.
    starts: Vec<usize>,
    /// So many repairs have had their dropped tokens passed.
    passed: usize,
    /// Where the last token ended that was not supplied.
    pub end: usize,
}

impl Repairs {
    pub fn new(recovery: &'static Recovery, repairs: Vec<Repair>) -> Self {
        let (mut shifts, mut starts) = (alloc::vec![0], Vec::new());
        for (index, repair) in repairs.iter().enumerate() {
            debug_assert!(index == 0 || repairs[index - 1].next < repair.at);
            starts.push(repair.at + shifts[index]);
            shifts.push(shifts[index] + repair.supplied.len());
        }
        Self { recovery, repairs, shifts, starts, passed: 0, end: 0 }
    }

    fn origin(&self, at: usize) -> Origin {
        let count = self.starts.partition_point(|&start| start <= at);
        let Some(last) = count.checked_sub(1) else { return Origin::Input(at, 0) };
        match self.repairs[last].supplied.get(at - self.starts[last]) {
            Some(&token) => Origin::Supplied(token, last),
            None => Origin::Input(self.repairs[last].next.max(at - self.shifts[count]), count),
        }
    }

    /// The position in the input of the next token that is not supplied.
    fn original(&self, at: usize) -> usize {
        match self.origin(at) {
            Origin::Supplied(_, repair) => self.repairs[repair].next,
            Origin::Input(at, _) => at,
        }
    }

    /// The bytes that a stand-in covers, if the token at `at` is that or is supplied before it.
    fn covered(&self, at: usize) -> Option<Range<usize>> {
        let Origin::Supplied(_, index) = self.origin(at) else { return None };
        let (supplied, span) = (&self.repairs[index].supplied, self.repairs[index].dropped_span()?);
        (at <= self.starts[index] + self.recovery.cover(supplied)?).then_some(span)
    }

    /// The token at `at`, if it is supplied. The parser has now taken it.
    pub fn take_supplied(&mut self, at: usize) -> Option<u16> {
        let Origin::Supplied(token, _) = self.origin(at) else { return None };
        if self.recovery.supply(token) == Supply::StandIn {
            self.end = self.covered(at).map_or(self.end, |span| span.end);
        }
        Some(token)
    }

    /// Whether a token is supplied among those at the positions of `tokens`, or dropped between two.
    pub fn touch(&self, tokens: Range<usize>) -> bool {
        let before_end = self.starts.partition_point(|&start| start < tokens.end);
        before_end.checked_sub(1).is_some_and(|last| {
            !tokens.is_empty()
                && self.starts[last] + self.repairs[last].supplied.len() > tokens.start
        })
    }

    fn read(
        &self,
        source: &mut dyn Source,
        at: usize,
        wanted: &dyn Fn(u16) -> bool,
        readings: &mut Vec<Reading>,
    ) {
        let (original, count) = match self.origin(at) {
            Origin::Input(original, count) => (original, count),
            Origin::Supplied(token, _) => {
                return readings.push(Reading {
                    token,
                    rank: 0,
                    at,
                    next: at + 1,
                    start: self.end,
                    end: self.end,
                });
            }
        };
        let (first, limit) =
            (readings.len(), self.repairs.get(count).map_or(usize::MAX, |repair| repair.at));
        source.read_wanted(original, wanted, readings);
        for reading in &mut readings[first..] {
            // No token may reach across a repair.
            if reading.next > limit {
                reading.token = self.recovery.tables.token_names.len() as u16;
            }
            (reading.at, reading.next) = (at, reading.next + self.shifts[count]);
        }
    }

    /// The dropped tokens of the repairs before the position `at` that were not passed yet.
    pub fn pass(&mut self, at: usize) -> impl Iterator<Item = &Reading> {
        let first = self.passed;
        while self
            .repairs
            .get(self.passed)
            .is_some_and(|repair| self.starts[self.passed] + repair.supplied.len() <= at)
        {
            self.passed += 1;
        }
        self.repairs[first..self.passed].iter().flat_map(|repair| &repair.dropped)
    }
}

pub struct Repaired<I> {
    pub(super) input: I,
    pub(super) repairs: Repairs,
}

impl<I: Source> Source for Repaired<I> {
    fn read(&mut self, at: usize, readings: &mut Vec<Reading>) {
        self.read_wanted(at, &|_| true, readings);
    }

    fn read_wanted(
        &mut self,
        at: usize,
        wanted: &dyn Fn(u16) -> bool,
        readings: &mut Vec<Reading>,
    ) {
        self.repairs.read(&mut self.input, at, wanted, readings);
    }

    fn found(&mut self, at: usize) -> Reading {
        let found = self.input.found(self.repairs.original(at));
        match self.repairs.origin(at) {
            Origin::Supplied(token, _) => Reading { token, at, next: at + 1, ..found },
            Origin::Input(_, count) => {
                Reading { at, next: found.next + self.repairs.shifts[count], ..found }
            }
        }
    }

    fn fault(&mut self, _: usize) -> Cause {
        Cause::InvalidText
    }

    fn holds(&mut self, test: TestIndex, at: usize) -> bool {
        match self.repairs.origin(at) {
            Origin::Supplied(token, repair) => {
                self.input.holds_before(test, self.repairs.repairs[repair].at, token, Gap::Any)
            }
            Origin::Input(at, _) => self.input.holds(test, at),
        }
    }
}

impl<'input, I: Input<'input>> Input<'input> for Repaired<I> {
    type Token = I::Token;

    const IS_REPAIRED: bool = true;

    fn text(&self) -> &'input str {
        self.input.text()
    }

    fn first(&mut self) -> usize {
        self.input.first()
    }

    fn offset(&mut self, at: usize) -> usize {
        self.repairs
            .covered(at)
            .map_or_else(|| self.input.offset(self.repairs.original(at)), |span| span.start)
    }

    fn span(&self, start: usize, end: usize) -> Range<usize> {
        self.input.span(start, end)
    }

    fn is_end(&mut self, at: usize) -> bool {
        matches!(self.repairs.origin(at), Origin::Input(at, _) if self.input.is_end(at))
    }

    fn take(&mut self, reading: &Reading) -> Option<I::Token> {
        self.repairs.end = reading.end;
        self.input.take(&Reading { at: self.repairs.original(reading.at), ..*reading })
    }

    fn matched_text(&self) -> &'input str {
        self.input.matched_text()
    }

    fn skips(&mut self) -> Skips {
        self.input.skips()
    }
}
