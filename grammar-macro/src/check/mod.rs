//! Errors and warnings about a grammar that parsed.

mod names;
mod raw;
mod shapes;
mod structure;
mod warnings;

pub use self::names::names;
pub use self::raw::raw;
pub use self::shapes::shapes;
pub use self::structure::structure;
pub use self::warnings::{ambiguity, unused};
