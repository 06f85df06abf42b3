//! Parse trees, stored flat so that their depth costs no stack.

use std::fmt;

use crate::{Grammar, RuleId, Symbol, TerminalId};

/// An inner node of a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Node {
    /// The rule that matched.
    pub rule: RuleId,
    /// Which of its alternatives, counted from 0.
    pub alternative: usize,
}

/// A parse tree, as its leftmost derivation: the order in which a top-down parser makes its choices.
///
/// The methods that take a grammar expect the one that the tree is of, and may panic on another.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tree {
    pub(crate) nodes: Vec<Node>,
}

/// Why some choices are not a tree of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreeError {
    /// The choice at this position is not an alternative of the rule that is due.
    NoSuchAlternative(usize),
    /// The choices ended before the tree did.
    TooFewChoices,
    /// The tree ended before the choices did.
    TooManyChoices,
    /// The root is a rule that the original grammar does not have.
    NewRoot,
}

enum TreeVisit {
    Open(RuleId),
    Leaf(TerminalId),
    Close,
}

impl Tree {
    /// The tree of `root` that takes the given alternative at each rule, parents before children
    /// and left to right.
    ///
    /// # Errors
    /// If the choices are not exactly one complete derivation.
    pub fn new(
        grammar: &Grammar,
        root: RuleId,
        choices: impl IntoIterator<Item = usize>,
    ) -> Result<Self, TreeError> {
        let mut choices = choices.into_iter();
        let mut nodes = Vec::new();
        let mut due = vec![root];
        while let Some(rule) = due.pop() {
            let alternative = choices.next().ok_or(TreeError::TooFewChoices)?;
            let symbols = grammar[rule].alternatives.get(alternative);
            let symbols = symbols.ok_or(TreeError::NoSuchAlternative(nodes.len()))?;
            due.extend(symbols.iter().rev().filter_map(|symbol| symbol.rule()));
            nodes.push(Node { rule, alternative });
        }
        match choices.next() {
            Some(_) => Err(TreeError::TooManyChoices),
            None => Ok(Self { nodes }),
        }
    }

    /// The inner nodes, parents before children and left to right. The first is the root.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The leaves, from left to right.
    pub fn sentence(&self, grammar: &Grammar) -> Vec<TerminalId> {
        let leaf = |event| match event {
            TreeVisit::Leaf(terminal) => Some(terminal),
            _ => None,
        };
        self.events(grammar).filter_map(leaf).collect()
    }

    /// The tree on one line, as in `(E (E "n") "+" "n")`.
    pub fn to_text(&self, grammar: &Grammar) -> String {
        let mut text = String::new();
        for event in self.events(grammar) {
            let space = if text.is_empty() { "" } else { " " };
            text += &match event {
                TreeVisit::Open(rule) => format!("{space}({}", grammar[rule].name),
                TreeVisit::Leaf(terminal) => format!(" {:?}", grammar.terminal_name(terminal)),
                TreeVisit::Close => ")".to_owned(),
            };
        }
        text
    }

    fn events(&self, grammar: &Grammar) -> impl Iterator<Item = TreeVisit> {
        let mut nodes = self.nodes.iter();
        // `None` closes a node.
        let mut todo = vec![Some(Symbol::Rule(self.nodes[0].rule))];
        std::iter::from_fn(move || match todo.pop()? {
            None => Some(TreeVisit::Close),
            Some(Symbol::Terminal(terminal)) => Some(TreeVisit::Leaf(terminal)),
            Some(_) => {
                let node = nodes.next()?;
                let symbols = grammar[node.rule].alternatives[node.alternative].iter();
                todo.push(None);
                todo.extend(symbols.rev().filter(|s| !s.is_mark()).map(|&s| Some(s)));
                Some(TreeVisit::Open(node.rule))
            }
        })
    }
}

impl fmt::Display for TreeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoSuchAlternative(at) => {
                write!(f, "choice {at} is not an alternative of the rule that is due")
            }
            Self::TooFewChoices => f.write_str("the choices end before the tree does"),
            Self::TooManyChoices => f.write_str("the tree ends before the choices do"),
            Self::NewRoot => f.write_str("the root is not a rule of the original grammar"),
        }
    }
}

impl std::error::Error for TreeError {}
