//! The proof: two trees of one sentence, found by trying every path.

use std::ops::Range;

use super::search::unpenalised;
use crate::plan::machine::{FunctionId, Machine, Step};
use crate::plan::spec::{END, Spec};
use crate::sorted::Set;
use crate::{ProductionId, RuleId, TerminalId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Tree {
    Leaf(TerminalId),
    Node(ProductionId, Vec<Tree>),
}

/// Two different trees of `sentence`, if `budget` steps find them.
pub(super) fn two_trees(
    spec: &Spec,
    machine: &Machine,
    entry: FunctionId,
    sentence: &[TerminalId],
    budget: &mut usize,
) -> Option<[Tree; 2]> {
    let mut first: Option<Tree> = None;
    let mut path: Vec<&Step> = Vec::new();
    // The states, the tokens taken, and how much of `path` stays before the step that led here.
    let mut todo = vec![(vec![machine.functions[entry].start], 0, 0, &Step::Pass)];
    while let Some((mut stack, taken, kept, step)) = todo.pop() {
        *budget = budget.checked_sub(1)?;
        path.truncate(kept);
        path.push(step);
        let next = sentence.get(taken).copied().unwrap_or(END);
        let Some(state) = stack.pop() else {
            if next == END {
                let tree = replay(spec, &path)?;
                if *first.get_or_insert_with(|| tree.clone()) != tree {
                    return Some([first?, tree]);
                }
            }
            continue;
        };
        let edges = machine.states[state].edges.iter().rev();
        for edge in
            edges.filter(|edge| edge.viable.contains(next) && unpenalised(edge).contains(next))
        {
            let mut stack = stack.clone();
            machine.follow(edge, &mut stack);
            let taken = taken + usize::from(matches!(edge.step, Step::Token(_)));
            todo.push((stack, taken, path.len(), &edge.step));
        }
    }
    None
}

/// `None` if the tree is too deep to show, or to walk by recursion.
fn replay(spec: &Spec, path: &[&Step]) -> Option<Tree> {
    const DEEPEST: usize = 200;
    let mut stack: Vec<(Tree, usize)> = Vec::new();
    for step in path {
        match **step {
            Step::Token(token) => stack.push((Tree::Leaf(token), 0)),
            Step::Reduce(production) => {
                let children = stack.drain(stack.len() - spec.arity(production)..);
                let (children, depths): (Vec<_>, Vec<_>) = children.unzip();
                let depth = depths.into_iter().max().unwrap_or(0) + 1;
                stack.push((
                    Tree::Node(production, children),
                    Some(depth).filter(|&depth| depth < DEEPEST)?,
                ));
            }
            Step::Sink(count) => {
                let below = stack.len() - count - 1;
                stack[below..].rotate_left(1);
            }
            _ => {}
        }
    }
    stack.pop().map(|(tree, _)| tree)
}

/// A node of a tree, by its place in the sentence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Placed {
    start: usize,
    end: usize,
    production: ProductionId,
}

impl Tree {
    /// One line, as a parse tree prints. Groups and repetitions are bracketed `with_helpers`.
    pub fn show(&self, spec: &Spec, with_helpers: bool) -> String {
        let (production, children) = match self {
            Tree::Leaf(token) => return spec.grammar.terminal_name(*token).to_owned(),
            Tree::Node(production, children) => (&spec.productions[*production], children),
        };
        let shown = children.iter().map(|child| child.show(spec, with_helpers));
        let mut words: Vec<String> = shown.filter(|text| !text.is_empty()).collect();
        match spec.is_helper(production.rule) {
            true if with_helpers && production.rank.is_some() => format!("[{}]", words.join(" ")),
            true => words.join(" "),
            false => {
                words.insert(0, spec.grammar[production.rule].name.clone());
                format!("({})", words.join(" "))
            }
        }
    }

    fn place(&self, start: usize, nodes: &mut Set<Placed>) -> Range<usize> {
        let Tree::Node(production, children) = self else {
            return start..start + 1;
        };
        let end = children.iter().fold(start, |at, child| child.place(at, nodes).end);
        nodes.insert(Placed { start, end, production: *production });
        start..end
    }
}

/// The written rule of the smallest node that holds all the difference, and then the others that
/// take part in it.
pub(super) fn culprits(spec: &Spec, trees: &[Tree; 2]) -> Vec<RuleId> {
    let rule = |production: ProductionId| spec.productions[production].rule;
    let (mut a, mut b, mut holder) = (&trees[0], &trees[1], None);
    while let (Tree::Node(p, left), Tree::Node(q, right)) = (a, b) {
        holder = Some(rule(*p)).filter(|&rule| !spec.is_helper(rule)).or(holder);
        let mut differing = left.iter().zip(right).filter(|(a, b)| a != b);
        match (p == q, differing.next(), differing.next()) {
            (true, Some(only), None) => (a, b) = only,
            _ => break,
        }
    }
    let [left, right] = [a, b].map(|tree| {
        let mut nodes = Set::new();
        tree.place(0, &mut nodes);
        nodes
    });
    let others = left
        .iter()
        .chain(right.iter())
        .filter(|node| left.contains(node) != right.contains(node))
        .map(|node| rule(node.production));
    holder.into_iter().chain(others.filter(|&rule| !spec.is_helper(rule))).collect()
}
