//! The first two tokens along each edge (FIRST₂).
//!
//! Merging `ID ":" statement` with `expression ";"` would copy the expression grammar, where a look at
//! the second token is enough.

use crate::machine::next::{Ahead, NextTokens};
use crate::machine::{Edge, EdgeId, Machine, StateId, Step};
use grammar_core::TerminalSet;
use grammar_core::graph::{Components, Graph};
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;

/// Some first tokens, and what lies ahead after any of them.
type Prefix = (TerminalSet, Ahead);

pub(super) struct Prefixes<'a> {
    machine: &'a Machine,
    next: &'a NextTokens,
    /// Those whose first token the state's own function takes. They are not complete in a function
    /// that is still left-recursive.
    of_state: IdVec<StateId, Vec<Prefix>>,
    /// Whether that is so of the state, or of one that it begins with.
    is_partial: IdVec<StateId, bool>,
}

impl<'a> Prefixes<'a> {
    pub fn new(machine: &'a Machine, next: &'a NextTokens) -> Self {
        let count = machine.states.len();
        let (of_state, is_partial) =
            (IdVec::filled(count, Vec::new()), IdVec::filled(count, false));
        let mut this = Self { machine, next, of_state, is_partial };
        let reads = |id: StateId| {
            machine.states[id].edges.iter().flat_map(|it| this.reads(it)).collect_vec()
        };
        let graph: Graph<StateId> = machine.states.ids().map(reads).collect();
        let order = Components::new(&graph);
        for &id in order.members.iter().flatten() {
            let mut all = Vec::new();
            machine.states[id].edges.iter().for_each(|edge| this.along(edge, &mut all));
            this.of_state[id] = all;
            this.is_partial[id] =
                order.on_cycle[id] || graph[id].iter().any(|&it| this.is_partial[it]);
        }
        this
    }

    /// The states at which the first token along `edge` may still be ahead.
    fn reads(&self, edge: &Edge) -> Vec<StateId> {
        match edge.step {
            Step::Token(_) | Step::Return(_) => Vec::new(),
            Step::Call(callee) if self.machine.start(callee).can_return => {
                vec![self.machine.functions[callee].start, edge.to]
            }
            Step::Call(callee) => vec![self.machine.functions[callee].start],
            _ => vec![edge.to],
        }
    }

    fn along(&self, edge: &Edge, all: &mut Vec<Prefix>) {
        let then = &self.next.ahead[edge.to];
        let mut add =
            |first: &TerminalSet, ahead: &Ahead| match all.iter_mut().find(|it| it.1 == *ahead) {
                Some((known, _)) => _ = known.add_all(first),
                None => all.push((first.clone(), ahead.clone())),
            };
        if let Step::Token(_) = edge.step {
            add(&edge.lookahead, then);
        }
        for state in self.reads(edge) {
            let is_callee =
                matches!(edge.step, Step::Call(it) if self.machine.functions[it].start == state);
            for (first, ahead) in &self.of_state[state] {
                match is_callee {
                    true => add(first, &ahead.followed_by(&|_| then)),
                    false => add(first, ahead),
                }
            }
        }
    }

    /// The first tokens along `id`, each with the second ones.
    fn pairs(&self, id: EdgeId) -> Vec<[TerminalSet; 2]> {
        let (edge, mut all) = (self.machine.edge(id), Vec::new());
        self.along(edge, &mut all);
        let follow = &self.next.follow[self.machine.states[id.state].function];
        let mut pairs =
            all.into_iter().map(|(first, ahead)| [first, ahead.before(follow)]).collect_vec();
        // Of a token that a caller takes, nothing more is known.
        let passed =
            self.next.along(self.machine, edge).leaves.into_iter().map(|(_, tokens)| tokens);
        let is_partial = self.reads(edge).iter().any(|&state| self.is_partial[state]);
        let unknown = passed.chain(is_partial.then(|| edge.lookahead.clone()));
        pairs.extend(unknown.map(|first| [first, self.next.all.clone()]));
        pairs
    }

    /// The first tokens after which the second does not tell two edges apart.
    pub fn shared(&self, edges: [EdgeId; 2]) -> TerminalSet {
        let ([ours, theirs], mut tokens) =
            (edges.map(|edge| self.pairs(edge)), TerminalSet::default());
        for [first, second] in &ours {
            for [other, _] in theirs.iter().filter(|[a, b]| a.overlaps(first) && b.overlaps(second))
            {
                tokens.add_all(&first.intersection(other));
            }
        }
        tokens
    }
}
