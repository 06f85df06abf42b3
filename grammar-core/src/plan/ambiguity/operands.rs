//! Last operands that a rule's levels cut short inside another rule, where that is not plain to see.
//!
//! With `e = atom > e "+" e` and `atom = ID | "fn" e`, the `e` after `"fn"` is an operand of the
//! tightest level. So `fn a + b` is `(fn a) + b`, though `atom` by itself seems to take it all.
//!
//! A rule with a level to itself, as in `e = ID > negated > e "+" e`, was put there on purpose. That
//! counts only if it reaches the operand under another name, as with `body = e | block`.

use super::parses::{Judge, Sentence};
use super::shortest::{Hole, ShortestTrees};
use super::trees::Tree;
use super::{Ambiguity, Reason};
use crate::plan::spec::Spec;
use crate::sorted::Set;
use crate::{ProductionId, RuleId};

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
        for chain in written.productions.iter().flat_map(|&id| chains(spec, id, Side::Last)) {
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

/// A short chain to each use of the production's own rule at that side of it. As with operands, the
/// search stops at a rule that has levels of its own.
fn chains(spec: &Spec, production: ProductionId, side: Side) -> Vec<Chain> {
    let own = spec.productions[production].rule;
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
    let written = |holes: &[Hole]| {
        holes.iter().map(|&(id, _)| spec.productions[id].rule).rfind(|&rule| !spec.is_helper(rule))
    };
    written(&chain[1..])?;
    let last_with_text = chain.iter().rposition(|&(_, index)| index > 0)?;
    let is_atom = |tree: Tree| {
        tree.nodes()
            .iter()
            .filter(|node| spec.productions[node.production].rule == top.rule)
            .count()
            == 1
    };
    let mut level = spec.rules[top.rule]
        .productions
        .iter()
        .filter(|&&id| spec.productions[id].level == top.level);
    let is_renamed = written(&chain[last_with_text + 1..]).is_some();
    let is_surprising =
        is_renamed || level.any(|&id| shortest.of_production(id).is_some_and(is_atom));
    written(&chain[..=last_with_text]).filter(|_| is_surprising)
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
    let places = |tree: &Tree| -> Vec<(usize, usize)> {
        let nodes =
            tree.nodes().into_iter().filter(|node| spec.productions[node.production].rule == rule);
        nodes.map(|node| (node.before, node.after)).collect()
    };
    let level = spec.productions[chain[0].0].level;
    let looser =
        spec.rules[rule].productions.iter().filter(|&&id| spec.productions[id].level > level);
    looser.flat_map(|&id| chains(spec, id, Side::First)).take(MOST_OPERATORS).find_map(|operator| {
        let whole = wrap(chain, wrap(&operator, shortest.of_rule(rule)?)?)?;
        let is_infix = places(&whole).iter().filter(|&&(before, _)| before == 0).count() > 1;
        let (other, start) = shortest.in_sentence(rule, whole).filter(|_| !is_infix)?;
        let chosen =
            judge.chosen(Sentence { start, tokens: &other.tokens(), has_skips: false })?.tree;
        let kept = places(&chosen);
        let is_cut = places(&other).iter().any(|place| !kept.contains(place));
        Ambiguity::new(spec, Reason::LevelsOf(rule), [&chosen, &other]).filter(|_| is_cut)
    })
}
