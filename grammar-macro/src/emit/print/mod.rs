//! Printing the program as Rust. Every decision has been made by then.
//!
//! Bodies are written as text, which is many times quicker than making tokens. They hold no types, and
//! nothing else that needs a span of the user's.
//!
//! | File | Prints |
//! |---|---|
//! | `routines` | the parser's functions, their guards, and the enums that they return |
//! | `scanners` | the lexer's functions, and those that take a token or skip text |
//! | `body` | the statements of a flow |
//! | `patterns` | sets of bytes and of numbers |

mod body;
mod patterns;
mod routines;
mod scanners;

use grammar_core::TerminalId;
use grammar_core::sorted::{Map, Set};
use leftward_planner::program::{Leads, Size};
use proc_macro2::TokenStream;

use super::Context;
use crate::lexer::Lexer;

/// The variables that the printed code binds, beside those that are named after symbols.
pub const OWN_VARIABLES: &str = "at best byte damaged edges end entry function index kind matched memo \
    next outputs p part pending production result slots start state text value values _exit";

const STOP: &str = "__rt::Err(__rt::Stop)";

pub struct Printer<'a> {
    cx: &'a Context<'a>,
    /// The terminals that are taken by a function of their own, and whether for their value.
    taken: Set<(TerminalId, bool)>,
    /// The sets of leads that are looked up in a table, each with its number.
    classes: Map<Leads, usize>,
    /// All the names that were bound.
    pub variables: Set<String>,
}

impl<'a> Printer<'a> {
    pub fn new(cx: &'a Context<'a>) -> Self {
        let variables = OWN_VARIABLES.split(' ').map(str::to_owned).collect();
        Self { cx, taken: Set::new(), classes: Map::new(), variables }
    }

    /// All the functions of the program.
    pub fn items(&mut self, lexer: Option<&Lexer>) -> TokenStream {
        let mut items = self.routines();
        items.extend(lexer.map(|lexer| parsed(&self.lexer(lexer))));
        items
    }
}

/// The attribute for the functions that one step calls.
pub fn inline(size: Size) -> &'static str {
    match size {
        Size::Small => "#[cfg_attr(not(debug_assertions), inline(always))]",
        Size::Medium => "#[inline]",
        Size::Large => "",
    }
}

pub fn parsed(text: &str) -> TokenStream {
    text.parse().expect("the printer writes Rust")
}

/// A single item stands for itself.
pub fn tuple(items: &[String]) -> String {
    match items {
        [only] => only.clone(),
        _ => format!("({})", items.join(", ")),
    }
}
