//! Which conflicts merging can remove.
//!
//! Two edges that share a token can be merged if, with their calls opened, they begin with the same
//! step: both take the token, or both make the same empty match. `a = "x" "y"` against `b = "x" "z"`
//! can be; against `c = n "x"` with an empty `n` it cannot, and is left to lookahead.
//!
//! Where merging would copy much and the second token tells the two apart, that is left to lookahead too.

use std::cell::RefCell;

use super::items::{Prospect, Unmerged};
use super::prefixes::Prefixes;
use crate::intern::FastMap;
use crate::machine::{Edge, EdgeId, FunctionId, Guard, StateId, Step, contested};
use grammar_core::analysis::Shortest;
use grammar_core::graph::{Components, Graph, reachable};
use grammar_core::ids::IdVec;
use grammar_core::passes::left_corners;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use grammar_core::{RuleId, TerminalSet, id};

id! { BranchId }

/// The prospects of a state that take the same step under the same guard. They become one edge.
pub(super) struct Branch {
    /// `None` if the prospects end their goals.
    pub step: Option<Step>,
    pub guard: Option<Guard>,
    pub prospects: Vec<Prospect>,
    /// Their edges, each once: many prospects differ only in the calls that they opened.
    pub edges: Set<EdgeId>,
    pub lookahead: TerminalSet,
}

/// Branches that must be parsed together.
pub(super) struct Conflict {
    /// Indices, in order.
    pub branches: Vec<usize>,
    /// For each of them, the next tokens on which it has a rival.
    pub tokens: Vec<TerminalSet>,
    /// The state of the unmerged machine at which it arises.
    pub choice: StateId,
}

impl Conflict {
    /// The next tokens of all its branches.
    pub fn lookahead(&self, branches: &[Branch]) -> TerminalSet {
        let mut tokens = TerminalSet::default();
        self.branches.iter().for_each(|&index| _ = tokens.add_all(&branches[index].lookahead));
        tokens
    }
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
    unmerged: &'a Unmerged<'a>,
    /// Whether to leave all rivals alone but the cheap ones.
    pub is_only_cheap: bool,
    prefixes: Prefixes<'a>,
    /// What [`Prefixes::shared`] has answered.
    shared: RefCell<FastMap<[EdgeId; 2], TerminalSet>>,
    /// A function comes after those that it can begin with.
    pub order: Components<FunctionId>,
    beginnings: IdVec<FunctionId, Beginnings>,
    /// The states of each function, and of all that it can begin with.
    sizes: IdVec<FunctionId, usize>,
    /// The edges by which each function can go on where it could also return, with the tokens before
    /// which it could.
    loops: IdVec<FunctionId, Vec<(EdgeId, TerminalSet)>>,
    left_corners: Graph<RuleId>,
}

impl<'a> Conflicts<'a> {
    pub fn new(unmerged: &'a Unmerged<'a>, prefixes: Prefixes<'a>) -> Self {
        let (machine, grammar) = (&unmerged.machine, &unmerged.spec.grammar);
        let is_first = |from: StateId, _: &Edge| {
            machine.functions[machine.states[from].function].start == from
        };
        let (count, first_calls) = (machine.functions.len(), machine.calls(is_first));
        let mut own_size: IdVec<FunctionId, usize> = IdVec::filled(count, 0);
        machine.states.values().for_each(|state| own_size[state.function] += 1);
        let size = |function: FunctionId| {
            let corners = reachable(&first_calls, [function]);
            corners.iter().filter(|(_, is_corner)| **is_corner).map(|(id, _)| own_size[id]).sum()
        };
        let mut this = Self {
            unmerged,
            is_only_cheap: false,
            prefixes,
            shared: RefCell::default(),
            order: Components::new(&first_calls),
            beginnings: IdVec::filled(count, Beginnings::default()),
            sizes: machine.functions.ids().map(size).collect(),
            loops: IdVec::filled(count, Vec::new()),
            left_corners: left_corners(grammar, &Shortest::new(grammar)),
        };
        // A function that is still left-recursive is never opened, so it begins like no other.
        for function in this.order.members.concat() {
            if !this.order.on_cycle[function] && !machine.functions[function].is_left_recursive {
                let mut all = Beginnings::default();
                for edge in &machine.start(function).edges {
                    this.add_step(&mut all, &edge.step, &edge.lookahead);
                }
                this.beginnings[function] = all;
            }
        }
        for (state, leave) in machine.edges().filter(|(_, edge)| edge.step.is_return()) {
            let function = machine.states[state].function;
            for (index, edge) in machine.states[state].edges.iter().enumerate() {
                let tokens = edge.lookahead.intersection(&leave.lookahead);
                if !edge.step.is_return()
                    && !tokens.is_empty()
                    && !this.beginnings[function].0.is_empty()
                    && !machine.functions[function].is_greedy
                {
                    this.loops[function].push((EdgeId { state, index }, tokens));
                }
            }
        }
        this
    }

    fn beginnings_of(&self, step: &Step, lookahead: &TerminalSet) -> Beginnings {
        let mut all = Beginnings::default();
        self.add_step(&mut all, step, lookahead);
        all
    }

    /// Whether the step is a call whose callee may be written in its place.
    pub fn can_open(&self, step: &Step) -> bool {
        matches!(*step, Step::Call(callee) if !self.unmerged.machine.functions[callee].is_greedy)
    }

    fn size(&self, step: &Step) -> usize {
        if let Step::Call(callee) = *step { self.sizes[callee] } else { 0 }
    }

