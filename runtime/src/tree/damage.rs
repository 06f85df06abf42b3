//! What recovery dropped and supplied, put in its place.
//!
//! Takes the tree of the repaired sentence and the dropped tokens. Each run of those becomes an
//! error node, as high in the tree as it can be, so that it lies at the edge of no node but the
//! root. A rule all of whose tokens were supplied becomes one missing node. All spans are then worked
//! out from the tokens of the input alone.
//!
//! For `a ? (b`, the tree `(list (item "a") (item "(" "b" (MISSING ")")))` gains `(ERROR "?")`
//! between its items, and the missing `)` is put at the end of `b`.

use alloc::vec::Vec;

use super::labels::Shape;
use super::stored::{Label, Stored, first};

#[derive(Default)]
pub(super) struct Damage {
    /// Each token, after the number of leaves of the repaired sentence that come before it.
    dropped: Vec<(usize, Stored)>,
    /// So many nodes were counted, and so many of them are leaves.
    counted: usize,
    leaves: usize,
}

/// Whether the node stands for a symbol of the repaired sentence.
fn is_leaf(label: Label) -> bool {
    label.is_token_of_input() || label.is_missing()
}

impl Damage {
    /// Notes a token that comes after the leaves among `nodes`.
    pub fn drop_token(&mut self, nodes: &[Stored], token: Stored) {
        self.leaves += nodes[self.counted..].iter().filter(|node| is_leaf(node.label)).count();
        self.counted = nodes.len();
        self.dropped.push((self.leaves, token));
    }

    /// A bound on the number of nodes that [`Self::place`] adds.
    pub fn most_nodes(&self) -> usize {
        2 * self.dropped.len() + 1
    }

    pub fn place(self, nodes: &[Stored], shapes: &[Shape], text_length: usize) -> Vec<Stored> {
        let mut nodes = self.insert_errors(nodes, shapes);
        set_spans(&mut nodes, text_length as u32);
        nodes
    }

    fn insert_errors(&self, nodes: &[Stored], shapes: &[Shape]) -> Vec<Stored> {
        let root = nodes.len() - 1;
        let openings =
            openings(if self.dropped.is_empty() { &[] } else { &nodes[..root] }, is_leaf);
        let mut runs = self.dropped.chunk_by(|a, b| a.0 == b.0).peekable();
        let mut placed = Vec::with_capacity(nodes.len() + self.most_nodes());
        let mut new_index = Vec::with_capacity(nodes.len());
        // The last placed token of the input, and the last missing node.
        let (mut last_token, mut last_missing) = (None, None);
        for (index, node) in nodes.iter().enumerate() {
            let is_due =
                |run: &&[(usize, Stored)]| *openings.get(run[0].0).unwrap_or(&root) == index;
            while let Some(run) = runs.next_if(is_due) {
                placed.extend(run.iter().map(|(_, token)| token.clone()));
                last_token = Some(placed.len() - 1);
                placed.push(Stored::new(Label::Error, run.len(), 0));
            }
            new_index.push(placed.len());
            let first = if index == root { 0 } else { new_index[first(nodes, index)] };
            let is_supplied = last_token < Some(first) && last_missing >= Some(first);
            let is_hidden = |rule: u16| {
                index != root && shapes.get(usize::from(rule)).is_some_and(|it| it.is_hidden)
            };
            let node = match (node.label, placed.len() - first) {
                (_, 0) => node.clone(),
                (Label::Rule(rule), _) if is_supplied && !is_hidden(rule) => {
                    placed.truncate(first);
                    Stored::new(Label::MissingRule(rule), 0, 0)
                }
                // Only the root can be a missing rule with children.
                (Label::Rule(rule) | Label::EmptyRule(rule) | Label::MissingRule(rule), count) => {
                    Stored::new(Label::Rule(rule), count, 0)
                }
                _ => unreachable!("the repaired sentence has no error nodes"),
            };
            match node.label {
                Label::Token(_) => last_token = Some(placed.len()),
                label if label.is_missing() => last_missing = Some(placed.len()),
                _ => {}
            }
            placed.push(node);
        }
        placed
    }
}

/// For each node that `counts`: the index at which the largest subtree begins that has it as the
/// first such node.
fn openings(nodes: &[Stored], counts: fn(Label) -> bool) -> Vec<usize> {
    let (mut openings, mut count_before) = (Vec::new(), Vec::with_capacity(nodes.len()));
    for (index, node) in nodes.iter().enumerate() {
        count_before.push(openings.len());
        openings.extend(counts(node.label).then_some(index));
        let first = first(nodes, index);
        if let Some(opening) = openings.get_mut(count_before[first]) {
            *opening = first;
        }
    }
    openings
}

fn set_spans(nodes: &mut [Stored], text_length: u32) {
    let mut last_end = 0;
    for node in nodes.iter_mut() {
        if node.label.is_token_of_input() {
            last_end = node.last_end;
        }
        node.last_end = last_end;
    }
    let mut openings = openings(nodes, Label::is_token_of_input);
    // Missing nodes from `opening` on start a node that holds the next token.
    let mut opening = if openings.is_empty() { 0 } else { nodes.len() };
    let mut next_start = text_length;
    for (index, node) in nodes.iter_mut().enumerate().rev() {
        if node.label.is_token_of_input() {
            next_start = node.start_or_descendants;
            opening = openings.pop().unwrap_or(0);
        } else if node.label.is_missing() && index < opening {
            next_start = node.last_end;
        }
        if !node.label.has_children() {
            node.start_or_descendants = next_start;
        }
    }
}
