//! The shortest ways through a machine, from which the search builds its sentences.

use crate::machine::{Edge, FunctionId, Machine, StateId, Step};
use grammar_core::TerminalId;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;

/// Longer than any sentence worth showing, and safe to add up.
pub(super) const FAR: usize = 1 << 20;

#[derive(Clone, Copy)]
pub(super) struct Way<T> {
    pub tokens: usize,
    pub by: Option<T>,
}

impl<T> Way<T> {
    const NONE: Self = Self { tokens: FAR, by: None };

    fn offer(&mut self, tokens: usize, by: T) -> bool {
        let is_better = tokens < self.tokens;
        if is_better {
            *self = Self { tokens, by: Some(by) };
        }
        is_better
    }
}

pub(super) struct Distances<'a> {
    machine: &'a Machine,
    /// From a state to its function's return, and the first edge of that way.
    pub onward: IdVec<StateId, Way<&'a Edge>>,
    /// From a function's start to a state, and the last edge of that way.
    pub behind: IdVec<StateId, Way<(StateId, &'a Edge)>>,
    /// The rest of a sentence around a function, and the call that leads to it.
    pub around: IdVec<FunctionId, Way<(StateId, &'a Edge)>>,
}

impl<'a> Distances<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let mut found = Self {
            machine,
            onward: IdVec::filled(machine.states.len(), Way::NONE),
            behind: IdVec::filled(machine.states.len(), Way::NONE),
            around: IdVec::filled(machine.functions.len(), Way::NONE),
        };
        let edges = machine.edges().collect_vec();
        let mut again = true;
        while std::mem::take(&mut again) {
            for &(from, edge) in edges.iter().rev() {
                let then = if edge.step.is_return() { 0 } else { found.onward[edge.to].tokens };
                let tokens = found.length(edge) + then;
                again |= found.onward[from].offer(tokens, edge);
            }
        }
        machine.functions.values().for_each(|function| found.behind[function.start].tokens = 0);
        machine.entries.iter().for_each(|&entry| found.around[entry].tokens = 0);
        again = true;
        while std::mem::take(&mut again) {
            for &(from, edge) in &edges {
                let before = found.behind[from].tokens;
                let tokens = before + found.length(edge);
                again |= found.behind[edge.to].offer(tokens, (from, edge));
                if let Step::Call(callee) = edge.step {
                    let outside = found.around[machine.states[from].function].tokens;
                    again |= found.around[callee]
                        .offer(outside + before + found.onward[edge.to].tokens, (from, edge));
                }
            }
        }
        found
    }

    pub fn length(&self, edge: &Edge) -> usize {
        match edge.step {
            Step::Token(_) => 1,
            // A test may fail in the sentence, so a way round it is worth a few tokens.
            Step::Test(_) => 3,
            Step::Call(callee) => self.onward[self.machine.functions[callee].start].tokens,
            _ => 0,
        }
    }

    /// The tokens that finish each of `stack`'s functions, the last first.
    pub fn finish(&self, mut stack: Vec<StateId>) -> Vec<TerminalId> {
        let mut tokens = Vec::new();
        while let Some(state) = stack.pop() {
            if let Some(edge) = self.onward[state].by.filter(|_| self.onward[state].tokens > 0) {
                stack.push(edge.to);
                match edge.step {
                    Step::Token(token) => tokens.push(token),
                    Step::Call(callee) => stack.push(self.machine.functions[callee].start),
                    _ => {}
                }
            }
        }
        tokens
    }

    /// The tokens that lead from the start of the state's function to it.
    pub fn approach(&self, mut state: StateId) -> Vec<TerminalId> {
        let mut pieces = Vec::new();
        while let Some((from, edge)) = self.behind[state].by {
            pieces.push(match edge.step {
                Step::Token(token) => vec![token],
                Step::Call(callee) => self.finish(vec![self.machine.functions[callee].start]),
                _ => Vec::new(),
            });
            state = from;
        }
        pieces.into_iter().rev().flatten().collect_vec()
    }
}
