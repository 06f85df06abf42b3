//! The subset construction that writes the merged machine.

use super::conflicts::{Branch, Conflict, Conflicts};
use super::items::{Goal, Item, Move, Position, Source, all};
use crate::TerminalSet;
use crate::ids::IdVec;
use crate::plan::intern::Interner;
use crate::plan::machine::{
    Edge, ExitId, FIRST_EXIT, Function, FunctionId, Guard, Machine, State, StateId, Step,
};
use crate::sorted::{Map, sort};

const FEW_EDGES: usize = 2;

/// What a new state stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Kernel {
    Start,
    Items(Vec<Item>),
    /// The state after a call of a merged function, with what waits for each of its goals.
    Landing(FunctionId, Vec<Vec<Item>>),
}

/// The goals that end together, each with the edge of the source before which it does.
type Exit = Vec<(usize, Position)>;

/// How many states were made to settle one choice of the source.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub states: usize,
    pub choice: StateId,
}

pub(super) struct Construction<'a, 's> {
    source: &'a Source<'a>,
    conflicts: &'a Conflicts<'s>,
    machine: Machine,
    goals: Interner<FunctionId, Vec<Goal>>,
    kernels: Interner<StateId, (FunctionId, Kernel)>,
    exits: IdVec<FunctionId, IdVec<ExitId, Exit>>,
    /// The landings of each function's calls. They gain an edge whenever it gains an exit.
    landings: IdVec<FunctionId, Vec<StateId>>,
    /// For each state, the choice of the source that it was first made for.
    causes: IdVec<StateId, Option<StateId>>,
}

impl<'a, 's> Construction<'a, 's> {
    pub fn new(source: &'a Source<'a>, conflicts: &'a Conflicts<'s>) -> Self {
        Self {
            source,
            conflicts,
            machine: Machine::default(),
            goals: Interner::new(),
            kernels: Interner::new(),
            exits: IdVec::default(),
            landings: IdVec::default(),
            causes: IdVec::default(),
        }
    }

    /// Fails if the machine would have more than `most_states`.
    pub fn run(mut self, most_states: usize) -> Result<Machine, Vec<Cost>> {
        for &entry in &self.source.machine.entries {
            let entry = self.plain_function(entry);
            self.machine.entries.push(entry);
        }
        let mut written = 0;
        while written < self.machine.states.len() {
            if self.machine.states.len() > most_states {
                let mut costs: Map<StateId, usize> = Map::new();
                self.causes.values().flatten().for_each(|&cause| *costs.get_or_default(cause) += 1);
                return Err(costs
                    .into_iter()
                    .map(|(choice, states)| Cost { states, choice })
                    .collect());
            }
            self.write_state(StateId::new(written));
            written += 1;
        }
        // Tests can rule out all of a function's goals. Its calls lead to a state with no edge.
        for id in self.machine.functions.ids() {
            if self.machine.functions[id].exits.is_empty() {
                self.machine.functions[id].exits.push(Vec::new());
            }
        }
        // With one exit there is nothing for a landing to tell.
        for id in self.machine.states.ids() {
            for index in 0..self.machine.states[id].edges.len() {
                let to = self.machine.states[id].edges[index].to;
                if let [Edge { step: Step::Resume(_), to, .. }] = self.machine.states[to].edges[..]
                {
                    self.machine.states[id].edges[index].to = to;
                }
            }
        }
        Ok(Machine { greedy_tests: self.source.machine.greedy_tests.clone(), ..self.machine })
    }

    fn state(&mut self, function: FunctionId, kernel: Kernel, cause: Option<StateId>) -> StateId {
        let is_as_before = !self.machine.functions[function].is_merged
            && matches!(&kernel, Kernel::Items(items) if items.len() == 1 && items[0].opened.is_empty());
        let id = self.kernels.intern((function, kernel));
        if id.index() == self.machine.states.len() {
            let rule = self.machine.functions[function].origin;
            self.machine.states.push(State::new(function, rule, Vec::new()));
            self.causes.push(cause.filter(|_| !is_as_before));
        }
        id
    }

