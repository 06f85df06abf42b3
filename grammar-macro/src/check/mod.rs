//! Errors and warnings about a grammar that parsed.

mod names;
mod structure;
mod warnings;

pub use self::names::names;
pub use self::structure::structure;
pub use self::warnings::{ambiguity, unused};
