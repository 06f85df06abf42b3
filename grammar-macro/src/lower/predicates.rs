//! Tests on what comes next. Each becomes a helper rule with one empty production.

use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Set};
use grammar_core::{RuleId, Symbol, TerminalSet};
use leftward_planner::{END, Machine, Spec, TestId};
use proc_macro2::Span;

use super::helpers::{HelperKey, HelperProduction};
use super::{Lowered, Lowering, Matching, Reduction, RuleScope, Ty};
use crate::syntax::TokenName;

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

impl Lowered<'_> {
    /// The grammar's own tests, and then those that the planner added.
    pub fn tests_in(&self, machines: &[&Machine]) -> IdVec<TestId, Test> {
        let greedy = machines.iter().flat_map(|machine| &machine.greedy_tests).map(|terminals| {
            let is_tight =
                terminals.iter().all(|id| self.terminals[id].matching == Matching::Tight);
            Test { terminals: terminals.clone(), is_negated: true, is_tight, ..Test::default() }
        });
        self.tests.values().cloned().chain(greedy).collect()
    }
}

impl Lowering<'_, '_> {
    pub(super) fn test(
        &mut self,
        scope: &RuleScope,
        targets: &[TokenName],
        is_negated: bool,
        span: Span,
    ) -> RuleId {
        let mut test = Test { is_negated, is_tight: self.is_raw(scope), ..Test::default() };
        targets.iter().for_each(|target| self.add_target(scope, target, &mut test));
        let names: Vec<String> = targets.iter().map(TokenName::spelling).collect_vec();
        let sign = if is_negated { '!' } else { '&' };
        let name = match &names[..] {
            [only] => format!("{sign}{only}"),
            _ => format!("{sign}({})", names.join(" | ")),
        };
        let id = self.add_test(test);
        let cases = vec![HelperProduction {
            symbols: Vec::new(),
            rank: None,
            reduction: Reduction::Nothing,
        }];
        let rule = self.helper(scope, (HelperKey::Test(id), false), &name, Ty::unit(), span, cases);
        let spec = &mut self.grammar.spec;
        spec.productions[spec.rules[rule].productions[0]].test = Some(id);
        rule
    }

    /// Names that are nothing at all have been reported.
    fn add_target(&mut self, scope: &RuleScope, target: &TokenName, test: &mut Test) {
        let module = self.grammar.module;
        let (word, span) = (target.spelling(), target.span());
        let symbol = match target {
            TokenName::Literal(literal) => Some(self.literal(scope, literal)),
            TokenName::Named(name) => self.lookup(scope, name),
        };
        match symbol {
            Some(Symbol::Terminal(terminal)) => test.terminals.insert(terminal),
            Some(Symbol::Rule(rule)) => {
                test.rules.push(rule);
                self.tested_rules.push((rule, span));
            }
            None if !self.templates.contains_key(&word) => {
                match module.skip_index(&word) {
                    Some(skip) => test.skips.push(skip),
                    None => test.terminals.insert(END),
                }
            }
            _ => self.report.error(
                span,
                format!("a test cannot name the template `{word}`; give its instance a rule, and name that"),
            ),
        }
    }

    /// Gives each test the tokens of the rules that it names, once all rules have their productions.
    pub(super) fn resolve_tested_rules(&mut self) {
        let Lowered { spec, tests, .. } = &mut self.grammar;
        for &(rule, span) in &self.tested_rules {
            let Some(tokens) = single_tokens(spec, rule) else {
                let message = format!(
                    "a test looks at one token, and `{}` is not just a choice of single tokens; test for \
                     the tokens that it starts with, as in `!(\"{{\" | NAME)`",
                    spec.grammar[rule].name,
                );
                self.report.error(span, message);
                continue;
            };
            for id in tests.ids() {
                if tests[id].rules.contains(&rule) {
                    tests[id].terminals.add_all(&tokens);
                }
            }
        }
    }

    pub(super) fn add_test(&mut self, test: Test) -> TestId {
        let tests = &mut self.grammar.tests;
        let known = tests.iter().find(|(_, other)| **other == test).map(|(id, _)| id);
        known.unwrap_or_else(|| tests.push(test))
    }
}

/// The tokens that `rule` matches, if each of its matches is one token.
fn single_tokens(spec: &Spec, rule: RuleId) -> Option<TerminalSet> {
    let (mut tokens, mut todo, mut seen) = (TerminalSet::default(), vec![rule], Set::from([rule]));
    while let Some(rule) = todo.pop() {
        for symbols in &spec.grammar[rule].alternatives {
            match symbols[..] {
                [Symbol::Terminal(token)] => tokens.insert(token),
                [Symbol::Rule(inner)] => todo.extend(seen.insert(inner).then_some(inner)),
                _ => return None,
            }
        }
    }
    Some(tokens)
}
