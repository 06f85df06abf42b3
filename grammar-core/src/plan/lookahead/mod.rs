//! Lookahead automata: choosing an edge by reading ahead, with no stack and no actions.
//!
//! It takes a machine whose edges know their next tokens. Afterwards every state has its choice. An
//! automaton names an edge only if no other can lead to the preferred parse; where it cannot tell, it
//! names the fallback.
//!
//! ```text
//! s = type ID ";" | name "=" ID;      on ID, then round "." ID as often as it comes:
//! type = ID | type "." ID;              ID   is a `type`
//! name = ID | name "." ID;              "="  is a `name`
//! ```
//!
//! This is the LL(*) construction. A state of the automaton is a set of
//! [configurations](configuration), each an edge and the place that a reading by it has reached.
//! Calls are followed on an [approximate stack](stack), so that there are finitely many.

mod automaton;
mod classes;
mod closure;
mod configuration;
mod stack;
mod symbols;
mod tidy;

use self::automaton::Automaton;
use self::closure::Explorer;
use super::alphabet::Alphabet;
use super::machine::{Choice, Machine, Outcome, Question, StateId, add_case};
use super::next::NextTokens;
use super::spec::Spec;
use crate::TerminalSet;
use crate::ids::IdVec;

/// How far the automata may read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// Three tokens. Reading those twice costs less than merging would.
    Short,
    Any,
}

/// The steps that every choice may take, whatever the others need.
const FIRST_SHARE: usize = 2_000;
/// The most steps for one choice.
const LARGEST_SHARE: usize = 64_000;
/// The steps for all the choices that need more than their first share: so many for each state of
/// the machine, and [`SPARE_STEPS`] more.
const STEPS_PER_STATE: usize = 60;
const SPARE_STEPS: usize = 20_000;

/// Fills in every state's choice.
pub(super) fn decide(
    spec: &Spec,
    alphabet: &Alphabet,
    machine: &mut Machine,
    next: &NextTokens,
    reach: Reach,
) {
    let mut explorer = Explorer::new(spec, alphabet, machine, next);
    let mut choices: IdVec<StateId, Choice> = IdVec::default();
    let mut automata = Vec::new();
    for (id, state) in machine.states.iter() {
        let mut choice = Choice::default();
        if !state.is_landing() {
            let open = Vec::from_iter(
                state
                    .edges
                    .iter()
                    .map(|edge| explorer.symbols.answers(Question::Token, &edge.lookahead)),
            );
            let contested =
                explorer.symbols.settle(Question::Token, &open, None, &mut choice.cases);
            automata.extend((!contested.is_empty()).then(|| (Automaton::new(id), contested)));
        }
        choices.push(choice);
    }

    // Each round doubles the share, so that no choice can starve the others.
    let (mut share, mut spare) =
        (FIRST_SHARE, STEPS_PER_STATE * machine.states.len() + SPARE_STEPS);
    automata.iter_mut().for_each(|(automaton, _)| _ = automaton.grow(&mut explorer, reach, share));
    while share < LARGEST_SHARE {
        for (automaton, _) in &mut automata {
            spare = spare.saturating_sub(automaton.grow(&mut explorer, reach, share.min(spare)));
        }
        share *= 2;
    }

    let mut probes = IdVec::default();
    for (automaton, contested) in automata {
        let choice = &mut choices[automaton.state];
        let root = automaton.finish(choice, &mut probes);
        match probes[root].question {
            Question::Token => choice.cases.clone_from(&probes[root].cases),
            _ => add_case(&mut choice.cases, contested, Outcome::Probe(root)),
        }
    }
    machine.probes = probes;
    for id in machine.states.ids() {
        let state = &mut machine.states[id];
        state.choice = std::mem::take(&mut choices[id]);
        symbols::note_varying_lengths(alphabet, state);
        let mut handled = TerminalSet::default();
        state.choice.cases.iter().for_each(|(tokens, _)| _ = handled.add_all(tokens));
        state.forbidden = state.forbidden.difference(&handled);
    }
}
