//! What stands in for this folder without the feature `textbook`: nothing to add to any module.

pub mod analysis {}
pub mod rewrite {}
