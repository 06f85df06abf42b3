//! Returning through many frames at once.
//!
//! Takes a head that keeps returning before one token. Moves it to where it would stop. Recovery
//! offers the same tokens at every error, and would otherwise walk the same deep stack each time.
//!
//! After `a ^ a ^ … ^ a`, each `^` has a frame that may still take an operator. The first `;` that is
//! offered returns through all of them, and notes on its way where it ended. A later one stops at the
//! first note.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::memory::TooComplex;
use super::moves::TokenClass;
use super::stack::{FrameId, Head};
use super::workspace::Engine;
use crate::tables::StateIndex;

/// The number of returns before the first look for a note, and between two notes.
pub(super) const STRIDE: usize = 32;

/// Only pinned frames have notes.
#[derive(Default)]
pub(super) struct Shortcuts(BTreeMap<(FrameId, StateIndex, TokenClass), (FrameId, StateIndex)>);

impl Shortcuts {
    #[inline]
    pub fn forget_after(&mut self, frame: FrameId) {
        while let Some(last) = self.0.last_entry().filter(|last| last.key().0 > frame) {
            last.remove();
        }
    }

    /// The nodes of the map are at least half full.
    pub fn bytes(&self) -> usize {
        self.0.len() * 2 * size_of::<[u32; 5]>()
    }
}

impl Engine {
    /// Makes all the returns that `head` can make alone. The engine must keep no trails.
    #[cold]
    pub(super) fn unwind(&mut self, head: &mut Head, class: TokenClass) -> Result<(), TooComplex> {
        debug_assert!(!self.records());
        let mut passed = Vec::new();
        for count in 0.. {
            let key = (head.frame, head.state, class);
            if head.frame <= self.pinned {
                if let Some(&end) = self.shortcuts.0.get(&key) {
                    (head.frame, head.state) = end;
                    break;
                }
                passed.extend((count % STRIDE == 0).then_some(key));
            }
            if self.step_alone(head, class)?.is_some() {
                break;
            }
        }
        self.shortcuts.0.extend(passed.into_iter().map(|key| (key, (head.frame, head.state))));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::testing::{Letters, tables, token};
    use crate::engine::{Gap, Record};
    use crate::tables::FunctionIndex;

    #[test]
    fn a_deep_stack_is_walked_once_for_each_token() {
        let (mut engine, source) = (
            Engine::new(tables(&["B:", "a|-B|*+"]), Record::Nothing),
            &mut Letters("-".repeat(1000) + "a"),
        );
        let mut cursor = engine.start(FunctionIndex(0), 0);
        engine.run(&mut cursor, source, 1001).unwrap();
        engine.pin();
        let [first, second] = [(); 2].map(|()| {
            let before = engine.steps;
            assert_eq!(engine.could_take(&cursor, source, token(':'), Gap::None), Ok(true));
            engine.steps - before
        });
        assert!(first > 1000 && second < 3 * STRIDE as u64, "{first} and {second} steps");
    }
}
