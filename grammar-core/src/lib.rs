//! Context-free grammars, their analyses, and rewrites that remove left recursion.
//!
//! - [`Grammar`] is built in code or read from [`text`], and prints itself.
//! - [`analysis`] finds nullable and useless rules, FIRST, FOLLOW, cycles and left recursion.
//! - [`rewrite`] removes left recursion, and maps each [`Tree`] of the result back.
//!
//! ```
//! use grammar_core::Grammar;
//! use grammar_core::rewrite::{self, Options};
//!
//! let grammar: Grammar = "E -> E + n | n".parse()?;
//! let result = rewrite::left_corner(&grammar, Options::new())?;
//! assert_eq!(
//!     result.grammar().to_string(),
//!     "E -> \"n\" E'\nE' -> \"+\" \"n\" E' | ε\n"
//! );
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod analysis;
mod grammar;
#[doc(hidden)]
pub mod graph;
#[doc(hidden)]
pub mod ids;
pub mod rewrite;
#[doc(hidden)]
pub mod sorted;
mod terminal_set;
#[cfg_attr(not(feature = "textbook"), path = "textbook/absent.rs")]
mod textbook;

/// The passes that leftward's planner shares with the textbook library. They are no part of the stable
/// interface.
#[doc(hidden)]
pub mod passes {
    pub use crate::analysis::graphs::{left_corners, mentions};
    pub use crate::rewrite::budget::{Budget, TooLarge};
    pub use crate::rewrite::hidden::expose;
    pub use crate::rewrite::left_corner::transform_where;
    pub use crate::rewrite::prune::prune;
}

pub use grammar::{Grammar, Mark, ProductionId, Role, Rule, RuleId, Symbol, TerminalId};
pub use terminal_set::TerminalSet;
#[allow(unused_imports, reason = "there is nothing to add without the feature")]
pub use textbook::*;
