//! How functions call one another: by a jump, by a plain call, or by a guarded call.
//!
//! Functions that can end in calls of one another are right-recursive. Each such *group* is written
//! as one Rust function, in which those calls are jumps that leave an entry on the heap.
//!
//! A guarded call goes to the table-driven parser when the stack runs short. Every cycle of Rust
//! calls has one, and so has every chain of calls whose frames would be large together.
//!
//! In `list = item "," list | item; item = "x" | "(" list ")"`, the first call of `list` is a jump,
//! the second is guarded, and the call of `item` is plain.
//!
//! A function whose recursive calls all start with [base cases](super::base_cases) is a *bridge*.
//! The guard moves from the calls of a bridge to those that it makes, so that base cases meet none.

use grammar_core::graph::{Components, Graph, reachable, reversed};
use grammar_core::ids::IdVec;
use grammar_core::sorted::Set;
use leftward_planner::{Edge, FunctionId, Machine, StateId, Step};

use super::base_cases::{self, BaseCases};

/// The most edges in a chain of functions with no guard between them, unless one has most of them.
const MOST_UNGUARDED_EDGES: usize = 400;

/// The most places that take a token in all the copies of an inlined function.
const MOST_COPIED_TOKENS: usize = 60;

pub struct Calls<'a> {
    machine: &'a Machine,
    pub groups: Components<FunctionId>,
    cycles: Components<FunctionId>,
    /// Whether the function is called on the stack, by the user or by another.
    pub is_called: IdVec<FunctionId, bool>,
    /// Whether the fallback may be asked during a call, and so must be told of it.
    pub may_fall_back: IdVec<FunctionId, bool>,
    /// The base cases that stand before the function's guard.
    pub base_cases: IdVec<FunctionId, Option<BaseCases>>,
    is_bridge: IdVec<FunctionId, bool>,
    /// The calls from one group to another that end a long chain.
    long_chains: Set<(FunctionId, FunctionId)>,
    /// For each group, the edges in the longest chain of plain calls that starts with it.
    chains: IdVec<FunctionId, usize>,
    /// Whether some call of the function is guarded. If any is, so are those by the user.
    pub has_guard: IdVec<FunctionId, bool>,
    /// Whether the group that this function is first of is worth writing in place of its calls, in
    /// an optimised build.
    pub is_inlined: IdVec<FunctionId, bool>,
}

impl<'a> Calls<'a> {
    pub fn new(machine: &'a Machine, is_small: bool) -> Self {
        let (count, all) = (machine.functions.len(), machine.calls(|_, _| true));
        let askers = machine.states.values().filter(|state| state.choice.uses_fallback());
        let mut calls = Self {
            machine,
            groups: Components::new(&machine.calls(|from, edge| is_at_edge(machine, from, edge))),
            cycles: Components::new(&all),
            is_called: IdVec::filled(count, false),
            may_fall_back: reachable(&reversed(&all), askers.map(|state| state.function)),
            base_cases: IdVec::filled(count, None),
            is_bridge: IdVec::filled(count, false),
            long_chains: Set::new(),
            chains: IdVec::default(),
            has_guard: IdVec::filled(count, false),
            is_inlined: IdVec::filled(count, false),
        };
        // A trace would show a function with base cases being entered twice.
        if is_small && !cfg!(feature = "trace") {
            calls.choose_base_cases();
        }
        calls.cut_long_chains();
        for (from, edge) in machine.edges() {
            if let (Step::Call(callee), false) = (&edge.step, calls.is_jump(from, edge)) {
                calls.is_called[*callee] = true;
                calls.has_guard[*callee] |= calls.is_guarded(from, edge);
            }
        }
        debug_assert!(
            calls.base_cases.iter().all(|(id, cases)| cases.is_none() || calls.has_guard[id]),
            "base cases leave the other cases to a guard"
        );
        calls.choose_inlined();
        let is_long = |&entry: &FunctionId| calls.chain_edges(entry) > MOST_UNGUARDED_EDGES;
        let guards_entries = calls.has_any_guard() || machine.entries.iter().any(is_long);
        for &entry in &machine.entries {
            calls.is_called[entry] = true;
            calls.has_guard[entry] |= guards_entries;
        }
        calls
    }

    pub fn has_any_guard(&self) -> bool {
        self.has_guard.values().any(|&has_guard| has_guard)
    }

    /// The most edges that the functions on the stack can have, from `function` to the next guard.
    pub fn chain_edges(&self, function: FunctionId) -> usize {
        self.chains[self.first_of(function)]
    }

    pub fn is_jump(&self, from: StateId, edge: &Edge) -> bool {
        self.is_within(&self.groups, from, edge) && is_at_edge(self.machine, from, edge)
    }

    /// Whether the edge is a recursive call with more to match after it. Such calls count against
    /// the stack limit.
    pub fn nests(&self, from: StateId, edge: &Edge) -> bool {
        self.is_within(&self.cycles, from, edge) && !is_at_edge(self.machine, from, edge)
    }

    pub fn is_guarded(&self, from: StateId, edge: &Edge) -> bool {
        let caller = self.group_of(from);
        self.is_level(from, edge)
            || matches!(edge.step, Step::Call(callee) if self.long_chains.contains(&(caller, self.first_of(callee))))
    }

