//! A grammar's machine, as the macro writes it down for the engine.

use core::ops::Range;

/// The token at the end of the input.
pub const END: u16 = 0;

/// The encoding is that of `emit/tables.rs` in the macro.
pub struct Tables {
    /// For each state, its first edge above four flags. One more entry ends the last state.
    pub states: &'static [u32],
    /// For each edge: its argument above three bits of kind, its target, and where its set of
    /// lookahead tokens starts.
    pub edges: &'static [[u32; 3]],
    /// Sets of tokens, as bits.
    pub sets: &'static [u32],
    /// Each function's first state.
    pub starts: &'static [u32],
    /// For a forest: each function's written rule, counted from 1, or 0 for a helper.
    pub rules: &'static [u32],
    /// What errors call each token.
    pub token_names: &'static [&'static str],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    Token(u16),
    Call(u32),
    /// With the production's rank.
    Reduce(u32),
    Pass,
    /// With the set of tokens before which this is the reading of last resort.
    Avoid(u32),
    Return,
}

impl Tables {
    #[inline]
    pub(crate) fn edges_of(&self, state: u32) -> Range<u32> {
        self.states[state as usize] >> 4..self.states[state as usize + 1] >> 4
    }

    /// Whether two paths through one call can meet at the state.
    #[inline]
    pub(crate) fn joins(&self, state: u32) -> bool {
        self.states[state as usize] & 1 != 0
    }

    /// Whether generated code may ask the fallback at the state.
    #[inline]
    pub(crate) fn asks(&self, state: u32) -> bool {
        self.states[state as usize] & 2 != 0
    }

    /// Whether all that is left from the state on is to reduce and return, whatever comes next.
    #[inline]
    pub(crate) fn only_returns(&self, state: u32) -> bool {
        self.states[state as usize] & 4 != 0
    }

    /// Whether a state that only returns ends a rule on the way.
    #[inline]
    pub(crate) fn reduces(&self, state: u32) -> bool {
        self.states[state as usize] & 8 != 0
    }

    #[inline]
    pub(crate) fn step(&self, edge: u32) -> Step {
        let word = self.edges[edge as usize][0];
        match word & 7 {
            0 => Step::Token((word >> 3) as u16),
            1 => Step::Call(word >> 3),
            2 => Step::Reduce(word >> 3),
            3 => Step::Pass,
            4 => Step::Avoid(word >> 3),
            _ => Step::Return,
        }
    }

    #[inline]
    pub(crate) fn target(&self, edge: u32) -> u32 {
        self.edges[edge as usize][1]
    }

    #[inline]
    pub(crate) fn lookahead(&self, edge: u32) -> u32 {
        self.edges[edge as usize][2]
    }

    #[inline]
    pub(crate) fn contains(&self, set: u32, token: u16) -> bool {
        self.sets[set as usize + usize::from(token / 32)] >> (token % 32) & 1 == 1
    }
}
