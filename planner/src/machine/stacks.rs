//! The values that a function holds at each state.
//!
//! It takes a machine whose functions know their exits. Afterwards each state has its stack, and
//! every path to the state agrees on it. That is why generated code can keep values in variables.
//!
//! ```text
//! sum -> N {sum.2} sum'             at sum':        [sum]
//! sum' -> "+" N {sum.1} sum' | ε    before {sum.1}: [sum "+" N]
//! ```

use crate::machine::{FIRST_EXIT, Machine, StateId, Step};
use crate::spec::Spec;
use grammar_core::Symbol;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;

pub(crate) fn assign(spec: &Spec, machine: &mut Machine) {
    let mut stacks: IdVec<StateId, Option<Vec<Symbol>>> = IdVec::filled(machine.states.len(), None);
    let mut todo = machine.functions.values().map(|it| (it.start, Vec::new())).collect_vec();
    while let Some((id, stack)) = todo.pop() {
        if let Some(known) = &stacks[id] {
            debug_assert!(agree(known, &stack), "two paths to a state hold different values");
            continue;
        }
        let state = &machine.states[id];
        for edge in &state.edges {
            let mut after = stack.clone();
            match edge.step {
                Step::Token(terminal) => after.push(Symbol::Terminal(terminal)),
                Step::Call(callee) if machine.states[edge.to].is_landing() => {
                    for (exit, values) in machine.functions[callee].exits.iter() {
                        todo.push((machine.resume(edge.to, exit), [&stack[..], values].concat()));
                    }
                }
                Step::Call(callee) => after.extend(&machine.functions[callee].exits[FIRST_EXIT]),
                Step::Reduce(production) => {
                    after.truncate(after.len() - spec.arity(production));
                    after.push(Symbol::Rule(spec.productions[production].rule));
                }
                Step::Sink(count) => after[stack.len() - count - 1..].rotate_left(1),
                Step::Pass | Step::Avoid(_) | Step::Test(_) => {}
                Step::Return(exit) => {
                    debug_assert!(agree(&machine.functions[state.function].exits[exit], &stack));
                    continue;
                }
                Step::Resume(_) => continue,
            }
            todo.push((edge.to, after));
        }
        stacks[id] = Some(stack);
    }
    for id in machine.states.ids() {
        machine.states[id].stack = stacks[id].take().unwrap_or_default();
    }
}

/// The raw twins of a token are different terminals with the same value.
fn agree(a: &[Symbol], b: &[Symbol]) -> bool {
    a.iter().map(|symbol| symbol.rule()).eq(b.iter().map(|symbol| symbol.rule()))
}

#[cfg(test)]
mod tests {
    use crate::testing::{Example, Pass, assert_text};
    use crate::{Edge, StateId, Step};

    /// Each step, after the values that are held before it.
    fn stacks(text: &str) -> String {
        let example = Example::new(text);
        let machine = example.machine(Pass::Stacks);
        let line = |(from, edge): (StateId, &Edge)| {
            let values = example.words(machine.states[from].stack.iter().copied());
            let step = match edge.step {
                Step::Sink(_) => "sink".to_owned(),
                Step::Return(_) => "return".to_owned(),
                _ => machine.describe(&example.spec, &edge.step),
            };
            format!("[{values}] {step}\n")
        };
        machine.edges().map(line).collect()
    }

    #[test]
    fn a_loop_holds_the_same_values_each_time_round() {
        assert_text(
            stacks(r#"sum = sum "+" N | N"#),
            r#"[] N
               [N] {sum.2}
               [sum] return
               [sum] "+"
               [sum "+"] N
               [sum "+" N] {sum.1}"#,
        );
    }

    #[test]
    fn an_empty_match_sinks_beneath_the_call_that_it_stood_before() {
        assert_text(
            stacks(
                r#"a = n a "x" | "y"
                   n = ()"#,
            ),
            r#"[] "y"
               ["y"] {a.2}
               [a] return
               [a] {n.1}
               [a n] sink
               [n a] "x"
               [n a "x"] {a.1}"#,
        );
    }
}
