//! Rewrites of a grammar that keep its language.

pub(crate) mod hidden;
pub(crate) mod left_corner;
pub(crate) mod prune;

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