    fn function(
        &mut self,
        goals: Vec<Goal>,
        model: Function,
        cause: Option<StateId>,
    ) -> FunctionId {
        let id = self.goals.intern(goals);
        if id.index() == self.machine.functions.len() {
            self.machine.functions.push(model);
            self.exits.push(IdVec::default());
            self.landings.push(Vec::new());
            self.machine.functions[id].start = self.state(id, Kernel::Start, cause);
        }
        id
    }

    /// The copy of a function of the source.
    fn plain_function(&mut self, original: FunctionId) -> FunctionId {
        let model = self.source.machine.functions[original].clone();
        self.function(
            vec![Goal { from: all(model.start), guard: None, elsewhere: TerminalSet::default() }],
            model,
            None,
        )
    }

    fn merged_function(&mut self, goals: Vec<Goal>, cause: StateId) -> FunctionId {
        let Source { machine, spec, .. } = self.source;
        let name = |goal: &Goal| {
            let state = &machine.states[goal.from.state];
            let step = machine.describe(spec, &state.edges[goal.from.only.unwrap_or(0)].step);
            if goal.is_whole() { step } else { step + "…" }
        };
        let model = Function {
            name: format!("<{}>", Vec::from_iter(goals.iter().map(name)).join(" | ")),
            origin: machine.states[cause].rule,
            start: StateId::new(0),
            exits: IdVec::default(),
            is_merged: true,
            is_left_recursive: false,
        };
        self.function(goals, model, Some(cause))
    }

    fn write_state(&mut self, id: StateId) {
        let (function, kernel) = self.kernels.values[id].clone();
        let mut moves = Vec::new();
        match &kernel {
            Kernel::Start => {
                for (index, goal) in self.goals.values[function].iter().enumerate() {
                    self.source.begin(index, goal, &mut moves);
                }
            }
            Kernel::Items(items) => {
                items.iter().for_each(|item| self.source.close(item, None, &mut moves));
            }
            Kernel::Landing(callee, _) => {
                self.landings[*callee].push(id);
                return self.exits[*callee].ids().for_each(|exit| self.add_resume(id, exit));
            }
        }
        let mut branches = self.branches(function, moves);
        let conflicts = loop {
            if self.machine.functions[function].is_left_recursive {
                break Vec::new();
            }
            let conflicts = self.conflicts.find(&branches);
            self.causes[id] = self.causes[id].or(conflicts.first().map(|it| it.choice));
            let to_open = |conflict| self.call_to_open(function, &branches, conflict);
            let opened: Vec<(usize, &TerminalSet)> = match kernel {
                Kernel::Start => conflicts.iter().filter_map(to_open).collect(),
                _ => Vec::new(),
            };
            if opened.is_empty() {
                break conflicts;
            }
            branches = self.open(function, branches, &opened);
        };
        if let Some(cause) = self.causes[id] {
            self.machine.states[id].rule = self.source.machine.states[cause].rule;
        }
        for (index, branch) in branches.iter().enumerate() {
            let edge = match conflicts.iter().find(|it| it.branches.contains(&index)) {
                None => self.plain_edge(id, branch),
                Some(conflict) if conflict.branches[0] == index => {
                    self.merged_edge(id, &branches, conflict)
                }
                Some(_) => continue,
            };
            self.machine.states[id].edges.push(edge);
        }
    }

    fn branches(&self, function: FunctionId, moves: Vec<Move>) -> Vec<Branch> {
        let mut grouped: Map<(Option<Step>, Option<Guard>), Vec<Move>> = Map::new();
        for next in moves {
            let (step, Item { goal, opened, at }) = (&self.source.edge(&next).step, &next.item);
            let from = self.goals.values[function][*goal].from.state;
            let ends = opened.is_empty() && self.source.ends_goal(from, at.state, step);
            grouped.get_or_default(((!ends).then(|| step.clone()), next.guard.clone())).push(next);
        }
        let branch = |((step, guard), moves): (_, Vec<Move>)| {
            let mut lookahead = TerminalSet::default();
            moves.iter().for_each(|next| _ = lookahead.add_all(&next.lookahead));
            Branch { step, guard, moves, lookahead }
        };
        grouped.into_iter().map(branch).collect()
    }

