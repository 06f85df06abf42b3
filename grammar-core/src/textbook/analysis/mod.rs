//! The analyses that the planner has no use for.

mod left_recursion;
mod useless;

pub use left_recursion::{LeftRecursion, LeftRecursions, RecursionKind};
pub use useless::{Useless, useless};
