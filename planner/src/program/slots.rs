//! The values pending at each state, and which of them are still needed.
//!
//! The children of unfinished productions form a stack whose shape is known for each state, so each
//! slot of it is a variable or two: one for its value, and one for its start.
//!
//! In `l:sum "+" r:NUM { l + r }`, the values of slots 0 and 2 are needed before the reduction. If the
//! action can fail, so is the start of slot 0, for the error's span.

use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Set};

use super::source::{Effect, Source};
use crate::machine::{Edge, ExitId, Function, FunctionId, StateId, Step};

/// For each exit of each function, the slots whose values it returns.
pub type Returned = IdVec<FunctionId, IdVec<ExitId, Set<usize>>>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    Value(usize),
    Start(usize),
}

impl Use {
    pub fn slot(self) -> usize {
        let (Use::Value(slot) | Use::Start(slot)) = self;
        slot
    }

    /// What this was before the value at `base` sank to the slot `top`. All that moved start together.
    pub fn before_sink(self, base: usize, top: usize) -> Self {
        match self {
            _ if self.slot() < base => self,
            Use::Value(slot) => Use::Value(if slot == top { base } else { slot + 1 }),
            Use::Start(_) => Use::Start(base),
        }
    }
}

pub(super) struct Slots {
    /// No value of the type `()` is among these, or among those returned.
    pub live: IdVec<StateId, Set<Use>>,
    pub returned: Returned,
}

impl Slots {
    pub fn new(source: &Source) -> Self {
        let machine = source.machine;
        // The function of a rule returns its value in any case, since the user may call it.
        let at_first = |function: &Function| {
            let value = |symbols: &Vec<_>| {
                let is_typed = !function.is_merged && (source.type_of)(symbols[0]).is_some();
                Set::from_iter(is_typed.then_some(0))
            };
            function.exits.values().map(value).collect()
        };
        let mut slots = Self {
            live: IdVec::filled(machine.states.len(), Set::new()),
            returned: machine.functions.values().map(at_first).collect(),
        };
        // The sets only grow. Needs flow backwards, and most edges lead to a later state.
        let mut again = true;
        while std::mem::take(&mut again) {
            for (id, state) in machine.states.iter().rev() {
                let is_unit = |slot: usize| (source.type_of)(state.stack[slot]).is_none();
                for edge in &state.edges {
                    again |= slots.note_returned(source, id, edge);
                    for needed in slots.needed_before(source, id, edge) {
                        again |= !matches!(needed, Use::Value(slot) if is_unit(slot))
                            && slots.live[id].insert(needed);
                    }
                }
            }
        }
        slots
    }

    /// Has the callee of `edge` return what is needed after it, and tells whether that is new.
    fn note_returned(&mut self, source: &Source, from: StateId, edge: &Edge) -> bool {
        let (Step::Call(callee), machine) = (&edge.step, source.machine) else { return false };
        let (depth, mut grew) = (machine.states[from].stack.len(), false);
        for exit in machine.functions[*callee].exits.ids() {
            for &needed in self.live[machine.resume(edge.to, exit)].iter() {
                match needed {
                    Use::Value(slot) if slot >= depth => {
                        grew |= self.returned[*callee][exit].insert(slot - depth)
                    }
                    Use::Value(_) => {}
                    Use::Start(slot) => {
                        debug_assert!(slot <= depth, "a goal ends before one reduction of it all")
                    }
                }
            }
        }
        grew
    }

    fn needed_before(&self, source: &Source, from: StateId, edge: &Edge) -> Vec<Use> {
        let (state, after) = (&source.machine.states[from], &self.live[edge.to]);
        let depth = state.stack.len();
        let below = |base: usize| after.iter().copied().filter(|it| it.slot() < base).collect_vec();
        let mut needed;
        match edge.step {
            Step::Return(exit) => {
                needed = self.returned[state.function][exit]
                    .iter()
                    .map(|&it| Use::Value(it))
                    .collect_vec();
            }
            Step::Token(_) | Step::Call(_) | Step::Pass | Step::Avoid(_) | Step::Test(_) => {
                needed = below(depth);
            }
            // The start of a call is noted before it, and so is live at its landing.
            Step::Resume(_) => {
                needed = below(depth);
                needed.extend(Some(Use::Start(depth)).filter(|start| after.contains(start)));
            }
            Step::Reduce(production) => {
                let (arity, build) = (source.spec.arity(production), &source.builds[production]);
                let base = depth - arity;
                needed = below(base);
                if build.effect == Effect::Action || after.contains(&Use::Value(base)) {
                    build.reads.iter().for_each(|child| needed.push(Use::Value(base + child)));
                }
                let needs_start = build.needs_span || after.contains(&Use::Start(base));
                needed.extend((arity > 0 && needs_start).then_some(Use::Start(base)));
            }
            Step::Sink(count) => {
                let base = depth - count - 1;
                needed = after.iter().map(|it| it.before_sink(base, depth - 1)).collect_vec();
                if source.builds_tree {
                    needed.extend([Use::Start(base), Use::Start(base + 1)]);
                }
            }
        }
        needed
    }
}
