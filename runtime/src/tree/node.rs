//! A finished tree, and the ways through it.

use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::hash::{Hash, Hasher};
use core::iter::successors;
use core::ops::Range;

use super::labels::Labels;
use super::owned::OwnedTree;
use super::skipped::{Skipped, Skips};
use super::stored::{self, Label, Stored};

/// The tree of a sentence, in terms of the grammar as written.
///
/// It is one vector of 16-byte nodes, so no depth is too great to build, print or drop. `{}` prints
/// one line, and `{:#}` a line for each node.
pub struct Tree<'input, R: 'static> {
    pub(super) text: &'input str,
    pub(super) structure: Structure<R>,
}

/// All of a tree but its text.
pub(super) struct Structure<R: 'static> {
    pub labels: &'static Labels<R>,
    pub nodes: Vec<Stored>,
    pub skips: Skips,
}

/// A use of a rule, a token, or tokens that recovery dropped, in a [`Tree`].
pub struct Node<'tree, 'input, R: 'static> {
    pub(super) tree: &'tree Structure<R>,
    input: &'input str,
    pub(super) index: usize,
    start: u32,
    end: u32,
}

/// A handle to a [`Node`] that borrows nothing, for a key in a map or a field in a struct.
///
/// It means something only to the tree that it came from, and to that tree's copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl<'input, R: Copy> Tree<'input, R> {
    /// The node of the rule that was called, or the one that it collapsed to.
    pub fn root(&self) -> Node<'_, 'input, R> {
        self.structure.root(self.text)
    }

    /// The node with this [`Node::id`]. An id from another tree gives `None`, or an unrelated node.
    pub fn node(&self, id: NodeId) -> Option<Node<'_, 'input, R>> {
        self.root().with_id(id)
    }

    /// How many nodes there are, tokens included.
    pub fn node_count(&self) -> usize {
        self.structure.nodes.len()
    }

    /// What was skipped after the last token.
    pub fn skipped_at_end(&self) -> impl Iterator<Item = Skipped<'input>> {
        self.structure.skipped_at_end(self.text)
    }

    /// The smallest node whose span holds `range`, or `None` if the root's does not.
    ///
    /// Of nodes with one span, the lowest is the smallest. An empty range may touch several nodes of
    /// the same length, and then gives the last.
    pub fn covering(&self, range: Range<usize>) -> Option<Node<'_, 'input, R>> {
        self.root().covering(range)
    }

    /// The tree in Graphviz's DOT language.
    pub fn dot(&self) -> String {
        super::print::dot(self.root())
    }

    /// The same tree with a copy of its text, so that it borrows nothing.
    pub fn into_owned(self) -> OwnedTree<R> {
        OwnedTree::new(self)
    }
}

impl<R: Copy> Structure<R> {
    pub fn root<'input>(&self, input: &'input str) -> Node<'_, 'input, R> {
        let index = self.nodes.len() - 1;
        let Range { start, end } = stored::span(&self.nodes, index);
        Node { tree: self, input, index, start, end }
    }

    pub fn skipped_at_end<'input>(
        &self,
        input: &'input str,
    ) -> impl Iterator<Item = Skipped<'input>> {
        let last_end = stored::end_before(&self.nodes, self.nodes.len());
        self.skips.within(input, last_end as usize..input.len(), self.labels.skip_names)
    }
}

impl<'tree, 'input, R: Copy> Node<'tree, 'input, R> {
    /// A handle by which [`Tree::node`] finds this node again.
    pub fn id(self) -> NodeId {
        NodeId(self.index as u32)
    }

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
        self.input.get(self.span()).unwrap_or("")
    }

    /// What was skipped between this node's first token and the token before it. A node with no
    /// token of the input has nothing.
    pub fn skipped_before(self) -> impl Iterator<Item = Skipped<'input>> {
        let nodes = &self.tree.nodes;
        let from = stored::end_before(nodes, stored::first(nodes, self.index));
        let gap = from as usize..self.start.min(nodes[self.index].last_end) as usize;
        self.tree.skips.within(self.input, gap, self.tree.labels.skip_names)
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
        stored::parent(&self.tree.nodes, self.index).map(|parent| self.other(parent))
    }

    /// The parent's next child.
    pub fn next_sibling(self) -> Option<Self> {
        let (nodes, parent) = (&self.tree.nodes, self.parent()?);
        // The node stored next is the sibling's first descendant, or else the parent.
        let upwards = successors(Some(self.index + 1), |&index| stored::parent(nodes, index));
        let sibling = upwards.take_while(|&index| index != parent.index).last()?;
        Some(self.other_within(sibling, parent.end))
    }

    /// The parent's previous child.
    pub fn previous_sibling(self) -> Option<Self> {
        let (nodes, parent) = (&self.tree.nodes, self.parent()?);
        let first = stored::first(nodes, self.index);
        let is_first_child = first == stored::first(nodes, parent.index);
        (!is_first_child).then(|| self.other_within(first - 1, parent.end))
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
            .map(move |child| self.other_within(child, self.end))
    }

    pub(super) fn with_id(self, id: NodeId) -> Option<Self> {
        let index = id.0 as usize;
        (index < self.tree.nodes.len()).then(|| self.other(index))
    }

    /// [`Tree::covering`], for the root.
    pub(super) fn covering(self, range: Range<usize>) -> Option<Self> {
        let nodes = &self.tree.nodes[..];
        let holds = |node: &Self| node.span().start <= range.start && range.end <= node.span().end;
        let first_to_reach =
            |at: usize| nodes.partition_point(|node| (node.last_end as usize) < at);
        if range.start > range.end || !holds(&self) {
            return None;
        }
        let reaching = first_to_reach(range.end);
        if range.is_empty() {
            let from = first_to_reach(stored::end_before(nodes, reaching) as usize);
            let near = from..nodes.len().min(first_to_reach(range.end + 1) + 1);
            let leaves = near.filter(|&index| !nodes[index].label.has_children());
            let touching = leaves.map(|index| self.other(index)).filter(holds);
            if let Some(leaf) = touching.min_by_key(|leaf| (leaf.span().len(), Reverse(leaf.index)))
            {
                return Some(leaf);
            }
        }
        successors(Some(self.other(reaching.min(nodes.len() - 1))), |node| node.parent())
            .find(holds)
    }

    /// The node of this tree at `index`, whose parent ends at `bound`. An empty match is stored at the
    /// next token, and is moved back into its parent.
    fn other_within(self, index: usize, bound: u32) -> Self {
        let Range { start, end } = stored::span(&self.tree.nodes, index);
        Self { index, start: start.min(bound), end: end.min(bound), ..self }
    }

    /// The node of this tree at `index`.
    fn other(self, index: usize) -> Self {
        let (nodes, mut bound) = (&self.tree.nodes, u32::MAX);
        for outer in successors(Some(index), |&inner| stored::parent(nodes, inner)) {
            let span = stored::span(nodes, outer);
            bound = bound.min(span.end);
            if !span.is_empty() {
                break;
            }
        }
        self.other_within(index, bound)
    }

    pub(super) fn label(self) -> Label {
        self.tree.nodes[self.index].label
    }
}

impl<R> Clone for Tree<'_, R> {
    fn clone(&self) -> Self {
        Self { text: self.text, structure: self.structure.clone() }
    }
}

impl<R> Clone for Structure<R> {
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
