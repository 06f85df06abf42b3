//! Facts about a grammar. Each takes about linear time, and none recurses.

pub(crate) mod cycles;
pub(crate) mod graphs;
mod lookahead;
mod shortest;

pub use cycles::{Cycle, cycles};
pub use lookahead::{First, Follow};
pub use shortest::Shortest;

#[allow(unused_imports, reason = "there is nothing to add without the feature")]
pub use crate::textbook::analysis::*;

#[allow(unused_imports, reason = "only the textbook library needs them all")]
pub(crate) use self::graphs::{left_corners, mentions, reachable};
