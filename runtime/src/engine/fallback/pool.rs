//! Keeping what the fallback has worked out from one parse to the next.
//!
//! A few slots are shared by all grammars and threads. A parse takes its fallback out of its slot,
//! so nothing is ever used by two at once. Without atomics, each parse starts afresh.

#![allow(unsafe_code, reason = "`core` has no lock, so a slot is an atomic pointer")]

use alloc::boxed::Box;
use core::ptr::null_mut;
use core::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};

use super::Settler;

struct Slot {
    /// Null, or from `Box::into_raw`. Whoever swaps it out owns it.
    kept: AtomicPtr<Settler>,
    /// The key of what was last put there. It is only a hint, which spares the other slots a swap.
    key: AtomicUsize,
}

static SLOTS: [Slot; 16] =
    [const { Slot { kept: AtomicPtr::new(null_mut()), key: AtomicUsize::new(0) } }; 16];
/// Counts round the slots, for a full pool.
static NEXT_EVICTED: AtomicUsize = AtomicUsize::new(0);

impl Slot {
    fn replace(&self, new: Option<Box<Settler>>) -> Option<Box<Settler>> {
        const fn moves_between_threads<T: Send>() {}
        moves_between_threads::<Settler>();
        let old = self.kept.swap(new.map_or(null_mut(), Box::into_raw), Ordering::AcqRel);
        // SAFETY: only `Box::into_raw` fills a slot, and the swap gave the pointer to us alone.
        (!old.is_null()).then(|| unsafe { Box::from_raw(old) })
    }
}

pub(super) fn take(key: usize) -> Option<Box<Settler>> {
    let slots = SLOTS.iter().filter(|slot| slot.key.load(Ordering::Relaxed) == key);
    slots.filter_map(|slot| slot.replace(None)).find(|settler| settler.key() == key)
}

pub(super) fn keep(settler: Box<Settler>) {
    let free = SLOTS.iter().position(|slot| slot.kept.load(Ordering::Relaxed).is_null());
    let index = free.unwrap_or_else(|| NEXT_EVICTED.fetch_add(1, Ordering::Relaxed) % SLOTS.len());
    SLOTS[index].key.store(settler.key(), Ordering::Relaxed);
    SLOTS[index].replace(Some(settler));
}
