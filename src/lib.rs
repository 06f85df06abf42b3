#![doc = include_str!("../README.md")]
#![no_std]
#![deny(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(any(test, feature = "trace"))]
extern crate std;

mod dot;
#[allow(missing_docs)]
mod engine;
mod error;
mod forest;
mod render;
#[allow(missing_docs)]
mod runtime;
mod tree;

pub use error::{Error, ErrorKind};
pub use forest::{Forest, ForestNode};
/// Expands a grammar to a module that holds its parser.
///
#[doc = include_str!("../docs/reference.md")]
pub use grammar_macro::grammar;
pub use tree::{Node, Tree};

/// What generated code needs. It is not part of the stable interface.
#[doc(hidden)]
pub mod __private {
    pub use alloc::vec::Vec;
    pub use core::iter::IntoIterator;
    pub use core::option::Option::{self, None, Some};
    pub use core::result::Result::{self, Err, Ok};

    pub use crate::engine::Tables;
    pub use crate::forest::parse_forest;
    pub use crate::runtime::*;
    pub use crate::tree::Labels;
    pub use crate::{Error, Forest, Tree};

    pub type ActionError = alloc::boxed::Box<dyn core::error::Error + Send + Sync>;
    pub type Span = core::ops::Range<usize>;
}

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
