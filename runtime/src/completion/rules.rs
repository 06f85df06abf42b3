//! The rules that could begin at a place, and those that are open there.
//!
//! Takes the parses that have reached the place, by tables with a function for each rule, and the
//! tokens that could come next. For `call = ID "(" e ** "," ")"` after `f(`, an `e` could begin, and a
//! `call` is open. After `f(x)` that call is no longer open, since it can take no more.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::Completer;
use crate::engine::{ACCEPTING, CallStack, Cursor, FrameId, Gap, RETURNING, Source};
use crate::tables::{EdgeIndex, Instruction, StateIndex};

pub(super) struct Rules {
    completer: &'static Completer,
    /// By edge: whether one of the next tokens allows it.
    is_allowed: Vec<bool>,
    /// By state: whether a next token can be taken before its function returns, and whether that can
    /// return with none taken.
    takes: Vec<bool>,
    returns: Vec<bool>,
}

impl Rules {
    pub fn new(
        completer: &'static Completer,
        source: &mut dyn Source,
        at: usize,
        tokens: &[u16],
    ) -> Self {
        let tables = completer.by_rule;
        let mut allows = |edge: EdgeIndex, token: u16| {
            tables.contains(tables.lookahead(edge), token)
                && match tables.instruction(edge) {
                    Instruction::Test(test) => source.holds_before(test, at, token, Gap::Actual),
                    _ => true,
                }
        };
        let edges = (0..tables.edges.len()).map(EdgeIndex::new);
        let is_allowed =
            edges.map(|edge| tokens.iter().any(|&token| allows(edge, token))).collect();
        let none = alloc::vec![false; tables.states.len() - 1];
        let mut rules = Self { completer, is_allowed, takes: none.clone(), returns: none };
        // Rules call one another in cycles, so this goes round until it learns nothing more.
        while (0..rules.takes.len()).rev().fold(false, |any, state| any | rules.learn(state)) {}
        rules
    }

    /// The allowed edges of `state`. With each comes the state after it, if it can take no token.
    fn edges(&self, state: StateIndex) -> impl Iterator<Item = (Instruction, Option<StateIndex>)> {
        let tables = self.completer.by_rule;
        tables.edges_of(state).filter(|edge| self.is_allowed[edge.index()]).map(|edge| {
            let instruction = tables.instruction(edge);
            let passes = match instruction {
                Instruction::Token(_) | Instruction::Return(_) => false,
                Instruction::Call(callee) => self.returns[tables.start(callee).index()],
                _ => true,
            };
            (instruction, passes.then(|| tables.target(edge)))
        })
    }

    /// Whether more is now known of `state`.
    fn learn(&mut self, state: usize) -> bool {
        let known = (self.takes[state], self.returns[state]);
        let (mut takes, mut returns) = known;
        for (instruction, after) in self.edges(StateIndex::new(state)) {
            match instruction {
                Instruction::Token(_) => takes = true,
                Instruction::Return(_) => returns = true,
                Instruction::Call(callee) => {
                    takes |= self.takes[self.completer.by_rule.start(callee).index()]
                }
                _ => {}
            }
            takes |= after.is_some_and(|after| self.takes[after.index()]);
            returns |= after.is_some_and(|after| self.returns[after.index()]);
        }
        (self.takes[state], self.returns[state]) = (takes, returns);
        (takes, returns) != known
    }

    fn name(&self, state: StateIndex) -> Option<&'static str> {
        let owner = (*self.completer.owners.get(state.index())? as usize).checked_sub(1)?;
        Some(self.completer.names[owner])
    }

    /// The rules that could begin, and those that are open. At the very start, the outermost rule has
    /// yet to begin.
    pub fn around(
        &self,
        stack: &CallStack,
        cursor: &Cursor,
        is_at_start: bool,
    ) -> [Vec<&'static str>; 2] {
        let (mut open, mut takers) = (Vec::new(), Vec::new());
        // Each item is a state in a frame, and whether a rule that it has called is open. If none is,
        // the parse has come there by returns alone, and may take the next token there.
        let mut todo =
            Vec::from_iter(cursor.heads.iter().map(|head| (head.state, head.frame, false)));
        let mut seen: BTreeSet<(StateIndex, FrameId, bool)> = todo.iter().copied().collect();
        while let Some((state, frame, is_around)) = todo.pop() {
            let (takes, returns) = match state {
                ACCEPTING => continue,
                RETURNING => (false, !is_around),
                _ if is_around => (false, false),
                _ => (self.takes[state.index()], self.returns[state.index()]),
            };
            takers.extend(takes.then_some(state));
            open.extend(self.name(state).filter(|_| takes || is_around));
            for caller in stack.callers_of(frame) {
                let ways =
                    [(takes || is_around, true), (returns, false)].into_iter().filter(|it| it.0);
                let items = ways.map(|(_, is_around)| (caller.resume, caller.frame, is_around));
                todo.extend(items.filter(|&item| seen.insert(item)));
            }
        }
        let mut beginning = self.called_from(takers);
        if is_at_start {
            beginning.append(&mut open);
        }
        [beginning, open]
    }

    /// The rules that the `states` can call, directly or not, to take the next token.
    fn called_from(&self, mut states: Vec<StateIndex>) -> Vec<&'static str> {
        let (mut is_seen, mut names) = (alloc::vec![false; self.takes.len()], Vec::new());
        while let Some(state) = states.pop() {
            if core::mem::replace(&mut is_seen[state.index()], true) {
                continue;
            }
            for (instruction, after) in self.edges(state) {
                states.extend(after);
                if let Instruction::Call(callee) = instruction
                    && let start = self.completer.by_rule.start(callee)
                    && self.takes[start.index()]
                {
                    names.extend(self.name(start));
                    states.push(start);
                }
            }
        }
        names
    }
}
