//! A finished tree, and the ways through it.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::hash::{Hash, Hasher};
use core::iter::successors;
use core::ops::Range;

use super::labels::Labels;
use super::skipped::{Skipped, Skips};
use super::stored::{self, Label, Stored};

/// The tree of a sentence, in terms of the grammar as written.
///
/// It is one vector of 16-byte nodes, so no depth is too great to build, print or drop. `{}` prints
/// one line, and `{:#}` a line for each node.
pub struct Tree<'input, R: 'static> {
    pub(super) text: &'input str,
    pub(super) labels: &'static Labels<R>,
    pub(super) nodes: Vec<Stored>,
    pub(super) skips: Skips,
}

/// A use of a rule, a token, or tokens that recovery dropped, in a [`Tree`].
pub struct Node<'tree, 'input, R: 'static> {
    pub(super) tree: &'tree Tree<'input, R>,
    pub(super) index: usize,
    start: u32,
    end: u32,
}

impl<'input, R: Copy> Tree<'input, R> {
    /// The node of the rule that was called, or the one that it collapsed to.
    pub fn root(&self) -> Node<'_, 'input, R> {
        self.node_within(self.nodes.len() - 1, u32::MAX)
    }

    /// How many nodes there are, tokens included.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// What was skipped after the last token.
    pub fn skipped_at_end(&self) -> impl Iterator<Item = Skipped<'input>> {
        let last_end = stored::end_before(&self.nodes, self.nodes.len());
        self.skipped(last_end as usize..self.text.len())
    }

    /// The smallest node whose span holds `range`, or `None` if the root's does not.
    ///
    /// Of nodes with one span, the lowest is the smallest. An empty range may touch several nodes of
    /// the same length, and then gives the last.
    pub fn covering(&self, range: Range<usize>) -> Option<Node<'_, 'input, R>> {
        let nodes = &self.nodes[..];
        let holds = |node: &Node<'_, 'input, R>| {
            node.span().start <= range.start && range.end <= node.span().end
        };
        let first_to_reach =
            |at: usize| nodes.partition_point(|node| (node.last_end as usize) < at);
        if range.start > range.end || !holds(&self.root()) {
            return None;
        }
        let reaching = first_to_reach(range.end);
        if range.is_empty() {
            let from = first_to_reach(stored::end_before(nodes, reaching) as usize);
            let near = from..nodes.len().min(first_to_reach(range.end + 1) + 1);
            let leaves = near.filter(|&index| !nodes[index].label.has_children());
            let touching = leaves.map(|index| self.node(index)).filter(holds);
            if let Some(leaf) = touching.min_by_key(|leaf| (leaf.span().len(), Reverse(leaf.index)))
            {
                return Some(leaf);
            }
        }
        successors(Some(self.node(reaching.min(nodes.len() - 1))), |node| node.parent()).find(holds)
    }

    /// The node at `index`, whose parent ends at `bound`. An empty match is stored at the next
    /// token, and is moved back into its parent.
    fn node_within(&self, index: usize, bound: u32) -> Node<'_, 'input, R> {
        let Range { start, end } = stored::span(&self.nodes, index);
        Node { tree: self, index, start: start.min(bound), end: end.min(bound) }
    }

    fn node(&self, index: usize) -> Node<'_, 'input, R> {
        let mut bound = u32::MAX;
        for outer in successors(Some(index), |&inner| stored::parent(&self.nodes, inner)) {
            let span = stored::span(&self.nodes, outer);
            bound = bound.min(span.end);
            if !span.is_empty() {
                break;
            }
        }
        self.node_within(index, bound)
    }

    fn skipped(&self, gap: Range<usize>) -> impl Iterator<Item = Skipped<'input>> {
        self.skips.within(self.text, gap, self.labels.skip_names)
    }
}

impl<'tree, 'input, R: Copy> Node<'tree, 'input, R> {
    /// The rule, or `None` for a token or an error node.
    pub fn rule(self) -> Option<R> {
        self.label().rule().map(|rule| self.tree.labels.rules[rule])
    }

