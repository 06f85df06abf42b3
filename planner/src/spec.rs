//! What the planner is told: the grammar as written, in plain productions.

use grammar_core::analysis::Shortest;
use grammar_core::graph::Components;
use grammar_core::ids::IdVec;
use grammar_core::passes::left_corners;
use grammar_core::sorted::{CollectVec, Map, Set};
use grammar_core::{Grammar, Mark, ProductionId, Role, RuleId, Symbol, TerminalId, TerminalSet};
use leftward_tables::{Limits, Outline, Turn};

/// The terminal that stands for the end of the input.
pub const END: TerminalId = TerminalId::new(0);

grammar_core::id! {
    /// A test on what comes next: `&x` or `!x`.
    pub TestId
}

/// How the operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assoc {
    Left,
    Right,
    None,
}

/// What a rule's alternatives stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RuleKind {
    /// Those of a written rule, a group or an option.
    #[default]
    Choice,
    /// Some items of a repetition, with their separators.
    Items,
    /// A whole repetition.
    List,
}

#[derive(Clone, Debug, Default)]
pub struct RuleSpec {
    pub kind: RuleKind,
    /// For a group, option or repetition: the written rule where it first appears.
    pub owner: Option<RuleId>,
    pub greedy: bool,
    /// Whether no skipped text may stand between its symbols.
    pub is_raw: bool,
    /// The declared levels, tightest first; empty if none is declared.
    pub levels: Vec<Assoc>,
    pub productions: Vec<ProductionId>,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
    /// An index into the rule's levels.
    pub level: usize,
    /// Of two reductions at one point, the lower rank is preferred. One without a rank only keeps
    /// a repetition's books, and takes no part in choosing a tree.
    pub rank: Option<u32>,
    /// What must hold where it matches. A production with a test has no symbols.
    pub test: Option<TestId>,
}

/// The twins of what is raw, in a grammar that also skips text. Productions hold only the *tight*
/// one, which no skipped text may precede.
#[derive(Clone, Debug)]
pub struct Spacing {
    /// For each raw terminal, the *loose* one that skipped text may precede.
    pub loose: Map<TerminalId, TerminalId>,
    /// The same for each test in a raw rule.
    pub loose_tests: Map<TestId, TestId>,
    /// The test that the input ends here, with nothing to skip.
    pub at_end: TestId,
    /// The start rules that need not reach the end of the input.
    pub prefixes: Vec<RuleId>,
}

/// A grammar and its annotations.
#[derive(Clone, Debug)]
pub struct Spec {
    /// The productions without marks. Its start rules are the parser's entry points.
    pub grammar: Grammar,
    pub rules: IdVec<RuleId, RuleSpec>,
    pub productions: IdVec<ProductionId, Production>,
    pub spacing: Option<Spacing>,
    /// Whether the earlier alternative wins, as under `#[ordered]`.
    pub ordered: bool,
    pub limits: Limits,
}

impl Default for Spec {
    fn default() -> Self {
        let mut spec = Self {
            grammar: Grammar::new(),
            rules: IdVec::default(),
            productions: IdVec::default(),
            spacing: None,
            ordered: false,
            limits: Limits::SHIPPED,
        };
        spec.add_terminal("end of input");
        spec
    }
}

impl Spec {
    pub fn add_terminal(&mut self, name: &str) -> TerminalId {
        self.grammar.add_terminal(name)
    }

    pub fn add_rule(&mut self, name: &str, rule: RuleSpec) -> RuleId {
        self.rules.push(rule);
        self.grammar.add_rule(name)
    }

    pub fn add_production(&mut self, production: Production) -> ProductionId {
        let rule = production.rule;
        self.grammar.add_alternative(rule, production.symbols.iter().copied());
        let id = self.productions.push(production);
        self.rules[rule].productions.push(id);
        id
    }

    pub fn replace_symbols(&mut self, id: ProductionId, symbols: Vec<Symbol>) {
        let rule = self.productions[id].rule;
        let index = self.alternative_of(id);
        self.grammar[rule].alternatives[index].clone_from(&symbols);
        self.productions[id].symbols = symbols;
    }

    /// The production's place among its rule's.
    pub fn alternative_of(&self, id: ProductionId) -> usize {
        self.rules[self.productions[id].rule].productions.partition_point(|&other| other < id)
    }

    /// The turn that ends `production`, if it has a say among trees.
    pub(crate) fn turn(&self, production: ProductionId) -> Option<Turn> {
        self.productions[production].rank.map(Turn::Reduce)
    }

