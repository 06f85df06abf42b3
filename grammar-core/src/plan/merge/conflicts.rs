//! Which conflicts merging can remove.
//!
//! Two edges that share a token can be merged if, with their calls opened, they begin with the same
//! step: both take the token, or both make the same empty match. `a = "x" "y"` against `b = "x" "z"`
//! can be; against `c = n "x"` with an empty `n` it cannot, and is left to lookahead.

use super::items::{Move, Source};
use crate::analysis::{Shortest, left_corners};
use crate::graph::{Components, Graph, reachable};
use crate::ids::IdVec;
use crate::plan::machine::{Edge, FunctionId, Guard, StateId, Step, contested};
use crate::sorted::Set;
use crate::{RuleId, TerminalSet, id};

id! { BranchId }

/// The moves of a state that take the same step under the same guard. They become one edge.
pub(super) struct Branch {
    /// `None` if the moves end their goals.
    pub step: Option<Step>,
    pub guard: Option<Guard>,
    pub moves: Vec<Move>,
    pub lookahead: TerminalSet,
}

/// Branches that must be parsed together.
pub(super) struct Conflict {
    /// Indices, in order.
    pub branches: Vec<usize>,
    /// The state of the source at which it arises.
    pub choice: StateId,
}

/// The first steps other than calls, each with the next tokens that lead to it. `None` is the step
/// of taking that token.
#[derive(Clone, Default)]
struct Beginnings(Vec<(Option<Step>, TerminalSet)>);

impl Beginnings {
    fn add(&mut self, step: &Option<Step>, tokens: TerminalSet) {
        match self.0.iter_mut().find(|(known, _)| known == step) {
            Some((_, known)) => _ = known.add_all(&tokens),
            None if tokens.is_empty() => {}
            None => self.0.push((step.clone(), tokens)),
        }
    }

    /// The tokens before which both can begin with the same step.
    fn shared(&self, other: &Self) -> TerminalSet {
        let mut tokens = TerminalSet::default();
        for (step, mine) in &self.0 {
            for (_, theirs) in other.0.iter().filter(|(other, _)| other == step) {
                tokens.add_all(&mine.intersection(theirs));
            }
        }
        tokens
    }
}

pub(super) struct Conflicts<'a> {
    source: &'a Source<'a>,
    given_up: &'a Set<StateId>,
    /// For each state, the tokens for which a short lookahead found no edge.
    unsettled: IdVec<StateId, TerminalSet>,
    /// A function comes after those that it can begin with.
    pub order: Components<FunctionId>,
    beginnings: IdVec<FunctionId, Beginnings>,
    /// How each function can go on where it could also return, if that choice is unsettled.
    continuations: IdVec<FunctionId, Beginnings>,
    left_corners: Graph<RuleId>,
}

impl<'a> Conflicts<'a> {
    /// The choices in `given_up` count as settled.
    pub fn new(source: &'a Source<'a>, given_up: &'a Set<StateId>) -> Self {
        let (machine, grammar) = (&source.machine, &source.spec.grammar);
        let unsettled = |id: StateId| {
            let mut tokens = TerminalSet::default();
            for (case, outcome) in &machine.states[id].choice.cases {
                if machine.falls_back(*outcome) && !given_up.contains(&id) {
                    tokens.add_all(case);
                }
            }
            tokens
        };
        let is_first = |from: StateId, _: &Edge| {
            machine.functions[machine.states[from].function].start == from
        };
        let nothing = IdVec::filled(machine.functions.len(), Beginnings::default());
        let mut this = Self {
            source,
            given_up,
            unsettled: machine.states.ids().map(unsettled).collect(),
            order: Components::new(&machine.calls(is_first)),
            beginnings: nothing.clone(),
            continuations: nothing,
            left_corners: left_corners(grammar, &Shortest::new(grammar)),
        };
        // A function that is still left-recursive is never opened, so it begins like no other.
        for function in this.order.members.concat() {
            if !this.order.on_cycle[function] && !machine.functions[function].is_left_recursive {
                this.beginnings[function] = this.at(machine.functions[function].start);
            }
        }
        for (id, edge) in machine.edges().filter(|(_, edge)| edge.step.is_return()) {
            let (function, doubt) =
                (machine.states[id].function, edge.lookahead.intersection(&this.unsettled[id]));
            if !doubt.is_empty() && !this.beginnings[function].0.is_empty() {
                for (step, tokens) in this.at(id).0 {
                    this.continuations[function].add(&step, tokens.intersection(&doubt));
                }
            }
        }
        this
    }

