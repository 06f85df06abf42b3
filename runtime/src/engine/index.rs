//! Finding the current column's item for a state and a frame.

use alloc::vec::Vec;

use super::chart::{Item, ItemId};

/// An open-addressed table of item ids. A slot that holds an item of an earlier column is free, so
/// nothing is cleared between columns.
pub(super) struct Index {
    /// Most states have one item in a column, so each state's first has a slot of its own.
    firsts: Vec<u64>,
    /// Each id is stored with `base` added.
    slots: Vec<u64>,
    /// More than any id stored before the chart was last cleared.
    base: u64,
    /// The stored form of the current column's first item.
    floor: u64,
    filled: usize,
}

impl Index {
    pub fn new(states: usize) -> Self {
        Self { firsts: alloc::vec![0; states], slots: Vec::new(), base: 0, floor: 0, filled: 0 }
    }
    pub fn forget(&mut self, items: usize) {
        self.base += items as u64 + 1;
    }

    pub fn open_column(&mut self, first: ItemId) {
        (self.floor, self.filled) = (self.base + u64::from(first), 0);
    }

    /// The item, if it is there. If not, the caller must push it on `items` next.
    #[inline(always)]
    pub fn find_or_claim(&mut self, items: &[Item], state: u32, frame: u32) -> Option<ItemId> {
        let first = &mut self.firsts[state as usize];
        if *first < self.floor {
            *first = self.base + items.len() as u64;
            return None;
        }
        let id = (*first - self.base) as ItemId;
        if items[id as usize].frame == frame {
            Some(id)
        } else {
            self.find_or_claim_slot(items, state, frame)
        }
    }

    fn find_or_claim_slot(&mut self, items: &[Item], state: u32, frame: u32) -> Option<ItemId> {
        if self.filled * 2 >= self.slots.len() {
            self.grow(items);
        }
        let slot = self.probe(items, state, frame);
        if self.slots[slot] >= self.floor {
            return Some((self.slots[slot] - self.base) as ItemId);
        }
        self.slots[slot] = self.base + items.len() as u64;
        self.filled += 1;
        None
    }

    #[inline]
    fn probe(&self, items: &[Item], state: u32, frame: u32) -> usize {
        let key = u64::from(state) << 32 | u64::from(frame);
        let mask = self.slots.len() - 1;
        let mut slot =
            ((key ^ key >> 17).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 36) as usize & mask;
        while self.slots[slot] >= self.floor {
            let item = &items[(self.slots[slot] - self.base) as usize];
            if item.state == state && item.frame == frame {
                break;
            }
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cold]
    fn grow(&mut self, items: &[Item]) {
        let bigger = alloc::vec![0; (self.slots.len() * 2).max(64)];
        for stored in core::mem::replace(&mut self.slots, bigger) {
            if stored >= self.floor {
                let item = &items[(stored - self.base) as usize];
                let slot = self.probe(items, item.state, item.frame);
                self.slots[slot] = stored;
            }
        }
    }
}
