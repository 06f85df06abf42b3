//! Notes of where a run of returns has ended, so that a deep stack is unwound only once.

use alloc::collections::BTreeMap;

use super::moves::TokenClass;
use super::stack::FrameId;
use crate::tables::StateIndex;

/// A head that is about to return, and the token before which it does.
type Start = (FrameId, StateIndex, TokenClass);
/// Where its returns stop.
type End = (FrameId, StateIndex);

/// Only pinned frames have notes. The parser may pop such a frame and push another in its place, so
/// notes count only while their frame is marked as having some.
#[derive(Default)]
pub(super) struct Shortcuts(BTreeMap<Start, End>);

impl Shortcuts {
    pub fn end(&self, start: Start) -> Option<End> {
        self.0.get(&start).copied()
    }

    pub fn note(&mut self, start: Start, end: End) {
        self.0.insert(start, end);
    }

    #[inline]
    pub fn forget_after(&mut self, frame: FrameId) {
        while let Some(last) = self.0.last_entry().filter(|last| last.key().0 > frame) {
            last.remove();
        }
    }

    pub fn forget(&mut self, frame: FrameId) {
        let first = (frame, StateIndex(0), TokenClass(0));
        while let Some((&key, _)) = self.0.range(first..).next().filter(|(key, _)| key.0 == frame) {
            self.0.remove(&key);
        }
    }

    /// The nodes of the map are at least half full.
    pub fn bytes(&self) -> usize {
        self.0.len() * 2 * size_of::<[u32; 5]>()
    }
}
