#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

/// Expands a grammar to a module that holds its parser.
///
#[doc = include_str!("../docs/reference.md")]
pub use grammar_macro::grammar;
#[cfg(feature = "profile")]
#[doc(inline)]
pub use leftward_runtime::profile;
#[doc(inline)]
pub use leftward_runtime::{
    Completion, Error, ErrorKind, Forest, ForestNode, Node, NodeId, OwnedTree, Recovered, Skipped,
    Tree,
};

/// What generated code needs. It is not part of the stable interface.
#[doc(hidden)]
pub mod __private {
    pub use grammar_macro::{configured, imported};
    pub use leftward_runtime::__private::*;
}

/// Runs the code in the manual. The README and the reference are included above.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/choices.md")]
    mod choices {}
    #[doc = include_str!("../docs/completion.md")]
    mod completion {}
    #[doc = include_str!("../docs/eliminate.md")]
    mod eliminate {}
    #[doc = include_str!("../docs/errors.md")]
    mod errors {}
    #[doc = include_str!("../docs/layout.md")]
    mod layout {}
    #[doc = include_str!("../docs/limits.md")]
    mod limits {}
    #[doc = include_str!("../docs/notations.md")]
    mod notations {}
    #[doc = include_str!("../docs/precedence.md")]
    mod precedence {}
    #[doc = include_str!("../docs/raw.md")]
    mod raw {}
    #[doc = include_str!("../docs/recipes.md")]
    mod recipes {}
    #[doc = include_str!("../docs/recovery.md")]
    mod recovery {}
    #[doc = include_str!("../docs/rules.md")]
    mod rules {}
    #[doc = include_str!("../docs/rust.md")]
    mod rust {}
    #[doc = include_str!("../docs/sharing.md")]
    mod sharing {}
    #[doc = include_str!("../docs/tokens.md")]
    mod tokens {}
    #[doc = include_str!("../docs/trees.md")]
    mod trees {}
    #[doc = include_str!("../docs/forests.md")]
    mod forests {}
    #[doc = include_str!("../docs/rewriting.md")]
    mod rewriting {}
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
}
