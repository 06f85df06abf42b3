//! The textbook library: all that the feature `textbook` adds, and that the macro does not build.
//!
//! The folder mirrors the public paths. The crate's root re-exports what is here, and its modules
//! `analysis` and `rewrite` re-export their namesakes. Nothing outside the folder depends on it.

pub mod analysis;
pub mod rewrite;
pub mod text;
#[doc(hidden)]
pub mod tool;
mod tree;

pub use tree::{Node, Tree, TreeError};

use crate::ids::IdVec;
use crate::{Grammar, Role, RuleId};

impl Grammar {
    /// For each rule, the written rule that it was made from.
    fn origins(&self) -> IdVec<RuleId, RuleId> {
        let mut origins = IdVec::default();
        for rule in self.rules() {
            let parent = match self[rule].role {
                Role::Written => rule,
                Role::NonEmpty(of) | Role::Tail(of) | Role::Part(of) | Role::Start(of) => of,
            };
            origins.push(origins.get(parent).copied().unwrap_or(rule));
        }
        origins
    }
}
