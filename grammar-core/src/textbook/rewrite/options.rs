//! What a caller can choose about a rewrite.

use crate::RuleId;
use crate::rewrite::Budget;

/// Settings that the rewrites share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub(super) limit: usize,
    pub(super) steps: bool,
}

impl Options {
    /// The [`limit`](Self::limit) unless another is set.
    pub const DEFAULT_LIMIT: usize = 5_000_000;

    /// The default limit, and no record of steps.
    pub const fn new() -> Self {
        Self { limit: Self::DEFAULT_LIMIT, steps: false }
    }

    /// How many symbols one pass may write before it stops with
    /// [`TooLarge`](super::ErrorKind::TooLarge). This bounds time and memory. It counts drafts and
    /// the marks that keep the trees too, so a result of size `n` needs a few times `n`.
    #[must_use]
    pub const fn limit(mut self, symbols: usize) -> Self {
        self.limit = symbols;
        self
    }

    /// Whether an elimination records its [`steps`](super::Elimination::steps).
    #[must_use]
    pub const fn steps(mut self, record: bool) -> Self {
        self.steps = record;
        self
    }

    pub(super) fn budget(self) -> Budget {
        Budget(self.limit)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// The order in which [`paull`](super::paull) takes the rules. Earlier rules are substituted into
/// later ones.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The order of their ids.
    #[default]
    Written,
    /// These first, then the rest as written.
    Given(Vec<RuleId>),
    /// The order with the smallest result that a bounded search finds. For a group of up to five
    /// rules it tries every order, and for any group it tries the written one.
    Best,
}

/// Where [`paull`](super::paull) substitutes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// Only among rules that are left-recursive through one another.
    #[default]
    Groups,
    /// In every rule, as the classic statement of the algorithm does.
    Everywhere,
}
