//! A place in a parse: the heads that are waiting there. It can be copied, and each copy moved on its
//! own, as long as the frames that the others need are pinned.

use alloc::vec::Vec;

use super::stack::{ACCEPTED, Head, TrailId};
use crate::tables::Tables;

#[derive(Debug)]
pub(crate) struct Cursor {
    /// There is at least one.
    pub heads: Vec<Head>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Moved,
    /// The input is a sentence.
    Accepted,
    /// No parse can take the next token. The cursor is left before it.
    Rejected,
}

impl Clone for Cursor {
    fn clone(&self) -> Self {
        Self { heads: self.heads.clone() }
    }

    #[inline]
    fn clone_from(&mut self, other: &Self) {
        self.heads.clone_from(&other.heads);
    }
}

impl Cursor {
    /// The position of the next column: past any other, once the input is accepted.
    #[inline]
    pub fn position(&self) -> usize {
        self.heads.iter().fold(usize::MAX, |at, head| at.min(head.at))
    }

    /// A copy with only the heads of the next column.
    pub fn earliest(&self) -> Self {
        let at = self.position();
        Self { heads: self.heads.iter().filter(|head| head.at == at).copied().collect() }
    }

    /// Passes over the input up to `at`. All the heads must be at one position.
    pub fn jump(&mut self, at: usize) {
        debug_assert!(self.heads.iter().all(|head| head.at == self.heads[0].at));
        self.heads.iter_mut().for_each(|head| head.at = at);
    }

    /// The paths of a cursor that has accepted.
    pub fn trail(&self) -> TrailId {
        debug_assert!(matches!(self.heads[..], [Head { state: ACCEPTED, .. }]));
        self.heads[0].trail
    }
}

/// Whether some head at `at` has an edge for `token`.
pub(crate) fn is_wanted(tables: &Tables, heads: &[Head], at: usize, token: u16) -> bool {
    let mut edges =
        heads.iter().filter(|head| head.at == at).flat_map(|head| tables.edges_of(head.state));
    edges.any(|edge| tables.contains(tables.lookahead(edge), token))
}
