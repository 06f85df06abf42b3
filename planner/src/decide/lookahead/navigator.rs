//! The machine as an automaton sees it, and how a configuration moves through it.
//!
//! Each move leaves the configuration in a normal form: at the representative of its state, and past
//! the returns that it is bound to make. So readings that have met are equal.

use super::classes::representatives;
use super::configuration::{Configuration, edges, survivors};
use super::stack::{Frame, Stacks};
use super::symbols::Symbols;
use crate::alphabet::Alphabet;
use crate::machine::brackets;
use crate::machine::{Edge, ExitId, FIRST_EXIT, FunctionId, Machine, Question, StateId, Step};
use crate::spec::{Spec, TestId};
use grammar_core::ids::IdVec;
use grammar_core::sorted::{Map, Set};
use grammar_core::{TerminalId, TerminalSet};
use leftward_tables::Turn;

/// The edges of a state, as a scan sees them.
pub(super) struct Onward<'a> {
    /// The lookahead of them all.
    pub tokens: TerminalSet,
    /// Tokens that lead to like states go together, so a list of keywords costs one step.
    pub shifts: Vec<(TerminalSet, StateId)>,
    pub others: Vec<&'a Edge>,
}

/// What all the closures of one machine share.
pub(super) struct Navigator<'a> {
    pub spec: &'a Spec,
    pub machine: &'a Machine,
    alphabet: &'a Alphabet,
    pub symbols: Symbols<'a>,
    /// See [`representatives`].
    representative: IdVec<StateId, StateId>,
    pub onward: IdVec<StateId, Onward<'a>>,
    pub return_points: IdVec<FunctionId, Vec<StateId>>,
    /// See [`brackets::pairs`].
    brackets: Map<TerminalId, TerminalId>,
    pub stacks: Stacks,
    /// How many edges have been followed so far.
    pub steps: usize,
    /// How many one closure may take. Calls can begin with one another in exponentially many ways.
    pub steps_for_one: usize,
}

impl<'a> Navigator<'a> {
    pub fn new(spec: &'a Spec, alphabet: &'a Alphabet, machine: &'a Machine) -> Self {
        let representative = representatives(machine);
        let onward = |id: StateId| {
            let mut all = Onward { tokens: TerminalSet::default(), shifts: vec![], others: vec![] };
            for edge in &machine.states[id].edges {
                all.tokens.add_all(&edge.lookahead);
                let to = representative[edge.to];
                match (&edge.step, all.shifts.iter_mut().find(|(_, known)| *known == to)) {
                    (Step::Token(_), Some((tokens, _))) => _ = tokens.add_all(&edge.lookahead),
                    (Step::Token(_), None) => all.shifts.push((edge.lookahead.clone(), to)),
                    _ => all.others.push(edge),
                }
            }
            all
        };
        Self {
            spec,
            machine,
            alphabet,
            symbols: Symbols::new(alphabet),
            onward: machine.states.ids().map(onward).collect(),
            representative,
            return_points: machine.return_points(),
            brackets: brackets::pairs(spec, alphabet),
            stacks: Stacks::new(),
            steps: 0,
            steps_for_one: spec.limits.closure_steps,
        }
    }

    /// If `answers` is an opening bracket, and every edge goes on from it in the same states: the
    /// question that passes the brackets, and the readings beyond them.
    pub fn past_brackets(
        &self,
        question: Question,
        answers: &TerminalSet,
        inside: &[Configuration],
    ) -> Option<(Question, Vec<Configuration>)> {
        let open = answers
            .iter()
            .next()
            .filter(|_| question == Question::Token && answers.iter().count() == 1)?;
        let close = *self.brackets.get(&open)?;
        let states: Set<StateId> = inside.iter().map(|it| it.place.state).collect();
        let held: Set<(StateId, usize)> =
            inside.iter().map(|it| (it.place.state, it.edge)).collect();
        (held.len() == states.len() * edges(inside).len()).then_some(())?;
        let mut beyond = Vec::new();
        for it in inside {
            let ends = brackets::after_closing(self.machine, it.place.state, (open, close))?;
            let ends: Set<StateId> = ends.iter().map(|&end| self.representative[end]).collect();
            // Otherwise what the brackets hold may rule this reading out, and not its rivals.
            let merit = it.merit.filter(|_| states.len() == 1 && ends.len() == 1);
            let at =
                |&end: &StateId| self.past_returns(self.moved(Configuration { merit, ..*it }, end));
            beyond.extend(ends.iter().map(|end| (at(end), 0)));
        }
        Some((Question::Brackets(open, close), survivors(&beyond).0))
    }

