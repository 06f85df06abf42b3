//! Parse trees, stored flat.
//!
//! A parse only appends nodes. Whatever else a tree offers is worked out when it is first asked
//! for, or by a pass that runs only if the grammar or the input needs it.

mod builder;
mod damage;
mod fields;
mod labels;
mod node;
mod owned;
mod print;
mod shape;
mod skipped;
mod stored;
#[cfg(test)]
mod tests;

pub use self::builder::TreeBuilder;
pub use self::fields::{Fields, Step, Symbol};
pub use self::labels::{Labels, Shape};
pub use self::node::{Node, NodeId, Tree};
pub use self::owned::OwnedTree;
pub use self::skipped::{Piece, SkipScanner, Skipped, Skips};
