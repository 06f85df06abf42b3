//! What right recursion leaves to be done.

use alloc::vec::Vec;

/// A stack whose first entry needs no allocation. No call is lent any part of it, so that it can
/// live in registers. With entries of no size, it is just a counter.
pub struct Pending<T> {
    first: Option<T>,
    rest: Vec<T>,
}

impl<T> Pending<T> {
    pub const EMPTY: Self = Self { first: None, rest: Vec::new() };

    #[inline]
    pub fn push(&mut self, entry: T) {
        if size_of::<T>() > 0 && self.first.is_none() {
            self.first = Some(entry);
        } else if self.rest.len() == self.rest.capacity() {
            self.rest = grown(core::mem::take(&mut self.rest), entry);
        } else {
            self.rest.push(entry);
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        if size_of::<T>() == 0 {
            return self.rest.pop();
        }
        self.first.as_ref()?;
        self.rest.pop().or_else(|| self.first.take())
    }
}

#[cold]
#[inline(never)]
fn grown<T>(mut entries: Vec<T>, entry: T) -> Vec<T> {
    entries.push(entry);
    entries
}
