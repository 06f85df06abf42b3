//! The values pending at each state, and which of them are still needed.
//!
//! The children of unfinished productions form a stack whose shape is known for each state, so
//! each slot of it is a local variable. A slot has a value, and a start: the byte where its match
//! began, or for a tree its first node.

use grammar_core::Symbol;
use grammar_core::ids::IdVec;
use grammar_core::plan::{Edge, Machine, StateId, Step};
use grammar_core::sorted::Set;

use crate::lower::{Bound, Grammar, Reduction};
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
    pub stacks: IdVec<StateId, Vec<Symbol>>,
    pub live: IdVec<StateId, Set<Use>>,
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
                action.bindings.iter().filter_map(child).collect()
            }
            Reduction::Forward(index, _) => vec![*index],
            Reduction::Tuple(indices, _) => indices.clone(),
            Reduction::Present | Reduction::NewList | Reduction::Reverse => (0..arity).collect(),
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
    pub fn new(grammar: &Grammar, machine: &Machine) -> Self {
        let count = machine.states.len();
        let mut slots = Self {
            stacks: IdVec::filled(count, Vec::new()),
            live: IdVec::filled(count, Set::new()),
        };
        // A state is numbered after the first that leads to it.
        for (from, edge) in machine.edges().filter(|(from, edge)| edge.to > *from) {
            let mut stack = slots.stacks[from].clone();
            match edge.step {
                Step::Token(terminal) => stack.push(Symbol::Terminal(terminal)),
                Step::Call(callee) => stack.push(Symbol::Rule(machine.functions[callee].origin)),
                Step::Reduce(production) => {
                    stack.truncate(stack.len() - grammar.spec.arity(production));
                    stack.push(Symbol::Rule(grammar.spec.productions[production].rule));
                }
                Step::Sink(count) => {
                    let below = stack.len() - count - 1;
                    stack[below..].rotate_left(1);
                }
                Step::Pass | Step::Avoid(_) | Step::Test(_) | Step::Return(_) | Step::Resume(_) => {
                }
            }
            slots.stacks[edge.to] = stack;
        }
        let mut again = true;
        while std::mem::take(&mut again) {
            for (id, state) in machine.states.iter().rev() {
                for edge in &state.edges {
                    for needed in slots.needed_before(grammar, id, edge) {
                        let is_unit = matches!(needed, Use::Value(slot) if grammar.type_of(slots.stacks[id][slot]).is_unit());
                        again |= !is_unit && slots.live[id].insert(needed);
                    }
                }
            }
        }
        slots
    }

    fn needed_before(&self, grammar: &Grammar, from: StateId, edge: &Edge) -> Vec<Use> {
        let (depth, after) = (self.stacks[from].len(), &self.live[edge.to]);
        let below = |base: usize| after.iter().copied().filter(move |needed| needed.slot() < base);
        match edge.step {
            Step::Return(_) => vec![Use::Value(0)],
            Step::Token(_)
            | Step::Call(_)
            | Step::Pass
            | Step::Avoid(_)
            | Step::Test(_)
            | Step::Resume(_) => below(depth).collect(),
            Step::Reduce(production) => {
                let (arity, reduction) =
                    (grammar.spec.arity(production), &grammar.reductions[production]);
                let base = depth - arity;
                let mut needed: Vec<Use> = below(base).collect();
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
                    .collect()
            }
        }
    }
}
