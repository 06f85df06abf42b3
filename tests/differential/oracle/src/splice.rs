//! Levels that a helper declares on behalf of the rule that names it.
//!
//! In `e = ID > operators; operators = e "*" e > e "+" e;` the helper has no operands of its own.
//! Its alternatives count as written in its place, and their levels with them.

use std::collections::HashMap;

use crate::precedence::in_place;
use grammars::plain::{Plain, Sym};
use grammars::written::Assoc;

/// For an alternative that is just such a helper, by its rank: where each of the helper's levels
/// comes to stand.
pub type Spliced = HashMap<(bool, usize), Vec<(usize, Assoc)>>;

/// Renumbers the levels of each rule that names such a helper, and makes the helper an ordinary one.
pub fn splice(grammar: &mut Plain) -> Spliced {
    let mut spliced = Spliced::new();
    let mut helpers = Vec::new();
    for rule in 0..grammar.rules.len() {
        let mut groupings = Vec::new();
        let mut levels = Vec::new();
        let mut written_level = None;
        for production in &grammar.rules[rule].productions {
            if written_level.replace(production.level) != Some(production.level) {
                groupings.push(production.assoc);
            }
            let first = groupings.len() - 1;
            if let [Sym::Rule(helper)] = production.symbols[..]
                && lends_levels(grammar, helper, rule)
            {
                for inner in &grammar.rules[helper].productions {
                    groupings.resize(first + inner.level + 1, Assoc::Left);
                    if inner.assoc != Assoc::Left {
                        groupings[first + inner.level] = inner.assoc;
                    }
                }
                helpers.push((rule, helper));
            }
            levels.push(first..groupings.len());
        }
        for (production, levels) in grammar.rules[rule].productions.iter_mut().zip(levels) {
            (production.level, production.assoc) = (levels.start, groupings[levels.start]);
            if levels.len() > 1 {
                spliced.insert(
                    production.rank,
                    levels.map(|level| (level, groupings[level])).collect(),
                );
            }
        }
    }
    for (rule, helper) in helpers {
        grammar.rules[rule].declares_precedence = true;
        grammar.rules[helper].declares_precedence = false;
    }
    spliced
}

fn lends_levels(grammar: &Plain, helper: usize, rule: usize) -> bool {
    let has_at_an_end = |operand: usize| {
        in_place(grammar, helper).iter().any(|production| {
            let symbols = &production.symbols;
            [symbols.first(), symbols.last()].contains(&Some(&Sym::Rule(operand)))
        })
    };
    grammar.rules[helper].declares_precedence && has_at_an_end(rule) && !has_at_an_end(helper)
}
