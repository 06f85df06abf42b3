//! Rewrites of a grammar that keep its language.
//!
//! | Function | Afterwards |
//! |---|---|
//! | [`direct`] | no alternative starts with its own rule |
//! | [`paull`], [`left_corner`], [`compact`] | no rule is left-recursive |
//! | [`left_factor`] | no two alternatives of a rule start with the same symbol |
//! | [`remove_empty`] | only a start rule that nothing mentions is nullable |
//! | [`remove_cycles`] | no rule derives just itself |
//!
//! Rules and terminals keep their ids, and new rules get unused names. A rule that is no longer
//! needed stays with no alternatives, and is neither printed nor counted. Repeated alternatives
//! and any [`Mark`](crate::Mark)s of the input are dropped.
//!
//! The first four are *eliminations*. They drop `A -> A` and whatever derives no sentence, refuse
//! any other cycle, and return an [`Elimination`], which maps trees back.

// These passes are the ones that the planner shares with the textbook library.
pub(crate) mod budget;
pub(crate) mod hidden;
pub(crate) mod left_corner;
pub(crate) mod prune;

#[allow(unused_imports, reason = "there is nothing to add without the feature")]
pub use crate::textbook::rewrite::*;

#[allow(unused_imports, reason = "only the textbook library needs them by this path")]
pub(crate) use self::budget::{Budget, TooLarge};
