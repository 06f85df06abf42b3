//! Repetitions whose length can decide between two trees.
//!
//! In the choice among trees `x*` counts as `R = x R | ()`, which ends with a reduction for each
//! item. A loop has just one ending. That tells readings apart equally well, unless they disagree
//! about the number of items: because the start is in doubt, as in `s = "a"* "b" | "a" s`, or
//! because several items can be one, as in `s*` with `s = s s`. Such a repetition is turned into
//! right recursion.

use grammar_core::ids::IdVec;
use grammar_core::sorted::{Map, Set};
use grammar_core::{ProductionId, RuleId, Symbol};
use leftward_planner::Spec;

use super::{Lowered, Reduction};

/// A production, and an index into its symbols.
type Occurrence = (ProductionId, usize);

pub fn keep_lengths(grammar: &mut Lowered) {
    if grammar.spec.ordered {
        return;
    }
    let mut uses: IdVec<RuleId, Vec<Occurrence>> =
        IdVec::filled(grammar.spec.rules.len(), Vec::new());
    let loops: Set<ProductionId> =
        grammar.repetitions.iter().map(|repetition| repetition.production).collect();
    for (id, production) in grammar.spec.productions.iter() {
        for (index, symbol) in
            production.symbols.iter().enumerate().skip(usize::from(loops.contains(&id)))
        {
            symbol.rule().into_iter().for_each(|rule| uses[rule].push((id, index)));
        }
    }
    let is_in_doubt = |&again: &ProductionId| {
        start_is_in_doubt(&grammar.spec, &uses, &loops, again)
            || items_can_merge(&grammar.spec, again)
    };
    let doubtful: Set<ProductionId> = loops.iter().copied().filter(is_in_doubt).collect();
    let ranks: Map<_, _> = grammar
        .repetitions
        .iter()
        .map(|repetition| (repetition.production, repetition.rank))
        .collect();
    for again in doubtful {
        turn_round(grammar, &uses, again, ranks[&again]);
    }
}

/// Looks back from the repetition over symbols that could be its own items and separators. Its
/// start is in doubt if their number varies.
fn start_is_in_doubt(
    spec: &Spec,
    uses: &IdVec<RuleId, Vec<Occurrence>>,
    loops: &Set<ProductionId>,
    again: ProductionId,
) -> bool {
    let repeated = &spec.productions[again].symbols[1..];
    let (mut todo, mut seen, mut count) = (vec![((again, 0), 0)], Map::new(), None);
    while let Some(((id, index), passed)) = todo.pop() {
        match seen.insert((id, index), passed) {
            Some(before) if before == passed => continue,
            Some(_) => return true,
            None => {}
        }
        let production = &spec.productions[id];
        let mut stops = spec.grammar.starts().contains(&production.rule);
        if index == 0 {
            todo.extend(uses[production.rule].iter().map(|&place| (place, passed)));
        } else {
            // Within a repetition, the items so far stand for the last of them.
            let is_items = index == 1 && loops.contains(&id);
            let before =
                production.symbols[if is_items { production.symbols.len() } else { index } - 1];
            stops = before != repeated[passed % repeated.len()];
            if !stops && is_items {
                return true;
            }
            todo.extend((!stops).then_some(((id, index - 1), passed + 1)));
        }
        if stops && *count.get_or_insert(passed) != passed {
            return true;
        }
    }
    false
}

/// Whether the item derives a sequence of nothing but items and separators.
fn items_can_merge(spec: &Spec, again: ProductionId) -> bool {
    let repeated = &spec.productions[again].symbols[1..];
    let Some(item) = repeated[repeated.len() - 1].rule() else {
        return false;
    };
    let (mut productions, mut todo, mut seen) = (Vec::new(), vec![item], Set::from([item]));
    while let Some(rule) = todo.pop() {
        for symbols in &spec.grammar[rule].alternatives {
            if symbols.iter().all(|symbol| symbol.rule().is_some() || repeated.contains(symbol)) {
                productions.push((rule, symbols));
                todo.extend(
                    symbols
                        .iter()
                        .filter_map(|symbol| symbol.rule())
                        .filter(|&used| seen.insert(used)),
                );
            }
        }
    }
    // The rules that derive such a sequence, and whether it can hold an item.
    let mut derives: Map<RuleId, bool> = Map::new();
    let mut again = true;
    while std::mem::take(&mut again) {
        for &(rule, symbols) in productions.iter().rev() {
            let holds_item = |symbol: &Symbol| match repeated.contains(symbol) {
                true => Some(symbol.rule() == Some(item)),
                false => derives.get(&symbol.rule()?).copied(),
            };
            let found =
                symbols.iter().try_fold(false, |any, symbol| Some(any | holds_item(symbol)?));
            if found > derives.get(&rule).copied() {
                again = true;
                derives.insert(rule, found == Some(true));
            }
        }
    }
    derives.get(&item) == Some(&true)
}

/// `items = item | item separator items`. The vector is built backwards, and its users reverse it.
fn turn_round(
    grammar: &mut Lowered,
    uses: &IdVec<RuleId, Vec<Occurrence>>,
    again: ProductionId,
    rank: u32,
) {
    let spec = &mut grammar.spec;
    let (items, mut symbols) =
        (spec.productions[again].rule, spec.productions[again].symbols.clone());
    let (last, is_separated) = (spec.rules[items].productions[0], symbols.len() > 2);
    symbols.reverse();
    spec.replace_symbols(again, symbols);
    spec.productions[again].rank = Some(rank);
    let mut turn = |id: ProductionId, turned| {
        if !matches!(grammar.reductions[id], Reduction::Nothing) {
            grammar.reductions[id] = turned;
        }
    };
    turn(again, Reduction::Push { list: spec.arity(again) - 1, item: 0 });
    for &(list, _) in &uses[items] {
        let is_star =
            spec.rules[spec.productions[list].rule].productions.len() > 1 && !is_separated;
        let empty = std::mem::replace(&mut spec.productions[list].rank, is_star.then_some(rank));
        spec.productions[last].rank = spec.productions[last].rank.or(empty);
        turn(list, Reduction::Reverse);
    }
}