    /// The token's name, as `NUM` or `"+"` with its quotes; or `None` for a rule or an error node.
    /// Dropped text that is no token has the name `invalid text`.
    pub fn token(self) -> Option<&'static str> {
        match self.label() {
            Label::Token(token) | Label::MissingToken(token) => {
                Some(self.tree.labels.token_name(token))
            }
            _ => None,
        }
    }

    /// Whether recovery supplied this token or rule. Its span is then empty.
    pub fn is_missing(self) -> bool {
        self.label().is_missing()
    }

    /// Whether this node holds tokens that recovery dropped.
    pub fn is_error(self) -> bool {
        self.label() == Label::Error
    }

    /// The bytes matched, without skipped text at either end.
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The text in the span.
    pub fn text(self) -> &'input str {
        self.tree.text.get(self.span()).unwrap_or("")
    }

    /// What was skipped between this node's first token and the token before it. A node with no
    /// token of the input has nothing.
    pub fn skipped_before(self) -> impl Iterator<Item = Skipped<'input>> {
        let nodes = &self.tree.nodes;
        let from = stored::end_before(nodes, stored::first(nodes, self.index));
        self.tree.skipped(from as usize..self.start.min(nodes[self.index].last_end) as usize)
    }

    /// The rules and tokens directly below, from left to right.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        let mut children: Vec<Self> = self.children_backwards().collect();
        children.reverse();
        children.into_iter()
    }

    /// The first child that is a use of `rule`.
    pub fn child(self, rule: R) -> Option<Self>
    where
        R: PartialEq,
    {
        self.children_backwards().filter(|child| child.rule() == Some(rule)).last()
    }

    /// The node directly above, or `None` for the root.
    pub fn parent(self) -> Option<Self> {
        stored::parent(&self.tree.nodes, self.index).map(|parent| self.tree.node(parent))
    }

    /// The parent's next child.
    pub fn next_sibling(self) -> Option<Self> {
        let (nodes, parent) = (&self.tree.nodes, self.parent()?);
        // The node stored next is the sibling's first descendant, or else the parent.
        let upwards = successors(Some(self.index + 1), |&index| stored::parent(nodes, index));
        let sibling = upwards.take_while(|&index| index != parent.index).last()?;
        Some(self.tree.node_within(sibling, parent.end))
    }

    /// The parent's previous child.
    pub fn previous_sibling(self) -> Option<Self> {
        let (nodes, parent) = (&self.tree.nodes, self.parent()?);
        let first = stored::first(nodes, self.index);
        let is_first_child = first == stored::first(nodes, parent.index);
        (!is_first_child).then(|| self.tree.node_within(first - 1, parent.end))
    }

    /// This node and all below it, parents first, each with its depth below this one.
    pub fn walk(self) -> impl Iterator<Item = (Self, usize)> {
        let mut todo = alloc::vec![(self, 0)];
        core::iter::from_fn(move || {
            let (node, depth) = todo.pop()?;
            todo.extend(node.children_backwards().map(|child| (child, depth + 1)));
            Some((node, depth))
        })
    }

    fn children_backwards(self) -> impl Iterator<Item = Self> {
        stored::children_backwards(&self.tree.nodes, self.index)
            .map(move |child| self.tree.node_within(child, self.end))
    }

    pub(super) fn label(self) -> Label {
        self.tree.nodes[self.index].label
    }
}

impl<R> Clone for Tree<'_, R> {
    fn clone(&self) -> Self {
        Self { nodes: self.nodes.clone(), skips: self.skips.clone(), ..*self }
    }
}

impl<R> Clone for Node<'_, '_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for Node<'_, '_, R> {}

/// Nodes are equal if they are the same node of the same tree.
impl<R> PartialEq for Node<'_, '_, R> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl<R> Eq for Node<'_, '_, R> {}

impl<R> Hash for Node<'_, '_, R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}
