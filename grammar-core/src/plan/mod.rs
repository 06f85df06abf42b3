//! The planner of the `grammar!` macro: from a grammar as written to a parser's control flow.
//!
//! | Pass | Guarantee |
//! |---|---|
//! | `precedence` | plain rules; every production ends with its mark |
//! | `spacing` | each raw terminal says whether skipped text may precede it |
//! | `rewrite::hidden` | a left-recursive call is the first symbol of its alternative |
//! | `rewrite::left_corner` | no left recursion, but in a group too tangled to copy |
//! | `build` | a graph for each function; no two edges of a state have the same step |
//! | `decide` | each state knows how to pick its edge |
//! | `bypass` | no function only calls another |
//!
//! This module is not part of the crate's stable interface.

#![allow(missing_docs)]

mod alphabet;
mod ambiguity;
mod build;
mod bypass;
mod decide;
mod machine;
mod precedence;
mod print;
mod solid;
mod spacing;
mod spec;

pub use self::alphabet::{Alphabet, Spelling, SpellingState, SpellingStateId, TerminalFacts};
pub use self::ambiguity::{Ambiguity, ambiguities};
pub use self::machine::{
    Choice, Edge, ExitId, Function, FunctionId, Machine, Outcome, State, StateId, Step,
};
pub use self::print::print;
pub use self::spec::{Assoc, END, Production, RuleSpec, Spacing, Spec, TestId};

use self::build::{Style, build};
use self::decide::{Flow, decide};
use self::precedence::{Encoding, Levels};
use self::spec::Marked;
use crate::TerminalSet;
use crate::rewrite::prune::prune;
use crate::rewrite::{Budget, TooLarge, hidden, left_corner};
use crate::sorted::{Map, Set};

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
    let attempt = |doubtful: &Map<_, _>| {
        let (mut machine, goals) = build(spec, &marked, Style::Predictive(doubtful)).ok()?;
        let flow = flow(spec, &mut machine);
        decide(spec, alphabet, &mut machine, &flow);
        Some((machine, goals))
    };
    let (mut machine, mut goals) = attempt(&Map::new())?;
    // Widening makes new functions and contexts, which may have doubts of their own.
    let mut doubtful: Map<_, TerminalSet> = Map::new();
    for _ in 0..2 {
        let mut grew = false;
        for state in machine.states.values().filter(|state| state.choice.uses_fallback()) {
            let calls = state.edges.iter().filter(|edge| matches!(edge.step, Step::Call(_)));
            let contested = state.contested();
            for edge in calls {
                let tokens = doubtful.get_or_default(goals[state.function]);
                grew |= tokens.add_all(&edge.lookahead.intersection(&contested));
            }
        }
        match grew.then(|| attempt(&doubtful)).flatten() {
            Some(widened) => (machine, goals) = widened,
            None => break,
        }
    }
    Some(bypass::bypass(machine))
}

/// The machine that the general engine runs to find every tree. It keeps left recursion, has a
/// function for each rule, and settles no choice.
pub fn forest(spec: &Spec, _alphabet: &Alphabet) -> Option<Machine> {
    let budget = &mut Budget(MOST_SYMBOLS);
    let marked = precedence::apply(spec, Encoding::Exact, &[Levels::Declared], budget).ok()?;
    let marked = spacing::apply(spec, marked, budget).ok()?;
    let (mut machine, _) = build(spec, &marked, Style::Literal).ok()?;
    flow(spec, &mut machine);
    Some(machine)
}

fn flow(spec: &Spec, machine: &mut Machine) -> Flow {
    Flow::new(machine, spec.grammar.terminals().collect())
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
