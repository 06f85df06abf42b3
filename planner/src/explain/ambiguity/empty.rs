//! Rules that are empty in two ways.
//!
//! The search cannot see these in front of a left-recursive call, where the machine keeps one way:
//! `s = n s "x" | "y"` with `n = a? | b?`.

use super::parses::{Judge, Sentence};
use super::shortest::ShortestTrees;
use super::trees::ParseTree;
use super::{Ambiguity, Reason};
use crate::spec::Spec;
use grammar_core::RuleId;
use grammar_core::sorted::CollectVec;

pub(super) fn find(judge: &Judge, shortest: &ShortestTrees) -> Vec<Ambiguity> {
    judge.spec.rules.ids().filter_map(|rule| proof(judge, shortest, rule)).collect_vec()
}

fn proof(judge: &Judge, shortest: &ShortestTrees, rule: RuleId) -> Option<Ambiguity> {
    let productions = judge.spec.rules[rule].productions.iter().copied();
    let mut empty =
        productions.filter(|&id| shortest.size(id).is_some_and(|size| size.tokens == 0));
    let ways = [empty.next()?, empty.next()?].map(|id| shortest.of_production(id));
    let ways = ways.into_iter().collect::<Option<Vec<ParseTree>>>()?;
    let (tree, start) = shortest.in_sentence(rule, ways[0].clone())?;
    let chosen = judge.chosen(Sentence { start, tokens: &tree.tokens(), has_skips: false })?.tree;
    let mut other = chosen.clone();
    let node = empty_node(judge.spec, &mut other, rule)?;
    *node = ways.into_iter().find(|way| way != node)?;
    Ambiguity::new(judge.spec, Reason::EmptyMatch, [&chosen, &other])
}

fn empty_node<'a>(spec: &Spec, tree: &'a mut ParseTree, rule: RuleId) -> Option<&'a mut ParseTree> {
    if matches!(tree, ParseTree::Node(id, _) if spec.productions[*id].rule == rule)
        && tree.tokens().is_empty()
    {
        return Some(tree);
    }
    let ParseTree::Node(_, children) = tree else { return None };
    children.iter_mut().find_map(|child| empty_node(spec, child, rule))
}