    fn at(&self, state: StateId) -> Beginnings {
        let mut all = Beginnings::default();
        for edge in &self.source.machine.states[state].edges {
            self.add_step(&mut all, &edge.step, &edge.lookahead);
        }
        all
    }

    fn add_step(&self, all: &mut Beginnings, step: &Step, lookahead: &TerminalSet) {
        match *step {
            Step::Token(_) => all.add(&None, lookahead.clone()),
            Step::Call(callee) => {
                for (step, tokens) in &self.beginnings[callee].0 {
                    all.add(step, tokens.intersection(lookahead));
                }
            }
            Step::Reduce(production) if self.source.spec.arity(production) > 0 => {}
            Step::Return(_) | Step::Sink(_) => {}
            _ => all.add(&Some(step.clone()), lookahead.clone()),
        }
    }

    /// Whether the callee's loop competes with what follows the call, as `owner = owner "." ID | ID`
    /// does in `owner "." ID`. Then the two must be parsed together.
    pub fn runs_on(&self, call: &Move) -> bool {
        let edge = self.source.edge(call);
        matches!(edge.step, Step::Call(callee) if !self.continuations[callee].0.is_empty()
            && !self.given_up.contains(&call.item.at.state)
            && !self.continuations[callee].shared(&self.at(edge.to)).is_empty())
    }

    /// For each branch of the conflict, whether it is a call whose rule another of them can begin
    /// with. The end of such a call is no place to choose: the other may go on from there.
    pub fn inner_calls(&self, branches: &[Branch], conflict: &Conflict) -> Vec<bool> {
        let rule = |&index: &usize| match branches[index].step {
            Some(Step::Call(callee)) => Some(self.source.machine.functions[callee].origin),
            _ => None,
        };
        let rules: Vec<Option<RuleId>> = conflict.branches.iter().map(rule).collect();
        let is_inner = |(place, own): (usize, &Option<RuleId>)| {
            let others = rules.iter().enumerate().filter(|&(other, _)| other != place);
            own.is_some_and(|own| reachable(&self.left_corners, others.filter_map(|it| *it.1))[own])
        };
        rules.iter().enumerate().map(is_inner).collect()
    }

    /// The conflicts among the branches of one state. No branch is in two.
    pub fn find(&self, branches: &[Branch]) -> Vec<Conflict> {
        let shared = contested(&mut branches.iter().map(|branch| &branch.lookahead));
        let mut rivals: Vec<(usize, Beginnings)> = Vec::new();
        let mut graph: Graph<BranchId> = IdVec::filled(branches.len(), Vec::new());
        for (index, branch) in branches.iter().enumerate() {
            let (Some(step), node) = (&branch.step, BranchId::new(index)) else { continue };
            if matches!(step, Step::Call(_)) && branch.moves.iter().any(|call| self.runs_on(call)) {
                graph[node].push(node);
            }
            if !branch.lookahead.overlaps(&shared) {
                continue;
            }
            let mut own = Beginnings::default();
            self.add_step(&mut own, step, &branch.lookahead);
            for (other, theirs) in &rivals {
                if self.are_rivals([branch, &branches[*other]], [&own, theirs]) {
                    graph[node].push(BranchId::new(*other));
                    graph[BranchId::new(*other)].push(node);
                }
            }
            rivals.push((index, own));
        }
        if graph.values().all(Vec::is_empty) {
            return Vec::new();
        }
        let conflict = |members: &[BranchId]| Conflict {
            branches: members.iter().map(|member| member.index()).collect(),
            choice: branches[members[0].index()].moves[0].item.at.state,
        };
        Components::new(&graph).cycles().map(conflict).collect()
    }

    fn are_rivals(&self, [a, b]: [&Branch; 2], [first, second]: [&Beginnings; 2]) -> bool {
        let is_call = |branch: &Branch| matches!(branch.step, Some(Step::Call(_)));
        if !is_call(a) && !is_call(b) || !a.lookahead.overlaps(&b.lookahead) {
            return false;
        }
        let (tokens, one) = (first.shared(second), &a.moves[0].item);
        let is_same_choice = a.moves.iter().chain(&b.moves).all(|Move { item, .. }| {
            (item.at.state, item.goal, &item.opened) == (one.at.state, one.goal, &one.opened)
        });
        match is_same_choice {
            true => tokens.overlaps(&self.unsettled[one.at.state]),
            false => !tokens.is_empty(),
        }
    }
}
