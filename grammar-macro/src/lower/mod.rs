//! From the syntax tree to plain productions, each with the way to build its value.
//!
//! Takes a module, even one with errors: a placeholder stands for what is wrong. Gives a [`Lowered`] in
//! which every template is instantiated, and every group, option, repetition and test is a *helper*
//! rule. Each production has a [`Reduction`], and a rank if it has a say in the choice among trees.
//!
//! ```text
//! call = ID "(" ID? ")";      =>      call -> ID "(" ID? ")"
//!                                     ID?  -> ID | ε
//! ```

mod counts;
mod helpers;
mod layout;
mod nodes;
mod predicates;
mod raw;
mod repetitions;
mod rules;
mod stand_ins;
mod terminals;
#[cfg(test)]
mod tests;
mod types;

use std::collections::VecDeque;

use grammar_core::ids::IdVec;
use grammar_core::sorted::{Map, sort};
use grammar_core::{ProductionId, RuleId, Symbol, TerminalId};
use leftward_planner::{Production, RuleSpec, Spec, TestId};
use proc_macro2::{Group, Span};

pub use self::helpers::HelperRole;
pub use self::layout::Layout;
pub use self::nodes::Nodes;
pub use self::predicates::Test;
pub use self::repetitions::keep_lengths;
pub use self::rules::PLAIN_MACROS;
use self::stand_ins::StandIn;
pub use self::types::Ty;
use crate::report::Report;
use crate::syntax::{self, Binding, Module, TokenDecl, spelling};

/// The most productions that a grammar may have, and the most rules and tokens, which trees store
/// in 16 bits.
const MOST_PRODUCTIONS: usize = 100_000;
const MOST_NAMES: usize = 30_000;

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
    rank: u32,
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

impl Lowered<'_> {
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
}

/// A rule whose alternatives are being lowered, with its template arguments.
struct RuleScope {
    rule: RuleId,
    declaration: usize,
    arguments: Vec<Symbol>,
    /// How many template instances led here.
    depth: usize,
}

/// A production's place in the order of preference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_implied_empty: bool,
    declaration: usize,
    sequence: usize,
}

struct Lowering<'a, 'r> {
    grammar: Lowered<'a>,
    report: &'r mut Report,
    /// Tokens, literals and rules, by spelling.
    symbols: Map<String, Symbol>,
    /// The tight terminal of each token that a raw rule uses.
    raw: Map<TerminalId, TerminalId>,
    templates: Map<String, usize>,
    instances: Map<(usize, Vec<Symbol>), RuleId>,
    helpers: Map<helpers::Key, RuleId>,
    unlowered: VecDeque<RuleScope>,
    ranks: Vec<(Rank, ProductionId)>,
    sequence: usize,
    /// The rules that are to get a stand-in, and how each makes its value.
    stand_in_rules: Vec<(RuleId, Reduction<'a>)>,
    /// Each rule that a test names, with the place of that name.
    tested_rules: Vec<(RuleId, Span)>,
    /// Whether a template was found to expand without end.
    runaway: bool,
}

pub fn lower<'a>(module: &'a Module, report: &mut Report) -> Lowered<'a> {
    let end = Terminal {
        source: TerminalSource::Nothing,
        ty: Ty::unit(),
        soft: false,
        matching: Matching::Never,
    };
    let mut lowering = Lowering {
        grammar: Lowered {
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
        },
        report,
        symbols: Map::new(),
        raw: Map::new(),
        templates: Map::new(),
        instances: Map::new(),
        helpers: Map::new(),
        unlowered: VecDeque::new(),
        ranks: Vec::new(),
        sequence: 0,
        stand_in_rules: Vec::new(),
        tested_rules: Vec::new(),
        runaway: false,
    };
    lowering.declare_tokens();
    lowering.declare_layout_tokens();
    for (index, rule) in module.rules.iter().enumerate() {
        let name = spelling(&rule.name);
        if !rule.parameters.is_empty() {
            lowering.templates.get_or_insert_with(name, |_| index);
        } else if !lowering.symbols.contains_key(&name) {
            let id = lowering.declare_rule(index, &name, Vec::new(), 0);
            lowering.symbols.insert(name, Symbol::Rule(id));
            if rule.is_entry() {
                lowering.grammar.spec.grammar.add_start(id);
                lowering.grammar.entries.push(rule);
            }
        }
    }
    while let Some(scope) = lowering.unlowered.pop_front() {
        lowering.lower_rule(&scope);
        lowering.lower_stand_in(&scope);
    }
    lowering.resolve_tested_rules();
    lowering.enter_unused_tokens();
    lowering.mark_soft();
    lowering.lower_layout();
    lowering.add_spacing();
    lowering.declare_text_leaves();
    lowering.declare_stand_ins();
    lowering.finish()
}

impl<'a> Lowering<'a, '_> {
    fn add_rule(&mut self, name: &str, spec: RuleSpec, info: RuleInfo) -> RuleId {
        self.grammar.rules.push(info);
        self.grammar.spec.add_rule(name, spec)
    }

    /// The rank of an alternative that begins here.
    fn next_rank(&mut self, scope: &RuleScope) -> Rank {
        self.sequence += 1;
        Rank { is_implied_empty: false, declaration: scope.declaration, sequence: self.sequence }
    }

    fn add_production(
        &mut self,
        rule: RuleId,
        symbols: Vec<Symbol>,
        rank: Option<Rank>,
        reduction: Reduction<'a>,
    ) -> ProductionId {
        self.grammar.reductions.push(reduction);
        let id = self.grammar.spec.add_production(Production {
            rule,
            symbols,
            level: 0,
            rank: None,
            test: None,
        });
        self.ranks.extend(rank.map(|rank| (rank, id)));
        id
    }

    fn finish(mut self) -> Lowered<'a> {
        sort(&mut self.ranks);
        for (index, &(rank, production)) in self.ranks.iter().enumerate() {
            let first_equal = self.ranks[..index].partition_point(|&(other, _)| other < rank);
            self.grammar.spec.productions[production].rank = Some(first_equal as u32);
        }
        for repetition in &mut self.grammar.repetitions {
            repetition.rank =
                self.grammar.spec.productions[repetition.production].rank.unwrap_or(0);
        }
        for repetition in &self.grammar.repetitions {
            self.grammar.spec.productions[repetition.production].rank = None;
        }
        let Lowered { module, spec, rules, reductions, .. } = &self.grammar;
        debug_assert_eq!(rules.len(), spec.rules.len());
        debug_assert_eq!(reductions.len(), spec.productions.len());
        let names =
            self.grammar.nodes.kinds.len().max(self.grammar.terminals.len() + module.tokens.len());
        if spec.productions.len() > MOST_PRODUCTIONS || names > MOST_NAMES {
            let limits = format!(
                "{MOST_PRODUCTIONS} alternatives, {MOST_NAMES} rules and {MOST_NAMES} tokens"
            );
            self.report.error(
                module.name.span(),
                format!("this grammar is too large: the limits are {limits}"),
            );
        }
        self.grammar
    }
}
