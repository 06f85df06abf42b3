//! What the first byte of a token tells.
//!
//! Takes the lexer. Gives, for each first byte, every token that can win after it, and whether a skip
//! can. With `"if"`, `ID` and `"("`, the byte `i` leaves two tokens, and `x` only `ID`.

use grammar_core::TerminalSet;
use grammar_core::graph::reachable;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use leftward_planner::END;

use super::bytes::Lead;
use crate::lexer::Lexer;
use crate::lexer::dfa::{CONTEST, StateId};

/// A scanner for several tokens is inlined if it has at most this many states, and no loop.
const MOST_INLINED_STATES: usize = 6;

/// What can win the contest among the ordinary tokens and skips, after one [`Lead`].
#[derive(Clone, Default)]
pub struct Contenders {
    pub tokens: TerminalSet,
    pub skips: bool,
    /// Whether scanning twice costs less than remembering the result.
    pub is_short: bool,
}

pub fn openings(lexer: &Lexer) -> Map<Lead, Contenders> {
    let (mut openings, mut by_targets) = (Map::<Lead, Contenders>::new(), Map::new());
    for lead in Lead::all() {
        let targets = targets(lexer, CONTEST, lead);
        let opening = by_targets.get_or_insert_with(targets, |targets| opening(lexer, targets));
        openings.insert(lead, opening.clone());
    }
    openings.get_or_default(Lead::End).tokens.insert(END);
    openings
}

/// The states that a character which starts with `lead` can move to.
pub fn targets(lexer: &Lexer, from: StateId, lead: Lead) -> Set<StateId> {
    let next = &lexer.dfa.states[from].next;
    lead.letters(&lexer.dfa).iter().filter_map(|letter| next.get(letter).copied()).collect()
}

fn opening(lexer: &Lexer, targets: &Set<StateId>) -> Contenders {
    let graph = &lexer.dfa.graph;
    let reached = reachable(graph, targets.iter().copied());
    let states: Vec<StateId> = reached.ids().filter(|&id| reached[id]).collect_vec();
    let loops = states.iter().any(|&id| graph[id].contains(&id));
    let mut opening = Contenders {
        is_short: states.len() <= MOST_INLINED_STATES && !loops,
        ..Contenders::default()
    };
    for winner in states.iter().filter_map(|&id| lexer.winner(id)) {
        opening.is_short &= winner.callback.is_none();
        match winner.terminal {
            Some(terminal) => opening.tokens.insert(terminal),
            None => opening.skips = true,
        }
    }
    opening
}
