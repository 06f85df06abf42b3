//! The result of an elimination, and the way back to the original trees.

use super::{Step, steps};
use crate::ids::IdVec;
use crate::{Grammar, Mark, Node, ProductionId, Symbol, Tree, TreeError};

/// A rewritten grammar that knows where it came from.
#[derive(Clone, Debug)]
pub struct Elimination {
    pub(super) grammar: Grammar,
    /// `grammar` with its marks, and before merging. A rule has its alternatives in the same order
    /// as the rule that stands for it in `grammar`, so the same choices derive the same sentence.
    pub(super) marked: Grammar,
    pub(super) productions: IdVec<ProductionId, Original>,
    pub(super) source_rules: usize,
    pub(super) steps: Vec<Step>,
}

/// An alternative of the original grammar.
#[derive(Clone, Copy, Debug)]
pub(super) struct Original {
    pub(super) node: Node,
    pub(super) children: usize,
}

impl Elimination {
    /// The rewritten grammar. It has no marks.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The rewritten grammar, for a caller that needs nothing else.
    pub fn into_grammar(self) -> Grammar {
        self.grammar
    }

    /// What was done, in order. Empty unless [`Options::steps`](super::Options::steps) was set.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The [`steps`](Self::steps) as numbered paragraphs.
    pub fn explain(&self) -> String {
        steps::explain(&self.grammar, &self.steps)
    }

    /// Maps a tree of the rewritten grammar to the original grammar's tree for the same sentence,
    /// in linear time. Where the original is ambiguous, several of its trees may have become one,
    /// which maps to one of them.
    ///
    /// # Errors
    /// If `tree` is not a tree of [`grammar`](Self::grammar), or its root is a new rule.
    pub fn restore(&self, tree: &Tree) -> Result<Tree, TreeError> {
        let root = tree.nodes[0].rule;
        if root.index() >= self.source_rules {
            return Err(TreeError::NewRoot);
        }
        let choices = || tree.nodes.iter().map(|node| node.alternative);
        let checked = Tree::new(&self.grammar, root, choices())?;
        let mut pairs = checked.nodes.iter().zip(&tree.nodes);
        if let Some(at) = pairs.position(|(due, given)| due != given) {
            return Err(TreeError::NoSuchAlternative(at));
        }

        let mut choices = choices();
        let mut built: Vec<(Node, Vec<usize>)> = Vec::new();
        // Places in `built`; `None` is a leaf.
        let mut stack: Vec<Option<usize>> = Vec::new();
        let mut todo = vec![Symbol::Rule(root)];
        while let Some(symbol) = todo.pop() {
            match symbol {
                Symbol::Terminal(_) => stack.push(None),
                Symbol::Rule(rule) => {
                    let choice = choices.next().expect("the tree was checked");
                    todo.extend(self.marked[rule].alternatives[choice].iter().rev());
                }
                Symbol::Mark(Mark::Reduce(id)) => {
                    let Original { node, children } = self.productions[id];
                    let children = stack.drain(stack.len() - children..).flatten().collect();
                    stack.push(Some(built.len()));
                    built.push((node, children));
                }
                Symbol::Mark(Mark::Sink(count)) => {
                    let from = stack.len() - count as usize - 1;
                    stack[from..].rotate_left(1);
                }
                Symbol::Mark(Mark::Note(_)) => {}
            }
        }

        let mut nodes = Vec::with_capacity(built.len());
        let mut todo = vec![built.len() - 1];
        while let Some(at) = todo.pop() {
            nodes.push(built[at].0);
            todo.extend(built[at].1.iter().rev());
        }
        Ok(Tree { nodes })
    }
}
