//! The values pending at each state, and which of them are still needed.
//!
//! The children of unfinished productions form a stack whose shape is known for each state, so
//! each slot of it is a local variable. A slot has a value, and a start: the byte where its match
//! began, or for a tree its first node.

use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use leftward_planner::{Edge, ExitId, Function, FunctionId, Machine, StateId, Step};

use crate::lower::{Bound, Lowered, Reduction};
use crate::syntax::Mode;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    Value(usize),
    Start(usize),
}

impl Use {
    pub fn slot(self) -> usize {
        let (Use::Value(slot) | Use::Start(slot)) = self;
        slot
    }
}

pub struct Slots {
    pub live: IdVec<StateId, Set<Use>>,
    /// For each exit, the slots whose values some caller needs.
    pub returned: IdVec<FunctionId, IdVec<ExitId, Set<usize>>>,
}

impl Reduction<'_> {
    /// The children whose values it reads, out of `arity`.
    pub fn reads(&self, arity: usize) -> Vec<usize> {
        match self {
            Reduction::Nothing | Reduction::Node(_) | Reduction::Text(_) | Reduction::Absent => {
                Vec::new()
            }
            Reduction::Action(action) => {
                let child = |&(_, bound)| {
                    if let Bound::Child(index) = bound { Some(index) } else { None }
                };
                action.bindings.iter().filter_map(child).collect_vec()
            }
            Reduction::Forward(index, _) => vec![*index],
            Reduction::Tuple(indices, _) => indices.clone(),
            Reduction::Present | Reduction::NewList | Reduction::Reverse => {
                (0..arity).collect_vec()
            }
            Reduction::Push { list, item } => vec![*list, *item],
        }
    }

    pub fn needs_span(&self) -> bool {
        match self {
            Reduction::Node(_) | Reduction::Text(_) => true,
            Reduction::Action(action) => {
                action.can_fail || action.bindings.iter().any(|&(_, bound)| bound == Bound::Span)
            }
            _ => false,
        }
    }
}

impl Slots {
    pub fn new(grammar: &Lowered, machine: &Machine) -> Self {
        // The function of a rule returns its value in any case, since the user may call it.
        let at_first = |function: &Function| {
            let slots = Set::from_iter((!function.is_merged).then_some(0));
            IdVec::filled(function.exits.len(), slots)
        };
        let mut slots = Self {
            live: IdVec::filled(machine.states.len(), Set::new()),
            returned: machine.functions.values().map(at_first).collect(),
        };
        let mut again = true;
        while std::mem::take(&mut again) {
            for (id, state) in machine.states.iter().rev() {
                for edge in &state.edges {
                    again |= slots.note_returned(machine, id, edge);
                    for needed in slots.needed_before(grammar, machine, id, edge) {
                        let is_unit = matches!(needed, Use::Value(slot) if grammar.type_of(state.stack[slot]).is_unit());
                        again |= !is_unit && slots.live[id].insert(needed);
                    }
                }
            }
        }
        slots
    }

    /// Has the callee of `edge` return what is needed after it, and tells whether that is new.
    fn note_returned(&mut self, machine: &Machine, from: StateId, edge: &Edge) -> bool {
        let Step::Call(callee) = edge.step else { return false };
        let (depth, mut grew) = (machine.states[from].stack.len(), false);
        for exit in machine.functions[callee].exits.ids() {
            for &needed in self.live[machine.resume(edge.to, exit)].iter() {
                match needed {
                    Use::Value(slot) if slot >= depth => {
                        grew |= self.returned[callee][exit].insert(slot - depth)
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

    fn needed_before(
        &self,
        grammar: &Lowered,
        machine: &Machine,
        from: StateId,
        edge: &Edge,
    ) -> Vec<Use> {
        let (state, after) = (&machine.states[from], &self.live[edge.to]);
        let depth = state.stack.len();
        let below = |base: usize| after.iter().copied().filter(move |needed| needed.slot() < base);
        match edge.step {
            Step::Return(exit) => self.returned[state.function][exit]
                .iter()
                .map(|&slot| Use::Value(slot))
                .collect_vec(),
            Step::Token(_) | Step::Call(_) | Step::Pass | Step::Avoid(_) | Step::Test(_) => {
                below(depth).collect_vec()
            }
            // The start of a call is noted before it, and so is live at its landing.
            Step::Resume(_) => below(depth)
                .chain(after.iter().copied().filter(|&it| it == Use::Start(depth)))
                .collect_vec(),
            Step::Reduce(production) => {
                let (arity, reduction) =
                    (grammar.spec.arity(production), &grammar.reductions[production]);
                let base = depth - arity;
                let mut needed: Vec<Use> = below(base).collect_vec();
                if matches!(reduction, Reduction::Action(_)) || after.contains(&Use::Value(base)) {
                    needed.extend(
                        reduction.reads(arity).into_iter().map(|child| Use::Value(base + child)),
                    );
                }
                let needs_start = reduction.needs_span() || after.contains(&Use::Start(base));
                needed.extend((arity > 0 && needs_start).then_some(Use::Start(base)));
                needed
            }
            Step::Sink(count) => {
                let base = depth - count - 1;
                let moved = after.iter().map(|&needed| match needed {
                    _ if needed.slot() < base => needed,
                    Use::Value(slot) => Use::Value(if slot == depth - 1 { base } else { slot + 1 }),
                    Use::Start(_) => Use::Start(base),
                });
                let marks = [Use::Start(base), Use::Start(base + 1)];
                moved
                    .chain(marks.into_iter().filter(|_| grammar.module.options.mode == Mode::Tree))
                    .collect_vec()
            }
        }
    }
}
