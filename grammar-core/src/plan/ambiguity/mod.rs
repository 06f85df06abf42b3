//! Sentences that prove a grammar ambiguous beyond its declared precedence.

mod distances;
mod search;
mod trees;

use self::distances::Distances;
use self::search::Search;
use super::alphabet::Alphabet;
use super::build::{Style, build};
use super::machine::{Machine, StateId};
use super::precedence::{self, Encoding, Levels};
use super::spec::Spec;
use crate::RuleId;
use crate::sorted::{Map, sort};

/// How many steps the search may take for one rule, and for the whole grammar.
const RULE_BUDGET: usize = 12_000;
const TOTAL_BUDGET: usize = 48_000;

#[derive(Clone, Debug)]
pub struct Ambiguity {
    /// The rule to report it at.
    pub rule: RuleId,
    /// Every written rule that takes part.
    pub involved: Vec<RuleId>,
    /// Whether the rule has infix operators without declared levels.
    pub lacks_precedence: bool,
    pub sentence: String,
    pub trees: [String; 2],
}

/// At most one proof for each rule. `parser` is the result of [`parser`](super::parser).
pub fn ambiguities(spec: &Spec, _alphabet: &Alphabet, parser: &Machine) -> Vec<Ambiguity> {
    let defaulted = precedence::defaulted(spec);
    // A choice that lookahead settles hides no ambiguity.
    let is_open = |state: &super::State| {
        state.choice.uses_fallback()
            || state.choice.prefers
            || state.edges.iter().any(|edge| edge.viable != edge.lookahead)
    };
    let open = parser.states.values().filter(|state| is_open(state));
    let mut suspects: Vec<RuleId> = open.map(|state| state.rule).collect();
    sort(&mut suspects);
    suspects.dedup();
    suspects.splice(0..0, defaulted.iter().copied());
    if suspects.is_empty() {
        return Vec::new();
    }
    search(spec, &suspects, &defaulted).unwrap_or_default()
}

fn search(spec: &Spec, suspects: &[RuleId], defaulted: &[RuleId]) -> Option<Vec<Ambiguity>> {
    let unsettled = |encoding| {
        let marked = super::right_recursive(spec, encoding, &[Levels::Declared]).ok()?;
        let mut machine = build(spec, &marked, Style::Predictive).ok()?;
        let flow = super::next_tokens(spec, &mut machine);
        Some((machine, flow))
    };
    let (machine, flow) = unsettled(Encoding::Predictive)?;
    // Only the exact encoding is free of trees that declared precedence rules out.
    let has_levels = spec.rules.values().any(|rule| !rule.levels.is_empty());
    let exact = std::cell::LazyCell::new(|| unsettled(Encoding::Exact));

    let mut contested: Map<RuleId, Vec<StateId>> = Map::new();
    for (id, state) in machine.states.iter().filter(|(_, state)| !state.contested().is_empty()) {
        contested.get_or_default(machine.functions[state.function].origin).push(id);
    }
    // Rules with default levels may have been written in place of a call, anywhere.
    let elsewhere = contested.keys().copied().filter(|_| !defaulted.is_empty());
    let order: Vec<RuleId> = suspects.iter().copied().chain(elsewhere).collect();

    let distances = Distances::new(&machine);
    let mut search = Search::new(&machine, &flow, &distances, spec.grammar.terminals().collect());
    let (mut found, mut total): (Vec<Ambiguity>, _) = (Vec::new(), TOTAL_BUDGET);
    let share = (TOTAL_BUDGET / suspects.len()).clamp(RULE_BUDGET / 6, RULE_BUDGET);
    for states in order.iter().filter_map(|rule| contested.remove(rule)) {
        let mut budget = share.min(total);
        total -= budget;
        search.restart(&states);
        while let Some(candidate) = search.next(&mut budget) {
            let judge = if has_levels { &exact.as_ref()?.0 } else { &machine };
            let start = machine.entries.iter().position(|&entry| entry == candidate.entry)?;
            let Some(trees) = trees::two_trees(
                spec,
                judge,
                judge.entries[start],
                &candidate.sentence,
                &mut budget,
            ) else {
                continue;
            };
            let involved = trees::culprits(spec, &trees);
            let default = involved.iter().find(|rule| defaulted.contains(rule));
            let rule = *default.or(involved.first())?;
            let show = |with_helpers| trees.each_ref().map(|tree| tree.show(spec, with_helpers));
            let plain = show(false);
            let words: Vec<_> =
                candidate.sentence.iter().map(|&token| spec.grammar.terminal_name(token)).collect();
            if found.iter().all(|known| known.rule != rule) {
                found.push(Ambiguity {
                    rule,
                    lacks_precedence: default.is_some(),
                    sentence: words.join(" "),
                    trees: if plain[0] == plain[1] { show(true) } else { plain },
                    involved,
                });
                break;
            }
        }
        total += budget;
        if total == 0 {
            break;
        }
    }
    Some(found)
}
