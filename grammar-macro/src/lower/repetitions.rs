//! Repetitions whose length can decide between two trees.
//!
//! In the choice among trees `x*` counts as `R = x R | ()`, which ends with a reduction for each
//! item. A loop has just one ending. That tells readings apart equally well, unless they disagree
//! about where the repetition began, as in `s = "a"* "b" | "a" s`. Such a repetition is turned into
//! right recursion.

use std::collections::BTreeSet;

use grammar_core::ids::IdVec;
use grammar_core::{ProductionId, RuleId, Symbol};

use super::{Grammar, Reduction};

/// Where a rule is used.
#[derive(Clone, Copy)]
enum Use {
    FirstIn(ProductionId),
    After(Symbol),
}

pub fn keep_lengths(grammar: &mut Grammar) {
    let spec = &grammar.spec;
    let mut uses: IdVec<RuleId, Vec<Use>> = IdVec::filled(spec.rules.len(), Vec::new());
    for (id, production) in spec.productions.iter() {
        let mut place = Use::FirstIn(id);
        for (index, &symbol) in production.symbols.iter().enumerate() {
            if let Symbol::Rule(rule) = symbol {
                uses[rule].push(place);
            }
            // Within a repetition, the items so far stand for the last of them.
            let is_items = index == 0 && production.rank.is_none() && production.symbols.len() > 1;
            place = Use::After(if is_items {
                production.symbols[production.symbols.len() - 1]
            } else {
                symbol
            });
        }
    }
    let mut done = BTreeSet::new();
    for index in 0..grammar.repetitions.len() {
        let (again, rank) = (
            grammar.repetitions[index].production,
            grammar.repetitions[index].rank,
        );
        if done.insert(again) && start_is_in_doubt(grammar, &uses, again) {
            turn_round(grammar, &uses, again, rank);
        }
    }
}

/// Whether the repetition can begin in several ways, one of them straight after what it repeats.
fn start_is_in_doubt(
    grammar: &Grammar,
    uses: &IdVec<RuleId, Vec<Use>>,
    again: ProductionId,
) -> bool {
    let spec = &grammar.spec;
    let production = &spec.productions[again];
    let (mut ways, mut follows_item) = (0, false);
    let (mut todo, mut seen) = (vec![production.rule], BTreeSet::from([production.rule]));
    while let Some(rule) = todo.pop() {
        ways += usize::from(spec.grammar.starts().contains(&rule));
        for &place in &uses[rule] {
            match place {
                Use::FirstIn(id) => {
                    todo.extend(Some(spec.productions[id].rule).filter(|&rule| seen.insert(rule)))
                }
                Use::After(symbol) => {
                    (ways, follows_item) =
                        (ways + 1, follows_item || symbol == production.symbols[1])
                }
            }
        }
    }
    follows_item && ways > 1
}

/// `items = item | item separator items`. The vector is built backwards, and its users reverse it.
fn turn_round(
    grammar: &mut Grammar,
    uses: &IdVec<RuleId, Vec<Use>>,
    again: ProductionId,
    rank: u32,
) {
    let spec = &mut grammar.spec;
    let (items, mut symbols) = (
        spec.productions[again].rule,
        spec.productions[again].symbols.clone(),
    );
    let (last, is_separated) = (spec.rules[items].productions[0], symbols.len() > 2);
    symbols.reverse();
    spec.replace_symbols(again, symbols);
    spec.productions[again].rank = Some(rank);
    let mut turn = |id: ProductionId, turned| {
        if !matches!(grammar.reductions[id], Reduction::Nothing) {
            grammar.reductions[id] = turned;
        }
    };
    turn(
        again,
        Reduction::Push {
            list: spec.arity(again) - 1,
            item: 0,
        },
    );
    for &place in &uses[items] {
        if let Use::FirstIn(list) = place
            && list != again
        {
            let is_star =
                spec.rules[spec.productions[list].rule].productions.len() > 1 && !is_separated;
            let empty =
                std::mem::replace(&mut spec.productions[list].rank, is_star.then_some(rank));
            spec.productions[last].rank = spec.productions[last].rank.or(empty);
            turn(list, Reduction::Reverse);
        }
    }
}
