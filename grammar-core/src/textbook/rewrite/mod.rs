//! The rewrites as functions of their own, with their steps and the way back to the original trees.

mod alternatives;
mod draft;
mod elimination;
mod empty;
mod error;
mod factor;
mod merge;
mod methods;
mod options;
mod order;
mod steps;
mod substitute;
#[cfg(test)]
mod tests;
mod units;

pub use elimination::Elimination;
pub use empty::remove_empty;
pub use error::{Error, ErrorKind};
pub use factor::left_factor;
pub use methods::{compact, direct, left_corner, paull};
pub use options::{Options, Order, Scope};
pub use steps::{Action, Change, Step};
pub use units::remove_cycles;
