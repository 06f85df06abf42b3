//! Last operands that a rule's levels cut short inside another rule, where that is not plain to see.
//!
//! With `e = atom > e "+" e` and `atom = ID | "fn" e`, the `e` after `"fn"` is an operand of the
//! tightest level. So `fn a + b` is `(fn a) + b`, though `atom` by itself seems to take it all.
//!
//! A rule with a level to itself, as in `e = ID > negated > e "+" e`, was put there on purpose. That
//! counts only if it reaches the operand under another name, as with `body = e | block`.

use super::parses::{Judge, Sentence};
use super::shortest::{Hole, ShortestTrees};
use super::trees::ParseTree;
use super::{Ambiguity, Reason};
use crate::spec::Spec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use grammar_core::{ProductionId, RuleId, Symbol};

/// How many operators are tried after one operand.
const MOST_OPERATORS: usize = 3;

/// The productions that lead from an alternative down to an operand at its edge.
type Chain = Vec<Hole>;

#[derive(Clone, Copy)]
enum Side {
    First,
    Last,
}

pub(super) fn find(judge: &Judge, shortest: &ShortestTrees) -> Vec<Ambiguity> {
    let (spec, mut found) = (judge.spec, Vec::<Ambiguity>::new());
    for (rule, written) in spec.rules.iter().filter(|(_, written)| !written.levels.is_empty()) {
        for chain in written.productions.iter().flat_map(|&id| chains(spec, id, rule, Side::Last)) {
            let holder = surprising_holder(spec, shortest, &chain);
            if let Some(holder) =
                holder.filter(|&holder| found.iter().all(|known| known.rule != holder))
            {
                let cut = proof(judge, shortest, rule, &chain);
                found.extend(cut.map(|cut| Ambiguity {
                    rule: holder,
                    involved: vec![holder, rule],
                    ..cut
                }));
            }
        }
    }
    found
}

/// A short chain to each use of the rule `own` at that side of the production. As with operands, the
/// search stops at a rule that has levels of its own.
fn chains(spec: &Spec, production: ProductionId, own: RuleId, side: Side) -> Vec<Chain> {
    let hole = |id| match side {
        Side::First => (id, 0),
        Side::Last => (id, spec.arity(id).saturating_sub(1)),
    };
    let (mut todo, mut seen, mut found) =
        (std::collections::VecDeque::from([vec![hole(production)]]), Set::new(), Vec::new());
    while let Some(chain) = todo.pop_front() {
        let (id, index) = chain[chain.len() - 1];
        match spec.productions[id].symbols.get(index).and_then(|symbol| symbol.rule()) {
            Some(rule) if rule == own => found.push(chain),
            Some(rule) if spec.rules[rule].levels.is_empty() && seen.insert(rule) => {
                todo.extend(
                    spec.rules[rule]
                        .productions
                        .iter()
                        .map(|&id| [&chain[..], &[hole(id)]].concat()),
                );
            }
            _ => {}
        }
    }
    found
}

/// The written rule whose text ends in the chain's operand, unless its level is plain to see.
fn surprising_holder(spec: &Spec, shortest: &ShortestTrees, chain: &Chain) -> Option<RuleId> {
    let top = &spec.productions[chain[0].0];
    let alternatives =
        || spec.rules[top.rule].productions.iter().map(|&id| (id, &spec.productions[id]));
    let written = |holes: &[Hole]| {
        let rules = holes.iter().map(|&(id, _)| spec.productions[id].rule);
        rules.filter(|&rule| !spec.is_helper(rule)).collect::<Vec<RuleId>>()
    };
    // In `binary = e "*" e > e "+" e`, the operands go by the name `e`.
    let is_operand = |rule: RuleId| {
        rule == top.rule
            || alternatives()
                .any(|(_, it)| it.symbols.len() > 1 && it.symbols[0] == Symbol::Rule(rule))
    };
    let is_atom = |tree: ParseTree| {
        tree.nodes()
            .iter()
            .rev()
            .skip(1)
            .all(|node| !is_operand(spec.productions[node.production].rule))
    };
    let (with_text, renaming) =
        chain.split_at(chain.iter().rposition(|&(_, index)| index > 0)? + 1);
    let is_infix = with_text
        .iter()
        .any(|&(id, index)| index > 0 && !chains(spec, id, top.rule, Side::First).is_empty());
    let is_renamed = written(renaming).first().is_some_and(|&name| !is_operand(name));
    let is_among_atoms = alternatives()
        .any(|(id, it)| it.level == top.level && shortest.of_production(id).is_some_and(is_atom));
    let holders = written(with_text);
    holders
        .last()
        .copied()
        .filter(|_| !is_infix && (is_renamed || holders.len() > 1 && is_among_atoms))
}

/// Gives the operand a looser operator, and sees whether the parser lets it have that.
fn proof(
    judge: &Judge,
    shortest: &ShortestTrees,
    rule: RuleId,
    chain: &Chain,
) -> Option<Ambiguity> {
    let spec = judge.spec;
    let wrap = |chain: &Chain, operand| {
        chain.iter().rev().try_fold(operand, |tree, &hole| shortest.around(hole, tree))
    };
    // The number of tokens before and after each node of the rule.
    let places = |tree: &ParseTree| -> Vec<(usize, usize)> {
        let nodes =
            tree.nodes().into_iter().filter(|node| spec.productions[node.production].rule == rule);
        nodes.map(|node| (node.before, node.after)).collect_vec()
    };
    let level = spec.productions[chain[0].0].level;
    let looser =
        spec.rules[rule].productions.iter().filter(|&&id| spec.productions[id].level > level);
    looser.flat_map(|&id| chains(spec, id, rule, Side::First)).take(MOST_OPERATORS).find_map(
        |operator| {
            let whole = wrap(chain, wrap(&operator, shortest.of_rule(rule)?)?)?;
            let (other, start) = shortest.in_sentence(rule, whole)?;
            let chosen =
                judge.chosen(Sentence { start, tokens: &other.tokens(), has_skips: false })?.tree;
            let kept = places(&chosen);
            let is_cut = places(&other).iter().any(|place| !kept.contains(place));
            Ambiguity::new(spec, Reason::LevelsOf(rule), [&chosen, &other]).filter(|_| is_cut)
        },
    )
}
