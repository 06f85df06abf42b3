//! The cases of a recursive function that do not recurse, which a small parser writes at each call.
//!
//! In `value = N | "[" value* "]"` most values are numbers, and need neither a call nor a check of the
//! stack. So the recursive calls go to a *peeled* copy of `value`, which is inlined. It takes a number
//! itself, and leaves a bracket to the guard.

use grammar_core::graph::Components;
use grammar_core::ids::IdVec;
use grammar_core::sorted::Set;

use crate::machine::{Edge, FunctionId, Machine, StateId, Step};

#[derive(Clone)]
pub(super) struct Peeled {
    /// The positions of those cases among the edges of the function's first state.
    pub edges: Vec<usize>,
    /// How many edges they have in all.
    pub size: usize,
}

/// For each function that is called as a level, the cases whose copies take a token in at most so many
/// places together.
pub(super) fn find(
    machine: &Machine,
    is_level: &IdVec<StateId, bool>,
    most_tokens: usize,
) -> IdVec<FunctionId, Option<Peeled>> {
    let cycles = Components::new(&machine.calls(|_, _| true));
    let mut copies: IdVec<FunctionId, usize> = IdVec::filled(machine.functions.len(), 0);
    let mut is_nested: IdVec<FunctionId, bool> = IdVec::filled(copies.len(), false);
    // The places that take a token, in each function that calls no other.
    let mut tokens: IdVec<FunctionId, Option<usize>> = IdVec::filled(copies.len(), Some(0));
    for (from, edge) in machine.edges() {
        let caller = machine.states[from].function;
        match edge.step {
            Step::Token(_) => tokens[caller] = tokens[caller].map(|count| count + 1),
            Step::Call(callee) => {
                tokens[caller] = None;
                copies[callee] += usize::from(cycles.share_cycle(caller, callee));
                is_nested[callee] |= is_level[edge.to];
            }
            _ => {}
        }
    }
    let peel = |function: FunctionId| {
        let start = Some(machine.functions[function].start).filter(|_| is_nested[function])?;
        let (mut peeled, mut count) = (Peeled { edges: Vec::new(), size: 0 }, 0);
        for (position, edge) in machine.states[start].edges.iter().enumerate() {
            if let Some((edges, own)) = case(machine, &tokens, start, edge) {
                peeled.edges.push(position);
                (peeled.size, count) = (peeled.size + edges, count + own);
            }
        }
        Some(peeled).filter(|_| count > 0 && count * copies[function] <= most_tokens)
    };
    machine.functions.ids().map(peel).collect()
}

/// The edges from `first` on, and their places that take a token. `None` if one of them leads back to
/// `start`, or calls a function that calls others.
fn case(
    machine: &Machine,
    tokens: &IdVec<FunctionId, Option<usize>>,
    start: StateId,
    first: &Edge,
) -> Option<(usize, usize)> {
    let (mut todo, mut seen, mut edges, mut count) = (vec![first], Set::new(), 0, 0);
    while let Some(edge) = todo.pop() {
        edges += 1;
        count += match edge.step {
            Step::Return(_) => continue,
            _ if edge.to == start => return None,
            Step::Token(_) => 1,
            Step::Call(callee) => tokens[callee]?,
            _ => 0,
        };
        if seen.insert(edge.to) {
            todo.extend(machine.states[edge.to].edges.iter());
        }
    }
    Some((edges, count))
}

#[cfg(test)]
mod tests {
    use crate::program::testing::{Builds, print};
    use crate::testing::{Example, assert_text};

    #[test]
    fn the_copy_leaves_the_recursive_cases_to_the_guard() {
        let example = Example::new(r#"v = N | "[" v "]""#);
        assert_text(
            print(&example, Builds::Nothing).0,
            r#"v:
               byte
                 [[] => take "["; peeled v; take "]"; return
                 _ => take N; return
               v:
               byte
                 [[] => defer
                 _ => take N; return"#,
        );
    }
}
