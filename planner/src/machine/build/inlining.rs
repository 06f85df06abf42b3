//! Which rules are written in place of their calls.

use crate::spec::{Marked, Spec};
use grammar_core::graph::Components;
use grammar_core::ids::IdVec;
use grammar_core::passes::mentions;
use grammar_core::{Role, RuleId, Symbol};

/// Tails, and the helpers that can be written out in full.
pub(super) fn inlined(spec: &Spec, marked: &Marked) -> IdVec<RuleId, bool> {
    let grammar = &marked.grammar;
    let is_helper = |rule: RuleId| {
        spec.is_helper(marked.origin[rule]) && !marked.left_recursive.contains(&rule)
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
