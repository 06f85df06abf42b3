//! Which tokens can come next at each state.

use crate::TerminalSet;
use crate::ids::IdVec;
use crate::plan::machine::{Edge, FunctionId, Machine, StateId, Step};
use crate::plan::spec::END;
use crate::sorted::Set;

/// What lies ahead within one function.
#[derive(Clone, Default)]
pub(in crate::plan) struct Ahead {
    /// The tokens that it can take next.
    pub takes: TerminalSet,
    /// The tokens before which it can return.
    pub leaves: TerminalSet,
}

impl Ahead {
    /// The next tokens, given those that can come after the function.
    pub fn before(&self, after: &TerminalSet) -> TerminalSet {
        let mut tokens = self.leaves.intersection(after);
        tokens.add_all(&self.takes);
        tokens
    }
}

pub(in crate::plan) struct Flow {
    pub ahead: IdVec<StateId, Ahead>,
    pub follow: IdVec<FunctionId, TerminalSet>,
    pub return_points: IdVec<FunctionId, Vec<StateId>>,
    all: TerminalSet,
}

impl Flow {
    /// Computes the sets, and fills in each edge's tokens.
    pub fn new(machine: &mut Machine, all: TerminalSet) -> Self {
        let mut flow = Self {
            ahead: IdVec::filled(machine.states.len(), Ahead::default()),
            follow: IdVec::filled(machine.functions.len(), TerminalSet::default()),
            return_points: machine.return_points(),
            all,
        };
        flow.solve_ahead(machine);
        flow.solve_follow(machine);
        for id in machine.states.ids() {
            let follow = &flow.follow[machine.states[id].function];
            let edges = machine.states[id].edges.iter();
            let open: Vec<_> =
                edges.map(|edge| flow.unguarded(machine, edge).before(follow)).collect();

            // A wrong token must not be sent round a left recursion for ever.
            if machine.starts_left_recursion(id) {
                machine.states[id].forbidden = flow.all.clone();
            }
            let state = &mut machine.states[id];
            state.can_return = !flow.ahead[id].leaves.is_empty();
            for (edge, mut tokens) in state.edges.iter_mut().zip(open) {
                if let Some(guard) = &edge.guard {
                    state.forbidden.add_all(&tokens.intersection(&guard.barred));
                    tokens = tokens.difference(&guard.barred);
                }
                edge.viable = tokens.clone();
                edge.lookahead = tokens;
            }
        }
        flow
    }

    pub fn at_start(&self, machine: &Machine, function: FunctionId) -> &Ahead {
        &self.ahead[machine.functions[function].start]
    }

    fn unguarded(&self, machine: &Machine, edge: &Edge) -> Ahead {
        let then = &self.ahead[edge.to];
        match edge.step {
            Step::Token(token) => {
                Ahead { takes: TerminalSet::from_iter([token]), ..Ahead::default() }
            }
            Step::Return(_) => Ahead { leaves: self.all.clone(), ..Ahead::default() },
            Step::Call(callee) => match self.at_start(machine, callee) {
                callee if callee.leaves.is_empty() => callee.clone(),
                callee => Ahead {
                    takes: callee.before(&then.takes),
                    leaves: callee.leaves.intersection(&then.leaves),
                },
            },
            _ => then.clone(),
        }
    }

    fn solve_ahead(&mut self, machine: &Machine) {
        let mut readers: IdVec<StateId, Vec<StateId>> =
            IdVec::filled(machine.states.len(), Vec::new());
        for (from, edge) in machine.edges() {
            readers[edge.to].push(from);
            if let Step::Call(callee) = edge.step {
                readers[machine.functions[callee].start].push(from);
            }
        }
        // Sweeping backwards finds most of what a state reads already done.
        let mut stale: IdVec<StateId, bool> = IdVec::filled(machine.states.len(), true);
        let mut again = true;
        while std::mem::take(&mut again) {
            for id in machine.states.ids().rev() {
                if !std::mem::take(&mut stale[id]) {
                    continue;
                }
                let mut grew = false;
                for edge in &machine.states[id].edges {
                    let mut ahead = self.unguarded(machine, edge);
                    if let Some(guard) = &edge.guard {
                        ahead.takes = ahead.takes.difference(&guard.barred);
                        ahead.leaves = ahead.leaves.difference(&guard.barred);
                    }
                    grew |= self.ahead[id].takes.add_all(&ahead.takes);
                    grew |= self.ahead[id].leaves.add_all(&ahead.leaves);
                }
                if grew {
                    again = true;
                    readers[id].iter().for_each(|&reader| stale[reader] = true);
                }
            }
        }
    }

    fn solve_follow(&mut self, machine: &Machine) {
        let mut last_calls: IdVec<FunctionId, Vec<_>> =
            IdVec::filled(machine.functions.len(), Vec::new());
        for (callee, points) in self.return_points.iter() {
            for &point in points {
                self.follow[callee].add_all(&self.ahead[point].takes);
                if !self.ahead[point].leaves.is_empty() {
                    last_calls[machine.states[point].function].push((callee, point));
                }
            }
        }
        for &entry in &machine.entries {
            self.follow[entry].insert(END);
        }
        let mut stale: Set<FunctionId> = machine.functions.ids().collect();
        while !stale.is_empty() {
            for caller in std::mem::take(&mut stale) {
                for &(callee, point) in &last_calls[caller] {
                    let tokens = self.ahead[point].leaves.intersection(&self.follow[caller]);
                    if self.follow[callee].add_all(&tokens) {
                        stale.insert(callee);
                    }
                }
            }
        }
    }
}
