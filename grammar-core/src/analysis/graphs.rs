//! A grammar's rules as graphs.

use super::Shortest;
use crate::graph::{self, Graph};
use crate::ids::IdVec;
use crate::{Grammar, RuleId};

/// An edge from each rule to every rule that it mentions.
pub fn mentions(grammar: &Grammar) -> Graph<RuleId> {
    let mut graph = grammar.per_rule(Vec::new());
    for (rule, symbols) in grammar.productions() {
        graph[rule].extend(symbols.iter().filter_map(|symbol| symbol.rule()));
    }
    graph
}

/// Which rules a start rule leads to.
pub(crate) fn reachable(grammar: &Grammar) -> IdVec<RuleId, bool> {
    graph::reachable(&mentions(grammar), grammar.starts().iter().copied())
}

/// An edge from each rule to every rule that can stand first in it, behind empty matches too.
pub fn left_corners(grammar: &Grammar, shortest: &Shortest) -> Graph<RuleId> {
    let mut graph = grammar.per_rule(Vec::new());
    for (rule, symbols) in grammar.productions() {
        let leading = shortest.leading(symbols).iter();
        graph[rule].extend(leading.filter_map(|symbol| symbol.rule()));
    }
    graph
}
