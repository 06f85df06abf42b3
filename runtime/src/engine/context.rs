//! The calls that the parser is inside of.

use alloc::vec::Vec;

use crate::tables::{StateFlags, StateIndex, Tables};

#[derive(Clone, Copy)]
pub(super) struct Call {
    /// The state that the call returns to.
    pub state: u32,
    /// How many calls are left once that state's function has returned in turn. After the first
    /// reduction, the rest of a run of calls that only return can tell no two readings apart, so a
    /// long right recursion is left in one step.
    pub below: u32,
    /// Where that run begins.
    run: u32,
}

#[derive(Default)]
pub struct Context {
    pub(super) calls: Vec<Call>,
}

impl Context {
    #[inline]
    pub fn push(&mut self, tables: &Tables, state: u32) {
        let depth = self.calls.len() as u32;
        let only_returns = |state| tables.has(StateIndex(state), StateFlags::ONLY_RETURNS);
        let run = match self.calls.last() {
            Some(last) if only_returns(state) && only_returns(last.state) => last.run,
            _ => depth,
        };
        let below = if tables.has(StateIndex(state), StateFlags::REDUCES) { run } else { depth };
        self.calls.push(Call { state, below, run });
    }

    #[inline]
    pub fn pop(&mut self) {
        self.calls.pop();
    }
}
