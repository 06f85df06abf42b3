//! Trees as text, and as Graphviz graphs.

use alloc::string::String;
use core::fmt::{self, Debug, Display, Write};

use super::node::{Node, Tree};
use crate::dot::Quoted;

/// Lines of the indented form stop moving right at this depth.
const DEEPEST_INDENT: usize = 100;

impl<R: Copy> Node<'_, '_, R> {
    /// What follows the node's opening bracket; `None` for a token of the input, which has none.
    fn heading(self) -> Option<[&'static str; 2]> {
        let rule = self.label().rule().map(|rule| self.tree.labels.rule_names[rule]);
        match rule {
            _ if self.is_error() => Some(["ERROR", ""]),
            _ if self.is_missing() => Some(["MISSING ", rule.or(self.token())?]),
            _ => Some([rule?, ""]),
        }
    }
}

pub(super) fn dot<R: Copy>(root: Node<'_, '_, R>) -> String {
    let mut dot = String::from("digraph tree {\n  ordering=out;\n");
    for (node, _) in root.walk() {
        let heading = node.heading().map(|words| words.concat());
        let label = Quoted(heading.as_deref().unwrap_or(node.text()));
        let shape = if node.token().is_some() { "box" } else { "ellipse" };
        let _ = writeln!(dot, "  n{} [label={label}, shape={shape}];", node.index);
        for child in node.children() {
            let _ = writeln!(dot, "  n{} -> n{};", node.index, child.index);
        }
    }
    dot + "}\n"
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
            let heading = node.heading();
            match heading {
                Some([first, second]) => write!(f, "({first}{second}")?,
                None => write!(f, "{:?}", node.text())?,
            }
            open = depth + usize::from(heading.is_some());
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
