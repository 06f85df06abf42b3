//! Dropping functions that only call another. The ladders of precedence leave some.
//!
//! It takes an unmerged machine whose states know their forbidden tokens. Afterwards no call goes to
//! a function that only calls another, and no function is left that the entries do not reach.
//! Functions and states get new ids. A function that reduces, or must refuse a token, stays.
//!
//! ```text
//! e' -> "+" e[0] {e.4} e' | ε    =>    e' -> "+" e[primary] {e.4} e' | ε
//! e[0] -> e[primary]
//! ```

use crate::machine::{FunctionId, Machine, StateId, Step};
use grammar_core::graph::reachable;
use grammar_core::ids::{Id, IdVec};
use grammar_core::sorted::CollectVec;

pub(crate) fn apply(machine: &mut Machine) {
    let direct: IdVec<FunctionId, Option<FunctionId>> =
        machine.functions.ids().map(|id| only_callee(machine, id)).collect();
    for id in machine.states.ids() {
        for edge in &mut machine.states[id].edges {
            if let Step::Call(callee) = &mut edge.step {
                while let Some(next) = direct[*callee] {
                    *callee = next;
                }
            }
        }
    }
    *machine = without_unused(machine);
}

/// The functions that the entries lead to, in their old order.
fn without_unused(machine: &Machine) -> Machine {
    let is_used = reachable(&machine.calls(|_, _| true), machine.entries.iter().copied());
    let function_ids: IdVec<FunctionId, FunctionId> = renumber(is_used.values().copied());
    let state_ids: IdVec<StateId, StateId> =
        renumber(machine.states.values().map(|state| is_used[state.function]));
    let mut result = Machine {
        entries: machine.entries.iter().map(|&entry| function_ids[entry]).collect_vec(),
        greedy_tests: machine.greedy_tests.clone(),
        ..Machine::default()
    };
    for (_, function) in machine.functions.iter().filter(|&(id, _)| is_used[id]) {
        let id = result.functions.push(function.clone());
        result.functions[id].start = state_ids[function.start];
    }
    for mut state in machine.states.values().filter(|state| is_used[state.function]).cloned() {
        state.function = function_ids[state.function];
        for edge in &mut state.edges {
            edge.to = state_ids[edge.to];
            if let Step::Call(callee) = &mut edge.step {
                *callee = function_ids[*callee];
            }
        }
        result.states.push(state);
    }
    result
}

/// The function that `function` calls, if it does nothing else: no reduction, and no check.
fn only_callee(machine: &Machine, function: FunctionId) -> Option<FunctionId> {
    if machine.functions[function].is_greedy {
        return None;
    }
    let (mut state, mut callee) = (&machine.states[machine.functions[function].start], None);
    loop {
        let ([edge], true) = (&state.edges[..], state.forbidden.is_empty()) else {
            return None;
        };
        match edge.step {
            Step::Call(only) if callee.is_none() => callee = Some(only),
            Step::Pass => {}
            Step::Return(_) => return callee,
            _ => return None,
        }
        state = &machine.states[edge.to];
    }
}

/// The id of each item among those that are kept.
fn renumber<I: Id>(is_kept: impl Iterator<Item = bool>) -> IdVec<I, I> {
    let mut kept = 0;
    is_kept
        .map(|is_kept| {
            let id = I::from_index(kept);
            kept += usize::from(is_kept);
            id
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use crate::testing::{Example, Pass, assert_text};

    #[test]
    fn a_function_that_only_calls_another_is_dropped() {
        let example = Example::new(r#"e = N | "(" e ")" > "-" e > e "+" e"#);
        assert_text(
            example.shape_after(Pass::Next),
            r#"e -> e[primary] e'
               e' -> "+" e[0] {e.4} e'
                   | ε
               e[primary] -> N {e.1}
                           | "(" e ")" {e.2}
                           | "-" e[0] {e.3}
               e[0] -> e[primary]"#,
        );
        assert_text(
            example.shape_after(Pass::Bypass),
            r#"e -> e[primary] e'
               e' -> "+" e[primary] {e.4} e'
                   | ε
               e[primary] -> N {e.1}
                           | "(" e ")" {e.2}
                           | "-" e[primary] {e.3}"#,
        );
    }

    #[test]
    fn one_that_also_reduces_stays() {
        let example = Example::new(
            r#"s = t
               t = u
               u = "x""#,
        );
        assert_eq!(example.after(Pass::Bypass), example.after(Pass::Next));
    }
}
