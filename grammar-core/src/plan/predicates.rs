//! Tests on what comes next, in the machine.
//!
//! Takes a machine fresh from `build`. Afterwards the edge of a test is closed to the terminals that
//! refute it, so that `s = "{" "}" | !"{" e` is a choice by one token.
//!
//! Also, a greedy match cannot end where an overlapping terminal could carry it on. With raw digits,
//! in `number = DIGIT+` before another `number`, the next digit could be either's, as two different
//! terminals. So the edge that ends the match gets a test `!DIGIT` in front of it.

use super::alphabet::Alphabet;
use super::machine::{Edge, Machine, State, StateId, Step};
use super::spec::TestId;
use crate::TerminalSet;
use crate::ids::IdVec;

/// The tests that it adds go to [`Machine::greedy_tests`].
pub(super) fn apply(alphabet: &Alphabet, machine: &mut Machine) {
    for id in machine.states.ids() {
        for edge in &mut machine.states[id].edges {
            if let Step::Test(test) = edge.step
                && let Some(barred) = alphabet.barred.get(test).filter(|set| !set.is_empty())
            {
                let guard = edge.guard.get_or_insert_default();
                guard.barred.add_all(barred);
                guard.binding = true;
            }
        }
    }
    if machine.edges().any(|(_, edge)| !overlapping(alphabet, edge).is_empty()) {
        add_greedy_tests(alphabet, machine);
    }
}

/// The terminals that the edge leaves to a greedy match, and that another could stand in for.
fn overlapping(alphabet: &Alphabet, edge: &Edge) -> TerminalSet {
    let carried = edge.guard.iter().flat_map(|guard| guard.carried.iter());
    carried.filter(|&terminal| !alphabet.terminals[terminal].overlaps.is_empty()).collect()
}

/// Moves each such edge to a new state, which is numbered straight after its old one.
fn add_greedy_tests(alphabet: &Alphabet, machine: &mut Machine) {
    let (mut moved, mut count) = (IdVec::<StateId, StateId>::default(), 0);
    for state in machine.states.values() {
        moved.push(StateId::new(count));
        count += 1 + state.edges.iter().filter(|it| !overlapping(alphabet, it).is_empty()).count();
    }
    let (mut states, tests) = (IdVec::default(), &mut machine.greedy_tests);
    for state in machine.states.values() {
        let id = states.push(state.clone());
        for (index, edge) in state.edges.iter().enumerate() {
            let (terminals, mut edge) = (overlapping(alphabet, edge), edge.clone());
            edge.to = moved[edge.to];
            if !terminals.is_empty() {
                let known = tests.iter().position(|other| *other == terminals);
                let test = TestId::new(alphabet.barred.len() + known.unwrap_or(tests.len()));
                tests.extend(known.is_none().then_some(terminals));
                let after = StateId::new(states.len());
                let to = if edge.step.is_return() { after } else { edge.to };
                let step = std::mem::replace(&mut edge.step, Step::Test(test));
                let edges = vec![Edge::new(step, to, None, edge.lookahead.clone())];
                edge.to = states.push(State::new(state.function, state.rule, edges));
            }
            states[id].edges[index] = edge;
        }
    }
    debug_assert_eq!(states.len(), count);
    machine.states = states;
    for function in machine.functions.ids() {
        machine.functions[function].start = moved[machine.functions[function].start];
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::machine::{FIRST_EXIT, FunctionId, Guard};
    use crate::plan::spec::Spec;
    use crate::{RuleId, TerminalId};

    const DIGIT: TerminalId = TerminalId::new(1);

    /// A machine with one state, which has `edge`; and an alphabet with one test, `!DIGIT`.
    fn example(edge: Edge) -> (Machine, Alphabet) {
        let mut spec = Spec::default();
        let [digit, twin] = ["DIGIT", "~DIGIT"].map(|name| spec.add_terminal(name));
        let (mut machine, mut alphabet) = (Machine::default(), Alphabet::plain(&spec));
        alphabet.terminals[digit].overlaps.insert(twin);
        alphabet.terminals[twin].overlaps.insert(digit);
        alphabet.barred.push(TerminalSet::from_iter([digit]));
        machine.states.push(State::new(FunctionId::new(0), RuleId::new(0), vec![edge]));
        (machine, alphabet)
    }

    #[test]
    fn a_test_is_closed_to_what_refutes_it() {
        let edge =
            Edge::new(Step::Test(TestId::new(0)), StateId::new(0), None, TerminalSet::default());
        let (mut machine, alphabet) = example(edge);
        apply(&alphabet, &mut machine);
        let guard = machine.states[StateId::new(0)].edges[0].guard.as_ref().unwrap();
        assert!(guard.binding && guard.barred.iter().eq([DIGIT]));
    }

    #[test]
    fn a_greedy_match_ends_behind_a_test() {
        let carried = TerminalSet::from_iter([DIGIT]);
        let guard = Guard { barred: carried.clone(), carried: carried.clone(), binding: true };
        let step = Step::Return(FIRST_EXIT);
        let edge = Edge::new(step.clone(), StateId::new(0), Some(guard), TerminalSet::default());
        let (mut machine, alphabet) = example(edge);
        apply(&alphabet, &mut machine);
        assert_eq!(machine.greedy_tests, [carried]);
        let edges =
            machine.edges().map(|(from, edge)| (from.index(), edge.step.clone(), edge.to.index()));
        assert_eq!(Vec::from_iter(edges), [(0, Step::Test(TestId::new(1)), 1), (1, step, 1)]);
    }
}
