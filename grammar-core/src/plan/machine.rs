//! The parser as a set of functions, each a graph of states.

use super::spec::TestId;
use crate::graph::Graph;
use crate::ids::IdVec;
use crate::{ProductionId, RuleId, TerminalId, TerminalSet, id};

id! { pub FunctionId }
id! { pub StateId }
id! {
    /// One of a function's ways to return. Only a merged function has more than one.
    pub ExitId
}

#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub functions: IdVec<FunctionId, Function>,
    pub states: IdVec<StateId, State>,
    /// The function of each start rule.
    pub entries: Vec<FunctionId>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    /// The rule of the [`Spec`](super::Spec) whose value it returns.
    pub origin: RuleId,
    pub start: StateId,
    /// Whether the calls from its first state can lead back there.
    pub is_left_recursive: bool,
}

#[derive(Clone, Debug)]
pub struct State {
    pub function: FunctionId,
    pub edges: Vec<Edge>,
    /// How to pick an edge by the next token. Tokens that it leaves out are errors.
    pub choice: Choice,
    /// The errors that must be caught here, since no later step would. Any other wrong token may be
    /// sent down any edge.
    pub forbidden: TerminalSet,
    /// Whether the function can return from here without taking a token.
    pub can_return: bool,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub step: Step,
    /// Where the step leads. A return leads to its own state.
    pub to: StateId,
    pub(super) guard: Option<Guard>,
    /// The next tokens with which some reading takes this edge.
    pub(super) viable: TerminalSet,
    /// Those of them with which it is not proved to lose to another edge.
    pub lookahead: TerminalSet,
}

/// Tokens before which an edge must not be taken.
#[derive(Clone, Debug)]
pub(super) struct Guard {
    pub barred: TerminalSet,
    /// Whether it can take sentences away.
    pub binding: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Token(TerminalId),
    Call(FunctionId),
    Reduce(ProductionId),
    /// See [`Mark::Sink`](crate::Mark::Sink).
    Sink(usize),
    Pass,
    /// Like `Pass`; but before one of these tokens, it is the reading of last resort.
    Avoid(TerminalSet),
    /// Like `Pass`, if the test holds here. A reading dies if it does not.
    Test(TestId),
    Return(ExitId),
    /// The callee returned by this exit. A call of a function with several exits leads to a
    /// *landing*: a state whose edge `i` is `Resume(i)`, and which the next token has no say in.
    Resume(ExitId),
}

impl Step {
    pub fn is_return(&self) -> bool {
        matches!(self, Step::Return(_))
    }
}

/// What to do for each next token, as the lexer names it. The sets are disjoint.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Choice {
    pub cases: Vec<(TerminalSet, Outcome)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// An index into the state's edges.
    Edge(usize),
    /// The token after that one tells.
    Further(Choice),
    Fallback,
}

impl Choice {
    pub(super) fn add(&mut self, tokens: TerminalSet, outcome: Outcome) {
        match self.cases.iter_mut().find(|(_, other)| *other == outcome) {
            Some((known, _)) => _ = known.add_all(&tokens),
            None if tokens.is_empty() => {}
            None => self.cases.push((tokens, outcome)),
        }
    }

    pub fn uses_fallback(&self) -> bool {
        self.cases.iter().any(|(_, outcome)| match outcome {
            Outcome::Edge(_) => false,
            Outcome::Further(choice) => choice.uses_fallback(),
            Outcome::Fallback => true,
        })
    }
}

impl Machine {
    pub fn edges(&self) -> impl Iterator<Item = (StateId, &Edge)> {
        let states = self.states.iter();
        states.flat_map(|(id, state)| state.edges.iter().map(move |edge| (id, edge)))
    }

    /// An edge from each function to those that it calls, for the calls that `counts` accepts.
    pub fn calls(&self, counts: impl Fn(StateId, &Edge) -> bool) -> Graph<FunctionId> {
        let mut graph: Graph<FunctionId> = IdVec::filled(self.functions.len(), Vec::new());
        for (from, edge) in self.edges() {
            if let (Step::Call(callee), true) = (&edge.step, counts(from, edge)) {
                graph[self.states[from].function].push(*callee);
            }
        }
        graph
    }

    /// Whether the calls from `state` can lead back to it without taking a token.
    pub fn starts_left_recursion(&self, state: StateId) -> bool {
        let function = &self.functions[self.states[state].function];
        function.is_left_recursive && function.start == state
    }

    /// Takes `edge`, whose own state has been popped from `stack`.
    pub(super) fn follow(&self, edge: &Edge, stack: &mut Vec<StateId>) {
        match edge.step {
            Step::Return(_) => {}
            Step::Call(callee) => stack.extend([edge.to, self.functions[callee].start]),
            _ => stack.push(edge.to),
        }
    }

    /// For each function, the states that calls of it return to.
    pub(super) fn return_points(&self) -> IdVec<FunctionId, Vec<StateId>> {
        let mut points: IdVec<_, Vec<StateId>> = IdVec::filled(self.functions.len(), Vec::new());
        for (_, edge) in self.edges() {
            if let Step::Call(callee) = edge.step
                && points[callee].last() != Some(&edge.to)
            {
                points[callee].push(edge.to);
            }
        }
        points
    }
}
