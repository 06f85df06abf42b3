//! Generated parsers, and copies of their results that do not depend on the grammar's types.

use std::fmt::Debug;

use leftward::{Error, ErrorKind, Forest, Node, Tree};
use oracle::outcome::{Rejection, Shape, placeless_if_empty};

/// A value, and where a `#[prefix]` rule ended.
pub type Parsed<T> = (T, Option<usize>);

/// One `pub` rule of a generated module.
pub struct Parser<T> {
    pub title: &'static str,
    /// The body of the module, without types and actions.
    pub grammar: &'static str,
    pub entry: &'static str,
    /// The module was written with types, bindings and actions.
    pub typed: bool,
    pub rewritten: &'static str,
    pub parse: fn(&str) -> Result<Parsed<T>, Error>,
}

impl<T> Parser<T> {
    /// Panics on an error that is not one of syntax.
    pub fn run(&self, text: &str) -> Result<Parsed<T>, Rejection> {
        (self.parse)(text).map_err(|error| {
            assert_eq!(error.kind(), ErrorKind::Syntax, "{error}");
            Rejection {
                at: error.span().start,
                expected: error.expected().map(str::to_owned).collect(),
            }
        })
    }
}

pub fn whole<T>(result: Result<impl Into<T>, Error>) -> Result<Parsed<T>, Error> {
    Ok((result?.into(), None))
}

pub fn prefix<T>(result: Result<(impl Into<T>, usize), Error>) -> Result<Parsed<T>, Error> {
    result.map(|(value, end)| (value.into(), Some(end)))
}

pub struct TreeCopy {
    pub shape: Shape,
    pub display: String,
}

impl<R: Copy + Debug> From<Tree<'_, R>> for TreeCopy {
    fn from(tree: Tree<'_, R>) -> Self {
        TreeCopy { shape: shape(tree.root()), display: tree.to_string() }
    }
}

pub struct ForestCopy {
    pub count: Option<u128>,
    /// No more than [`ForestCopy::MOST`].
    pub trees: Vec<Shape>,
}

impl ForestCopy {
    pub const MOST: usize = 300;
}

impl<R: Copy + Debug> From<Forest<'_, R>> for ForestCopy {
    fn from(forest: Forest<'_, R>) -> Self {
        let trees = forest.trees().take(Self::MOST).map(|tree| shape(tree.root()));
        ForestCopy { count: forest.count(), trees: trees.collect() }
    }
}

fn shape<R: Copy + Debug>(node: Node<'_, '_, R>) -> Shape {
    let (name, children) = match (node.rule(), node.token()) {
        (Some(rule), None) => (format!("{rule:?}"), Some(node.children().map(shape).collect())),
        (None, Some(token)) => (token.to_owned(), None),
        both => panic!("a node must be a rule or a token: {both:?}"),
    };
    Shape { name, span: placeless_if_empty(node.span()), children }
}