    /// Those of `tokens` on which to merge two edges, if that can copy `size` states.
    fn to_merge(&self, edges: [EdgeId; 2], tokens: &TerminalSet, size: usize) -> TerminalSet {
        if size <= self.unmerged.spec.limits.cheap_merge_states || tokens.is_empty() {
            return tokens.clone();
        }
        if self.is_only_cheap {
            return TerminalSet::default();
        }
        let mut known = self.shared.borrow_mut();
        tokens.intersection(known.entry(edges).or_insert_with(|| self.prefixes.shared(edges)))
    }

    fn add_step(&self, all: &mut Beginnings, step: &Step, lookahead: &TerminalSet) {
        match *step {
            Step::Token(_) => all.add(&None, lookahead.clone()),
            Step::Call(callee) if self.can_open(step) => {
                for (step, tokens) in &self.beginnings[callee].0 {
                    all.add(step, tokens.intersection(lookahead));
                }
            }
            Step::Reduce(production) if self.unmerged.spec.arity(production) > 0 => {}
            Step::Return(_) | Step::Sink(_) => {}
            _ => all.add(&Some(step.clone()), lookahead.clone()),
        }
    }

    /// Whether the callee's loop competes with what follows the call, as `owner = owner "." ID | ID`
    /// does in `owner "." ID`. Then the two must be parsed together.
    pub fn runs_on(&self, call: EdgeId) -> bool {
        let (machine, edge) = (&self.unmerged.machine, self.unmerged.machine.edge(call));
        let Step::Call(callee) = edge.step else { return false };
        let competes = |(again, tokens): &(EdgeId, TerminalSet)| {
            let own = self.beginnings_of(&machine.edge(*again).step, tokens);
            machine.states[edge.to].edges.iter().enumerate().any(|(index, then)| {
                let shared = own.shared(&self.beginnings_of(&then.step, &then.lookahead));
                let edges = [*again, EdgeId { state: edge.to, index }];
                !self.to_merge(edges, &shared, self.sizes[callee]).is_empty()
            })
        };
        self.loops[callee].iter().any(competes)
    }

    /// For each branch of the conflict, the rules that the calls among the others can begin with.
    pub fn rival_corners(
        &self,
        branches: &[Branch],
        conflict: &Conflict,
    ) -> Vec<IdVec<RuleId, bool>> {
        let rule = |&index: &usize| match branches[index].step {
            Some(Step::Call(callee)) => Some(self.unmerged.machine.functions[callee].origin),
            _ => None,
        };
        let rules: Vec<Option<RuleId>> = conflict.branches.iter().map(rule).collect_vec();
        let corners = |place: usize| {
            let others = rules.iter().enumerate().filter(|&(other, _)| other != place);
            let others = others.filter_map(|(_, &rule)| rule).filter(|_| rules[place].is_some());
            reachable(&self.left_corners, others)
        };
        (0..rules.len()).map(corners).collect_vec()
    }

    /// The conflicts among the branches of one state. No branch is in two.
    pub fn find(&self, branches: &[Branch]) -> Vec<Conflict> {
        let shared = contested(&mut branches.iter().map(|branch| &branch.lookahead));
        let mut rivals: Vec<(usize, Beginnings)> = Vec::new();
        let mut tokens = vec![TerminalSet::default(); branches.len()];
        let mut graph: Graph<BranchId> = IdVec::filled(branches.len(), Vec::new());
        for (index, branch) in branches.iter().enumerate() {
            let (Some(step), node) = (&branch.step, BranchId::new(index)) else { continue };
            if matches!(step, Step::Call(_)) && branch.edges.iter().any(|&call| self.runs_on(call))
            {
                graph[node].push(node);
                tokens[index].add_all(&branch.lookahead);
            }
            if !branch.lookahead.overlaps(&shared) {
                continue;
            }
            let own = self.beginnings_of(step, &branch.lookahead);
            for (other, theirs) in &rivals {
                let common = self.rivalry([branch, &branches[*other]], [&own, theirs]);
                if !common.is_empty() {
                    tokens[index].add_all(&common);
                    tokens[*other].add_all(&common);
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
            branches: members.iter().map(|member| member.index()).collect_vec(),
            tokens: members.iter().map(|member| tokens[member.index()].clone()).collect_vec(),
            choice: branches[members[0].index()].prospects[0].item.at.state,
        };
        Components::new(&graph).cycles().map(conflict).collect_vec()
    }

    /// The tokens on which two branches must be parsed together.
    fn rivalry(&self, [a, b]: [&Branch; 2], [first, second]: [&Beginnings; 2]) -> TerminalSet {
        let is_call = |branch: &Branch| branch.step.as_ref().is_some_and(|it| self.can_open(it));
        if !is_call(a) && !is_call(b) || !a.lookahead.overlaps(&b.lookahead) {
            return TerminalSet::default();
        }
        let (shared, mut tokens) = (first.shared(second), TerminalSet::default());
        // A branch takes all its prospects, even those that were opened for other tokens.
        let size = a.step.iter().chain(&b.step).map(|step| self.size(step)).sum();
        for (&one, &other) in a.edges.iter().flat_map(|one| b.edges.iter().map(move |it| (one, it)))
        {
            let open = shared.difference(&tokens);
            if open.is_empty() {
                break;
            }
            tokens.add_all(&self.to_merge([one, other], &open, size));
        }
        tokens
    }
}
