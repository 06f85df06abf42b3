//! The results of a parse, in a form that the oracle and the generated parsers share.

use std::fmt::{self, Debug, Formatter};
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub struct Rejection {
    /// In bytes.
    pub at: usize,
    pub expected: Vec<String>,
}

#[derive(Debug, PartialEq)]
pub struct Shape {
    /// The rule's or the token's.
    pub name: String,
    pub span: Range<usize>,
    /// `None` for a token.
    pub children: Option<Vec<Shape>>,
}

/// The language does not say where an empty match stands among skipped text.
pub fn placeless_if_empty(span: Range<usize>) -> Range<usize> {
    if span.start == span.end { 0..0 } else { span }
}

impl Shape {
    /// Whether `actual` is this tree. An empty span that has no place here may have any there.
    pub fn fits(&self, actual: &Shape) -> bool {
        let children_fit = match (&self.children, &actual.children) {
            (Some(own), Some(others)) => {
                own.len() == others.len() && own.iter().zip(others).all(|(a, b)| a.fits(b))
            }
            (own, others) => own.is_none() && others.is_none(),
        };
        let span_fits = self.span == actual.span || self.span == (0..0) && actual.span.is_empty();
        self.name == actual.name && span_fits && children_fit
    }

    /// As a `Tree` prints.
    pub fn display(&self, text: &str) -> String {
        let Some(children) = &self.children else {
            return format!("{:?}", &text[self.span.clone()]);
        };
        let children = children.iter().map(|child| " ".to_owned() + &child.display(text));
        format!("({}{})", self.name, children.collect::<String>())
    }

    /// The names of the nodes, with no text.
    pub fn names(&self) -> String {
        let children = self.children.iter().flatten().map(Shape::names);
        format!("({}{})", self.name, children.collect::<String>())
    }

    /// With braces around each node that has two or more children that are not empty.
    pub fn braces(&self, text: &str) -> String {
        let Some(children) = &self.children else {
            return text[self.span.clone()].to_owned();
        };
        let children = children.iter().filter(|child| !child.span.is_empty());
        let parts: Vec<_> = children.map(|child| child.braces(text)).collect();
        if parts.len() < 2 { parts.concat() } else { format!("{{{}}}", parts.join(" ")) }
    }
}

/// Whether `outcome` is the `result` that a file of cases gives for `text`.
pub fn is_as_written(outcome: &Result<Shape, Rejection>, text: &str, result: &str) -> bool {
    match outcome {
        Ok(shape) => result == "accept" || result == shape.braces(text),
        Err(Rejection { at, expected }) => {
            result == "reject"
                || result == format!("error at {at} expecting {}", expected.join(" "))
        }
    }
}

/// An action that has run.
#[derive(PartialEq)]
pub struct Action {
    pub label: String,
    pub span: Range<usize>,
    /// What its bindings held, with options, vectors and tuples opened.
    pub parts: Vec<Part>,
}

#[derive(Clone, PartialEq)]
pub enum Part {
    Text(String),
    Value(Rc<Action>),
}

impl Action {
    pub fn new(label: &str, span: Range<usize>, parts: Vec<Part>) -> Rc<Action> {
        Rc::new(Action { label: label.to_owned(), span: placeless_if_empty(span), parts })
    }
}

impl Debug for Action {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}@{:?}", self.label, self.span)
    }
}

impl Debug for Part {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Part::Text(text) => text.fmt(f),
            Part::Value(action) => write!(f, "{action:?}{:?}", action.parts),
        }
    }
}

/// A token from a lexer of the user's. The literals and then the patterns are numbered.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    /// The first that matches its text.
    pub best: usize,
    /// All that do, one bit for each.
    pub all: u128,
}

impl Token {
    pub fn can_be(&self, number: usize) -> bool {
        self.all >> number & 1 == 1
    }
}
