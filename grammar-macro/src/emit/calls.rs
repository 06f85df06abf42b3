//! How functions call one another.
//!
//! Functions that can end in calls of one another are right-recursive. Each such group is written
//! as one Rust function, in which those calls are jumps that leave an entry on the heap.
//!
//! Without optimisation a large function has a large frame, and few of them would fit in the stack
//! limit. So a large group takes in all the functions that it shares a cycle with, and every call
//! among them is a jump, unless the whole would be too large to optimise.

use grammar_core::graph::{Components, Graph, reachable, reversed};
use grammar_core::ids::IdVec;
use grammar_core::plan::{Edge, FunctionId, Machine, State, StateId, Step};
use grammar_core::sorted::Set;

/// The most calls in a row that go without a check of the stack.
const LONGEST_UNCHECKED: usize = 8;

/// The most places that take a token in all the copies of an inlined function.
const MOST_COPIED_TOKENS: usize = 60;

/// A right-recursive group with more edges than this is large.
const MOST_EDGES_PER_FRAME: usize = 150;
/// A cycle with more edges than this would take the optimiser minutes as one function.
const MOST_EDGES_JOINED: usize = 800;

pub struct Calls<'a> {
    machine: &'a Machine,
    pub groups: Components<FunctionId>,
    /// Whether the function is in a large group.
    is_flat: IdVec<FunctionId, bool>,
    /// Whether the function is called on the stack, by the user or by another.
    pub is_called: IdVec<FunctionId, bool>,
    /// Whether the fallback may be asked during a call, and so must be told of it.
    pub may_fall_back: IdVec<FunctionId, bool>,
    /// Whether the group that this function is first of checks the stack.
    pub checks_stack: IdVec<FunctionId, bool>,
    /// Whether that group is worth writing in place of its calls, in an optimised build.
    pub is_inlined: IdVec<FunctionId, bool>,
}

