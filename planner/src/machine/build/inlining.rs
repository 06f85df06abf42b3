//! Which rules are written in place of their calls.

use crate::spec::{Marked, RuleKind, Spec};
use grammar_core::graph::Components;
use grammar_core::ids::IdVec;
use grammar_core::passes::mentions;
use grammar_core::sorted::{CollectVec, Set};
use grammar_core::{Role, RuleId, Symbol};

/// Tails, and the helpers that can be written out in full.
pub(super) fn inlined(spec: &Spec, marked: &Marked) -> IdVec<RuleId, bool> {
    let grammar = &marked.grammar;
    let in_items = choices_in_items(spec);
    let is_helper = |rule: RuleId| {
        spec.is_helper(marked.origin[rule])
            && !in_items.contains(&marked.origin[rule])
            && !marked.left_recursive.contains(&rule)
    };
    let is_tail = |rule: RuleId| matches!(grammar[rule].role, Role::Tail(_));
    let mut graph = mentions(grammar);
    for rule in grammar.rules() {
        graph[rule].retain(|&used| is_helper(used));
    }
    let parts = Components::new(&graph);
    let mut inlined: IdVec<RuleId, bool> = grammar.rules().map(is_tail).collect();
    let (mut size, mut held) = (grammar.per_rule(0_usize), grammar.per_rule(0_usize));
    for members in &parts.members {
        let symbols =
            members.iter().flat_map(|&member| grammar[member].alternatives.iter().flatten());
        let weigh = |symbol: &Symbol| {
            symbol.rule().filter(|&used| inlined[used]).map_or(1, |used| size[used])
        };
        let total = symbols.map(weigh).fold(0, usize::saturating_add);
        for &member in members {
            size[member] = total;
            let values = grammar[member]
                .alternatives
                .iter()
                .flat_map(|symbols| symbols.iter().filter(|symbol| !symbol.is_mark()).enumerate());
            let within = |symbol: &Symbol| symbol.rule().filter(|&used| inlined[used]);
            let nested = values.filter_map(|(before, it)| Some(before + held[within(it)?]));
            held[member] = nested.max().unwrap_or(0);
            let is_small =
                total <= spec.limits.helper_symbols && held[member] <= spec.limits.helper_values;
            inlined[member] |= is_helper(member) && !parts.on_cycle[member] && is_small;
        }
    }
    inlined
}

/// Under `#[ordered]`, the groups and options that are items of a repetition, or parts of one.
///
/// In `(x | x x y)*`, a parse that is two symbols into an item could meet one that has finished an item
/// there. The alternative of the unfinished item would decide between them, and that may not be known
/// yet. If the item is a function, parses meet only when it has returned.
fn choices_in_items(spec: &Spec) -> Set<RuleId> {
    let lists =
        spec.rules.ids().filter(|&rule| spec.ordered && spec.rules[rule].kind == RuleKind::Items);
    let (mut todo, mut seen, mut choices) = (lists.collect_vec(), Set::new(), Set::new());
    while let Some(rule) = todo.pop() {
        let alternatives = &spec.grammar[rule].alternatives;
        let is_choice = spec.rules[rule].kind == RuleKind::Choice && alternatives.len() > 1;
        if is_choice && !alternatives.iter().all(|it| matches!(it[..], [Symbol::Terminal(_)])) {
            choices.insert(rule);
            continue;
        }
        let parts = alternatives.iter().flatten().filter_map(|symbol| symbol.rule());
        todo.extend(parts.filter(|&part| spec.is_helper(part) && seen.insert(part)));
    }
    choices
}

/// Whether `rule` is a level of an operator ladder: it starts with a call of the level below, and
/// adds at most a few symbols at a time. A function that starts with such a rule writes it in
/// place, so that an operand costs one call however many levels there are.
pub(super) fn is_rung(marked: &Marked, rule: RuleId) -> bool {
    let grammar = &marked.grammar;
    let alternatives = &grammar[rule].alternatives;
    let below = alternatives
        .first()
        .and_then(|symbols| symbols.first()?.rule())
        .filter(|_| !marked.left_recursive.contains(&rule));
    let mut pieces: Vec<&[Symbol]> = Vec::new();
    for symbols in alternatives {
        if below.is_none() || symbols.first().and_then(|symbol| symbol.rule()) != below {
            return false;
        }
        pieces.push(&symbols[1..]);
    }
    let is_tail = |rule: &RuleId| matches!(grammar[*rule].role, Role::Tail(_));
    let mut tails: Vec<RuleId> = Vec::new();
    while let Some(piece) = pieces.pop() {
        let tail = piece.last().and_then(|symbol| symbol.rule()).filter(is_tail);
        if piece.iter().filter(|symbol| !symbol.is_mark()).count() > 2 + usize::from(tail.is_some())
        {
            return false;
        }
        if let Some(tail) = tail.filter(|tail| !tails.contains(tail)) {
            tails.push(tail);
            pieces.extend(grammar[tail].alternatives.iter().map(Vec::as_slice));
        }
    }
    true
}
