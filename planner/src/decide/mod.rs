//! The passes that settle choices, the cheapest way first.

pub mod carry_on;
pub mod lookahead;
pub mod merge;
pub mod split;
