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
//!
//! | File | Job |
//! |---|---|
//! | `growth` | picks the next probe to work out, within the budget |
//! | `automata` | works out one probe |
//! | `closure`, `navigator` | follow its configurations to their next tokens |
//! | `classes` | finds states that match the same text |
//! | `symbols` | relates terminals to what the lexer answers |
//! | `tidy` | keeps the probes that decide something |

mod automata;
mod classes;
mod closure;
mod configuration;
mod growth;
mod navigator;
mod stack;
mod symbols;
#[cfg(test)]
mod tests;
mod tidy;

use self::automata::Automata;
use self::navigator::Navigator;
use self::tidy::Tidy;
use crate::alphabet::Alphabet;
use crate::machine::{
    Choice, Doubt, EdgeId, Machine, Obstacle, Outcome, ProbeId, Question, StateId, add_case,
};
use crate::spec::Spec;
use grammar_core::TerminalSet;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;

/// A state whose next token can leave more than one edge.
struct Contest {
    state: StateId,
    tokens: TerminalSet,
    first: ProbeId,
}

/// Fills in every state's choice.
pub(crate) fn decide(spec: &Spec, alphabet: &Alphabet, machine: &mut Machine) {
    let mut automata = Automata::new(Navigator::new(spec, alphabet, machine));
    let mut choices: IdVec<StateId, Choice> =
        IdVec::filled(machine.states.len(), Choice::default());
    let mut contests = Vec::new();
    for (id, state) in machine.states.iter().filter(|(_, state)| !state.is_landing()) {
        let symbols = &automata.navigator.symbols;
        let open = state.edges.iter().map(|it| symbols.answers(Question::Token, &it.lookahead));
        let open = open.collect_vec();
        let contested = symbols.settle(Question::Token, &open, None, &mut choices[id].cases);
        if contested.is_empty() {
            continue;
        }
        if machine.is_before_left_recursion(id) {
            // A scan may name any edge for wrong input, and one of these leads back here.
            let is_rival = |&it: &usize| open[it].overlaps(&contested);
            let (rivals, tokens) = ((0..open.len()).filter(is_rival), contested.iter().take(1));
            let (rivals, tokens) = (rivals.collect_vec(), tokens.collect_vec());
            choices[id].doubt = Some(Doubt { cause: Obstacle::Alike, rivals, tokens });
            add_case(&mut choices[id].cases, contested, Outcome::Fallback);
        } else {
            let rivals = (0..state.edges.len()).map(|index| EdgeId { state: id, index });
            contests.push(Contest {
                state: id,
                tokens: contested,
                first: automata.choice(rivals.collect_vec()),
            });
        }
    }
    let roots = contests.iter().map(|contest| contest.first).collect_vec();
    growth::grow(
        spec,
        &mut automata,
        &roots,
        spec.limits.scan_steps_per_state * machine.states.len() + spec.limits.scan_spare_steps,
    );

    let mut tidy = Tidy::new(&automata);
    for Contest { state, tokens, first } in contests {
        let first = tidy.install(first, &mut choices[state]);
        match tidy.probes[first].question {
            Question::Token => choices[state].cases.clone_from(&tidy.probes[first].cases),
            _ => add_case(&mut choices[state].cases, tokens, Outcome::Probe(first)),
        }
    }
    machine.probes = tidy.probes;
    for id in machine.states.ids() {
        let state = &mut machine.states[id];
        state.choice = std::mem::take(&mut choices[id]);
        symbols::note_varying_lengths(alphabet, state);
        for (tokens, _) in &state.choice.cases {
            state.forbidden = state.forbidden.difference(tokens);
        }
    }
    debug_assert_eq!(machine.check_choices(), Ok(()));
}
