//! The planner of the `grammar!` macro: from a grammar as written, a [`Spec`], to a parser's control
//! flow, a [`Machine`]. [`parser`] runs these passes in order.
//!
//! | Pass | Afterwards |
//! |---|---|
//! | `precedence` | operator levels are plain rules; every production ends with its mark |
//! | `spacing` | each raw terminal says whether skipped text may precede it |
//! | `left_recursion` | none is left, but behind a test or in a group too large to copy |
//! | `build` | each function is a graph of states, with common prefixes factored and tails as loops |
//! | `predicates` | a test is closed to the tokens that refute it; a greedy raw match ends with a test |
//! | `next` | each edge knows the tokens before which it can be taken |
//! | `greedy` | a greedy rule that guards do not settle is marked for the scans and the engine |
//! | `bypass` | no call goes to a function that only calls another |
//! | `stacks` | each state knows the values that its function holds |
//! | `carry_on` | an edge lacks the tokens before which it is proved to lose |
//! | `merge` | rival calls are parsed together, unless the second token tells them apart |
//! | `split` | no conflict is due only to different callers sharing a merged function |
//! | `lookahead` | each state knows how to pick its edge, or why it needs the fallback |
//!
//! The first three rewrite a grammar. `next` and `stacks` are analyses, and run again after a pass
//! that renumbers the states. A budget that runs out before `build` is over makes the grammar too
//! large; after that, it only leaves more choices to the fallback.
//!
//! `print`, `doubts` and `ambiguity` report on the finished machine. [`forest`] and [`naming()`]
//! build other machines with the first passes. Tests write their grammars with `testing`.
//!
//! This crate is no part of leftward's stable interface.

#![forbid(unsafe_code)]

mod alphabet;
mod decide;
mod explain;
mod intern;
pub mod lexer;
mod machine;
pub mod program;
mod rewrite;
mod spec;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub use self::alphabet::{
    Alphabet, Spelling, SpellingState, SpellingStateId, TerminalFacts, TestFacts,
};
pub use self::explain::ambiguity::{Ambiguity, Certainties, Reason, Rereading, ambiguities};
pub use self::explain::doubts::{OpenChoice, open_choices, rivals};
pub use self::explain::print::print;
pub use self::machine::naming::naming;
pub use self::machine::{
    Case, Choice, Doubt, Edge, ExitId, Function, FunctionId, Machine, Obstacle, Outcome, Probe,
    ProbeId, Question, State, StateId, Step,
};
pub use self::spec::{Assoc, END, Production, RuleKind, RuleSpec, Spacing, Spec, TestId};

use self::decide::{carry_on, lookahead, merge, split};
use self::machine::build::{Style, build};
use self::machine::{bypass, greedy, next, predicates, stacks};
use self::rewrite::precedence::{Encoding, Levels};
use self::rewrite::{left_recursion, precedence, spacing};
use self::spec::Marked;
use grammar_core::passes::{Budget, TooLarge};

/// The most symbols that the rewrites may write for one grammar.
pub const MOST_SYMBOLS: usize = 500_000;

/// The machine that picks one tree; `None` if it would be too large. The grammar must have no
/// cycle, and every rule must be productive.
pub fn parser(spec: &Spec, alphabet: &Alphabet) -> Option<Machine> {
    let marked = right_recursive(spec, Encoding::Predictive, Levels::ALL).ok()?;
    let mut machine = build(spec, &marked, Style::Predictive).ok()?;
    predicates::apply(alphabet, &mut machine);
    next::assign(spec, &mut machine);
    greedy::apply(spec, alphabet, &mut machine);
    bypass::apply(&mut machine);
    stacks::assign(spec, &mut machine);
    let next = next::assign(spec, &mut machine);
    carry_on::drop_losers(spec, &mut machine, &next);
    if merge::apply(spec, &mut machine) {
        stacks::assign(spec, &mut machine);
        split::apply(spec, &mut machine);
    }
    lookahead::decide(spec, alphabet, &mut machine);
    Some(machine)
}

/// The machine that the general engine runs to find every tree. It keeps left recursion, has a
/// function for each rule, and settles no choice.
pub fn forest(spec: &Spec) -> Option<Machine> {
    let budget = &mut Budget(MOST_SYMBOLS);
    let marked = precedence::apply(spec, Encoding::Exact, &[Levels::Declared], budget).ok()?;
    let marked = spacing::apply(spec, marked, budget).ok()?;
    let mut machine = build(spec, &marked, Style::Literal).ok()?;
    next::assign(spec, &mut machine);
    Some(machine)
}

/// The passes that work on the grammar.
fn right_recursive(spec: &Spec, encoding: Encoding, kinds: &[Levels]) -> Result<Marked, TooLarge> {
    let budget = &mut Budget(MOST_SYMBOLS);
    let marked = precedence::apply(spec, encoding, kinds, budget)?;
    let marked = spacing::apply(spec, marked, budget)?;
    left_recursion::remove(spec, marked, budget)
}
