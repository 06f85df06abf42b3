//! A brute-force oracle for the grammar language. It does not depend on leftward, so one mistake
//! cannot be on both sides of a comparison.

pub mod grammar;
pub mod inputs;
mod judge;
pub mod outcome;

pub use judge::{Cutting, Derivation, Gap, Oracle, Piece, Run, TooMany};
