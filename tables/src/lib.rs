//! A grammar's machine and lexer as arrays of plain numbers, which cost the compiler little. It is
//! no part of leftward's stable interface.
//!
//! This is the only definition of the format. The macro fills a [`TableWriter`] and prints its
//! arrays as a static [`Tables`], which the runtime reads. To add an array, name it in `arrays!`,
//! and give it a method on each side.
//!
//! | File | Holds |
//! |---|---|
//! | `machine` | states, edges, sets of tokens, functions and productions |
//! | `probes` | the lookahead automata |
//! | `automaton` | the lexer's automaton |
//! | `layout` | the tokens that lines and indentation supply |
//! | `preference` | which of two parses wins |
//! | `limits` | the budgets and thresholds of all the stages |

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod automaton;
mod ids;
mod layout;
mod limits;
mod machine;
mod preference;
mod probes;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::Debug;

pub use self::automaton::{Automaton, AutomatonWriter, Letters, wide_letter};
pub use self::layout::{Layout, Role};
pub use self::limits::{Limit, Limits};
pub use self::machine::{Instruction, StateFlags};
pub use self::preference::{Outline, Rereading, Turn, Visit};
pub use self::probes::{Outcome, Question};

/// The token at the end of the input.
pub const END: u16 = 0;

ids! {
    pub StateIndex;
    /// The edges of one state are consecutive.
    pub EdgeIndex;
    pub FunctionIndex;
    pub ProductionIndex;
    /// A test on what comes next: `&x` or `!x`.
    pub TestIndex;
    /// One of a function's ways to return.
    pub ExitIndex;
    /// A set of tokens.
    pub SetIndex;
    /// A state of a lookahead automaton.
    pub ProbeIndex;
}

impl TestIndex {
    /// In naming tables, this holds before a token of the input, and not before one that is supposed.
    pub const INPUT: Self = Self(u32::MAX >> Instruction::KIND_BITS);
    pub const NO_INPUT: Self = Self(Self::INPUT.0 - 1);

    /// The verdict of either of those two tests.
    pub fn verdict(self, is_input: bool) -> Option<bool> {
        (self.0 >= Self::NO_INPUT.0).then_some(is_input == (self == Self::INPUT))
    }
}

/// Declares each array once, for the reader and the writer.
macro_rules! arrays {
    ($($(#[$doc:meta])* $name:ident: $element:ty,)*) => {
        /// `V` is the runtime's description of the lexer.
        pub struct Tables<V: 'static> {
            $($(#[$doc])* pub $name: &'static [$element],)*
            pub limits: &'static Limits,
            /// What errors call each token.
            pub token_names: &'static [&'static str],
            /// For the notes of a rendered error. `None` with a lexer of the user's.
            pub vocabulary: Option<&'static V>,
            /// The tables for the names in messages, if some rule has a `#[display]`.
            pub naming: Option<&'static Self>,
        }

        #[derive(Default)]
        pub struct TableWriter {
            $(pub $name: Vec<$element>,)*
            pub limits: Limits,
        }

        impl TableWriter {
            /// The name of each field of [`Tables`], and an array that prints as Rust.
            pub fn arrays(&self) -> Vec<(&'static str, &dyn Debug)> {
                alloc::vec![$((stringify!($name), &self.$name as &dyn Debug)),*]
            }

            /// Tables for a test.
            pub fn leak<V>(self, token_names: &'static [&'static str]) -> &'static Tables<V> {
                let (vocabulary, naming, limits) = (None, None, Box::leak(Box::new(self.limits)));
                let tables = Tables { $($name: self.$name.leak(),)* limits, token_names, vocabulary, naming };
                Box::leak(Box::new(tables))
            }
        }
    };
}

arrays! {
    /// For each state, its first edge above its [`StateFlags`]. One more entry ends the last state.
    states: u32,
    /// For each edge: its [`Instruction`], its target, and its set of lookahead tokens.
    edges: [u32; 3],
    /// Sets of tokens, as bits. A [`SetIndex`] is the first word of one.
    sets: u32,
    /// Each state's first probe counted from 1, or 0 if it has none. States at the end may be left out.
    automata: u32,
    /// For each probe: its [`Question`], its highest answer, and where its cases start and end.
    probes: [u32; 4],
    /// A set of answers, and their [`Outcome`].
    cases: [u32; 2],
    /// Each function's first state.
    starts: u32,
    /// Each production's rank counted from 1, or 0 if it has none.
    ranks: u32,
    /// In an `#[ordered]` module, each production's [`Outline`].
    outlines: u32,
    /// Each production's number of symbols.
    arities: u32,
    /// For a tree: the rule of each production's node counted from 1, or 0 if it makes none.
    nodes: u16,
    /// For a forest: each function's written rule counted from 1, or 0 for a helper.
    rules: u32,
    /// In naming tables: an entry function of the parser's, and the one here that stands for it.
    counterparts: [u32; 2],
}
