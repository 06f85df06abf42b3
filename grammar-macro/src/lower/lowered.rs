//! A grammar as plain productions, and all else that the later stages need to know of it.

use grammar_core::ids::IdVec;
use grammar_core::sorted::Map;
use grammar_core::{ProductionId, RuleId, Symbol, TerminalId, TerminalSet};
use leftward_planner::{Machine, Production, Spec, TestId};
use proc_macro2::{Group, Span};

use super::{Layout, Nodes, Ty};
use crate::syntax::{self, Binding, Module, TokenDecl};

pub struct Lowered<'a> {
    pub module: &'a Module,
    pub spec: Spec,
    pub rules: IdVec<RuleId, RuleInfo>,
    pub reductions: IdVec<ProductionId, Reduction<'a>>,
    pub terminals: IdVec<TerminalId, Terminal<'a>>,
    pub repetitions: Vec<Repetition>,
    pub tests: IdVec<TestId, Test>,
    pub layout: Option<Layout>,
    /// For the declaration of each `#[text]` rule, the terminal that names its leaves in a tree.
    pub text_leaves: Map<usize, TerminalId>,
    pub nodes: Nodes<'a>,
    pub helpers: Map<RuleId, HelperRole>,
    /// What recovery may put in place of whole rules.
    pub stand_ins: Vec<StandIn<'a>>,
    /// The declaration of each start rule.
    pub entries: Vec<&'a syntax::Rule>,
}

pub struct RuleInfo {
    /// An index into the module's rules; `None` for a helper.
    pub declaration: Option<usize>,
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone)]
pub struct Terminal<'a> {
    pub source: TerminalSource<'a>,
    pub ty: Ty,
    pub soft: bool,
    pub matching: Matching,
}

/// How a terminal is found in the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Matching {
    /// It is not: it is the end of the input, a mere name, or a token that only raw rules use.
    Never,
    /// By winning among the ordinary tokens and skips.
    Contest,
    /// By its own longest match, straight after the last token.
    Tight,
    /// Like this tight terminal, but skipped text may precede it.
    Loose(TerminalId),
}

impl Matching {
    pub fn is_raw(self) -> bool {
        matches!(self, Self::Tight | Self::Loose(_))
    }
}

#[derive(Clone)]
pub enum TerminalSource<'a> {
    /// No text matches it: the end of the input, a token of the layout, a stand-in, or a placeholder.
    Nothing,
    Literal(String, Span),
    Declared(&'a TokenDecl),
}

/// The production `list = list separator item`.
pub struct Repetition {
    pub production: ProductionId,
    pub span: Span,
    /// The rank that it has if it is turned into right recursion.
    pub(super) rank: u32,
}

/// How a production's value is made from its children's, which are given by position.
#[derive(Clone)]
pub enum Reduction<'a> {
    Nothing,
    /// A tree node with this number.
    Node(usize),
    Action(ActionCode<'a>),
    /// A child's own value. The span is where to report a mismatch of types.
    Forward(usize, Span),
    Tuple(Vec<usize>, Span),
    /// The text matched.
    Text(Span),
    Present,
    Absent,
    /// A vector of the children, of which there is at most one.
    NewList,
    /// One child with another appended.
    Push {
        list: usize,
        item: usize,
    },
    /// The only child, a vector, backwards.
    Reverse,
}

#[derive(Clone)]
pub struct ActionCode<'a> {
    pub body: Group,
    pub bindings: Vec<(&'a Binding, Bound)>,
    pub can_fail: bool,
    pub is_short: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    Child(usize),
    Unit,
    Span,
}

/// What a helper is, as far as a label cares.
#[derive(Clone, Copy)]
pub enum HelperRole {
    Group,
    Optional,
    /// A repetition, or a part of one.
    List {
        separator: Option<Symbol>,
    },
}

/// `&x`, or `!x`.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Test {
    /// `END` stands for `EOF`.
    pub terminals: TerminalSet,
    /// The rules that it names. Their tokens are among `terminals`.
    pub rules: Vec<RuleId>,
    /// Indices among the module's skips.
    pub skips: Vec<usize>,
    pub is_negated: bool,
    /// Whether it looks at the text straight after the last token, and not past skipped text.
    pub is_tight: bool,
}

/// A terminal that recovery may put in place of a whole rule. No text matches it.
pub struct StandIn<'a> {
    pub rule: RuleId,
    pub terminal: TerminalId,
    pub(super) reduction: Reduction<'a>,
}

