//! Rules that derive themselves and nothing else.

use super::Shortest;
use crate::graph::{Components, Graph, shortest_cycle};
use crate::sorted::CollectVec;
use crate::sorted::sort;
use crate::{Grammar, RuleId, Symbol};

/// A way for a rule to derive just itself, which gives some sentence endlessly many trees.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Cycle {
    /// Each rule derives the next, and the last derives the first.
    pub path: Vec<RuleId>,
    /// The rules that match the empty string on the way.
    pub empty: Vec<RuleId>,
}

/// One shortest cycle for each group of rules that derive one another, in the order of the rules.
pub fn cycles(grammar: &Grammar) -> Vec<Cycle> {
    let shortest = Shortest::new(grammar);
    let graph = unit_graph(grammar, &shortest);
    let parts = Components::new(&graph);
    let describe = |members: &[RuleId]| {
        let path = shortest_cycle(&graph, &parts, members[0]);
        let mut empty = Vec::new();
        for (&rule, &next) in path.iter().zip(path.iter().cycle().skip(1)) {
            let alternatives = grammar[rule].alternatives.iter();
            let step = alternatives
                .filter(|symbols| stand_alone(symbols, &shortest).contains(&next))
                .min_by_key(|symbols| symbols.len());
            let mut beside = step.into_iter().flatten().filter_map(|s| s.rule()).collect_vec();
            if let Some(index) = beside.iter().position(|&used| used == next) {
                beside.remove(index);
            }
            empty.append(&mut beside);
        }
        sort(&mut empty);
        empty.dedup();
        Cycle { path, empty }
    };
    let mut found: Vec<Cycle> = parts.cycles().map(describe).collect_vec();
    sort(&mut found);
    found
}

/// An edge from each rule to every rule that can be the whole of it.
pub(crate) fn unit_graph(grammar: &Grammar, shortest: &Shortest) -> Graph<RuleId> {
    let mut graph = grammar.per_rule(Vec::new());
    for (rule, symbols) in grammar.productions() {
        graph[rule].extend(stand_alone(symbols, shortest));
    }
    graph
}

/// The rules among `symbols` beside which all the rest can be empty.
fn stand_alone(symbols: &[Symbol], shortest: &Shortest) -> Vec<RuleId> {
    let mut solid = symbols.iter().filter(|&&symbol| !shortest.can_be_empty(symbol));
    match (solid.next(), solid.next()) {
        (None, _) => symbols.iter().filter_map(|symbol| symbol.rule()).collect_vec(),
        (Some(only), None) => only.rule().into_iter().collect_vec(),
        _ => Vec::new(),
    }
}
