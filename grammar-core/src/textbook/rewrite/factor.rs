//! Moving parts of a rule into rules of their own. Each rule keeps its language.
//!
//! ```text
//! A -> x y | x z      A -> x A_1      A_1 -> y | z       (left factoring)
//! A -> B x | y | z    A -> B x | A_0  A_0 -> y | z       (grouping, where B can begin with A)
//! ```

use std::collections::HashMap;
use std::mem::take;

use super::alternatives::plain;
use crate::analysis::{Shortest, left_corners};
use crate::graph::Components;
use crate::text::name_new_rules;
use crate::{Grammar, Role, RuleId, Symbol};

/// Turns `A -> α β | α γ` into `A -> α A_1` and `A_1 -> β | γ`, until no two alternatives of a rule
/// start with the same symbol. It does not look inside rules for a shared start.
pub fn left_factor(grammar: &Grammar) -> Grammar {
    let mut result = plain(grammar);
    for rule in grammar.rules() {
        factor(&mut result, rule, |_, _| true);
    }
    name_new_rules(&mut result, grammar.rules().len());
    result
}

/// Factors a prefix if that makes the grammar no larger, or if the left-corner transform would
/// copy it for several members of a group.
pub(super) fn factor_where_it_pays(grammar: &mut Grammar) {
    let groups = Components::new(&left_corners(grammar, &Shortest::new(grammar)));
    for rule in grammar.rules() {
        let is_copied = groups.members[groups.of[rule]].len() > 1;
        factor(grammar, rule, |prefix, sharers| {
            // Factoring saves all copies of the prefix but one, and adds a rule and one use of it.
            is_copied || prefix.iter().filter(|s| !s.is_mark()).count() * (sharers - 1) >= 2
        });
    }
}

/// Leaves each member of a group one non-recursive alternative for the transform to copy.
pub(super) fn group_bases(grammar: &mut Grammar) {
    let groups = Components::new(&left_corners(grammar, &Shortest::new(grammar)));
    for &rule in groups.cycles().filter(|group| group.len() > 1).flatten() {
        let recurses = |symbols: &Vec<Symbol>| {
            let first = symbols.first().and_then(|first| first.rule());
            first.is_some_and(|first| groups.share_cycle(rule, first))
        };
        let alternatives = grammar[rule].alternatives.iter();
        if alternatives.filter(|symbols| !recurses(symbols)).count() < 2 {
            continue;
        }
        let part = grammar.add_derived(format!("{}_0", grammar[rule].name), Role::Part(rule));
        let alternatives = take(&mut grammar[rule].alternatives).into_iter();
        (grammar[rule].alternatives, grammar[part].alternatives) = alternatives.partition(recurses);
        grammar.add_alternative(rule, [Symbol::Rule(part)]);
    }
}

/// `wanted` is asked about each prefix, with the number of alternatives that share it.
fn factor(grammar: &mut Grammar, rule: RuleId, wanted: impl Fn(&[Symbol], usize) -> bool) {
    if grammar[rule].alternatives.len() < 2 {
        return;
    }
    let alternatives = take(&mut grammar[rule].alternatives);
    let mut todo = vec![(rule, alternatives.iter().map(Vec::as_slice).collect())];
    let mut parts = 0;
    while let Some((owner, ends)) = todo.pop() {
        for sharers in by_first_symbol(ends) {
            let prefix = common_prefix(&sharers);
            if sharers.len() == 1 || prefix.is_empty() || !wanted(prefix, sharers.len()) {
                let unchanged = sharers.into_iter().map(<[Symbol]>::to_vec);
                grammar[owner].alternatives.extend(unchanged);
                continue;
            }
            parts += 1;
            let name = format!("{}_{parts}", grammar[rule].name);
            let part = grammar.add_derived(name, Role::Part(rule));
            grammar.add_alternative(owner, prefix.iter().copied().chain([Symbol::Rule(part)]));
            todo.push((part, sharers.iter().map(|s| &s[prefix.len()..]).collect()));
        }
    }
}

/// Sorts alternatives into sets that start alike, in order of first appearance.
fn by_first_symbol(alternatives: Vec<&[Symbol]>) -> Vec<Vec<&[Symbol]>> {
    let mut places = HashMap::new();
    let mut sets: Vec<Vec<&[Symbol]>> = Vec::new();
    for symbols in alternatives {
        let place = *places.entry(symbols.first()).or_insert_with(|| {
            sets.push(Vec::new());
            sets.len() - 1
        });
        sets[place].push(symbols);
    }
    sets
}

fn common_prefix<'a>(alternatives: &[&'a [Symbol]]) -> &'a [Symbol] {
    let first = alternatives[0];
    let agree = |&at: &usize| alternatives.iter().all(|s| s.get(at) == Some(&first[at]));
    &first[..(0..first.len()).take_while(agree).count()]
}
