//! Parse trees, stored flat.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Write};
use core::ops::Range;

use crate::dot::Quoted;

/// Lines of the indented form stop moving right at this depth.
const DEEPEST_INDENT: usize = 100;

/// The names behind the numbers in a tree.
#[allow(missing_docs)]
pub struct Labels<R: 'static> {
    pub rules: &'static [R],
    pub rule_names: &'static [&'static str],
    pub token_names: &'static [&'static str],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Label {
    Rule(u16),

    Token(u16),
}

/// A node. Its descendants are stored straight before it.
#[derive(Clone, Copy)]
struct Stored {
    label: Label,
    descendants: u32,
    start: u32,
    end: u32,
}

const _: () = assert!(size_of::<Stored>() == 16);

/// Builds a tree, children before parents.
#[derive(Default)]
pub struct TreeBuilder {
    nodes: Vec<Stored>,
    /// Moving nodes as they come could take quadratic time, so all are moved at the end.
    sinks: Vec<Sink>,
}

/// Nodes that belong in front of an earlier one.
struct Sink {
    nodes: Range<usize>,
    before: usize,
}

impl TreeBuilder {
    /// Where the next node's descendants will start.
    #[inline]
    pub fn mark(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn leaf(&mut self, token: u16, start: usize, end: usize) {
        self.push(Label::Token(token), self.mark(), start, end);
    }

    /// Adds the parent of all since `mark`. The last token ended at `end`, and the next starts at
    /// `next`.
    #[inline]
    pub fn node(&mut self, rule: u16, mark: usize, end: usize, next: usize) {
        let start = self.nodes.get(mark).map_or(next, |first| first.start as usize);
        self.push(Label::Rule(rule), mark, start, end.max(start));
    }

    #[inline]
    fn push(&mut self, label: Label, first: usize, start: usize, end: usize) {
        self.nodes.push(Stored {
            label,
            descendants: (self.nodes.len() - first) as u32,
            start: start as u32,
            end: end as u32,
        });
    }

    /// Puts the empty matches since `empties` in front of the nodes since `before`.
    pub fn sink(&mut self, before: usize, empties: usize) {
        if before < empties {
            let start = self.nodes[before].start;
            self.nodes[empties..]
                .iter_mut()
                .for_each(|node| (node.start, node.end) = (start, start));
            self.sinks.push(Sink { nodes: empties..self.nodes.len(), before });
        }
    }

    fn apply_sinks(&mut self) {
        let mut moves = alloc::vec![false; self.nodes.len()];
        self.sinks.iter().for_each(|sink| moves[sink.nodes.clone()].fill(true));
        // Taken from the end, the latest for each place comes first.
        self.sinks.sort_unstable_by_key(|sink| (core::cmp::Reverse(sink.before), sink.nodes.start));
        let mut nodes = Vec::with_capacity(self.nodes.len());
        for (index, &node) in self.nodes.iter().enumerate() {
            while let Some(sink) = self.sinks.pop_if(|sink| sink.before == index) {
                nodes.extend(&self.nodes[sink.nodes]);
            }
            nodes.extend((!moves[index]).then_some(node));
        }
        self.nodes = nodes;
    }

    /// Whether every offset fitted in 32 bits.
    pub(crate) fn fits(&self, text: &str) -> bool {
        u32::try_from(text.len().max(self.nodes.len())).is_ok()
    }

    pub(crate) fn finish<'input, R>(
        mut self,
        text: &'input str,
        labels: &'static Labels<R>,
    ) -> Tree<'input, R> {
        if !self.sinks.is_empty() {
            self.apply_sinks();
        }
        self.nodes.shrink_to_fit();
        Tree { text, labels, nodes: self.nodes }
    }
}

/// The tree of a sentence, in terms of the grammar as written.
///
/// It is one vector of 16-byte nodes, so no depth is too great to build, print or drop. `{}` prints
/// one line, and `{:#}` a line for each node.
pub struct Tree<'input, R: 'static> {
    text: &'input str,
    labels: &'static Labels<R>,
    nodes: Vec<Stored>,
}

