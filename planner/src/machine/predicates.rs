//! Tests on what comes next (`&x`, `!x`), in the machine.
//!
//! It takes a machine fresh from `build`. Afterwards the edge of a test has a guard against the
//! terminals that refute it, so most tests only narrow a choice by one token.
//!
//! ```text
//! s -> "{" "}"    # "{"
//!    | !"{" e     # "{", N   =>   N
//! ```
//!
//! Also, a greedy match cannot end where an overlapping terminal could carry it on. With raw digits,
//! in `number = DIGIT+` before another `number`, the next digit could be either's, as two different
//! terminals. So the edge that ends the match gets a test `!DIGIT` in front of it.

use crate::alphabet::Alphabet;
use crate::machine::{Edge, Machine, State, StateId, Step};
use crate::spec::TestId;
use grammar_core::TerminalSet;
use grammar_core::ids::IdVec;

/// The tests that it adds go to [`Machine::greedy_tests`].
pub(crate) fn apply(alphabet: &Alphabet, machine: &mut Machine) {
    for id in machine.states.ids() {
        for edge in &mut machine.states[id].edges {
            if let Step::Test(test) = edge.step
                && let Some(barred) =
                    alphabet.tests.get(test).map(|it| &it.barred).filter(|set| !set.is_empty())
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
                let test = TestId::new(alphabet.tests.len() + known.unwrap_or(tests.len()));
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
    use crate::machine::FIRST_EXIT;
    use crate::testing::{Example, Pass, assert_text};

    #[test]
    fn a_test_is_closed_to_what_refutes_it() {
        let example = Example::new(
            r#"s = "{" "}" | !"{" e
               e = "{" e "}" | N"#,
        );
        assert_text(
            example.after(Pass::Next),
            r#"s -> "{" "}" {s.1}  # followed on "{"
                  | e {s.2}        # followed on N
               e -> "{" e "}" {e.1}  # followed on "{"
                  | N {e.2}          # followed on N"#,
        );
    }

    #[test]
    fn a_greedy_match_ends_behind_a_test() {
        let mut example = Example::new(
            r#"s = number number
               #[greedy] number = number DIGIT | DIGIT | HEX"#,
        );
        assert!(example.machine(Pass::Predicates).greedy_tests.is_empty());
        let [digit, hex] = ["DIGIT", "HEX"].map(|name| example.terminal(name));
        example.alphabet.terminals[digit].overlaps.insert(hex);
        example.alphabet.terminals[hex].overlaps.insert(digit);
        let machine = example.machine(Pass::Predicates);
        assert_eq!(machine.greedy_tests, [TerminalSet::from_iter([digit])]);
        let tests = machine.edges().filter(|(_, edge)| edge.step == Step::Test(TestId::new(0)));
        let then = tests.map(|(_, edge)| &machine.states[edge.to].edges[0].step);
        assert_eq!(Vec::from_iter(then), [&Step::Return(FIRST_EXIT)]);
    }
}
