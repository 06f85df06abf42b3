//! The lint `unused`: rules and patterns that nothing leads to, and tokens that can never win.

use grammar_core::RuleId;
use grammar_core::graph::{Graph, reachable};
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;

use crate::lexer::Lexer;
use crate::lower::Lowered;
use crate::report::Report;
use crate::syntax::{Attributes, spelling};

pub fn unused(grammar: &Lowered, lexer: Option<&Lexer>, report: &mut Report) {
    let (module, rules) = (grammar.module, &grammar.spec.grammar);
    let uses = |rule: RuleId| {
        let productions = grammar.spec.rules[rule].productions.iter();
        let tests = productions.filter_map(|&id| grammar.spec.productions[id].test);
        let tested = tests.flat_map(|test| grammar.tests[test].rules.iter().copied());
        let symbols = rules[rule].alternatives.iter().flatten();
        symbols.filter_map(|symbol| symbol.rule()).chain(tested).collect_vec()
    };
    let graph: Graph<RuleId> = rules.rules().map(uses).collect();
    let is_allowed = |Attributes { allow_unused, warn_unused, .. }: &Attributes| {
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
            let name = spelling(&rule.name);
            let mend = match &*name {
                "WHITESPACE" | "COMMENT" | "WS" => {
                    "to pass over such text everywhere, declare `skip r\"...\";` instead"
                }
                _ => "use it, make it `pub`, or remove it",
            };
            let message = format!("the rule `{name}` is unused: no `pub` rule leads to it; {mend}");
            report.warn(rule.name.span(), "UnusedRule", &message);
        }
    }
    let idle = lexer.iter().flat_map(|lexer| &lexer.regexes.idle_pieces);
    for pattern in idle.map(|&index| &module.patterns[index]).filter(|it| !is_allowed(&it.options))
    {
        let name = spelling(&pattern.name);
        let message = format!(
            "the pattern `{name}` is unused; name it in a regex as `(?&{name})`, or remove it"
        );
        report.warn(pattern.name.span(), "UnusedPattern", &message);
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
