//! The program: a parser and its lexer as blocks and decision trees, which the macro only prints.
//!
//! [`lower`] takes a machine, its lexer and what each production builds. It gives a [`Routine`] for
//! each Rust function of the parser, and a [`Scanner`] for each of the lexer. Their code is a [`Flow`].
//!
//! | File | Job |
//! |---|---|
//! | `source` | what the macro hands over |
//! | `flow` | blocks, with their operations and exits |
//! | `calls` | tells jumps, plain calls and guarded calls apart, and picks what to inline |
//! | `peel` | finds the cases of recursive functions that are written at each call |
//! | `slots` | finds the values that are still needed at each state |
//! | `leads` | finds what the first byte of a token tells |
//! | `choices` | makes a decision tree for each state |
//! | `runs` | finds the loops of the parser that a vector scan can go round |
//! | `prefixes` | finds the edges that end a prefix, if the parser can tell where it ends |
//! | `waypoints` | finds the loops from which an error can be looked for |
//! | `routines` | turns the machine into blocks |
//! | `scanners` | turns the lexer and the lookahead automata into blocks |
//! | `tidy` | removes idle blocks, and shares equal ones |
//! | `bound` | cuts a long routine into parts |
//! | `nest` | turns blocks into loops and labelled blocks |
//!
//! The last three are passes on a flow. Tests read a flow as `print` writes it.

mod bound;
mod calls;
mod choices;
mod flow;
mod leads;
mod nest;
mod peel;
mod prefixes;
#[cfg(test)]
mod print;
mod routines;
mod runs;
mod scanners;
mod slots;
mod source;
#[cfg(test)]
mod testing;
mod tidy;
mod waypoints;

use grammar_core::TerminalId;
use grammar_core::ids::IdVec;
use grammar_core::sorted::Map;

pub use self::calls::{Calls, levels};
pub use self::flow::{
    Arm, Block, BlockId, Call, Carrier, Case, Exit, Flow, Op, Points, RunPlace, Statement, Subject,
    Variable, Way,
};
pub use self::leads::{Lead, Leads};
pub use self::routines::Routine;
pub use self::scanners::{CONTEST_SCANNER, Finder, Reader, Scanner, ScannerId, Skipper};
pub use self::slots::Returned;
pub use self::source::{Build, Effect, Lexer, Source, TypeId, Winner};
use crate::machine::Step;

pub struct Program {
    pub size: Size,
    /// Whether choices go by the kind of a whole token, and never by its first byte.
    pub is_by_kind: bool,
    /// Whether the parser finds the end of a prefix by itself.
    pub ends_prefixes: bool,
    pub calls: Calls,
    pub routines: Vec<Routine>,
    pub returned: Returned,
    /// Empty with a lexer of the user's.
    pub scanners: IdVec<ScannerId, Scanner>,
    /// How each terminal is found in the text. Empty if choices go by kind.
    pub readers: Map<TerminalId, Reader>,
    /// `None` if no text is skipped.
    pub skipper: Option<Skipper>,
}

/// How much of the lexer is written into the parser. That is what makes a small parser as fast as a
/// hand-written one, and what would make a large one take a minute to compile.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    /// All that a step calls is inlined.
    Small,
    /// The compiler decides.
    Medium,
    /// Each step is a call.
    Large,
}

pub fn lower(source: &Source) -> Program {
    let (machine, limits) = (source.machine, &source.spec.limits);
    let size = match machine.edges().filter(|(_, it)| matches!(it.step, Step::Token(_))).count() {
        _ if source.lexer.as_ref().is_some_and(|lexer| lexer.is_ahead) => Size::Large,
        places if places <= limits.small_parser => Size::Small,
        places if places <= limits.medium_parser => Size::Medium,
        _ => Size::Large,
    };
    let mut scanners = source.lexer.as_ref().map(|lexer| scanners::Scanners::new(source, lexer));
    // In a lazy grammar no one token comes next, so there is no kind to go by.
    let is_by_kind =
        source.lexer.as_ref().is_none_or(|lexer| size == Size::Large && !lexer.is_lazy);
    // A trace would show a peeled function being entered twice.
    let calls = Calls::new(machine, limits, size == Size::Small && !source.traces);
    let (mut routines, mut returned) = Default::default();
    let mut ends_prefixes = false;
    if source.has_parser {
        let slots = slots::Slots::new(source);
        let mut chooser = choices::Chooser::new(source, scanners.as_mut().filter(|_| !is_by_kind));
        ends_prefixes = chooser.endings.is_some();
        routines = routines::lower(source, &calls, &slots, &mut chooser);
        returned = slots.returned;
    }
    for routine in &mut routines {
        tidy::apply(&mut routine.parts[0], size == Size::Large);
        bound::apply(routine, limits.function_steps);
        for part in &mut routine.parts {
            tidy::join_lines(part);
            tidy::look_up_kinds(part);
            nest::apply(part);
        }
    }
    let (scanners, readers, skipper) = scanners.map(|it| it.finish(size)).unwrap_or_default();
    Program {
        size,
        is_by_kind,
        ends_prefixes,
        calls,
        routines,
        returned,
        scanners,
        readers,
        skipper,
    }
}