impl<'a> Lowered<'a> {
    /// A grammar with no rules, and no terminal but the end of the input.
    pub(super) fn new(module: &'a Module) -> Self {
        let end = Terminal {
            source: TerminalSource::Nothing,
            ty: Ty::unit(),
            soft: false,
            matching: Matching::Never,
        };
        Self {
            module,
            spec: Spec {
                limits: module.options.limits,
                ordered: module.options.ordered,
                ..Spec::default()
            },
            rules: IdVec::default(),
            reductions: IdVec::default(),
            terminals: IdVec::from_iter([end]),
            repetitions: Vec::new(),
            tests: IdVec::default(),
            layout: None,
            text_leaves: Map::new(),
            nodes: Nodes::new(module),
            helpers: Map::new(),
            stand_ins: Vec::new(),
            entries: Vec::new(),
        }
    }

    pub fn type_of(&self, symbol: Symbol) -> &Ty {
        match symbol {
            Symbol::Terminal(terminal) => &self.terminals[terminal].ty,
            Symbol::Rule(rule) => &self.rules[rule].ty,
            _ => unreachable!("written productions hold no marks"),
        }
    }

    pub fn name_of(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) => self.spec.grammar.terminal_name(terminal),
            Symbol::Rule(rule) => &self.spec.grammar[rule].name,
            _ => unreachable!("written productions hold no marks"),
        }
    }

    /// The declaration of the rule, or of a helper's owner.
    pub fn declaration(&self, rule: RuleId) -> &syntax::Rule {
        &self.module.rules[self.rules[self.spec.written(rule)].declaration.unwrap_or_default()]
    }

    /// The kind of text that is no token. Skips are numbered after it.
    pub fn invalid_kind(&self) -> usize {
        self.terminals.len()
    }

    /// Whether a position is the end of the last token, so that text is skipped only on demand.
    /// Otherwise it is the start of the next, or with a layout or the user's lexer an index.
    pub fn is_lazy(&self) -> bool {
        self.module.external.is_none()
            && self.layout.is_none()
            && (self.has_prefix()
                || self.tests.values().any(|test| test.is_tight || !test.skips.is_empty())
                || self.spec.rules.values().any(|rule| rule.is_raw))
    }

    pub fn has_prefix(&self) -> bool {
        self.entries.iter().any(|rule| rule.options.prefix.is_some())
    }

    pub fn has_skips(&self) -> bool {
        self.module.tokens.iter().any(|token| token.name.is_none())
    }

    /// The grammar's own tests, and then those that the planner added.
    pub fn tests_in(&self, machines: &[&Machine]) -> IdVec<TestId, Test> {
        let greedy = machines.iter().flat_map(|machine| &machine.greedy_tests).map(|terminals| {
            let is_tight =
                terminals.iter().all(|id| self.terminals[id].matching == Matching::Tight);
            Test { terminals: terminals.clone(), is_negated: true, is_tight, ..Test::default() }
        });
        self.tests.values().cloned().chain(greedy).collect()
    }

    /// Adds the stand-ins' productions, which rank after all others. That is done only once the plain
    /// parser is planned, so that it pays nothing for them.
    pub fn admit_stand_ins(&mut self) {
        for StandIn { rule, terminal, reduction } in &self.stand_ins {
            let (symbols, rank) =
                (vec![Symbol::Terminal(*terminal)], Some(self.spec.productions.len() as u32));
            self.spec.add_production(Production {
                rule: *rule,
                symbols,
                level: 0,
                rank,
                test: None,
            });
            self.reductions.push(reduction.clone());
        }
    }

    pub(super) fn add_terminal(
        &mut self,
        name: &str,
        source: TerminalSource<'a>,
        ty: Ty,
    ) -> TerminalId {
        self.terminals.push(Terminal { source, ty, soft: false, matching: Matching::Never });
        self.spec.add_terminal(name)
    }

    /// A copy of `terminal`, with the same name, that is matched in another way.
    pub(super) fn add_twin(&mut self, terminal: TerminalId, matching: Matching) -> TerminalId {
        self.terminals.push(Terminal { matching, ..self.terminals[terminal].clone() });
        let name = self.name_of(Symbol::Terminal(terminal)).to_owned();
        self.spec.add_terminal(&name)
    }

    /// Equal tests are one.
    pub(super) fn add_test(&mut self, test: Test) -> TestId {
        let tests = &mut self.tests;
        let known = tests.iter().find(|(_, other)| **other == test).map(|(id, _)| id);
        known.unwrap_or_else(|| tests.push(test))
    }
}