    /// Whether the call is guarded because it is recursive.
    pub fn is_level(&self, from: StateId, edge: &Edge) -> bool {
        match edge.step {
            _ if self.is_bridge[self.machine.states[from].function] => {
                self.is_within(&self.cycles, from, edge)
            }
            Step::Call(callee) => self.nests(from, edge) && !self.is_bridge[callee],
            _ => false,
        }
    }

    /// Whether the edge calls a function on a cycle of `parts` with its own.
    fn is_within(&self, parts: &Components<FunctionId>, from: StateId, edge: &Edge) -> bool {
        let caller = self.machine.states[from].function;
        matches!(edge.step, Step::Call(callee) if parts.share_cycle(caller, callee))
    }

    /// The first function of a group stands for all of it.
    fn first_of(&self, function: FunctionId) -> FunctionId {
        self.groups.members[self.groups.of[function]][0]
    }

    fn group_of(&self, state: StateId) -> FunctionId {
        self.first_of(self.machine.states[state].function)
    }

    /// The Rust calls between groups that `counts` accepts.
    fn graph(&self, counts: impl Fn(StateId, &Edge) -> bool) -> Graph<FunctionId> {
        let mut graph: Graph<FunctionId> = IdVec::filled(self.machine.functions.len(), Vec::new());
        for (from, edge) in self.machine.edges() {
            if let Step::Call(callee) = edge.step
                && !self.is_jump(from, edge)
                && counts(from, edge)
            {
                graph[self.group_of(from)].push(self.first_of(callee));
            }
        }
        graph
    }

    /// For each group, how many of its edges `counts` accepts.
    fn sizes(&self, counts: impl Fn(&Step) -> bool) -> IdVec<FunctionId, usize> {
        let mut sizes = IdVec::filled(self.machine.functions.len(), 0);
        for (from, edge) in self.machine.edges() {
            sizes[self.group_of(from)] += usize::from(counts(&edge.step));
        }
        sizes
    }

    /// Keeps the base cases whose copies stay small together, and finds the bridges.
    fn choose_base_cases(&mut self) {
        let recursive = self.machine.calls(|from, edge| self.is_within(&self.cycles, from, edge));
        let nesting = reversed(&self.machine.calls(|from, edge| self.nests(from, edge)));
        let callers = reversed(&recursive);
        for (function, cases) in base_cases::find(self.machine).iter() {
            self.base_cases[function] = cases.clone().filter(|cases| {
                !nesting[function].is_empty()
                    && cases.tokens * callers[function].len() <= MOST_COPIED_TOKENS
            });
        }
        for (function, callees) in recursive.iter() {
            self.is_bridge[function] = !nesting[function].is_empty()
                && !self.groups.on_cycle[function]
                && self.base_cases[function].is_none()
                && callees.iter().all(|&callee| self.base_cases[callee].is_some());
        }
    }

    /// Works from the callees up, so that small functions, which are called most, get no guard.
    fn cut_long_chains(&mut self) {
        let plain = self.graph(|from, edge| !self.is_level(from, edge));
        let order = Components::new(&plain);
        debug_assert!(order.cycles().next().is_none(), "every cycle of Rust calls nests");
        let mut chain = self.sizes(|_| true);
        // Base cases run before their guard, so the caller's must make room for them.
        for (caller, callees) in self.machine.calls(|from, edge| self.is_level(from, edge)).iter() {
            let cases = callees.iter().filter_map(|&callee| self.base_cases[callee].as_ref());
            chain[self.first_of(caller)] += cases.map(|it| it.states.len()).max().unwrap_or(0);
        }
        for caller in order.members.into_iter().flatten() {
            let own = chain[caller];
            for &callee in &plain[caller] {
                // A guard saves nothing if the caller is the large part.
                if own + chain[callee] > MOST_UNGUARDED_EDGES
                    && chain[callee] > MOST_UNGUARDED_EDGES / 4
                {
                    self.long_chains.insert((caller, callee));
                } else {
                    chain[caller] = chain[caller].max(own + chain[callee]);
                }
            }
        }
        self.chains = chain;
    }

    /// Small functions are inlined as long as their copies stay small together.
    fn choose_inlined(&mut self) {
        let mut is_guarded: IdVec<FunctionId, bool> = IdVec::filled(self.has_guard.len(), false);
        for (function, &has_guard) in self.has_guard.iter() {
            is_guarded[self.first_of(function)] |= has_guard;
        }
        let plain = self.graph(|from, edge| !self.is_guarded(from, edge));
        let callers = reversed(&plain);
        let mut size = self.sizes(|step| matches!(step, Step::Token(_)));
        for function in Components::new(&plain).members.into_iter().flatten() {
            let inlined = plain[function].iter().filter(|&&callee| self.is_inlined[callee]);
            size[function] += inlined.map(|&callee| size[callee]).sum::<usize>();
            self.is_inlined[function] = !is_guarded[function]
                && size[function] * callers[function].len() <= MOST_COPIED_TOKENS;
        }
    }
}

/// Whether the call can end its function, or is a left recursion that was kept.
fn is_at_edge(machine: &Machine, from: StateId, edge: &Edge) -> bool {
    machine.states[edge.to].can_return || machine.starts_left_recursion(from)
}
