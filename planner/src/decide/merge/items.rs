//! Items: the places in the unmerged machine that one merged state stands for.

use crate::machine::next::NextTokens;
use crate::machine::{Edge, EdgeId, FIRST_EXIT, FunctionId, Guard, Machine, State, StateId, Step};
use crate::spec::Spec;
use grammar_core::ids::IdVec;
use grammar_core::{Symbol, TerminalSet};

/// A state of the unmerged machine, with all its edges or just one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Position {
    pub state: StateId,
    pub only: Option<usize>,
}

/// What a function parses: everything from `from` on, up to a step that needs a value from before
/// there. That step, or the return, is left to the caller. In `"if" • s "else" s {if.2}`, the goal
/// is `s "else" s`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Goal {
    pub from: Position,
    pub guard: Option<Guard>,
    /// First tokens with which the caller parses the same thing by another edge.
    pub elsewhere: TerminalSet,
}

impl Goal {
    /// Whether it is a whole rule, and not the rest of a production.
    pub fn is_whole(&self) -> bool {
        self.from.only.is_none()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Item {
    /// An index into the function's goals.
    pub goal: usize,
    /// Where the calls that were opened return to, the innermost last.
    pub opened: Vec<StateId>,
    pub at: Position,
}

/// An item with one edge, which it is about to take.
#[derive(Clone)]
pub(super) struct Prospect {
    pub item: Item,
    /// The edge's guard, and those of the calls and returns that led to it.
    pub guard: Option<Guard>,
    pub lookahead: TerminalSet,
}

impl Prospect {
    pub fn edge(&self) -> EdgeId {
        EdgeId {
            state: self.item.at.state,
            index: self.item.at.only.expect("a prospect has one edge"),
        }
    }
}

/// The unmerged machine, with a *stub* for each function: two states that call it and return. The
/// goal "one call of `f`" starts at the stub, so that all the callers which need it share it.
pub(super) struct Unmerged<'a> {
    pub spec: &'a Spec,
    pub machine: Machine,
    pub stubs: IdVec<FunctionId, StateId>,
    pub all: TerminalSet,
}

impl<'a> Unmerged<'a> {
    pub fn new(spec: &'a Spec, original: &Machine) -> (Self, NextTokens) {
        let (mut machine, all): (_, TerminalSet) =
            (original.clone(), spec.grammar.terminals().collect());
        let stub = |id: FunctionId| {
            let (rule, end) = (original.functions[id].origin, StateId::new(machine.states.len()));
            let state =
                |step: Step| State::new(id, rule, vec![Edge::new(step, end, None, all.clone())]);
            let stack = vec![Symbol::Rule(rule)];
            machine.states.push(State { stack, ..state(Step::Return(FIRST_EXIT)) });
            machine.states.push(state(Step::Call(id)))
        };
        let stubs = original.functions.ids().map(stub).collect();
        let next = NextTokens::new(&mut machine, all.clone());
        (Self { spec, machine, stubs, all }, next)
    }

    pub fn edge(&self, next: &Prospect) -> &Edge {
        self.machine.edge(next.edge())
    }

    /// Adds the prospects of `item`. A return from an opened call is no prospect: those after it are.
    pub fn close(&self, item: &Item, via: Option<&Prospect>, prospects: &mut Vec<Prospect>) {
        for (index, edge) in self.machine.states[item.at.state].edges.iter().enumerate() {
            let lookahead = match via {
                _ if item.at.only.is_some_and(|only| only != index) => continue,
                Some(via) => via.lookahead.intersection(&edge.lookahead),
                None => edge.lookahead.clone(),
            };
            if lookahead.is_empty() {
                continue;
            }
            let mut item = item.clone();
            item.at.only = Some(index);
            let guard = both_guards(via.and_then(|via| via.guard.as_ref()), edge);
            let next = Prospect { item, guard, lookahead };
            match next.item.opened.split_last() {
                Some((&state, opened)) if edge.step.is_return() => {
                    let caller =
                        Item { goal: next.item.goal, opened: opened.into(), at: all(state) };
                    self.close(&caller, Some(&next), prospects);
                }
                _ => prospects.push(next),
            }
        }
    }

    /// Adds the prospects with which `goal` begins, as the goal of that index.
    pub fn begin(&self, index: usize, goal: &Goal, prospects: &mut Vec<Prospect>) {
        let item = Item { goal: index, opened: Vec::new(), at: goal.from };
        let mut lookahead = self.all.difference(&goal.elsewhere);
        if let Some(guard) = &goal.guard {
            lookahead = lookahead.difference(&guard.barred);
        }
        self.close(
            &item.clone(),
            Some(&Prospect { item, guard: goal.guard.clone(), lookahead }),
            prospects,
        );
    }

    /// Adds the prospects with which the callee of `call` begins.
    pub fn open(&self, call: &Prospect, callee: FunctionId, prospects: &mut Vec<Prospect>) {
        let mut item = call.item.clone();
        item.opened.push(self.edge(call).to);
        item.at = all(self.machine.functions[callee].start);
        self.close(&item, Some(call), prospects);
    }

    /// The item that `next` leads to. Returns that nothing can prevent are made at once, so that
    /// equal items look equal.
    pub fn advance(&self, next: &Prospect) -> Item {
        let mut item = Item { at: all(self.edge(next).to), ..next.item.clone() };
        while self.machine.states[item.at.state].only_edge().is_some_and(|it| it.step.is_return())
            && let Some(state) = item.opened.pop()
        {
            item.at = all(state);
        }
        item
    }

    /// The values that `state` holds above those that were there at `from`.
    pub fn values_since(&self, from: StateId, state: StateId) -> &[Symbol] {
        &self.machine.states[state].stack[self.machine.states[from].stack.len()..]
    }

    /// Whether a goal that began at `from` ends before `step`, which is an edge's of `state`.
    pub fn ends_goal(&self, from: StateId, state: StateId, step: &Step) -> bool {
        match *step {
            Step::Return(_) => true,
            Step::Reduce(production) => {
                self.spec.arity(production) > self.values_since(from, state).len()
            }
            Step::Sink(count) => count + 1 > self.values_since(from, state).len(),
            _ => false,
        }
    }
}

pub(super) fn all(state: StateId) -> Position {
    Position { state, only: None }
}

/// The edge's own guard, and as much of `outer` as concerns it. A token needs none: its prospect is
/// dropped if it is barred.
fn both_guards(outer: Option<&Guard>, edge: &Edge) -> Option<Guard> {
    if matches!(edge.step, Step::Token(_)) {
        return None;
    }
    let Some(outer) = outer.filter(|outer| outer.barred.overlaps(&edge.viable)) else {
        return edge.guard.clone();
    };
    let mut guard = edge.guard.clone().unwrap_or_default();
    guard.barred.add_all(&outer.barred.intersection(&edge.viable));
    guard.carried.add_all(&outer.carried.intersection(&edge.viable));
    guard.binding |= outer.binding;
    Some(guard)
}
