//! Small helpers for the values of rules and arguments.

use alloc::vec::Vec;

/// The start of a repetition's vector.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn list<T>(first: T) -> Vec<T> {
    // Unlike `vec![first]`, this leaves room for the next few items.
    let mut list = Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 });
    list.push(first);
    list
}

#[inline]
pub fn pushed<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

#[inline]
pub fn reversed<T>(mut list: Vec<T>) -> Vec<T> {
    list.reverse();
    list
}

/// What an inlined function returns. A `Result` keeps its tag in this one's, and not in a niche of
/// `T`. Otherwise `?` would copy `T` in odd pieces around that niche, which stalls the processor.
#[repr(usize)]
pub enum Whole<T> {
    Value(T),
}

/// Has any type, and is never called.
pub fn never<T>() -> T {
    unreachable!()
}

/// The value of an action in a rule with no type. `value` warns unless it is `()`.
pub struct Discarded<T>(pub T);

pub struct NotUnit;

impl Discarded<()> {
    #[inline]
    pub fn value(self) {}
}

impl<T> core::ops::Deref for Discarded<T> {
    type Target = NotUnit;

    #[inline]
    fn deref(&self) -> &NotUnit {
        &NotUnit
    }
}

impl NotUnit {
    #[deprecated(
        note = "this rule has no type, so the action's value is thrown away; write `name -> Type = ...` to keep it, or end the action with `;`"
    )]
    #[inline]
    pub fn value(&self) {}
}

/// A grammar argument that was passed by value. Each action takes it out and puts it back.
pub struct Lent<T>(Option<T>);

impl<T> Lent<T> {
    #[inline]
    pub fn new(value: T) -> Self {
        Self(Some(value))
    }

    #[inline]
    pub fn take(&mut self) -> T {
        self.0.take().expect("the last action gave it back")
    }

    #[inline]
    pub fn give_back(&mut self, value: T) {
        self.0 = Some(value);
    }
}
