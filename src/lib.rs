#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

/// Expands a grammar to a module that holds its parser.
///
#[doc = include_str!("../docs/reference.md")]
pub use grammar_macro::grammar;
#[doc(hidden)]
pub use leftward_runtime::__private;
#[doc(inline)]
pub use leftward_runtime::{Error, ErrorKind, Forest, ForestNode, Node, Tree};

/// Runs the code in the manual. The README and the reference are included above.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/choices.md")]
    mod choices {}
    #[doc = include_str!("../docs/forests.md")]
    mod forests {}
    #[doc = include_str!("../docs/rewriting.md")]
    mod rewriting {}
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
}
