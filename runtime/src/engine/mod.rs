//! The general engine: a recogniser for any grammar, with no actions.
//!
//! It runs the machine from its tables, and follows every way to parse at once. Each way ends in a
//! *head*: a state on top of a graph-structured stack. The heads move together, one position (a
//! *column*) at a time. A [`Cursor`] is a set of heads, and can be copied and resumed.
//!
//! | File | Job |
//! |---|---|
//! | `source` | where the tokens come from |
//! | `moves` | remembers what a state does before a token |
//! | `stack` | the graph-structured stack |
//! | `trails` | how each head got where it is |
//! | `cursor` | a set of heads |
//! | `graph` | the [`Engine`] itself, which moves them |
//! | `shortcuts` | remembers where many returns in a row have ended |
//! | `prefer` | picks among the ways that have met |
//! | `memory` | collections that fail rather than abort |
//! | `replay` | runs quickly over input that is known to be right |
//! | `lookahead` | runs the lookahead automata, for `replay` and the parser |
//!
//! Its users are `fallback`, for the choices that lookahead cannot settle; `diagnose`, for the
//! `failure` of a parse: its place and the expected tokens; `naming`, for the rules that a message
//! names; forests; and recovery.

mod cursor;
mod diagnose;
mod failure;
mod fallback;
mod graph;
mod lookahead;
mod memory;
mod moves;
mod naming;
mod prefer;
mod replay;
mod shortcuts;
mod source;
mod stack;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod trails;

pub(crate) use self::cursor::{Cursor, Progress, is_wanted};
pub(crate) use self::diagnose::{diagnose, furthest, too_complex};
pub(crate) use self::fallback::{Fallback, Halt};
pub(crate) use self::graph::Engine;
pub(crate) use self::lookahead::Scans;
pub(crate) use self::memory::{Grow, TooComplex};
pub(crate) use self::moves::{Event, MoveEnd, Moves, Record};
pub(crate) use self::naming::Namer;
pub use self::source::{Gap, Grain, Reading, Source};
pub use self::stack::CallStack;
pub(crate) use self::stack::{ACCEPTED, ACCEPTING, Caller, FrameId, RETURNING};
pub(crate) use self::trails::{Link, Segment, TrailId, Trails};
pub use crate::tables::{END, Tables};
