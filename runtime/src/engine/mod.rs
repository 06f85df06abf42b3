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
//! | `workspace`, `memory` | the engine's memory and limits |
//! | `column` | moves the heads past one token |
//! | `unwind`, `shortcuts` | return through many frames at once, and remember where that ended |
//! | `merge` | makes one head of those in the same state |
//! | `prefer` | picks among the ways that have met |
//! | `compact` | forgets what no head needs |
//! | `cursor` | runs over the input |
//! | `replay` | runs quickly over input that is known to be right |
//! | `lookahead` | runs the lookahead automata, for `replay` and the parser |
//!
//! Its users are `fallback`, for the choices that lookahead cannot settle; `diagnose`, for the
//! `failure` of a parse: its place and the expected tokens; `naming`, for the rules that a message
//! names; forests; and recovery.

mod column;
mod compact;
mod cursor;
mod diagnose;
mod failure;
mod fallback;
mod lookahead;
mod memory;
mod merge;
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
mod unwind;
mod workspace;

pub(crate) use self::cursor::{Cursor, Progress, is_wanted};
pub(crate) use self::diagnose::{diagnose, furthest, too_complex};
pub(crate) use self::fallback::{Fallback, Halt};
pub(crate) use self::lookahead::Scans;
pub(crate) use self::memory::{Grow, TooComplex};
pub(crate) use self::moves::{Event, MoveEnd, Moves, Record};
pub(crate) use self::naming::Namer;
pub use self::source::{Gap, Grain, Reading, Source};
pub use self::stack::CallStack;
pub(crate) use self::stack::{ACCEPTED, ACCEPTING, Caller, FrameId, RETURNING};
pub(crate) use self::trails::{Link, Segment, TrailId, Trails};
pub(crate) use self::workspace::Engine;
pub use crate::tables::{END, Tables};
