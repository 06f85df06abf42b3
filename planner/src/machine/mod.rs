//! The parser as a set of functions, each a graph of states.
//!
//! This is a recursive transition network. `build` makes the graphs, and later passes fill in the
//! rest: `next` the token sets, `stacks` each state's stack, and `lookahead` its choice.

pub mod brackets;
pub mod build;
pub mod bypass;
pub mod greedy;
mod invariants;
pub mod naming;
pub mod next;
pub mod predicates;
pub mod stacks;

use crate::spec::TestId;
use grammar_core::graph::Graph;
use grammar_core::ids::IdVec;
use grammar_core::{ProductionId, RuleId, Symbol, TerminalId, TerminalSet, id};

id! { pub FunctionId }
id! { pub StateId }
id! {
    /// One of a function's ways to return. Only a merged function has more than one.
    pub ExitId
}
id! { pub ProbeId }

/// An edge, by its place among those of its state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EdgeId {
    pub state: StateId,
    pub index: usize,
}

pub const FIRST_EXIT: ExitId = ExitId::new(0);

#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub functions: IdVec<FunctionId, Function>,
    pub states: IdVec<StateId, State>,
    /// The function of each start rule.
    pub entries: Vec<FunctionId>,
    /// The states of all the lookahead automata.
    pub probes: IdVec<ProbeId, Probe>,
    /// The terminals of each test `!x` that ends a greedy match. Their ids follow the grammar's.
    pub greedy_tests: Vec<TerminalSet>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    /// The rule of the [`Spec`](crate::Spec) that it parses. A merged function has that of the
    /// choice which first needed it.
    pub origin: RuleId,
    pub start: StateId,
    /// The values that it returns by each exit. Unless it is merged, that is its rule's.
    pub exits: IdVec<ExitId, Vec<Symbol>>,
    /// Whether it parses several rival symbols, or rests of productions, at once.
    pub is_merged: bool,
    /// Whether the calls from its first state can lead back there.
    pub is_left_recursive: bool,
    /// Whether a parse may return from it only if no other parse takes the next token inside the
    /// same call. See `greedy`.
    pub is_greedy: bool,
}

#[derive(Clone, Debug)]
pub struct State {
    pub function: FunctionId,
    /// The rule in which the choice here arises. After merging it need not be the function's.
    pub rule: RuleId,
    pub edges: Vec<Edge>,
    /// The values that the function holds here, the latest last. A landing does not yet hold those
    /// of its call.
    pub stack: Vec<Symbol>,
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
    pub(crate) guard: Option<Guard>,
    /// The next tokens with which some parse takes this edge.
    pub(crate) viable: TerminalSet,
    /// Those of them with which it is not proved to lose to another edge.
    pub lookahead: TerminalSet,
}

/// Tokens before which an edge must not be taken.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Guard {
    pub barred: TerminalSet,
    /// Those of them that are left to a greedy match.
    pub carried: TerminalSet,
    /// Whether it can take sentences away, and not only parses that another beats.
    pub binding: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    Token(TerminalId),
    Call(FunctionId),
    /// Replaces the production's values, on top of the stack, with that of its rule.
    Reduce(ProductionId),
    /// See [`Mark::Sink`](grammar_core::Mark::Sink).
    Sink(usize),
    /// Does nothing. It carries a guard, or stands for a step up a ladder of precedence.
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

/// How a state picks its edge.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    /// What to do for each next token, as the lexer names it. Tokens that it leaves out are errors.
    pub cases: Vec<Case>,
    /// If two edges can be open at once: the start of an automaton that is right for any input.
    pub automaton: Option<ProbeId>,
    /// Why some input is left to the fallback, if any is.
    pub doubt: Option<Doubt>,
    /// Whether it drops a reading that could have been a parse too.
    pub(crate) prefers: bool,
}

/// The sets of one list of cases are disjoint.
pub type Case = (TerminalSet, Outcome);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// An index into the state's edges.
    Edge(usize),
    /// What comes next tells.
    Probe(ProbeId),
    Fallback,
}

/// A state of a lookahead automaton. It asks about the input, and goes on by the answer.
#[derive(Clone, Debug)]
pub struct Probe {
    pub question: Question,
    /// An answer that no case holds is a syntax error.
    pub cases: Vec<Case>,
    /// Whether some input leads from here to the fallback.
    pub falls_back: bool,
}

/// Answers are numbered as terminals are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// Reads the next token.
    Token,
    /// Reads the next character, and gives its [letter](crate::SpellingState::next).
    Letter,
    /// Reads the last token again, as this shorter one. The answer is that terminal.
    Reread(TerminalId),
    /// Reads on to the closing bracket that matches the last token. The answer is that bracket.
    Brackets(TerminalId, TerminalId),
    /// Gives 1 if the test holds here, and 0 if not.
    Test(TestId),
}

