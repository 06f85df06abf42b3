//! The runtime of leftward's parsers. Use it through the `leftward` crate.

#![no_std]
#![deny(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(any(test, feature = "profile", feature = "trace"))]
extern crate std;

#[allow(missing_docs)]
mod completion;
mod dot;
#[allow(missing_docs)]
mod engine;
mod error;
mod forest;
#[allow(missing_docs)]
mod layout;
#[allow(missing_docs)]
mod lexer;
#[allow(missing_docs)]
mod parser;
#[cfg(feature = "profile")]
mod profile;
#[allow(missing_docs)]
mod recovery;
#[allow(missing_docs)]
mod tables;
mod tree;

pub use completion::Completion;
pub use error::{Error, ErrorKind};
pub use forest::{Forest, ForestNode};
#[cfg(feature = "profile")]
pub use profile::profile;
pub use recovery::Recovered;
pub use tree::{Node, NodeId, OwnedTree, Skipped, Tree};

/// What generated code needs. It is not part of the stable interface.
#[doc(hidden)]
pub mod __private {
    pub use alloc::vec::Vec;
    pub use core::convert::Into;
    pub use core::iter::IntoIterator;
    pub use core::marker::PhantomData;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{str, u8, u16, u32, usize};
    pub use core::result::Result::{self, Err, Ok};

    pub use crate::completion::*;
    pub use crate::forest::parse_forest;
    pub use crate::layout::{Laid, steps as laid};
    pub use crate::lexer::*;
    pub use crate::parser::*;
    pub use crate::recovery::*;
    pub use crate::tables::{Layout, Limits, Tables};
    pub use crate::tree::{Fields, Labels, Shape, Step, Symbol};
    pub use crate::{Error, Forest, Node, Tree};

    /// Generated code imports this under each name that it binds, to hide the user's items.
    pub fn reserved() {}

    pub type ActionError = alloc::boxed::Box<dyn core::error::Error + Send + Sync>;
    pub type Span = core::ops::Range<usize>;

    /// Just `T`. A function with this in its signature may also assume that `Types` is well formed:
    /// if that has `&'a Word<'input>` behind an alias, then `'input` outlives `'a`.
    pub type Assuming<T, Types> = <Types as Assume<T>>::Same;

    pub trait Assume<T> {
        type Same;
    }

    impl<T, Types> Assume<T> for Types {
        type Same = T;
    }
}
