//! Building a tree while parsing.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::damage::Damage;
use super::labels::Labels;
use super::node::{Structure, Tree};
use super::shape::{is_one_rule, reshape};
use super::skipped::Skips;
use super::stored::{Label, Stored, end_before};

/// Added to the number of a node that gives way to its only child, if that is a rule's node.
const COLLAPSES: u16 = 1 << 15;

/// Builds a tree, children before parents.
#[derive(Default)]
pub struct TreeBuilder {
    nodes: Vec<Stored>,
    /// Moving nodes as they come could take quadratic time, so all are moved at the end.
    sinks: Vec<Sink>,
    /// `None` unless recovery has supplied or dropped something.
    damage: Option<Damage>,
}

/// Nodes that belong in front of an earlier one.
struct Sink {
    nodes: Range<usize>,
    before: usize,
}

impl TreeBuilder {
    /// For repaired input. It collapses nothing until the repairs are in their places.
    pub(crate) fn for_repairs() -> Self {
        Self { damage: Some(Damage::default()), ..Self::default() }
    }

    /// Where the next node's descendants will start.
    #[inline]
    pub fn mark(&self) -> usize {
        self.nodes.len()
    }

    /// Adds a token. For one that matched nothing, `end` is where the token before it ended.
    #[inline]
    pub fn leaf(&mut self, token: u16, start: usize, end: usize) {
        self.nodes.push(Stored::new(Label::Token(token), start, end));
    }

    /// Adds the parent of all since `mark`. The last token ended at `end`, and the next starts at
    /// `next`.
    #[inline]
    pub fn node(&mut self, rule: u16, mark: usize, end: usize, next: usize) {
        if rule >= COLLAPSES && self.damage.is_none() && is_one_rule(&self.nodes[mark..]) {
            return;
        }
        self.nodes.push(Stored::rule(rule % COLLAPSES, self.nodes.len() - mark, end, next));
    }

    /// Puts the empty matches since `empties` in front of the nodes since `before`.
    pub fn sink(&mut self, before: usize, empties: usize) {
        if before < empties {
            let start = self.nodes[before].start_or_descendants;
            for node in self.nodes[empties..].iter_mut().filter(|node| !node.label.has_children()) {
                node.start_or_descendants = start;
            }
            self.sinks.push(Sink { nodes: empties..self.nodes.len(), before });
        }
    }

    /// Adds a token that recovery supplied. After this or the next two, the spans of all rules are
    /// worked out afresh at the end, so the offsets given to [`Self::node`] do not matter.
    pub fn missing_token(&mut self, token: u16) {
        self.missing(Label::MissingToken(token));
    }

    /// Adds a rule that recovery supplied whole.
    pub fn missing_rule(&mut self, rule: u16) {
        self.missing(Label::MissingRule(rule));
    }

    /// Notes a token that recovery dropped, after the leaves added so far and before the next. It
    /// moves no mark. Text that is no token has a number past those of the grammar's tokens.
    pub fn dropped(&mut self, token: u16, start: usize, end: usize) {
        let leaf = Stored::new(Label::Token(token), start, end);
        self.damage.get_or_insert_default().drop_token(&self.nodes, leaf);
    }

    /// A copy in which `replace` has added one leaf in place of each token. It may drop tokens first.
    pub(crate) fn with_leaves(
        self,
        replace: &mut impl FnMut(&mut Self, u16, Range<usize>) -> Option<()>,
    ) -> Option<Self> {
        let nodes = Vec::with_capacity(self.nodes.len());
        let mut copy = Self { nodes, sinks: self.sinks, damage: Some(Damage::default()) };
        for node in self.nodes {
            match node.label {
                Label::Token(token) => replace(
                    &mut copy,
                    token,
                    node.start_or_descendants as usize..node.last_end as usize,
                )?,
                _ => copy.nodes.push(node),
            }
        }
        Some(copy)
    }

    fn missing(&mut self, label: Label) {
        self.damage.get_or_insert_default();
        self.nodes.push(Stored::new(label, 0, 0));
    }

    fn apply_sinks(&mut self) {
        let mut moves = alloc::vec![false; self.nodes.len()];
        self.sinks.iter().for_each(|sink| moves[sink.nodes.clone()].fill(true));
        // Taken from the end, the latest for each place comes first.
        self.sinks.sort_unstable_by_key(|sink| (Reverse(sink.before), sink.nodes.start));
        let mut nodes = Vec::with_capacity(self.nodes.len());
        for (index, node) in self.nodes.iter().enumerate() {
            while let Some(sink) = self.sinks.pop_if(|sink| sink.before == index) {
                let (first, last_end) = (nodes.len(), end_before(&nodes, nodes.len()));
                nodes.extend_from_slice(&self.nodes[sink.nodes]);
                nodes[first..].iter_mut().for_each(|node| node.last_end = last_end);
            }
            nodes.extend((!moves[index]).then(|| node.clone()));
        }
        self.nodes = nodes;
    }

    /// Moves each empty match to the next token, or to `next` if none follows.
    fn place_empty_rules(&mut self, next: usize) {
        let mut next = next as u32;
        for node in self.nodes.iter_mut().rev() {
            match node.label {
                Label::Token(_) => next = node.start_or_descendants,
                Label::EmptyRule(_) => node.start_or_descendants = next,
                _ => {}
            }
        }
    }

    /// Whether every offset and index fits in 32 bits.
    pub(crate) fn fits(&self, text: &str) -> bool {
        let count = self.nodes.len() + self.damage.as_ref().map_or(0, Damage::most_nodes);
        u32::try_from(text.len().max(count)).is_ok()
    }

    /// The last node added must be the parent of all the others.
    pub(crate) fn finish<'input, R>(
        mut self,
        text: &'input str,
        labels: &'static Labels<R>,
        skips: Skips,
    ) -> Tree<'input, R> {
        if !self.sinks.is_empty() {
            self.apply_sinks();
        }
        if labels.is_lazy {
            self.place_empty_rules(text.len());
        }
        let needs_pass = labels.needs_pass || self.damage.is_some();
        let mut nodes = match self.damage {
            Some(damage) => damage.place(&self.nodes, labels.shapes, text.len()),
            None => self.nodes,
        };
        if needs_pass && !labels.shapes.is_empty() {
            reshape(&mut nodes, labels.shapes);
        }
        debug_assert_eq!(nodes.last().map(|root| root.descendants() + 1), Some(nodes.len()));
        nodes.shrink_to_fit();
        Tree { text, structure: Structure { labels, nodes, skips } }
    }
}
