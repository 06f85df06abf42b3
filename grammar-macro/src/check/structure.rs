//! Grammars that give a sentence endlessly many trees, or a rule none.

use grammar_core::analysis::{Shortest, cycles};
use grammar_core::graph::{Components, Graph};
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Set, sort};
use grammar_core::{RuleId, Symbol};

use crate::lower::Lowered;
use crate::report::Report;

/// How often the search for rules that cannot finish goes on beyond those already found.
const MOST_ROUNDS: usize = 20;

pub fn structure(grammar: &Lowered, report: &mut Report) {
    // Each fault is mended in this copy once reported, so that no other follows from it.
    let mut copy = grammar.spec.grammar.clone();
    let solid = Symbol::Terminal(leftward_planner::END);

    let shortest = Shortest::new(&copy);
    for repetition in &grammar.repetitions {
        let production = &grammar.spec.productions[repetition.production];
        let repeated = &production.symbols[1..];
        if repeated
            .iter()
            .all(|symbol| symbol.rule().is_some_and(|rule| shortest.is_nullable(rule)))
        {
            let item = grammar.name_of(repeated[repeated.len() - 1]);
            let also = if repeated.len() > 1 { ", and so can its separator" } else { "" };
            let message = format!(
                "this repetition could go round for ever: `{item}` can be empty{also}; make it match at least one token"
            );
            report.error(repetition.span, message);
            copy[production.rule].alternatives.truncate(1);
        }
    }

    let names = |rules: &[RuleId]| {
        rules.iter().map(|&rule| grammar.name_of(Symbol::Rule(rule))).collect_vec()
    };
    let mut reported = Set::new();
    for cycle in cycles(&copy) {
        let mut path: Vec<RuleId> =
            cycle.path.iter().copied().filter(|&rule| !grammar.spec.is_helper(rule)).collect_vec();
        let first = path.first().copied().unwrap_or(cycle.path[0]);
        path.push(first);
        let empty = match cycle.empty.len() {
            0 => String::new(),
            _ => format!(", since `{}` can be empty", names(&cycle.empty).join("` and `")),
        };
        let message = format!(
            "this grammar is cyclic: {}{empty}. `{}` derives just itself, so some text has endlessly many trees; \
             remove a step of the cycle, or make it match a token",
            names(&path).join(" -> "),
            grammar.name_of(Symbol::Rule(first)),
        );
        if reported.insert(grammar.rules[first].declaration) {
            report.error(grammar.rules[first].span, message);
        }
        copy.add_alternative(first, [solid]);
    }

    for _ in 0..MOST_ROUNDS {
        let shortest = Shortest::new(&copy);
        let stuck = |rule: &RuleId| !shortest.is_productive(*rule);
        let needs = |rule: RuleId| {
            let used = copy[rule].alternatives.iter().flatten().filter_map(|symbol| symbol.rule());
            used.filter(|used| stuck(&rule) && stuck(used)).collect_vec()
        };
        let graph: Graph<RuleId> = copy.rules().map(needs).collect();
        let parts = Components::new(&graph);
        let is_cause = |members: &&[RuleId]| {
            members
                .iter()
                .flat_map(|&rule| &graph[rule])
                .all(|&used| parts.share_cycle(members[0], used))
        };
        let mut causes: Vec<&[RuleId]> = parts.cycles().filter(is_cause).collect_vec();
        if causes.is_empty() {
            break;
        }
        sort(&mut causes);
        for members in causes {
            let written: Vec<RuleId> =
                members.iter().copied().filter(|&rule| !grammar.spec.is_helper(rule)).collect_vec();
            let first = written.first().copied().unwrap_or(members[0]);
            let message = format!(
                "`{}` can never finish: each of its alternatives needs `{}` again; add one that does not",
                grammar.name_of(Symbol::Rule(first)),
                names(&written).join("` or `"),
            );
            if reported.insert(grammar.rules[first].declaration) {
                report.error(grammar.rules[first].span, message);
            }
            members.iter().for_each(|&member| copy.add_alternative(member, [solid]));
        }
    }
}
