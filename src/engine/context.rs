//! The calls that the parser is inside of.

use alloc::vec::Vec;

use super::Tables;

#[derive(Clone, Copy)]
pub(super) struct Call {
    /// The state that the call returns to.
    pub state: u32,
    /// How many calls are left once that state's function has returned in turn. A run of calls that
    /// only return counts as one, so that a long right recursion is left in one step.
    pub below: u32,
}

#[derive(Default)]
pub struct Context {
    pub(super) calls: Vec<Call>,
}

impl Context {
    #[inline]
    pub fn push(&mut self, tables: &Tables, state: u32) {
        let below = match self.calls.last() {
            Some(last) if tables.only_returns(state) && tables.only_returns(last.state) => {
                last.below
            }
            _ => self.calls.len() as u32,
        };
        self.calls.push(Call { state, below });
    }

    #[inline]
    pub fn pop(&mut self) {
        self.calls.pop();
    }
}
