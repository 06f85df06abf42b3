//! Small helpers for the values of rules and arguments.

use alloc::vec::Vec;

/// The start of a repetition's vector.
#[inline]
pub fn list<T>(first: T) -> Vec<T> {
    // Unlike `vec![first]`, this leaves room for the next few items.
    let mut list = Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 });
    list.push(first);
    list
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

/// Grammar arguments are handed to every action.
#[diagnostic::on_unimplemented(
    message = "a grammar argument must be a reference or `Copy`, and `{Self}` is neither",
    label = "write `&{Self}` or `&mut {Self}`"
)]
pub trait Argument: Copy {}

#[diagnostic::do_not_recommend]
impl<T: Copy> Argument for T {}

pub fn argument<T: Argument>(_: &T) {}
