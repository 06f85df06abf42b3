//! Merging rules that have the same alternatives. Start rules always stay.
//!
//! ```text
//! S -> A B            S -> A A
//! A -> x A | y        A -> x A | y
//! B -> x B | y
//! ```

use std::collections::{BTreeSet, HashMap};
use std::mem::take;

use super::alternatives::{drop_repeats, unmarked};
use crate::analysis::mentions;
use crate::graph::reversed;
use crate::ids::IdVec;
use crate::{Grammar, RuleId, Symbol};

/// Keeps one of each set of identical rules of `plain`, which is `marked` without its marks.
///
/// The marks of such rules differ, so `marked` keeps them all. It only gets the alternatives of
/// each rule in the order of the rule that stands for it.
pub(super) fn merge(plain: &Grammar, marked: &mut Grammar) -> Grammar {
    let mut classes = Classes::new(plain);
    let mut result = plain.clone();
    for rule in plain.rules() {
        let alternatives = &mut result[rule].alternatives;
        if classes.leader(rule) != rule {
            alternatives.clear();
        }
        for symbols in alternatives.iter_mut() {
            classes.rename(symbols);
        }
        drop_repeats(alternatives);
    }
    for rule in plain.rules() {
        let mut by_shape = HashMap::new();
        for symbols in take(&mut marked[rule].alternatives) {
            let mut shape = unmarked(&symbols);
            classes.rename(&mut shape);
            by_shape.entry(shape).or_insert(symbols);
        }
        let shapes = result[classes.leader(rule)].alternatives.iter();
        let aligned = shapes.map(|shape| by_shape.remove(shape).expect("the rules are identical"));
        marked[rule].alternatives = aligned.collect();
    }
    result
}

/// Sets of identical rules, as a union-find forest.
struct Classes {
    parent: IdVec<RuleId, RuleId>,
}

impl Classes {
    /// Congruence closure: merging two rules may make their users identical. Small rules are
    /// settled first, so that a large one is not read again after every merge.
    fn new(grammar: &Grammar) -> Self {
        let mut classes = Self { parent: grammar.rules().collect() };
        let mut is_start = grammar.per_rule(false);
        for &start in grammar.starts() {
            is_start[start] = true;
        }
        let mut weight = grammar.per_rule(0);
        for (rule, symbols) in grammar.productions() {
            weight[rule] += symbols.len() + 1;
        }
        let mut users = reversed(&mentions(grammar));
        let mut owners = HashMap::new();
        let defined = grammar.rules().filter(|&rule| weight[rule] > 0);
        let mut todo: BTreeSet<_> = defined.map(|rule| (weight[rule], rule)).collect();
        while let Some((_, rule)) = todo.pop_first() {
            if classes.leader(rule) != rule {
                continue;
            }
            let signature = classes.signature(grammar, rule);
            let twin = classes.leader(*owners.entry(signature).or_insert(rule));
            let mut pair = [rule, twin];
            pair.sort_by_key(|&rule| (!is_start[rule], rule));
            let [kept, gone] = pair;
            if kept != gone && !is_start[gone] {
                classes.parent[gone] = kept;
                let affected = take(&mut users[gone]);
                todo.extend(affected.iter().map(|&user| (weight[user], user)));
                users[kept].extend(affected);
            }
        }
        classes
    }

    fn leader(&mut self, mut rule: RuleId) -> RuleId {
        while self.parent[rule] != rule {
            self.parent[rule] = self.parent[self.parent[rule]];
            rule = self.parent[rule];
        }
        rule
    }

    fn rename(&mut self, symbols: &mut [Symbol]) {
        for symbol in symbols {
            if let Symbol::Rule(rule) = symbol {
                *rule = self.leader(*rule);
            }
        }
    }

    /// The set of alternatives, with `None` for the rule itself so that equal loops match.
    fn signature(&mut self, grammar: &Grammar, rule: RuleId) -> Vec<Vec<Option<Symbol>>> {
        let mut sign = |&symbol: &Symbol| match symbol.rule().map(|used| self.leader(used)) {
            Some(used) => (used != rule).then_some(Symbol::Rule(used)),
            None => Some(symbol),
        };
        let alternatives = grammar[rule].alternatives.iter();
        let mut signature: Vec<Vec<_>> =
            alternatives.map(|symbols| symbols.iter().map(&mut sign).collect()).collect();
        signature.sort_unstable();
        signature.dedup();
        signature
    }
}
