//! Where the contest could take more than linear time.
//!
//! Takes the automaton. Gives the states from which a scan can overrun, of which none is left out.
//!
//! A scan *overruns* if it reads far past the end of the token that is taken. With `a*b` beside
//! `a`, each `a` of a long run is found only after reading all the rest. Generated scanners add up
//! their overruns, and once those exceed a multiple of the input they turn to the runtime's
//! memoising scanner. Only the states found here have any code for that.

use grammar_core::graph::{Components, Graph, reachable, reversed};
use grammar_core::ids::IdVec;

use super::Lexer;
use super::dfa::{CONTEST, StateId};

pub struct Overruns {
    /// A scan that stops in one of these states may have read any amount since its last match.
    pub wastes: IdVec<StateId, bool>,
    /// The states that lead to those, or to a soft token of any length.
    pub is_risky: IdVec<StateId, bool>,
}

impl Overruns {
    /// A scan with no match at all ends the parse, unless the parser `goes_on` regardless.
    pub fn new(lexer: &Lexer, goes_on: bool) -> Self {
        let graph = &lexer.dfa.graph;
        let accepts = |state: StateId| lexer.winner(state).is_some();
        let contest = reachable(graph, [CONTEST]);
        let matched = graph.ids().filter(|&id| contest[id] && (goes_on || accepts(id)));
        let after_match = reachable(graph, matched);

        let mut unmatched = graph.clone();
        graph.ids().for_each(|id| unmatched[id].retain(|&target| !accepts(target)));
        let wastes = after_loops(&unmatched, &after_match);

        let is_soft = |id: &StateId| lexer.winner(*id).is_some_and(|winner| winner.soft);
        let is_long = std::cell::LazyCell::new(|| after_loops(graph, &contest));
        let risks = graph.ids().filter(|id| wastes[*id] || is_soft(id) && is_long[*id]);
        Self { is_risky: reachable(&reversed(graph), risks), wastes }
    }
}

/// The states that can be reached from a loop that `counts`.
fn after_loops(graph: &Graph<StateId>, counts: &IdVec<StateId, bool>) -> IdVec<StateId, bool> {
    let on_cycle = Components::new(graph).on_cycle;
    reachable(graph, graph.ids().filter(|&id| on_cycle[id] && counts[id]))
}
