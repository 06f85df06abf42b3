//! Parse trees, stored flat.
//!
//! A parse only appends nodes. Whatever else a tree offers is worked out when it is first asked
//! for, or by a pass that runs only if the grammar or the input needs it.

mod builder;
mod damage;
mod labels;
mod node;
mod print;
mod shape;
mod skipped;
mod stored;
#[cfg(test)]
mod tests;

pub use self::builder::TreeBuilder;
pub use self::labels::{Labels, Shape};
pub use self::node::{Node, Tree};
pub use self::skipped::{Piece, SkipScanner, Skipped, Skips};