    /// The reading after a token that leads to `to`.
    pub fn shifted(&self, mut it: Configuration, to: StateId) -> Configuration {
        it.record(Turn::Shift);
        self.past_returns(self.moved(it, to))
    }

    /// The reading at `to`. Reductions can be passed over once they no longer bear on the reading's merit.
    pub fn moved(&self, mut it: Configuration, to: StateId) -> Configuration {
        let is_rated = it.merit.is_none_or(|merit| merit.first_turn.is_some());
        it.place.state = if is_rated { self.representative[to] } else { to };
        it
    }

    /// Makes the returns that nothing can prevent, so that readings which have met look alike.
    fn past_returns(&self, mut it: Configuration) -> Configuration {
        while let Some(exit) = self.only_exit(it.place.state)
            && let Frame::Call { point, below } = *self.stacks.top(it.place.stack)
            && let Some(state) = self.resume(point, exit)
        {
            (it.place.state, it.place.stack) = (self.representative[state], below);
        }
        it
    }

    fn only_exit(&self, state: StateId) -> Option<ExitId> {
        match self.machine.states[state].only_edge()?.step {
            Step::Return(exit) => Some(exit),
            _ => None,
        }
    }

    /// A call that is the last thing in its function needs no frame, so right recursion is exact.
    pub fn push(&mut self, it: &mut Configuration, callee: FunctionId, point: StateId) {
        let (point, is_greedy) =
            (self.representative[point], self.machine.functions[callee].is_greedy);
        if is_greedy || self.only_exit(point) != Some(FIRST_EXIT) {
            let (stack, is_folded) = self.stacks.push(point, it.place.stack);
            it.place.stack = stack;
            // A scan lets a greedy match that began within it end anywhere.
            it.merit = it.merit.filter(|_| !is_folded && !is_greedy);
        }
    }

    /// Whether the reading is a real one, whatever the callers of the choice are.
    pub fn is_exact(&self, it: &Configuration) -> bool {
        it.merit.is_some() && !self.stacks.has_guesses(it.place.stack)
    }

    /// The terminals that cannot come next, given the verdicts of some tests.
    pub fn refuted(&self, verdicts: &[(TestId, bool)]) -> TerminalSet {
        let (tests, mut refuted) = (&self.alphabet.tests, TerminalSet::default());
        let (mut found, mut missing_skips) = (Vec::new(), Vec::new());
        for &(test, holds) in verdicts {
            match tests.get(test) {
                Some(facts) if holds != facts.is_negated => found.push(facts),
                Some(facts) => {
                    refuted.add_all(&facts.if_missing);
                    missing_skips.extend(&facts.skips);
                }
                None if holds => {
                    refuted.add_all(&self.machine.greedy_tests[test.index() - tests.len()]);
                }
                None => {}
            }
        }
        // If `!NEWLINE` holds, then `&(NEWLINE | EOF)` can hold only by its `EOF`.
        for facts in found.iter().filter(|it| it.skips.iter().all(|it| missing_skips.contains(&it)))
        {
            refuted.add_all(&facts.if_found);
        }
        refuted
    }

    /// `None` if the call has no such exit, as can happen with a folded stack.
    pub fn resume(&self, point: StateId, exit: ExitId) -> Option<StateId> {
        let state = &self.machine.states[point];
        match state.is_landing() {
            true => state.edges.get(exit.index()).map(|edge| edge.to),
            false => (exit == FIRST_EXIT).then_some(point),
        }
    }
}
