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

#[cfg(feature = "textbook")]
mod alternatives;
#[cfg(feature = "textbook")]
mod draft;
#[cfg(feature = "textbook")]
mod elimination;
#[cfg(feature = "textbook")]
mod empty;
#[cfg(feature = "textbook")]
mod error;
#[cfg(feature = "textbook")]
mod factor;
pub(crate) mod hidden;
pub(crate) mod left_corner;
#[cfg(feature = "textbook")]
mod merge;
#[cfg(feature = "textbook")]
mod methods;
#[cfg(feature = "textbook")]
mod options;
#[cfg(feature = "textbook")]
mod order;
pub(crate) mod prune;
#[cfg(feature = "textbook")]
mod steps;
#[cfg(feature = "textbook")]
mod substitute;
#[cfg(all(test, feature = "textbook"))]
mod tests;
#[cfg(feature = "textbook")]
mod units;

#[cfg(feature = "textbook")]
pub use elimination::Elimination;
#[cfg(feature = "textbook")]
pub use empty::remove_empty;
#[cfg(feature = "textbook")]
pub use error::{Error, ErrorKind};
#[cfg(feature = "textbook")]
pub use factor::left_factor;
#[cfg(feature = "textbook")]
pub use methods::{compact, direct, left_corner, paull};
#[cfg(feature = "textbook")]
pub use options::{Options, Order, Scope};
#[cfg(feature = "textbook")]
pub use steps::{Action, Change, Step};
#[cfg(feature = "textbook")]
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
