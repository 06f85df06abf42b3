//! Parse trees, and what two of them differ in.

use crate::spec::Spec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use grammar_core::{ProductionId, RuleId, TerminalId};

/// A tree that prints longer than this has what it shares with the other cut down to its tokens.
const LONGEST_IN_FULL: usize = 70;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum ParseTree {
    Leaf(TerminalId),
    Node(ProductionId, Vec<ParseTree>),
}

/// A node, and how many of the sentence's tokens come before and after it.
pub(super) struct Placed<'a> {
    pub tree: &'a ParseTree,
    pub production: ProductionId,
    pub before: usize,
    pub after: usize,
}

impl ParseTree {
    pub fn tokens(&self) -> Vec<TerminalId> {
        match self {
            ParseTree::Leaf(token) => vec![*token],
            ParseTree::Node(_, children) => {
                children.iter().flat_map(ParseTree::tokens).collect_vec()
            }
        }
    }

    /// All the nodes, children first.
    pub fn nodes(&self) -> Vec<Placed<'_>> {
        let mut nodes = Vec::new();
        self.place(0, self.tokens().len(), &mut nodes);
        nodes
    }

    /// Gives the number of tokens up to the tree's end.
    fn place<'a>(&'a self, before: usize, total: usize, nodes: &mut Vec<Placed<'a>>) -> usize {
        let &ParseTree::Node(production, ref children) = self else { return before + 1 };
        let end = children.iter().fold(before, |at, child| child.place(at, total, nodes));
        nodes.push(Placed { tree: self, production, before, after: total - end });
        end
    }
}

/// The smallest nodes that hold all the difference: of any rule, and of a written one.
fn holders<'a>(
    spec: &Spec,
    mut trees: [&'a ParseTree; 2],
) -> ([&'a ParseTree; 2], [&'a ParseTree; 2]) {
    let mut written = trees;
    while let [ParseTree::Node(one, left), ParseTree::Node(other, right)] = trees {
        if !spec.is_helper(spec.productions[*one].rule) {
            written = trees;
        }
        let mut differing = left.iter().zip(right).filter(|(a, b)| a != b);
        match (one == other, differing.next(), differing.next()) {
            (true, Some((a, b)), None) => trees = [a, b],
            _ => break,
        }
    }
    (trees, written)
}

/// The written rule that holds all the difference, and then the others that take part in it.
pub(super) fn culprits(spec: &Spec, trees: [&ParseTree; 2]) -> Vec<RuleId> {
    let (smallest, written) = holders(spec, trees);
    let [left, right] = smallest.map(|tree| {
        let place = |node: Placed| (node.before, usize::MAX - node.after, node.production);
        tree.nodes().into_iter().map(place).collect::<Set<_>>()
    });
    let others =
        left.iter().chain(right.iter()).filter(|node| left.contains(node) != right.contains(node));
    let holder = written[0].nodes().pop().map(|node| node.production);
    let productions = holder.into_iter().chain(others.map(|&(_, _, production)| production));
    productions
        .map(|id| spec.productions[id].rule)
        .filter(|&rule| !spec.is_helper(rule))
        .collect_vec()
}

/// How much a printed tree says. Each says more than the last.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    /// As a parse tree prints: `(s "a" "a")`.
    Rules,
    /// With brackets for groups and repetitions: `(s ["a"] ["a"])`.
    Helpers,
    /// With the number of each alternative: `(s.2 "a")`.
    Alternatives,
}

/// Whether two trees have the same written rules over the same tokens.
pub(super) fn look_alike(spec: &Spec, trees: [&ParseTree; 2]) -> bool {
    let [one, other] = trees.map(|tree| show(spec, tree, Detail::Rules, &[]));
    one == other
}

/// The part of each tree that differs from the other, with just enough detail to tell them apart.
pub(super) fn show_difference(spec: &Spec, trees: [&ParseTree; 2]) -> [String; 2] {
    let (_, trees) = holders(spec, trees);
    let nodes = trees.map(ParseTree::nodes);
    let is_shared = |node: &&Placed, others: &[Placed]| {
        others.iter().any(|other| {
            (other.before == node.before || other.after == node.after) && other.tree == node.tree
        })
    };
    let shared: Vec<&ParseTree> = (0..2)
        .flat_map(|side| {
            nodes[side].iter().filter(|node| is_shared(node, &nodes[1 - side])).collect_vec()
        })
        .map(|node| node.tree)
        .collect_vec();
    let shown = |detail| {
        let in_full = trees.map(|tree| show(spec, tree, detail, &[]));
        match in_full.iter().all(|text| text.len() <= LONGEST_IN_FULL) {
            true => in_full,
            false => trees.map(|tree| show(spec, tree, detail, &shared)),
        }
    };
    let mut attempts = [Detail::Rules, Detail::Helpers].into_iter().map(shown);
    attempts.find(|[one, other]| one != other).unwrap_or_else(|| shown(Detail::Alternatives))
}

/// One line. Of the nodes that are `shared`, it has only the tokens.
fn show(spec: &Spec, tree: &ParseTree, detail: Detail, shared: &[&ParseTree]) -> String {
    let (id, children) = match tree {
        ParseTree::Node(id, children) if !shared.iter().any(|&other| std::ptr::eq(other, tree)) => {
            (*id, children)
        }
        _ => {
            let names: Vec<&str> = tree
                .tokens()
                .into_iter()
                .map(|token| spec.grammar.terminal_name(token))
                .collect_vec();
            return names.join(" ");
        }
    };
    let shown = children.iter().map(|child| show(spec, child, detail, shared));
    let mut words: Vec<String> = shown.filter(|text| !text.is_empty()).collect_vec();
    let production = &spec.productions[id];
    let number = match detail {
        Detail::Alternatives => format!(".{}", spec.alternative_of(id) + 1),
        _ => String::new(),
    };
    match spec.is_helper(production.rule) {
        true if detail == Detail::Rules || production.rank.is_none() => words.join(" "),
        true => format!("[{}]{number}", words.join(" ")),
        false => {
            words.insert(0, format!("{}{number}", spec.grammar[production.rule].name));
            format!("({})", words.join(" "))
        }
    }
}
