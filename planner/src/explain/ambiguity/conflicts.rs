//! Ambiguities that neither declared precedence nor a soft token settles.

use std::cell::LazyCell;

use super::parses::{Judge, Sentence};
use super::search::{self, Candidate};
use super::{Ambiguity, Reason, trees};
use crate::machine::Machine;
use crate::rewrite::precedence::{self, Encoding};
use grammar_core::RuleId;

/// How many steps the search may take.
const BUDGET: usize = 48_000;

/// Searches the rules that have default levels, then `suspects`, and then the rest if there
/// `may_be_others` with a conflict.
pub(super) fn find(
    judge: &Judge,
    suspects: &[RuleId],
    may_be_others: bool,
) -> Option<Vec<Ambiguity>> {
    let spec = judge.spec;
    let defaulted = precedence::defaulted(spec);
    let suspects = [&defaulted, suspects].concat();
    if suspects.is_empty() {
        return None;
    }
    let (machine, next) = search::unsettled(spec, Encoding::Predictive, |_| {})?;
    // Only the exact encoding is free of trees that declared precedence rules out.
    let has_levels = spec.rules.values().any(|rule| !rule.levels.is_empty());
    let exact = LazyCell::new(|| search::unsettled(spec, Encoding::Exact, |_| {}));
    let has_tests = spec.productions.values().any(|production| production.test.is_some());

    let mut found: Vec<Ambiguity> = Vec::new();
    let mut prove = |Candidate { start, tokens }: Candidate, budget: &mut usize| {
        let machine: &Machine = if has_levels { &exact.as_ref()?.0 } else { &machine };
        let attempt = |has_skips| {
            let sentence = Sentence { start, tokens: &tokens, has_skips };
            Some((sentence, judge.two_trees(machine, sentence, budget)?))
        };
        let (sentence, [one, other]) =
            [false, true].into_iter().take(1 + usize::from(has_tests)).find_map(attempt)?;
        let involved = trees::culprits(spec, [&one, &other]);
        let default = involved.iter().copied().find(|rule| defaulted.contains(rule));
        let rule = default.or(involved.first().copied())?;
        if found.iter().any(|known| known.rule == rule) {
            return None;
        }
        let chosen = judge.chosen(sentence).map(|chosen| chosen.tree);
        let trees = match &chosen {
            Some(chosen) => [chosen, if *chosen == one { &other } else { &one }],
            None => [&one, &other],
        };
        let reason =
            if default.is_some() { Reason::DefaultPrecedence } else { Reason::FirstDifference };
        let (needs_skips, is_first_chosen) = (sentence.has_skips, chosen.is_some());
        found.push(Ambiguity {
            rule,
            involved,
            needs_skips,
            is_first_chosen,
            ..Ambiguity::new(spec, reason, trees)?
        });
        Some(())
    };
    // Rules with default levels may have been written in place of a call, anywhere.
    let extent = search::Extent {
        suspects: &suspects,
        then_all: may_be_others || !defaulted.is_empty(),
        budget: BUDGET,
    };
    search::each_candidate(spec, &machine, &next, extent, &mut prove);
    Some(found)
}
