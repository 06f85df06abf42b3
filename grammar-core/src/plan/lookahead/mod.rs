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

mod automata;
mod brackets;
mod classes;
mod closure;
mod configuration;

mod stack;
mod symbols;
mod tidy;

use self::automata::Automata;
use self::closure::Explorer;
use self::tidy::Tidy;
use super::alphabet::Alphabet;
use super::machine::{Choice, EdgeId, Machine, Outcome, ProbeId, Question, StateId, add_case};
use super::spec::Spec;
use crate::TerminalSet;
use crate::ids::IdVec;
use crate::sorted::Set;

/// So many tokens are looked at whatever it takes, since merging relies on that.
const ALWAYS: usize = 2;
/// The steps that every choice may take, whatever the others need.
const FIRST_SHARE: usize = 500;
/// The most steps for one choice.
const LARGEST_SHARE: usize = 64_000;
/// The steps for all the choices that need more than their first share: so many for each state of
/// the machine, and [`SPARE_STEPS`] more.
const STEPS_PER_STATE: usize = 60;
const SPARE_STEPS: usize = 20_000;

/// The automaton of one choice, as it grows breadth first.
struct Search {
    state: StateId,
    /// The next tokens that leave more than one edge.
    contested: TerminalSet,
    queue: Vec<ProbeId>,
    seen: Set<ProbeId>,
    done: usize,
}

impl Search {
    /// Explores probes until none is left or it has taken `budget` steps, and returns the steps.
    fn grow(&mut self, automata: &mut Automata, budget: usize) -> usize {
        let before = automata.explorer.steps;
        while let Some(&id) = self.queue.get(self.done)
            && (automata.explorer.steps - before < budget || automata.depths[id] < ALWAYS)
        {
            let successors = automata.explore(id).successors().map(|(_, then)| then);
            self.queue.extend(successors.filter(|&then| self.seen.insert(then)));
            self.done += 1;
        }
        automata.explorer.steps - before
    }
}

/// Fills in every state's choice.
pub(super) fn decide(spec: &Spec, alphabet: &Alphabet, machine: &mut Machine) {
    let mut automata = Automata::new(Explorer::new(spec, alphabet, machine));
    let mut choices: IdVec<StateId, Choice> =
        IdVec::filled(machine.states.len(), Choice::default());
    let mut searches = Vec::new();
    for (id, state) in machine.states.iter().filter(|(_, state)| !state.is_landing()) {
        let symbols = &automata.explorer.symbols;
        let open = state.edges.iter().map(|it| symbols.answers(Question::Token, &it.lookahead));
        let contested =
            symbols.settle(Question::Token, &Vec::from_iter(open), None, &mut choices[id].cases);
        if !contested.is_empty() {
            let root = automata
                .choice((0..state.edges.len()).map(|index| EdgeId { state: id, index }).collect());
            searches.push(Search {
                state: id,
                contested,
                queue: vec![root],
                seen: Set::from([root]),
                done: 0,
            });
        }
    }

    // Each round doubles the share, so that no choice can starve the others.
    let (mut share, mut spare) =
        (FIRST_SHARE, STEPS_PER_STATE * machine.states.len() + SPARE_STEPS);
    searches.iter_mut().for_each(|search| _ = search.grow(&mut automata, share));
    while share < LARGEST_SHARE {
        for search in &mut searches {
            spare = spare.saturating_sub(search.grow(&mut automata, share.min(spare)));
        }
        share *= 2;
    }

    let mut tidy = Tidy::new(&automata);
    for Search { state, contested, queue, .. } in searches {
        let first = tidy.install(queue[0], &mut choices[state]);
        match tidy.probes[first].question {
            Question::Token => choices[state].cases.clone_from(&tidy.probes[first].cases),
            _ => add_case(&mut choices[state].cases, contested, Outcome::Probe(first)),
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
}
