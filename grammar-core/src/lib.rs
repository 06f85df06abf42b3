//! Context-free grammars, their analyses, and rewrites that remove left recursion.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod analysis;
mod grammar;
#[doc(hidden)]
pub mod graph;
#[doc(hidden)]
pub mod ids;
#[doc(hidden)]
pub mod plan;
pub mod rewrite;
mod terminal_set;

pub use grammar::{Grammar, Mark, ProductionId, Role, Rule, RuleId, Symbol, TerminalId};
pub use terminal_set::TerminalSet;
