//! Copies of trees and forests that do not depend on a grammar's types. The generic functions are
//! compiled for each grammar, so they do no more than copy.

use std::fmt::Debug;
use std::ops::Range;

use grammars::outcome::Shape;
use leftward::{Forest, Node, Tree};

use crate::parser::Output;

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
    /// Not every module has this compiled.
    pub display: Option<String>,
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
        let span = self.span.clone();
        Shape { name: self.name().to_owned(), span, children }
    }

    /// As a `Tree` prints.
    pub fn display(&self, text: &str) -> String {
        let children = self.children.iter().map(|child| " ".to_owned() + &child.display(text));
        match (&self.rule, self.token) {
            _ if self.is_missing => format!("(MISSING {})", self.name()),
            (None, Some(_)) => format!("{:?}", &text[self.span.clone()]),
            (rule, _) => {
                format!("({}{})", rule.as_deref().unwrap_or("ERROR"), children.collect::<String>())
            }
        }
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

impl ForestCopy {
    pub const MOST: usize = 40;
}

pub fn tree<R: Copy + Debug>(tree: Tree<'_, R>) -> Output {
    copy_tree(&tree, None)
}

pub fn printed_tree<R: Copy + Debug>(tree: Tree<'_, R>) -> Output {
    copy_tree(&tree, Some(tree.to_string()))
}

fn copy_tree<R: Copy + Debug>(tree: &Tree<'_, R>, display: Option<String>) -> Output {
    let mut skipped_at_end = Vec::new();
    for skipped in tree.skipped_at_end() {
        skipped_at_end.push(skipped.span());
    }
    Output::Tree(TreeCopy { root: NodeCopy::new(tree.root()), skipped_at_end, display })
}

pub fn forest<R: Copy + Debug>(forest: Forest<'_, R>) -> Output {
    let mut trees = Vec::new();
    for tree in forest.trees() {
        trees.push(shape(tree.root()));
        if trees.len() == ForestCopy::MOST {
            break;
        }
    }
    Output::Forest(ForestCopy { count: forest.count(), trees })
}

fn shape<R: Copy + Debug>(node: Node<'_, '_, R>) -> Shape {
    let (span, mut children) = (node.span(), Vec::new());
    for child in node.children() {
        children.push(shape(child));
    }
    match node.rule() {
        Some(rule) => Shape { name: format!("{rule:?}"), span, children: Some(children) },
        None => Shape { name: node.token().unwrap_or_default().to_owned(), span, children: None },
    }
}