    /// How a node of `production` counts under `#[ordered]`.
    pub fn outline(&self, production: ProductionId) -> Outline {
        let rule = &self.rules[self.productions[production].rule];
        match rule.kind {
            RuleKind::List => Outline::List,
            RuleKind::Items => Outline::Bare,
            RuleKind::Choice if rule.owner.is_some() && rule.productions.len() == 1 => {
                Outline::Bare
            }
            RuleKind::Choice => Outline::Alternative(self.alternative_of(production) as u32),
        }
    }

    pub fn is_helper(&self, rule: RuleId) -> bool {
        self.rules[rule].owner.is_some()
    }

    /// The rule itself, or a helper's owner.
    pub fn written(&self, rule: RuleId) -> RuleId {
        self.rules[rule].owner.unwrap_or(rule)
    }

    pub fn arity(&self, production: ProductionId) -> usize {
        self.productions[production].symbols.len()
    }

    pub(crate) fn productions_of(&self, rule: RuleId) -> impl Iterator<Item = &Production> {
        self.rules[rule].productions.iter().map(|&id| &self.productions[id])
    }
}

/// What a [`Mark::Note`] means to the planner.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Note {
    /// A step up a ladder of precedence levels.
    Pass,
    /// The next token must be one of these. Unless the guard is `binding`, it takes no sentence
    /// away, only readings that another beats.
    Only { next: TerminalSet, binding: bool },
    /// A reading that passes here before one of these tokens loses to any that does not.
    Avoid(TerminalSet),
    /// The test must hold here.
    Test(TestId),
}

/// The marked grammar between passes.
#[derive(Clone, Debug)]
pub(crate) struct Marked {
    pub grammar: Grammar,
    /// The rule of the [`Spec`] that each rule is a variant of.
    pub origin: IdVec<RuleId, RuleId>,
    pub notes: Vec<Note>,
    /// The rules whose left recursion was kept.
    pub left_recursive: Set<RuleId>,
}

impl Marked {
    /// The grammar as written, each production ending with its mark.
    pub fn new(spec: &Spec) -> Self {
        let (mut grammar, mut notes) = (spec.grammar.clone(), Vec::new());
        for (rule, written) in spec.rules.iter() {
            for (symbols, &id) in grammar[rule].alternatives.iter_mut().zip(&written.productions) {
                if let Some(test) = spec.productions[id].test {
                    symbols.push(Symbol::Mark(Mark::Note(notes.len() as u32)));
                    notes.push(Note::Test(test));
                }
                symbols.push(Symbol::Mark(Mark::Reduce(id)));
            }
        }
        Self { grammar, origin: spec.rules.ids().collect(), notes, left_recursive: Set::new() }
    }

    /// Takes on the result of a rewrite, which may have added rules.
    pub fn adopt(&mut self, grammar: Grammar) {
        for rule in grammar.rules().skip(self.origin.len()) {
            let (Role::NonEmpty(source) | Role::Tail(source)) = grammar[rule].role else {
                unreachable!("the planner's rewrites add no other rules");
            };
            self.origin.push(self.origin[source]);
        }
        self.grammar = grammar;
    }

    /// The test that `symbol` stands for, if it does for one.
    pub fn test(&self, symbol: Symbol) -> Option<TestId> {
        let Symbol::Mark(Mark::Note(note)) = symbol else { return None };
        if let Note::Test(test) = self.notes[note as usize] { Some(test) } else { None }
    }

    /// The rules whose matches are greedy: those marked so, with all their left-recursive cycles. A tail
    /// or a rung is only a part of a match.
    pub fn greedy_rules(&self, spec: &Spec) -> IdVec<RuleId, bool> {
        if !spec.rules.values().any(|rule| rule.greedy) {
            return self.grammar.per_rule(false);
        }
        let parts = left_recursive_groups(&spec.grammar);
        let is_marked = |members: &Vec<RuleId>| members.iter().any(|&it| spec.rules[it].greedy);
        let by_part: Vec<bool> = parts.members.iter().map(is_marked).collect_vec();
        let is_greedy = |rule: RuleId| {
            let own =
                if let Role::NonEmpty(source) = self.grammar[rule].role { source } else { rule };
            let is_whole = !matches!(self.grammar[own].role, Role::Tail(_) | Role::Part(_));
            is_whole && by_part[parts.of[self.origin[rule]]]
        };
        self.grammar.rules().map(is_greedy).collect()
    }

    pub fn note(&mut self, note: Note) -> Symbol {
        let known = self.notes.iter().position(|other| *other == note);
        let index = known.unwrap_or_else(|| {
            self.notes.push(note);
            self.notes.len() - 1
        });
        Symbol::Mark(Mark::Note(index as u32))
    }
}

/// The rules, grouped by which can begin with one another.
pub(crate) fn left_recursive_groups(grammar: &Grammar) -> Components<RuleId> {
    Components::new(&left_corners(grammar, &Shortest::new(grammar)))
}
