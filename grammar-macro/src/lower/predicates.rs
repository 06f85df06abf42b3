//! Tests that name a rule. With `sign = "+" | "-"`, the test `!sign` is `!("+" | "-")`.

use grammar_core::sorted::Set;
use grammar_core::{RuleId, Symbol, TerminalSet};
use leftward_planner::Spec;
use proc_macro2::Span;

use super::Lowered;
use crate::report::Report;

/// Gives each test the tokens of the rules that it names, once all rules have their productions.
pub(super) fn resolve(grammar: &mut Lowered, tested_rules: &[(RuleId, Span)], report: &mut Report) {
    let Lowered { spec, tests, .. } = grammar;
    for &(rule, span) in tested_rules {
        let Some(tokens) = single_tokens(spec, rule) else {
            let message = format!(
                "a test looks at one token, and `{}` is not just a choice of single tokens; test for \
                 the tokens that it starts with, as in `!(\"{{\" | NAME)`",
                spec.grammar[rule].name,
            );
            report.error(span, message);
            continue;
        };
        for id in tests.ids() {
            if tests[id].rules.contains(&rule) {
                tests[id].terminals.add_all(&tokens);
            }
        }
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
