//! What right recursion leaves to be done.

use alloc::vec::Vec;

/// A stack whose first entry needs no allocation.
pub struct Pending<T> {
    first: Option<T>,
    rest: Vec<T>,
}

impl<T> Pending<T> {
    pub const EMPTY: Self = Self { first: None, rest: Vec::new() };

    #[inline]
    pub fn push(&mut self, entry: T) {
        match self.first {
            None => self.first = Some(entry),
            Some(_) => self.rest.push(entry),
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.first.as_ref()?;
        self.rest.pop().or_else(|| self.first.take())
    }
}
