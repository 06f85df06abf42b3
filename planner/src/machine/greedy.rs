//! Finding the greedy rules that guards alone do not keep greedy.
//!
//! A greedy match may not end where another parse of the same match could take the next token.
//! `build` guards against the tokens that it can see doing so. But a rival parse may lie behind a
//! test, or in another function:
//!
//! ```text
//! #[greedy] operand = literal | ty;    literal = ty "{" "}";
//! ```
//!
//! It takes a machine whose edges know their next tokens. Afterwards [`Function::is_greedy`] is left
//! only on those within which parses can part. Such a function is never opened, and its returns are
//! marked as conditional. The choice at which two parses part then applies the rule, by its scan or
//! by the fallback, since it follows both until one of them dies.
//!
//! [`Function::is_greedy`]: super::Function::is_greedy

use grammar_core::TerminalId;
use grammar_core::graph::{Graph, reachable, reversed};
use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map};

use super::{Machine, State, StateId, Step, brackets};
use crate::alphabet::Alphabet;
use crate::spec::Spec;

pub(crate) fn apply(spec: &Spec, alphabet: &Alphabet, machine: &mut Machine) {
    if !machine.functions.values().any(|function| function.is_greedy) {
        return;
    }
    let pairs = brackets::pairs(spec, alphabet);
    let graph: Graph<StateId> =
        machine.states.values().map(|state| successors(machine, &pairs, state)).collect();
    let forks = machine.states.ids().filter(|&id| can_fork(alphabet, &machine.states[id]));
    let leads_to_fork: IdVec<StateId, bool> = reachable(&reversed(&graph), forks);
    for id in machine.functions.ids() {
        let function = &mut machine.functions[id];
        function.is_greedy &= leads_to_fork[function.start];
    }
    for id in machine.states.ids() {
        if machine.functions[machine.states[id].function].is_greedy {
            for edge in machine.states[id].edges.iter_mut().filter(|edge| edge.step.is_return()) {
                edge.guard.get_or_insert_default().binding = true;
            }
        }
    }
}

/// The next states within the same call. Parses that part between brackets meet again at the closing
/// one, so if that leads to a single state, what lies between is left out.
fn successors(
    machine: &Machine,
    pairs: &Map<TerminalId, TerminalId>,
    state: &State,
) -> Vec<StateId> {
    let mut next = Vec::new();
    for edge in &state.edges {
        let past_brackets = |open: TerminalId| {
            let ends = brackets::after_closing(machine, edge.to, (open, *pairs.get(&open)?))?;
            ends.first().copied().filter(|_| ends.len() == 1)
        };
        match edge.step {
            Step::Token(token) => next.push(past_brackets(token).unwrap_or(edge.to)),
            Step::Call(callee) => next.extend([machine.functions[callee].start, edge.to]),
            _ => next.push(edge.to),
        }
    }
    next
}

/// Whether some text suits two of the state's edges, or one of them in two ways.
fn can_fork(alphabet: &Alphabet, state: &State) -> bool {
    let has_lengths = |step: &Step| match *step {
        Step::Token(token) => alphabet.terminals[token].overlaps.contains(token),
        _ => false,
    };
    let suited = || state.edges.iter().map(|edge| alphabet.with_rivals(&edge.viable)).collect_vec();
    state.edges.iter().any(|edge| has_lengths(&edge.step))
        || state.edges.len() > 1 && !super::contested(&mut suited().iter()).is_empty()
}
