//! The parsers of one run. The build script writes their grammars, and the real macro expands them.
//!
//! They are a package of their own, so that a change to the oracle does not compile them again.

// A module may set every limit, which leaves none for the macro to fill in.
#![allow(clippy::needless_update)]

pub mod copies;
pub mod logging;
pub mod parser;

macro_rules! written_by_the_build_script {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    )*};
}

written_by_the_build_script! {
    /// The regression cases, and a grammar for each seed.
    random,
    /// Sets of tokens, each under a rule that takes them in any order.
    tokens,
    /// This and the next two are empty without `LEFTWARD_SHARED`.
    cases,
    textbook,
    atis,
}
