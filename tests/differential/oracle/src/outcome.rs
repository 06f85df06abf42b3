//! The results of a parse, in a form that the oracle and the generated parsers share.

use std::ops::Range;

#[derive(Debug, PartialEq)]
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

/// An action's entry in the log, and its value.
pub fn describe(label: &str, span: Range<usize>, parts: &[String]) -> (String, String) {
    let entry = format!("{label}@{:?}", placeless_if_empty(span));
    (entry, format!("[{label} {}]", parts.join(" ")))
}