/// A use of a rule, or a token, in a [`Tree`].
pub struct Node<'tree, 'input, R: 'static> {
    tree: &'tree Tree<'input, R>,
    index: usize,
    start: u32,
    end: u32,
}

impl<'input, R: Copy> Tree<'input, R> {
    /// The node of the rule that was called.
    pub fn root(&self) -> Node<'_, 'input, R> {
        let index = self.nodes.len() - 1;
        let Stored { start, end, .. } = self.nodes[index];
        Node { tree: self, index, start, end }
    }

    /// How many nodes there are, tokens included.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The tree in Graphviz's DOT language.
    pub fn dot(&self) -> String {
        let mut dot = String::from("digraph tree {\n  ordering=out;\n");
        for (node, _) in self.root().walk() {
            let (text, shape) =
                node.rule_name().map_or((node.text(), "box"), |name| (name, "ellipse"));
            let _ = writeln!(dot, "  n{} [label={}, shape={shape}];", node.index, Quoted(text));
            for child in node.children() {
                let _ = writeln!(dot, "  n{} -> n{};", node.index, child.index);
            }
        }
        dot + "}\n"
    }
}

impl<'tree, 'input, R: Copy> Node<'tree, 'input, R> {
    /// The rule, or `None` for a token.
    pub fn rule(self) -> Option<R> {
        self.rule_index().map(|rule| self.tree.labels.rules[rule])
    }

    /// The token's name, as `NUM` or `"+"` with its quotes; or `None` for a rule.
    pub fn token(self) -> Option<&'static str> {
        match self.tree.nodes[self.index].label {
            Label::Token(token) => Some(self.tree.labels.token_names[usize::from(token)]),
            Label::Rule(_) => None,
        }
    }

    /// The bytes matched, without skipped text at either end.
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The text in the span.
    pub fn text(self) -> &'input str {
        self.tree.text.get(self.span()).unwrap_or("")
    }

    /// The rules and tokens directly below, from left to right.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        let nodes = &self.tree.nodes;
        let mut children = Vec::new();
        let mut next = self.index;
        while next > self.index - nodes[self.index].descendants as usize {
            let child = nodes[next - 1];

            // An empty match is stored at the next token, which may lie beyond its parent.
            let (start, end) = (child.start.min(self.end), child.end.min(self.end));
            children.push(Node { tree: self.tree, index: next - 1, start, end });
            next -= child.descendants as usize + 1;
        }
        children.reverse();
        children.into_iter()
    }

    /// This node and all below it, parents first, each with its depth below this one.
    pub fn walk(self) -> impl Iterator<Item = (Self, usize)> {
        let mut todo = alloc::vec![(self, 0)];
        core::iter::from_fn(move || {
            let (node, depth) = todo.pop()?;
            todo.extend(node.children().rev().map(|child| (child, depth + 1)));
            Some((node, depth))
        })
    }

    fn rule_index(self) -> Option<usize> {
        match self.tree.nodes[self.index].label {
            Label::Rule(rule) => Some(usize::from(rule)),
            Label::Token(_) => None,
        }
    }

    fn rule_name(self) -> Option<&'static str> {
        self.rule_index().map(|rule| self.tree.labels.rule_names[rule])
    }
}

impl<R: Copy> Display for Node<'_, '_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = 0;
        for (node, depth) in self.walk() {
            (depth..open).try_for_each(|_| f.write_char(')'))?;
            match depth {
                0 => {}
                _ if f.alternate() => write!(f, "\n{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?,
                _ => f.write_char(' ')?,
            }
            match node.rule_name() {
                Some(name) => write!(f, "({name}")?,
                None => write!(f, "{:?}", node.text())?,
            }
            open = depth + usize::from(node.rule_name().is_some());
        }
        (0..open).try_for_each(|_| f.write_char(')'))
    }
}

impl<R: Copy> Debug for Node<'_, '_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl<R: Copy> Display for Tree<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), f)
    }
}

impl<R: Copy> Debug for Tree<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl<R> Clone for Tree<'_, R> {
    fn clone(&self) -> Self {
        Self { nodes: self.nodes.clone(), ..*self }
    }
}

impl<R> Clone for Node<'_, '_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for Node<'_, '_, R> {}
