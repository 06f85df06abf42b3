//! Copies of trees and forests that do not depend on a grammar's types. The generic functions are
//! compiled for each grammar, so they do no more than copy.

use std::fmt::Debug;
use std::ops::Range;

use leftward::{Forest, Node, Tree};
use oracle::outcome::{Shape, placeless_if_empty};

#[derive(Debug, PartialEq)]
pub struct NodeCopy {
    pub rule: Option<String>,
    pub token: Option<&'static str>,
    pub span: Range<usize>,
    pub is_missing: bool,
    pub is_error: bool,
    pub skipped_before: Vec<Range<usize>>,
    pub children: Vec<NodeCopy>,
}

#[derive(Debug, PartialEq)]
pub struct TreeCopy {
    pub root: NodeCopy,
    pub skipped_at_end: Vec<Range<usize>>,
    pub display: String,
}

#[derive(Debug, PartialEq)]
pub struct ForestCopy {
    pub count: Option<u128>,
    /// No more than [`ForestCopy::MOST`].
    pub trees: Vec<Shape>,
}

impl NodeCopy {
    fn new<R: Copy + Debug>(node: Node<'_, '_, R>) -> Self {
        let mut copy = NodeCopy {
            rule: node.rule().map(|rule| format!("{rule:?}")),
            token: node.token(),
            span: node.span(),
            is_missing: node.is_missing(),
            is_error: node.is_error(),
            skipped_before: Vec::new(),
            children: Vec::new(),
        };
        for skipped in node.skipped_before() {
            copy.skipped_before.push(skipped.span());
        }
        for child in node.children() {
            copy.children.push(NodeCopy::new(child));
        }
        copy
    }

    /// Panics on a node that holds dropped tokens.
    pub fn name(&self) -> &str {
        match (&self.rule, self.token) {
            (Some(rule), None) => rule,
            (None, Some(token)) => token,
            both => panic!("a node must be a rule or a token: {both:?}"),
        }
    }

    /// The children that are part of the sentence.
    pub fn kept(&self) -> impl Iterator<Item = &NodeCopy> {
        self.children.iter().filter(|child| !child.is_error)
    }

    /// Dropped tokens are left out.
    pub fn shape(&self) -> Shape {
        let children = self.rule.is_some().then(|| self.kept().map(NodeCopy::shape).collect());
        let span = placeless_if_empty(self.span.clone());
        Shape { name: self.name().to_owned(), span, children }
    }

    /// The node and all below it, parents first.
    pub fn all(&self) -> Vec<&NodeCopy> {
        [self].into_iter().chain(self.children.iter().flat_map(NodeCopy::all)).collect()
    }
}

impl TreeCopy {
    /// The text of the leaves and the skipped pieces.
    pub fn pieces(&self, text: &str) -> String {
        let leaves = self.root.all().into_iter().filter(|node| node.token.is_some());
        let spans = leaves.flat_map(|leaf| leaf.skipped_before.iter().chain([&leaf.span]));
        spans.chain(&self.skipped_at_end).map(|span| &text[span.clone()]).collect()
    }
}

impl<R: Copy + Debug> From<Tree<'_, R>> for TreeCopy {
    fn from(tree: Tree<'_, R>) -> Self {
        let mut skipped_at_end = Vec::new();
        for skipped in tree.skipped_at_end() {
            skipped_at_end.push(skipped.span());
        }
        TreeCopy { root: NodeCopy::new(tree.root()), skipped_at_end, display: tree.to_string() }
    }
}

impl ForestCopy {
    pub const MOST: usize = 300;
}

impl<R: Copy + Debug> From<Forest<'_, R>> for ForestCopy {
    fn from(forest: Forest<'_, R>) -> Self {
        let mut trees = Vec::new();
        for tree in forest.trees().take(Self::MOST) {
            trees.push(NodeCopy::new(tree.root()).shape());
        }
        ForestCopy { count: forest.count(), trees }
    }
}
