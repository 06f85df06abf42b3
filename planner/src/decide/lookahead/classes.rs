//! States from which a function matches the same text, however it names the parts.
//!
//! After `a "." ID` and after `b "." ID` in `call = a "." ID "(" ")" | b "." ID "(" ")"`, the same
//! tokens follow, and only the last reduction differs. An automaton must see that two readings have
//! met there, in order to drop the one that cannot win.

use crate::intern::FastMap;
use crate::machine::{Machine, StateId, Step};
use grammar_core::graph::{Components, Graph};
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::sort;

/// For each state, one that stands for it and for others like it. Not all that are alike are found:
/// two loops never are.
pub(super) fn representatives(machine: &Machine) -> IdVec<StateId, StateId> {
    let targets = |id: StateId| {
        let edges = machine.states[id].edges.iter();
        edges.filter(|edge| !edge.step.is_return()).map(|edge| edge.to).collect_vec()
    };
    let graph: Graph<StateId> = machine.states.ids().map(targets).collect();
    let is_silent = |step: &Step| matches!(step, Step::Reduce(_) | Step::Sink(_) | Step::Pass);
    let past_silent = |mut id: StateId| {
        while let Some(edge) = machine.states[id].only_edge().filter(|edge| is_silent(&edge.step)) {
            id = edge.to;
        }
        id
    };
    let mut chosen: IdVec<StateId, StateId> = machine.states.ids().collect();
    let mut known = FastMap::default();
    // Later states mostly come first, so that most edges lead to one that is done.
    for id in Components::new(&graph).members.iter().flat_map(|part| part.iter().rev().copied()) {
        let state = &machine.states[id];
        if past_silent(id) != id {
            continue;
        }
        let mut edges = state
            .edges
            .iter()
            .map(|edge| {
                let step = if is_silent(&edge.step) { &Step::Pass } else { &edge.step };
                let to = (!step.is_return()).then(|| chosen[past_silent(edge.to)]);
                (step, to, &edge.lookahead)
            })
            .collect_vec();
        sort(&mut edges);
        edges.dedup();
        chosen[id] = *known.entry((state.function, edges)).or_insert(id);
    }
    machine.states.ids().map(|id| chosen[past_silent(id)]).collect()
}
