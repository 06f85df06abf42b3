//! The base cases of recursive functions, which small parsers write in place of a call.
//!
//! In `value = NUMBER | "[" value* "]"`, most values are numbers, and need neither a call nor a
//! check of the stack. So callers get a second, inlined function: it takes a number itself, and
//! leaves a bracket to the guard.

use grammar_core::ids::IdVec;
use grammar_core::sorted::Set;
use leftward_planner::{Edge, FunctionId, Machine, StateId, Step};
use proc_macro2::Ident;
use quote::format_ident;

/// The ways through a function that cannot lead back to it.
#[derive(Clone)]
pub struct BaseCases {
    /// The positions of their edges among those of the function's first state.
    pub edges: Vec<usize>,
    /// The states on those ways, but for the first.
    pub states: Set<StateId>,
    /// How many places on them take a token.
    pub tokens: usize,
}

pub fn name(function: FunctionId) -> Ident {
    format_ident!("__base{}", function.index())
}

/// The base cases of each function, if the next token tells them from its other cases.
pub fn find(machine: &Machine) -> IdVec<FunctionId, Option<BaseCases>> {
    // The places that take a token, in each function that calls no other.
    let mut sizes = IdVec::filled(machine.functions.len(), Some(0));
    for (from, edge) in machine.edges() {
        let size = &mut sizes[machine.states[from].function];
        match edge.step {
            Step::Token(_) => *size = size.map(|size| size + 1),
            Step::Call(_) => *size = None,
            _ => {}
        }
    }
    machine.functions.values().map(|function| of(machine, &sizes, function.start)).collect()
}

fn of(
    machine: &Machine,
    sizes: &IdVec<FunctionId, Option<usize>>,
    start: StateId,
) -> Option<BaseCases> {
    let first = &machine.states[start];
    if first.choice.automaton.is_some() || first.choice.uses_fallback() {
        return None;
    }
    let tokens = |edge: &Edge| match edge.step {
        Step::Token(_) => Some(1),
        Step::Call(callee) => sizes[callee],
        _ => Some(0),
    };
    // `cases` with one more edge, unless a way from that calls too much or comes back to the start.
    let extended = |mut cases: BaseCases, position: usize| {
        let mut todo = vec![&first.edges[position]];
        while let Some(edge) = todo.pop() {
            cases.tokens += tokens(edge)?;
            if edge.to == start {
                return None;
            }
            if cases.states.insert(edge.to) {
                todo.extend(&machine.states[edge.to].edges);
            }
        }
        cases.edges.push(position);
        Some(cases)
    };
    let mut cases = BaseCases { edges: Vec::new(), states: Set::new(), tokens: 0 };
    for position in 0..first.edges.len() {
        cases = extended(cases.clone(), position).unwrap_or(cases);
    }
    (1..first.edges.len()).contains(&cases.edges.len()).then_some(cases)
}
