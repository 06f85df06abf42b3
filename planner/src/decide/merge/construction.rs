//! The subset construction that writes the merged machine.
//!
//! Each new state is known by its [`Kernel`], and each new function by its goals. States are written
//! in the order in which they are first needed, so only what the entries reach is copied.

use super::conflicts::{Branch, Conflict, Conflicts};
use super::items::{Goal, Item, Position, Unmerged, all};
use crate::intern::Interner;
use crate::machine::{
    Edge, ExitId, FIRST_EXIT, Function, FunctionId, Machine, State, StateId, Step,
};
use grammar_core::TerminalSet;
use grammar_core::ids::IdVec;
use grammar_core::passes::{Budget, TooLarge};
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::sort;

/// What a new state stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Kernel {
    Start,
    Items(Vec<Item>),
    /// The state after a call of a merged function, with what waits for each of its goals.
    Landing(FunctionId, Vec<Vec<Item>>),
}

/// The goals that end together, each with the edge of the unmerged machine before which it does.
type GoalEnds = Vec<(usize, Position)>;

/// To follow one prospect is a step. A new state takes about this many times as long to compile.
const STATE_STEPS: usize = 100;

pub(super) struct Construction<'a, 's> {
    pub unmerged: &'a Unmerged<'a>,
    pub conflicts: &'a Conflicts<'s>,
    pub machine: Machine,
    pub goals: Interner<FunctionId, Vec<Goal>>,
    kernels: Interner<StateId, (FunctionId, Kernel)>,
    exits: IdVec<FunctionId, IdVec<ExitId, GoalEnds>>,
    /// The landings of each function's calls. They gain an edge whenever it gains an exit.
    landings: IdVec<FunctionId, Vec<StateId>>,
    /// For each state, the choice of the unmerged machine that it was first made for.
    causes: IdVec<StateId, Option<StateId>>,
}

impl<'a, 's> Construction<'a, 's> {
    pub fn new(unmerged: &'a Unmerged<'a>, conflicts: &'a Conflicts<'s>) -> Self {
        Self {
            unmerged,
            conflicts,
            machine: Machine::default(),
            goals: Interner::new(),
            kernels: Interner::new(),
            exits: IdVec::default(),
            landings: IdVec::default(),
            causes: IdVec::default(),
        }
    }

    /// `None` if it takes more steps than the budget has. A plain copy of a state is free.
    pub fn run(mut self, mut budget: Budget) -> Option<Machine> {
        for &entry in &self.unmerged.machine.entries {
            let entry = self.plain_function(entry);
            self.machine.entries.push(entry);
        }
        let mut written = 0;
        while written < self.machine.states.len() {
            self.write_state(StateId::new(written), &mut budget).ok()?;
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
        Some(Machine { greedy_tests: self.unmerged.machine.greedy_tests.clone(), ..self.machine })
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

    /// The copy of a function of the unmerged machine.
    fn plain_function(&mut self, original: FunctionId) -> FunctionId {
        let model = self.unmerged.machine.functions[original].clone();
        self.function(
            vec![Goal { from: all(model.start), guard: None, elsewhere: TerminalSet::default() }],
            model,
            None,
        )
    }

    fn merged_function(&mut self, goals: Vec<Goal>, cause: StateId) -> FunctionId {
        let Unmerged { machine, spec, .. } = self.unmerged;
        let name = |goal: &Goal| {
            let state = &machine.states[goal.from.state];
            let step = machine.describe(spec, &state.edges[goal.from.only.unwrap_or(0)].step);
            if goal.is_whole() { step } else { step + "…" }
        };
        let model = Function {
            name: format!("<{}>", goals.iter().map(name).collect_vec().join(" | ")),
            origin: machine.states[cause].rule,
            start: StateId::new(0),
            exits: IdVec::default(),
            is_merged: true,
            is_left_recursive: false,
            is_greedy: false,
        };
        self.function(goals, model, Some(cause))
    }

    /// Gives the state its edges. At the start of a function, calls are opened until the only
    /// conflicts left are those that a merged function should settle.
    fn write_state(&mut self, id: StateId, budget: &mut Budget) -> Result<(), TooLarge> {
        let (function, kernel) = self.kernels.values[id].clone();
        let mut prospects = Vec::new();
        match &kernel {
            Kernel::Start => {
                for (index, goal) in self.goals.values[function].iter().enumerate() {
                    self.unmerged.begin(index, goal, &mut prospects);
                }
            }
            Kernel::Items(items) => {
                items.iter().for_each(|item| self.unmerged.close(item, None, &mut prospects));
            }
            Kernel::Landing(callee, _) => {
                self.landings[*callee].push(id);
                self.exits[*callee].ids().for_each(|exit| self.add_resume(id, exit));
                return budget.spend(STATE_STEPS);
            }
        }
        let mut branches = self.branches(function, prospects);
        let conflicts = loop {
            if self.machine.functions[function].is_left_recursive {
                break Vec::new();
            }
            let conflicts = self.conflicts.find(&branches);
            self.causes[id] = self.causes[id].or(conflicts.first().map(|it| it.choice));
            if self.causes[id].is_some() {
                budget.spend(branches.iter().map(|branch| branch.prospects.len()).sum())?;
            }
            let to_open = |conflict| self.call_to_open(function, &branches, conflict);
            let opened: Vec<(usize, &TerminalSet)> = match kernel {
                Kernel::Start => conflicts.iter().filter_map(to_open).collect_vec(),
                _ => Vec::new(),
            };
            if opened.is_empty() {
                break conflicts;
            }
            branches = self.open(function, branches, &opened);
        };
        if let Some(cause) = self.causes[id] {
            budget.spend(STATE_STEPS)?;
            self.machine.states[id].rule = self.unmerged.machine.states[cause].rule;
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
        Ok(())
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
        let items = branch.prospects.iter().map(|next| self.unmerged.advance(next)).collect_vec();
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
        let mut ends: GoalEnds =
            branch.prospects.iter().map(|it| (it.item.goal, it.item.at)).collect_vec();
        sort(&mut ends);
        ends.dedup();
        if let Some((known, _)) = self.exits[function].iter().find(|(_, other)| **other == ends) {
            return known;
        }
        let (from, to) = (self.goals.values[function][ends[0].0].from.state, ends[0].1.state);
        self.machine.functions[function].exits.push(self.unmerged.values_since(from, to).to_vec());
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
        let (to, all) = (self.successor(landing, items), self.unmerged.all.clone());
        debug_assert_eq!(self.machine.states[landing].edges.len(), exit.index());
        self.machine.states[landing].edges.push(Edge::new(Step::Resume(exit), to, None, all));
    }
}
