//! Dropping functions that only call another. The ladders of precedence leave some.

use super::machine::{FunctionId, Machine, StateId, Step};
use crate::graph::reachable;
use crate::ids::{Id, IdVec};

pub(super) fn apply(machine: &mut Machine) {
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
        entries: machine.entries.iter().map(|&entry| function_ids[entry]).collect(),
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