impl<'a> Calls<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let count = machine.functions.len();
        let askers = machine.states.values().filter(|state| state.choice.uses_fallback());
        let is_flat = flat_functions(machine);
        let can_jump = |from: StateId, edge: &Edge| {
            is_flat[machine.states[from].function] || is_at_edge(machine, from, edge)
        };
        let mut calls = Self {
            machine,
            groups: Components::new(&machine.calls(can_jump)),
            is_flat,
            is_called: IdVec::filled(count, false),
            may_fall_back: reachable(
                &reversed(&machine.calls(|_, _| true)),
                askers.map(|state| state.function),
            ),
            checks_stack: IdVec::filled(count, false),
            is_inlined: IdVec::filled(count, false),
        };
        let mut on_stack: Graph<FunctionId> = IdVec::filled(count, Vec::new());
        for (from, edge) in machine.edges() {
            if let (Step::Call(callee), false) = (&edge.step, calls.is_jump(from, edge)) {
                calls.is_called[*callee] = true;
                on_stack[calls.first_of(machine.states[from].function)]
                    .push(calls.first_of(*callee));
            }
        }
        machine.entries.iter().for_each(|&entry| calls.is_called[entry] = true);

        calls.place_checks(&on_stack);
        calls.choose_inlined(&on_stack);
        calls
    }

    /// Every cycle of calls gets a check. Functions with a loop keep theirs by preference, since
    /// one call of them covers many tokens.
    fn place_checks(&mut self, on_stack: &Graph<FunctionId>) {
        let parts = Components::new(on_stack);
        let mut loops: IdVec<FunctionId, bool> = IdVec::filled(on_stack.len(), false);
        let steps = |state: &State| {
            state.edges.iter().filter(|edge| !edge.step.is_return()).map(|edge| edge.to).collect()
        };
        for cycle in Components::new(&self.machine.states.values().map(steps).collect()).cycles() {
            loops[self.first_of(self.machine.states[cycle[0]].function)] = true;
        }
        self.checks_stack = parts.on_cycle.clone();
        let candidates = on_stack.ids().rev().filter(|&id| parts.on_cycle[id]);
        let (last, first): (Vec<_>, Vec<_>) = candidates.partition(|&id| loops[id]);
        for candidate in [first, last].concat() {
            let (mut todo, mut seen) = (on_stack[candidate].clone(), Set::new());
            while let Some(callee) =
                todo.pop_if(|callee| *callee != candidate && seen.len() < LONGEST_UNCHECKED)
            {
                if !self.checks_stack[callee]
                    && parts.share_cycle(candidate, callee)
                    && seen.insert(callee)
                {
                    todo.extend(&on_stack[callee]);
                }
            }
            self.checks_stack[candidate] = !todo.is_empty();
        }
        let mut unchecked: IdVec<FunctionId, usize> = IdVec::filled(on_stack.len(), 0);
        for caller in parts.members.iter().rev().flatten().copied() {
            self.checks_stack[caller] |= unchecked[caller] >= LONGEST_UNCHECKED;
            let run = if self.checks_stack[caller] { 1 } else { unchecked[caller] + 1 };
            on_stack[caller]
                .iter()
                .for_each(|&callee| unchecked[callee] = unchecked[callee].max(run));
        }
    }

    /// Small functions are inlined as long as their copies stay small together.
    fn choose_inlined(&mut self, on_stack: &Graph<FunctionId>) {
        let mut size: IdVec<FunctionId, usize> = IdVec::filled(on_stack.len(), 0);
        for (from, _) in
            self.machine.edges().filter(|(_, edge)| matches!(edge.step, Step::Token(_)))
        {
            size[self.first_of(self.machine.states[from].function)] += 1;
        }
        let callers = reversed(on_stack);
        let unchecked = |callees: &Vec<FunctionId>| {
            callees.iter().copied().filter(|&id| !self.checks_stack[id]).collect()
        };
        for function in Components::new(&on_stack.values().map(unchecked).collect())
            .members
            .into_iter()
            .flatten()
        {
            size[function] += on_stack[function]
                .iter()
                .filter(|&&id| self.is_inlined[id])
                .map(|&id| size[id])
                .sum::<usize>();
            self.is_inlined[function] = !self.checks_stack[function]
                && size[function] * callers[function].len() <= MOST_COPIED_TOKENS;
        }
    }

    fn first_of(&self, function: FunctionId) -> FunctionId {
        self.groups.members[self.groups.of[function]][0]
    }

    pub fn is_jump(&self, from: StateId, edge: &Edge) -> bool {
        let caller = self.machine.states[from].function;
        matches!(edge.step, Step::Call(callee) if self.groups.share_cycle(caller, callee))
            && (self.is_flat[caller] || is_at_edge(self.machine, from, edge))
    }

    /// Whether a jump that comes back to `state` is nesting, and so counts against the stack limit.
    pub fn is_nesting(&self, state: StateId) -> bool {
        let state = &self.machine.states[state];
        !state.can_return && !self.machine.functions[state.function].is_left_recursive
    }
}

/// The functions that share a cycle with a large right-recursive group.
fn flat_functions(machine: &Machine) -> IdVec<FunctionId, bool> {
    let groups = Components::new(&machine.calls(|from, edge| is_at_edge(machine, from, edge)));
    let cycles = Components::new(&machine.calls(|_, _| true));
    let (mut edges, mut is_flat) =
        (vec![0; groups.members.len()], vec![false; cycles.members.len()]);
    for state in machine.states.values().filter(|state| groups.on_cycle[state.function]) {
        edges[groups.of[state.function]] += state.edges.len();
        is_flat[cycles.of[state.function]] |=
            edges[groups.of[state.function]] > MOST_EDGES_PER_FRAME;
    }
    let mut size = vec![0; cycles.members.len()];
    machine.states.values().for_each(|state| size[cycles.of[state.function]] += state.edges.len());
    cycles.of.values().map(|&cycle| is_flat[cycle] && size[cycle] <= MOST_EDGES_JOINED).collect()
}

/// Whether the call can end its function, or is a left recursion that was kept.
fn is_at_edge(machine: &Machine, from: StateId, edge: &Edge) -> bool {
    machine.states[edge.to].can_return || machine.starts_left_recursion(from)
}
