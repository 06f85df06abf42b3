//! The lint `unused`: rules that nothing leads to, and tokens that can never win.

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
        rules[rule].alternatives.iter().flatten().filter_map(|symbol| symbol.rule()).collect_vec()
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
