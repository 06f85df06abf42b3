//! Running a lookahead automaton: reading ahead from a choice, with no stack, until an edge is known.
//!
//! It takes a state's first probe and a position, and gives the edge of the preferred parse, or says
//! that the fallback must find it. For `s = type ID | name "=" ID` on `a.b.c = d`, it reads up to the
//! `=` and gives the second edge.
//!
//! A scan can be long, and the next choice may start another over the same text, as at each `<` of
//! `a < b < c < …`. So a long scan notes its outcome along its way, and a later one that reaches
//! such a note in the same probe stops there. That keeps all the scans together linear.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::source::{Reading, Source};
use crate::tables::{END, Outcome, ProbeIndex, Question, Tables};

#[derive(Default)]
pub(crate) struct Scans {
    notes: BTreeMap<(usize, ProbeIndex), Option<Outcome>>,
    /// For long bracketed stretches: the positions after the two brackets, or `None` if it never ends.
    closings: BTreeMap<usize, Option<usize>>,
    readings: Vec<Reading>,
}

impl Scans {
    /// Never gives a probe. `None` is a syntax error, somewhere ahead.
    #[inline]
    pub fn run(
        &mut self,
        tables: &Tables,
        source: &mut impl Source,
        mut probe: ProbeIndex,
        start: usize,
    ) -> Option<Outcome> {
        let (mut before, mut at, mut steps, mut passed) = (start, start, 0, Vec::new());
        let outcome = loop {
            let (outcome, next) = match tables.question(probe) {
                Question::Token => match source.peek(at) {
                    Some((token, next)) => (tables.outcome(probe, token), next),
                    None => self.token(tables, source, probe, at),
                },
                Question::Brackets(open, close) => {
                    match self.past_closing(tables, source, [open, close], at) {
                        Some(next) => (tables.outcome(probe, close), next),
                        None => (None, at),
                    }
                }
                Question::Reread => self.token(tables, source, probe, before),
                Question::Letter => {
                    let (letter, next) = source.letter(at);
                    (tables.outcome(probe, letter), next)
                }
                Question::Test(test) => (tables.outcome(probe, source.holds(test, at).into()), at),
            };
            let Some(Outcome::Probe(then)) = outcome else { break outcome };
            (probe, before, at, steps) = (then, at, next, steps + 1);
            if steps > tables.limits.short_scan
                && before / tables.limits.scan_stride != at / tables.limits.scan_stride
                && tables.question(probe) != Question::Reread
            {
                match self.notes.get(&(at, probe)) {
                    Some(&known) => break known,
                    None => passed.push((at, probe)),
                }
            }
        };
        if !passed.is_empty() {
            self.note(start, passed, outcome);
        }
        outcome
    }

    /// The outcome for the first reading at `at` that has one, and the position after it.
    #[inline(never)]
    fn token(
        &mut self,
        tables: &Tables,
        source: &mut impl Source,
        probe: ProbeIndex,
        at: usize,
    ) -> (Option<Outcome>, usize) {
        self.readings.clear();
        source.read_wanted(at, &|token| tables.outcome(probe, token).is_some(), &mut self.readings);
        let mut outcomes =
            self.readings.iter().map(|it| (tables.outcome(probe, it.token), it.next));
        outcomes.find(|(outcome, _)| outcome.is_some()).unwrap_or((None, at))
    }

    /// The position after the bracket that closes the one before `inside`.
    #[inline(never)]
    fn past_closing(
        &mut self,
        tables: &Tables,
        source: &mut impl Source,
        [open, close]: [u16; 2],
        inside: usize,
    ) -> Option<usize> {
        let (mut at, mut inside, mut outer) = (inside, inside, Vec::new());
        loop {
            let known = if at == inside { self.closings.get(&at).copied() } else { None };
            let (token, next) = match known {
                Some(Some(after)) => (close, after),
                Some(None) => (END, at),
                None => source.peek(at).unwrap_or_else(|| {
                    self.readings.clear();
                    source.read(at, &mut self.readings);
                    (self.readings[0].token, self.readings[0].next)
                }),
            };
            if token == END || next <= at {
                self.closings
                    .extend(outer.into_iter().chain([inside]).map(|inside| (inside, None)));
                return None;
            }
            at = next;
            if token == open {
                outer.push(core::mem::replace(&mut inside, at));
            } else if token == close {
                if at - inside > tables.limits.scan_stride {
                    self.closings.insert(inside, Some(at));
                }
                let Some(around) = outer.pop() else { return Some(at) };
                inside = around;
            }
        }
    }

    #[cold]
    fn note(&mut self, start: usize, places: Vec<(usize, ProbeIndex)>, outcome: Option<Outcome>) {
        while self.notes.first_key_value().is_some_and(|(&(at, _), _)| at < start) {
            self.notes.pop_first();
        }
        self.notes.extend(places.into_iter().map(|place| (place, outcome)));
    }
}
