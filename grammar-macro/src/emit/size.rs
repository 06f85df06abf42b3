//! How much of the lexer and the runtime is written into the parser's own functions.
//!
//! Inlining is what makes a small parser as fast as a hand-written one, and what would make a large
//! one take a minute to compile. The measure is the number of places that take a token.

use leftward_planner::{Machine, Step};
use proc_macro2::TokenStream;
use quote::quote;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    /// The lexer is written into each step.
    Small,
    /// The compiler decides what to inline.
    Medium,
    /// Each step is a call, and choices go by the kind of a whole token.
    Large,
}

impl Size {
    pub fn of(machine: &Machine, limits: &leftward_tables::Limits) -> Self {
        match machine.edges().filter(|(_, edge)| matches!(edge.step, Step::Token(_))).count() {
            places if places <= limits.small_parser => Self::Small,
            places if places <= limits.medium_parser => Self::Medium,
            _ => Self::Large,
        }
    }

    /// The attribute for the functions that one step calls.
    pub fn inline(self) -> TokenStream {
        match self {
            Self::Small => quote!(#[cfg_attr(not(debug_assertions), inline(always))]),
            Self::Medium => quote!(#[inline]),
            Self::Large => TokenStream::new(),
        }
    }

    /// A statement that binds `pattern` to the value of `result`, or stops the parse. The compiler
    /// takes several times as long over a `?`.
    pub fn bind(self, pattern: &TokenStream, result: &TokenStream) -> TokenStream {
        match self {
            Self::Small | Self::Medium => quote!(let #pattern = #result?;),
            Self::Large => quote!(let __rt::Ok(#pattern) = #result else { break 'stop };),
        }
    }

    /// A function's body, with the place that `break 'stop` leads to.
    pub fn body(self, code: TokenStream) -> TokenStream {
        match self {
            Self::Small | Self::Medium => code,
            Self::Large => quote!('stop: { #code } __rt::Err(__rt::Stop)),
        }
    }
}
