//! What a program is made from. The macro fills this in, so that the passes need not know Rust.

use grammar_core::ids::IdVec;
use grammar_core::sorted::Map;
use grammar_core::{ProductionId, RuleId, Symbol, TerminalId, TerminalSet, id};

use crate::alphabet::Alphabet;
use crate::lexer::dfa::{self, Dfa};
use crate::machine::{Edge, FunctionId, Machine, Step};
use crate::spec::{Spec, TestId};

id! {
    /// The type of a value. Symbols with the same id can share a variable.
    pub TypeId
}

pub struct Source<'a> {
    pub spec: &'a Spec,
    pub alphabet: &'a Alphabet,
    pub machine: &'a Machine,
    /// `None` with a lexer of the user's.
    pub lexer: Option<Lexer<'a>>,
    pub builds: IdVec<ProductionId, Build>,
    /// The type of a symbol's value, unless that is `()`.
    pub type_of: &'a dyn Fn(Symbol) -> Option<TypeId>,
    /// For each test, the terminals that make it fail by matching.
    pub refuters: IdVec<TestId, TerminalSet>,
    /// Whether the rule is a `#[text]` rule, or a helper of one.
    pub is_text: IdVec<RuleId, bool>,
    /// The entries that need not reach the end of the input.
    pub prefixes: Vec<FunctionId>,
    /// A forest has none, since the engine builds it.
    pub has_parser: bool,
    pub builds_tree: bool,
    /// Whether the parser logs what it does.
    pub traces: bool,
}

/// What the reduction by a production does, and what it needs.
pub struct Build {
    pub effect: Effect,
    /// The positions of the children whose values it reads.
    pub reads: Vec<usize>,
    pub needs_span: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Nothing,
    /// Adds a node of this kind to the tree.
    Node(usize),
    /// Gives the value of the child at this position.
    Forward(usize),
    /// Makes a value, and can be left out if nothing reads that.
    Value,
    /// Runs the user's code.
    Action,
}

pub struct Lexer<'a> {
    pub dfa: &'a Dfa,
    pub winners: IdVec<dfa::StateId, Option<Winner>>,
    /// The first state of each tight raw terminal.
    pub raw: &'a Map<TerminalId, dfa::StateId>,
    /// The raw terminals, tight or loose, that can match where a skip does.
    pub skippable: &'a TerminalSet,
    /// A scan that stops in one of these states may have read any amount since its last match.
    pub wastes: IdVec<dfa::StateId, bool>,
    /// A scan that enters one of these states may read the same text again and again.
    pub is_risky: IdVec<dfa::StateId, bool>,
    /// Whether skipped text is passed only when a terminal that allows it is wanted.
    pub is_lazy: bool,
    /// Whether the runtime cuts the tokens ahead of the parser, which then sees only their kinds.
    pub is_ahead: bool,
}

/// The pattern that wins at a state of the lexer.
#[derive(Clone, Copy)]
pub struct Winner {
    pub kind: usize,
    /// `None` for text to skip.
    pub terminal: Option<TerminalId>,
    pub has_callback: bool,
}

impl Source<'_> {
    /// Whether `edge` is a test that fails wherever `terminal` matches.
    pub(super) fn is_refuted(&self, edge: &Edge, terminal: TerminalId) -> bool {
        matches!(edge.step, Step::Test(test) if self.refuters[test].contains(terminal))
    }
}

impl Lexer<'_> {
    /// Whether a scan that reaches `state` is over, and has found `terminal`.
    pub(super) fn is_only_match(&self, state: dfa::StateId, terminal: TerminalId) -> bool {
        self.dfa.states[state].next.is_empty()
            && self.winners[state]
                .is_some_and(|it| it.terminal == Some(terminal) && !it.has_callback)
    }
}
