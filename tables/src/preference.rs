//! The preference among the trees of one sentence. The planner, the engine and the lint for
//! ambiguity all compare parses by these types, and the lesser value always wins.
//!
//! Two parses are compared as sequences, and the first difference decides:
//!
//! 1. by their [`Rereading`]s;
//! 2. then by their [`Turn`]s; or, in an `#[ordered]` module, by their [`Visit`]s.
//!
//! Declared and default precedence have been worked into the grammar before that.

use core::cmp::Reverse;

/// A token that is read in other than the best way: a soft literal as a name, or an operator as the
/// start of an operand. A parse with no further rereading beats one with any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rereading {
    /// The later, the better.
    pub at: Reverse<u32>,
    /// How many better readings the token has.
    pub rank: u16,
}

/// What a parser does next. In `if if x else x`, the parse that takes `else` beats the one that first
/// ends the inner `if`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Turn {
    Shift,
    /// It ends a production of this rank. One with no rank only keeps a repetition's books, and is
    /// no turn.
    Reduce(u32),
}

/// What a walk from the root of a tree meets next, depth first and left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Visit {
    /// A node, by the place of its alternative in its rule.
    Alternative(u32),
    Token,
    /// It comes last, so a repetition that takes one more item wins.
    EndOfList,
}

/// The visits that a node makes, beside those of its children.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Outline {
    /// None: it is a link within a repetition, or a group with one alternative.
    #[default]
    Bare,
    /// A whole repetition: [`Visit::EndOfList`] after its children.
    List,
    /// [`Visit::Alternative`] before its children.
    Alternative(u32),
}

impl Outline {
    /// The visits before the children and after them.
    #[inline]
    pub fn visits(self) -> [Option<Visit>; 2] {
        match self {
            Self::Bare => [None, None],
            Self::List => [None, Some(Visit::EndOfList)],
            Self::Alternative(place) => [Some(Visit::Alternative(place)), None],
        }
    }
}
