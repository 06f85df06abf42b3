//! Counts of what the runtime's choices cost, under the feature `profile`.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cell::RefCell;
use core::cmp::Reverse;
use core::fmt::{self, Display};

use crate::engine::{Gap, Reading, Source};
use crate::error::Cause;
use crate::tables::TestIndex;

/// The most choices that a report lists.
const MOST_LISTED: usize = 12;

/// The states at which the parser can ask the runtime, in order, each with what its choice is about.
pub type Choices = &'static [(u32, &'static str)];

#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    /// The tokens that were looked at. A character counts as one where a scan reads those.
    pub tokens: u64,
    pub times: u64,
    pub fallbacks: u64,
}

#[derive(Default)]
struct Totals {
    bytes: u64,
    /// Copies of one rule have the same text, and so count together.
    costs: BTreeMap<&'static str, Cost>,
}

/// Prints what nobody has asked for when its thread ends.
struct Unreported(RefCell<Totals>);

std::thread_local!(static TOTALS: Unreported = Unreported(RefCell::default()));

impl Drop for Unreported {
    fn drop(&mut self) {
        let totals = self.0.take();
        if totals.bytes > 0 || !totals.costs.is_empty() {
            std::eprint!("{totals}");
        }
    }
}

/// The choices that have cost this thread's parsers the most since the last call, as a table.
///
/// What is left when a thread ends is printed to standard error.
pub fn profile() -> String {
    TOTALS.try_with(|totals| totals.0.take()).unwrap_or_default().to_string()
}

impl Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut costs = Vec::from_iter(&self.costs);
        costs.sort_by_key(|(_, cost)| Reverse((cost.tokens, cost.times)));
        let (tokens, bytes) = (costs.iter().map(|(_, cost)| cost.tokens).sum::<u64>(), self.bytes);
        writeln!(
            f,
            "[leftward] to choose, the parsers looked at {tokens} tokens in {bytes} bytes"
        )?;
        if !costs.is_empty() {
            writeln!(f, "{:>12} {:>10} {:>10}  choice", "tokens", "times", "fallbacks")?;
        }
        for (choice, Cost { tokens, times, fallbacks }) in costs.iter().take(MOST_LISTED) {
            writeln!(f, "{tokens:12} {times:10} {fallbacks:10}  {choice}")?;
        }
        match costs.len().saturating_sub(MOST_LISTED) {
            0 => Ok(()),
            more => writeln!(f, "and {more} cheaper choices"),
        }
    }
}

pub(crate) fn add_input(bytes: usize) {
    let _ = TOTALS.try_with(|totals| totals.0.borrow_mut().bytes += bytes as u64);
}

/// Adds to the cost of the choice at `state`, if `choices` has it.
pub(crate) fn add_cost(choices: Choices, state: u32, more: Cost) {
    let Ok(index) = choices.binary_search_by_key(&state, |&(state, _)| state) else { return };
    let _ = TOTALS.try_with(|totals| {
        let mut totals = totals.0.borrow_mut();
        let cost = totals.costs.entry(choices[index].1).or_default();
        cost.tokens += more.tokens;
        cost.times += more.times;
        cost.fallbacks += more.fallbacks;
    });
}

/// A source for one choice, which adds to that choice's cost when it is dropped.
pub(crate) struct Counted<'a> {
    source: &'a mut dyn Source,
    choices: Choices,
    state: u32,
    cost: Cost,
}

impl<'a> Counted<'a> {
    pub fn new(source: &'a mut dyn Source, choices: Choices, state: u32, falls_back: bool) -> Self {
        Self {
            source,
            choices,
            state,
            cost: Cost { fallbacks: falls_back.into(), ..Cost::default() },
        }
    }
}

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        add_cost(self.choices, self.state, self.cost);
    }
}

/// It has what a choice can need. The other methods are for recovery.
impl Source for Counted<'_> {
    fn read(&mut self, at: usize, readings: &mut Vec<Reading>) {
        self.cost.tokens += 1;
        self.source.read(at, readings);
    }

    fn read_wanted(
        &mut self,
        at: usize,
        wanted: &dyn Fn(u16) -> bool,
        readings: &mut Vec<Reading>,
    ) {
        self.cost.tokens += 1;
        self.source.read_wanted(at, wanted, readings);
    }

    fn peek(&mut self, at: usize) -> Option<(u16, usize)> {
        self.source.peek(at).inspect(|_| self.cost.tokens += 1)
    }

    fn only_token(&mut self, at: usize) -> Option<(u16, usize)> {
        self.source.only_token(at).inspect(|_| self.cost.tokens += 1)
    }

    fn found(&mut self, at: usize) -> Reading {
        self.cost.tokens += 1;
        self.source.found(at)
    }

    fn letter(&mut self, at: usize) -> (u16, usize) {
        self.cost.tokens += 1;
        self.source.letter(at)
    }

    fn fault(&mut self, at: usize) -> Cause {
        self.source.fault(at)
    }

    fn holds(&mut self, test: TestIndex, at: usize) -> bool {
        self.source.holds(test, at)
    }

    fn holds_before(&mut self, test: TestIndex, at: usize, token: u16, gap: Gap) -> bool {
        self.source.holds_before(test, at, token, gap)
    }

    fn gap_end(&mut self, at: usize) -> usize {
        self.source.gap_end(at)
    }

    fn may_end(&self, at: usize) -> bool {
        self.source.may_end(at)
    }

    fn is_tight(&self, token: u16) -> bool {
        self.source.is_tight(token)
    }
}
