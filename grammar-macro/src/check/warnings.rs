//! What is allowed, but probably not meant.

use grammar_core::graph::{Graph, reachable};
use grammar_core::plan::{self, Alphabet, Machine};
use grammar_core::sorted::Set;
use grammar_core::{RuleId, Symbol};

use crate::lexer::Lexer;
use crate::lower::Grammar;
use crate::report::Report;
use crate::syntax::{Level, Mode, Options, spelling};

pub fn unused(grammar: &Grammar, lexer: Option<&Lexer>, report: &mut Report) {
    let (module, rules) = (grammar.module, &grammar.spec.grammar);
    let uses = |rule: RuleId| {
        rules[rule].alternatives.iter().flatten().filter_map(|symbol| symbol.rule()).collect()
    };
    let graph: Graph<RuleId> = rules.rules().map(uses).collect();
    let is_allowed = |Options { allow_unused, warn_unused, .. }: &Options| {
        *allow_unused || module.options.allow_unused && !warn_unused
    };
    let is_kept = |&rule: &RuleId| is_allowed(&grammar.declaration(rule).options);
    let reached =
        reachable(&graph, rules.starts().iter().copied().chain(rules.rules().filter(is_kept)));
    let used: Set<usize> = rules
        .rules()
        .filter(|&rule| reached[rule])
        .filter_map(|rule| grammar.rules[rule].declaration)
        .collect();
    for (index, rule) in module.rules.iter().enumerate() {
        if !used.contains(&index) && !is_allowed(&rule.options) {
            let message = format!(
                "the rule `{}` is unused: no `pub` rule leads to it; use it, make it `pub`, or remove it",
                spelling(&rule.name)
            );
            report.warn(rule.name.span(), "UnusedRule", &message);
        }
    }
    for loser in
        lexer.iter().filter(|_| !module.options.allow_unused).flat_map(|lexer| &lexer.losers)
    {
        let message = format!(
            "{} can never win: {} takes all that it matches; a literal beats a pattern, and an earlier pattern a later one",
            loser.name, loser.winner,
        );
        report.warn(loser.span, "ShadowedToken", &message);
    }
}

pub fn ambiguity(grammar: &Grammar, alphabet: &Alphabet, machine: &Machine, report: &mut Report) {
    let module = grammar.module;
    let by_default = module.options.ambiguous.unwrap_or(Level::Warn);
    let is_silent = module
        .rules
        .iter()
        .all(|rule| rule.options.ambiguous.unwrap_or(by_default) == Level::Allow);
    if is_silent || module.options.mode == Mode::Forest {
        return;
    }
    for found in plan::ambiguities(&grammar.spec, alphabet, machine) {
        let mut involved = [found.rule].into_iter().chain(found.involved);
        let level = involved
            .find_map(|rule| grammar.declaration(rule).options.ambiguous)
            .unwrap_or(by_default);
        let mend = match found.lacks_precedence {
            true => {
                "Its operators share one level and group to the left. Declare their precedence with `>` or `#[left]`"
            }
            false => {
                "The parser takes the next token if it can, and else the alternative written first. Make the alternatives differ, mark the rule `#[greedy]`"
            }
        };
        let [one, other] = &found.trees;
        let sentence = if found.sentence.is_empty() {
            "the empty input".to_owned()
        } else {
            format!("`{}`", found.sentence)
        };
        let message = format!(
            "`{}` is ambiguous: {sentence} has two trees,\n    {one}\n    {other}\n{mend}, or accept this with `#[allow(ambiguous)]`.",
            grammar.name_of(Symbol::Rule(found.rule)),
        );
        let span = grammar.rules[found.rule].span;
        match level {
            Level::Allow => {}
            Level::Warn => report.warn(span, "AmbiguousGrammar", &message),
            Level::Deny => report.error(span, message),
        }
    }
}
