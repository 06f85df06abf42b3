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

mod alternatives;
mod draft;
mod elimination;
mod empty;
mod error;
mod factor;
pub(crate) mod hidden;
pub(crate) mod left_corner;
mod merge;
mod methods;
mod options;
mod order;
pub(crate) mod prune;
mod steps;
mod substitute;
#[cfg(test)]
mod tests;
mod units;

pub use elimination::Elimination;
pub use empty::remove_empty;
pub use error::{Error, ErrorKind};
pub use factor::left_factor;
pub use methods::{compact, direct, left_corner, paull};
pub use options::{Options, Order, Scope};
pub use steps::{Action, Change, Step};
pub use units::remove_cycles;

/// A pass stopped because its result would have more symbols than it was allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TooLarge;

/// How many more symbols a pass may write.
pub(crate) struct Budget(pub(crate) usize);

impl Budget {
    pub(crate) fn spend(&mut self, symbols: usize) -> Result<(), TooLarge> {
        self.0 = self.0.checked_sub(symbols).ok_or(TooLarge)?;
        Ok(())
    }
}
