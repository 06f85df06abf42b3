//! How functions call one another.
//!
//! Functions that can end in calls of one another are right-recursive. Each such group is written
//! as one Rust function, in which those calls are jumps that leave an entry on the heap.

use grammar_core::graph::{Components, Graph, reachable, reversed};
use grammar_core::ids::IdVec;
use grammar_core::plan::{Edge, FunctionId, Machine, StateId, Step};

/// The most calls in a row that go without a check of the stack.
const LONGEST_UNCHECKED: usize = 8;

pub struct Calls<'a> {
    machine: &'a Machine,
    pub groups: Components<FunctionId>,
    /// Whether the function is called on the stack, by the user or by another.
    pub is_called: IdVec<FunctionId, bool>,
    /// Whether the fallback may be asked during a call, and so must be told of it.
    pub may_fall_back: IdVec<FunctionId, bool>,
    /// Whether the group that this function is first of checks the stack.
    pub checks_stack: IdVec<FunctionId, bool>,
}

impl<'a> Calls<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let count = machine.functions.len();
        let askers = machine
            .states
            .values()
            .filter(|state| state.choice.uses_fallback());
        let mut calls = Self {
            machine,
            groups: Components::new(&machine.calls(|edge| machine.states[edge.to].can_return)),
            is_called: IdVec::filled(count, false),
            may_fall_back: reachable(
                &reversed(&machine.calls(|_| true)),
                askers.map(|state| state.function),
            ),
            checks_stack: IdVec::filled(count, false),
        };
        let mut on_stack: Graph<FunctionId> = IdVec::filled(count, Vec::new());
        for (from, edge) in machine.edges() {
            if let (Step::Call(callee), false) = (&edge.step, calls.is_jump(from, edge)) {
                calls.is_called[*callee] = true;
                on_stack[calls.first_of(machine.states[from].function)]
                    .push(calls.first_of(*callee));
            }
        }
        machine
            .entries
            .iter()
            .for_each(|&entry| calls.is_called[entry] = true);

        // Every cycle has a call of a function that is no later than its caller.
        let mut unchecked: IdVec<FunctionId, usize> = IdVec::filled(count, 0);
        let parts = Components::new(&on_stack);
        for caller in parts.members.iter().rev().flatten().copied() {
            calls.checks_stack[caller] |= unchecked[caller] >= LONGEST_UNCHECKED;
            let run = if calls.checks_stack[caller] {
                1
            } else {
                unchecked[caller] + 1
            };
            for &callee in &on_stack[caller] {
                calls.checks_stack[callee] |= callee <= caller && parts.share_cycle(caller, callee);
                unchecked[callee] = unchecked[callee].max(run);
            }
        }
        calls
    }

    fn first_of(&self, function: FunctionId) -> FunctionId {
        self.groups.members[self.groups.of[function]][0]
    }

    pub fn is_jump(&self, from: StateId, edge: &Edge) -> bool {
        let (caller, then) = (
            self.machine.states[from].function,
            &self.machine.states[edge.to],
        );
        matches!(edge.step, Step::Call(callee) if then.can_return && self.groups.share_cycle(caller, callee))
    }
}