/// Why lookahead does not settle a choice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    pub cause: Obstacle,
    /// The edges that are still open.
    pub rivals: Vec<usize>,
    /// The tokens from the state to that place, as far as the automaton read tokens.
    pub tokens: Vec<TerminalId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The rivals can go on alike, as far as an automaton with no stack can tell.
    Alike,
    /// The text can be cut into tokens in several ways.
    Cutting,
    /// The automaton would be too large.
    Size,
}

impl Step {
    pub fn is_return(&self) -> bool {
        matches!(self, Step::Return(_))
    }
}

impl Choice {
    pub fn uses_fallback(&self) -> bool {
        self.doubt.is_some()
    }
}

/// Adds `tokens` to the case with that outcome.
pub(crate) fn add_case(cases: &mut Vec<Case>, tokens: TerminalSet, outcome: Outcome) {
    match cases.iter_mut().find(|(_, other)| *other == outcome) {
        Some((known, _)) => _ = known.add_all(&tokens),
        None if tokens.is_empty() => {}
        None => cases.push((tokens, outcome)),
    }
}

/// The tokens that are in more than one of the sets.
pub(crate) fn contested(sets: &mut dyn Iterator<Item = &TerminalSet>) -> TerminalSet {
    let (mut once, mut twice) = (TerminalSet::default(), TerminalSet::default());
    for set in sets {
        if once.overlaps(set) {
            twice.add_all(&once.intersection(set));
        }
        once.add_all(set);
    }
    twice
}

impl Edge {
    /// An edge whose tokens are not known yet, except that they are among `at_most`.
    pub(crate) fn new(step: Step, to: StateId, guard: Option<Guard>, at_most: TerminalSet) -> Self {
        Self { step, to, guard, viable: TerminalSet::default(), lookahead: at_most }
    }
}

impl State {
    pub(crate) fn new(function: FunctionId, rule: RuleId, edges: Vec<Edge>) -> Self {
        let (choice, forbidden) = (Choice::default(), TerminalSet::default());
        Self { function, rule, edges, stack: Vec::new(), choice, forbidden, can_return: false }
    }

    pub fn is_landing(&self) -> bool {
        matches!(self.edges.first(), Some(Edge { step: Step::Resume(_), .. }))
    }

    /// The tokens with which more than one edge can be taken.
    pub(crate) fn contested(&self) -> TerminalSet {
        contested(&mut self.edges.iter().map(|edge| &edge.viable))
    }

    /// Its edge, if it has just one and takes that whatever comes next.
    pub(crate) fn only_edge(&self) -> Option<&Edge> {
        match &self.edges[..] {
            [edge] if edge.guard.is_none() => Some(edge),
            _ => None,
        }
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

    /// Where a call whose edge leads to `point` goes on, once the callee has returned by `exit`.
    pub fn resume(&self, point: StateId, exit: ExitId) -> StateId {
        let state = &self.states[point];
        if state.is_landing() { state.edges[exit.index()].to } else { point }
    }

    /// Whether the calls from `state` can lead back to it without taking a token.
    pub fn starts_left_recursion(&self, state: StateId) -> bool {
        let function = &self.functions[self.states[state].function];
        function.is_left_recursive && function.start == state
    }

    /// Whether `state` is in a left-recursive function, and may be reached before that takes a token.
    pub(crate) fn is_before_left_recursion(&self, state: StateId) -> bool {
        let function = &self.functions[self.states[state].function];
        let mut reached = Vec::from_iter(function.is_left_recursive.then_some(function.start));
        let mut done = 0;
        while let Some(&from) = reached.get(done) {
            for edge in &self.states[from].edges {
                let can_be_empty = match edge.step {
                    Step::Token(_) => false,
                    Step::Call(callee) => self.start(callee).can_return,
                    _ => true,
                };
                reached.extend((can_be_empty && !reached.contains(&edge.to)).then_some(edge.to));
            }
            done += 1;
        }
        reached.contains(&state)
    }

    /// Whether some state has two edges that are viable before the same token.
    pub(crate) fn has_conflicts(&self) -> bool {
        self.states.values().any(|state| !state.is_landing() && !state.contested().is_empty())
    }

    pub(crate) fn edge(&self, id: EdgeId) -> &Edge {
        &self.states[id.state].edges[id.index]
    }

    pub(crate) fn start(&self, function: FunctionId) -> &State {
        &self.states[self.functions[function].start]
    }

    /// Takes `edge`, whose own state has been popped from `stack`. Nothing must be merged.
    pub(crate) fn follow(&self, edge: &Edge, stack: &mut Vec<StateId>) {
        match edge.step {
            Step::Return(_) => {}
            Step::Call(callee) => stack.extend([edge.to, self.functions[callee].start]),
            _ => stack.push(edge.to),
        }
    }

    /// For each function, the states that the edges which call it lead to.
    pub(crate) fn return_points(&self) -> IdVec<FunctionId, Vec<StateId>> {
        let mut points: IdVec<_, Vec<StateId>> = IdVec::filled(self.functions.len(), Vec::new());
        for (_, edge) in self.edges() {
            if let Step::Call(callee) = edge.step
                && !points[callee].contains(&edge.to)
            {
                points[callee].push(edge.to);
            }
        }
        points
    }
}
