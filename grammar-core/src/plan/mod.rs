//! The planner of the `grammar!` macro: from a grammar as written to a parser's control flow.
//!
//! | Pass | Guarantee |
//! |---|---|
//! | `precedence` | plain rules; every production ends with its mark |
//! | `spacing` | each raw terminal says whether skipped text may precede it |
//! | `rewrite::hidden` | a left-recursive call is the first symbol of its alternative |
//! | `rewrite::left_corner` | no left recursion, but in a group too tangled to copy |
//! | `build` | a graph for each function; no two edges of a state have the same step |
//! | `predicates` | a test is closed to the tokens that refute it; one ends a greedy raw match |
//! | `bypass` | no function only calls another |
//! | `stacks` | each state knows the values that its function holds |
//! | `next` | each edge knows the tokens before which it can be taken |
//! | `carry_on` | an edge lacks the tokens before which it is proved to lose |
//! | `merge` | edges conflict only where an LR parser's actions would |
//! | `split` | nor do they conflict because different callers share a function |
//! | `lookahead` | each state knows how to pick its edge, and why it cannot where it cannot |
//!
//! This module is not part of the crate's stable interface.

#![allow(missing_docs)]

mod alphabet;
mod ambiguity;
mod build;
mod bypass;
mod carry_on;
mod doubts;
mod intern;
mod lookahead;
mod machine;
mod merge;
mod naming;
mod next;
mod precedence;
mod predicates;
mod print;
mod solid;
mod spacing;
mod spec;
mod split;
mod stacks;

pub use self::alphabet::{Alphabet, Spelling, SpellingState, SpellingStateId, TerminalFacts};
pub use self::ambiguity::{Ambiguity, Certainties, Reason, Rereading, ambiguities};
pub use self::doubts::{OpenChoice, open_choices};
pub use self::machine::{
    Case, Cause, Choice, Doubt, Edge, ExitId, Function, FunctionId, Machine, Outcome, Probe,
    ProbeId, Question, State, StateId, Step,
};
pub use self::naming::naming;
pub use self::print::print;
pub use self::spec::{Assoc, END, Production, RuleSpec, Spacing, Spec, TestId};

use self::build::{Style, build};
use self::lookahead::decide;

use self::next::NextTokens;
use self::precedence::{Encoding, Levels};
use self::spec::Marked;

use crate::rewrite::prune::prune;
use crate::rewrite::{Budget, TooLarge, hidden, left_corner};
use crate::sorted::Set;

/// The most symbols that the rewrites may write for one grammar.
pub const MOST_SYMBOLS: usize = 500_000;

/// Removing a group's left recursion copies it for each member that is called from elsewhere. A
/// group that would take the copies past this limit stays as it is, and the fallback steers it.
const MOST_COPIED_ALTERNATIVES: usize = 3_000;

/// The machine that picks one tree; `None` if it would be too large. The grammar must have no
/// cycle, and every rule must be productive.
pub fn parser(spec: &Spec, alphabet: &Alphabet) -> Option<Machine> {
    let marked =
        right_recursive(spec, Encoding::Predictive, &[Levels::Default, Levels::Declared]).ok()?;
    let mut machine = build(spec, &marked, Style::Predictive).ok()?;
    let greedy_tests = predicates::apply(alphabet, &mut machine);
    next_tokens(spec, &mut machine);
    let mut machine = bypass::bypass(machine);
    stacks::assign(spec, &mut machine);
    let next = next_tokens(spec, &mut machine);
    carry_on::drop_losers(spec, &mut machine, &next);
    let has_conflicts = machine.states.values().any(|state| !state.contested().is_empty());
    if let Some(merged) = has_conflicts.then(|| merge::merge(spec, &machine)).flatten() {
        machine = merged;
        stacks::assign(spec, &mut machine);
        let next = next_tokens(spec, &mut machine);
        if let Some(split) = split::split(&machine, &next) {
            machine = split;
            next_tokens(spec, &mut machine);
        }
    }
    decide(spec, alphabet, &mut machine);
    Some(Machine { greedy_tests, ..machine })
}

/// The machine that the general engine runs to find every tree. It keeps left recursion, has a
/// function for each rule, and settles no choice.
pub fn forest(spec: &Spec, _alphabet: &Alphabet) -> Option<Machine> {
    let budget = &mut Budget(MOST_SYMBOLS);
    let marked = precedence::apply(spec, Encoding::Exact, &[Levels::Declared], budget).ok()?;
    let marked = spacing::apply(spec, marked, budget).ok()?;
    let mut machine = build(spec, &marked, Style::Literal).ok()?;
    next_tokens(spec, &mut machine);
    Some(machine)
}

fn next_tokens(spec: &Spec, machine: &mut Machine) -> NextTokens {
    NextTokens::new(machine, spec.grammar.terminals().collect())
}

fn right_recursive(spec: &Spec, encoding: Encoding, kinds: &[Levels]) -> Result<Marked, TooLarge> {
    let budget = &mut Budget(MOST_SYMBOLS);
    let marked = precedence::apply(spec, encoding, kinds, budget)?;
    let mut marked = spacing::apply(spec, marked, budget)?;
    solid::disguise_tests(&mut marked);
    let mut exposed = hidden::expose(&marked.grammar, budget)?;
    prune(&mut exposed);
    marked.adopt(exposed);
    let (mut copies_left, mut kept) = (MOST_COPIED_ALTERNATIVES, Set::new());
    let transformed = left_corner::transform_where(&marked.grammar, budget, |members, goals| {
        let alternatives: usize =
            members.iter().map(|&member| marked.grammar[member].alternatives.len()).sum();
        // Only a loop can be greedy.
        let is_greedy = members.iter().any(|&member| spec.rules[marked.origin[member]].greedy);
        match copies_left.checked_sub(goals.saturating_sub(1) * alternatives) {
            Some(left) => copies_left = left,
            None if is_greedy => {}
            None => kept.extend(members.iter().copied()),
        }
        !kept.contains(&members[0])
    })?;
    marked.adopt(transformed);
    marked.left_recursive = kept;
    solid::reveal_tests(&mut marked);
    Ok(marked)
}