    /// The outermost call of a conflict at the start of `function`, and the tokens to open it for.
    /// `None` if the rivals are whole calls, since then other callers can share their merged function.
    fn call_to_open<'c>(
        &self,
        function: FunctionId,
        branches: &[Branch],
        conflict: &'c Conflict,
    ) -> Option<(usize, &'c TerminalSet)> {
        let is_unopened = |next: &Move| next.item.opened.is_empty();
        let is_own = self.machine.functions[function].is_merged
            && conflict.branches.iter().all(|&index| branches[index].moves.iter().all(is_unopened));
        let is_call = |&index: &usize| matches!(branches[index].step, Some(Step::Call(_)));
        if !is_own
            && conflict.branches.iter().all(is_call)
            && self.goals_of(branches, conflict, true).keys().all(Goal::is_whole)
        {
            return None;
        }
        let height = |&(index, _): &(usize, _)| match branches[index].step {
            Some(Step::Call(callee)) => Some(self.conflicts.order.of[callee]),
            _ => None,
        };
        conflict.branches.iter().copied().zip(&conflict.tokens).max_by_key(height)
    }

    /// Before its other tokens a call stays as it is. That keeps a conflict on one keyword from
    /// copying a whole expression grammar.
    fn open(
        &self,
        function: FunctionId,
        branches: Vec<Branch>,
        opened: &[(usize, &TerminalSet)],
    ) -> Vec<Branch> {
        let mut moves = Vec::new();
        for (index, branch) in branches.into_iter().enumerate() {
            let (Some(Step::Call(callee)), Some((_, tokens))) =
                (branch.step, opened.iter().find(|it| it.0 == index))
            else {
                moves.extend(branch.moves);
                continue;
            };
            // A callee with few other edges is opened whole, since a call of it would need a copy too.
            let edges = self.source.machine.start(callee).edges.iter();
            let is_whole =
                edges.filter(|edge| !edge.lookahead.overlaps(tokens)).count() <= FEW_EDGES;
            let tokens = if is_whole { &branch.lookahead } else { tokens };
            for call in branch.moves {
                let (inside, outside) =
                    (call.lookahead.intersection(tokens), call.lookahead.difference(tokens));
                self.source.open(&Move { lookahead: inside, ..call.clone() }, callee, &mut moves);
                moves.extend((!outside.is_empty()).then_some(Move { lookahead: outside, ..call }));
            }
        }
        self.branches(function, moves)
    }

    /// The goals that would parse a conflict's branches, each with the items that wait for it. An
    /// item waits after its call if the goal is just that call, and else where the goal began.
    ///
    /// The end of a call is a place to choose only if no rival takes the same step from there. That
    /// needs a rival which can begin with the callee's rule; or, for a reduction, with its rule.
    fn goals_of(
        &self,
        branches: &[Branch],
        conflict: &Conflict,
        at_start: bool,
    ) -> Map<Goal, Vec<Item>> {
        let (source, mut goals) = (self.source, Map::<Goal, Vec<Item>>::new());
        let (corners, tokens) =
            (self.conflicts.rival_corners(branches, conflict), conflict.lookahead(branches));
        for (&index, is_corner) in conflict.branches.iter().zip(corners) {
            for next in &branches[index].moves {
                let (edge, at) = (source.edge(next), next.item.at);
                let is_own = |then: &Edge| match then.step {
                    Step::Reduce(production) if at_start => {
                        source.spec.arity(production) > 0
                            && !is_corner[source.spec.productions[production].rule]
                    }
                    _ => source.ends_goal(at.state, edge.to, &then.step),
                };
                let is_last = source.machine.states[edge.to].edges.iter().all(is_own);
                let is_inner =
                    |callee: FunctionId| is_corner[source.machine.functions[callee].origin];
                let (from, item) = match edge.step {
                    Step::Call(callee)
                        if is_last || !is_inner(callee) && !self.conflicts.runs_on(next) =>
                    {
                        (all(source.stubs[callee]), source.advance(next))
                    }
                    _ => (at, next.item.clone()),
                };
                let elsewhere =
                    edge.lookahead.intersection(&tokens).difference(&branches[index].lookahead);
                let elsewhere = match edge.step {
                    Step::Call(callee) if source.machine.start(callee).can_return => {
                        TerminalSet::default()
                    }
                    Step::Call(_) => elsewhere,
                    _ => TerminalSet::default(),
                };
                goals
                    .get_or_default(Goal { from, guard: next.guard.clone(), elsewhere })
                    .push(item);
            }
        }
        goals
    }

    fn merged_edge(&mut self, id: StateId, branches: &[Branch], conflict: &Conflict) -> Edge {
        let (goals, waiting): (Vec<Goal>, _) = self
            .goals_of(branches, conflict, self.kernels.values[id].1 == Kernel::Start)
            .into_iter()
            .unzip();
        let cause = self.causes[id].unwrap_or(conflict.choice);
        let callee = self.merged_function(goals, cause);
        let landing = Kernel::Landing(callee, waiting);
        let to = self.state(self.machine.states[id].function, landing, Some(cause));
        Edge::new(Step::Call(callee), to, None, conflict.lookahead(branches))
    }

    fn plain_edge(&mut self, id: StateId, branch: &Branch) -> Edge {
        let (guard, lookahead) = (branch.guard.clone(), branch.lookahead.clone());
        let step = match &branch.step {
            None => return Edge::new(Step::Return(self.exit(id, branch)), id, guard, lookahead),
            Some(Step::Call(callee)) => Step::Call(self.plain_function(*callee)),
            Some(step) => step.clone(),
        };
        let items = branch.moves.iter().map(|next| self.source.advance(next)).collect();
        Edge::new(step, self.successor(id, items), guard, lookahead)
    }

    fn successor(&mut self, from: StateId, mut items: Vec<Item>) -> StateId {
        sort(&mut items);
        items.dedup();
        self.state(self.machine.states[from].function, Kernel::Items(items), self.causes[from])
    }

    fn exit(&mut self, id: StateId, branch: &Branch) -> ExitId {
        let function = self.machine.states[id].function;
        if !self.machine.functions[function].is_merged {
            return FIRST_EXIT;
        }
        let mut ends: Exit = branch.moves.iter().map(|it| (it.item.goal, it.item.at)).collect();
        sort(&mut ends);
        ends.dedup();
        if let Some((known, _)) = self.exits[function].iter().find(|(_, other)| **other == ends) {
            return known;
        }
        let (from, to) = (self.goals.values[function][ends[0].0].from.state, ends[0].1.state);
        self.machine.functions[function].exits.push(self.source.values_since(from, to).to_vec());
        let exit = self.exits[function].push(ends);
        for landing in self.landings[function].clone() {
            self.add_resume(landing, exit);
        }
        exit
    }

    fn add_resume(&mut self, landing: StateId, exit: ExitId) {
        let (_, Kernel::Landing(callee, waiting)) = &self.kernels.values[landing] else {
            unreachable!("only landings resume");
        };
        let mut items = Vec::new();
        for &(goal, end) in self.exits[*callee][exit].iter() {
            let is_call = self.goals.values[*callee][goal].is_whole();
            let resumed =
                |item: &Item| Item { at: if is_call { item.at } else { end }, ..item.clone() };
            items.extend(waiting[goal].iter().map(resumed));
        }
        let (to, all) = (self.successor(landing, items), self.source.all.clone());
        debug_assert_eq!(self.machine.states[landing].edges.len(), exit.index());
        self.machine.states[landing].edges.push(Edge::new(Step::Resume(exit), to, None, all));
    }
}
