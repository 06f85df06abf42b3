//! Limits on the work of a pass.

/// A pass stopped because its result would have more symbols than it was allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// How much more a pass may do; for a rewrite, the symbols that it may write.
pub struct Budget(pub usize);

impl Budget {
    /// Fails if less than `amount` is left.
    pub fn spend(&mut self, amount: usize) -> Result<(), TooLarge> {
        self.0 = self.0.checked_sub(amount).ok_or(TooLarge)?;
        Ok(())
    }
}
