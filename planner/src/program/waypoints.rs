//! Where a parser can note, at next to no cost, all that the engine needs to go on from there.
//!
//! A function with one call, in a function that is like it or is an entry, always has the same calls
//! open. Its outermost loops are most often the lines or items of the whole input. A *waypoint* at
//! such a loop is just its state and a position, and an error is looked for from a recent one.

use grammar_core::graph::{Components, Graph};
use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map};

use crate::machine::{FunctionId, Machine, State, StateId, Step};

/// For each state with a waypoint: where its open calls go on, the outermost first, and then itself.
pub(super) fn find(machine: &Machine) -> Map<StateId, Vec<StateId>> {
    let mut callers: IdVec<FunctionId, usize> = IdVec::filled(machine.functions.len(), 0);
    let calls = machine.calls(|_, _| true);
    calls.values().flatten().chain(&machine.entries).for_each(|&callee| callers[callee] += 1);
    let onward = |state: &State| {
        state.edges.iter().filter(|it| !it.step.is_return()).map(|it| it.to).collect_vec()
    };
    let graph: Graph<StateId> = machine.states.values().map(onward).collect();
    let loops = Components::new(&graph);

    let (mut found, mut is_seen) = (Map::new(), IdVec::<StateId, bool>::filled(graph.len(), false));
    let entries = machine.entries.iter().filter(|&&entry| callers[entry] == 1);
    let mut todo = entries.map(|&entry| (machine.functions[entry].start, Vec::new())).collect_vec();
    while let Some((id, open)) = todo.pop() {
        let state = &machine.states[id];
        if std::mem::replace(&mut is_seen[id], true) {
            continue;
        }
        // A loop gets one where the search enters it. The search goes on behind it, and not into its calls.
        if loops.on_cycle[id] && !state.is_landing() {
            for &member in &loops.members[loops.of[id]] {
                is_seen[member] = true;
                todo.extend(graph[member].iter().map(|&to| (to, open.clone())));
            }
            found.insert(id, [&open[..], &[id]].concat());
            continue;
        }
        for edge in &state.edges {
            todo.push((edge.to, open.clone()));
            if let Step::Call(callee) = edge.step
                && callers[callee] == 1
            {
                todo.push((machine.functions[callee].start, [&open[..], &[edge.to]].concat()));
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use crate::testing::{Example, Pass};

    /// The functions that each waypoint is in.
    fn stacks(text: &str) -> Vec<String> {
        let machine = Example::new(text).machine(Pass::Lookahead);
        let name = |&id: &crate::StateId| &*machine.functions[machine.states[id].function].name;
        super::find(&machine)
            .values()
            .map(|it| Vec::from_iter(it.iter().map(name)).join(" "))
            .collect()
    }

    #[test]
    fn only_an_outermost_loop_with_known_callers_has_one() {
        let lines = r#"lines = lines word ";" | ";"
                       word = word "a" | "b""#;
        assert_eq!(stacks(&format!("s = \"<\" lines \">\"\n{lines}")), ["s lines"]);
        assert!(stacks(&format!("s = \"<\" lines \">\" lines \">\"\n{lines}")).is_empty());
    }
}
