//! A nondeterministic automaton over characters, for one pattern or for many.
//!
//! Exactly a pattern's texts lead from its start to its `Accept`. `ab*` is `0: Char(a, 1)`,
//! `1: Fork[2, 3]`, `2: Char(b, 1)`, `3: Accept`.

use std::collections::VecDeque;

use grammar_core::id;
use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map};

id! {
    /// On a tie, the lower one wins.
    pub PatternId
}
id! { pub NodeId }
id! { pub SetId }

/// Inclusive ranges of code points, in order.
pub type Ranges = Vec<(u32, u32)>;

#[derive(Clone)]
pub enum NfaNode {
    Char(SetId, NodeId),
    /// The ways on, in the order in which a backtracking matcher would try them.
    Fork(Vec<NodeId>),
    Accept(PatternId),
}

#[derive(Clone)]
pub struct Nfa {
    /// A pattern's nodes come straight after its `Accept`.
    pub nodes: IdVec<NodeId, NfaNode>,
    pub sets: IdVec<SetId, Ranges>,
    /// The first nodes of the contest's patterns, and then of each raw pattern by itself.
    pub starts: Vec<Vec<NodeId>>,
    set_ids: Map<Ranges, SetId>,
}

impl Default for Nfa {
    fn default() -> Self {
        let (nodes, sets) = (IdVec::default(), IdVec::default());
        Self { nodes, sets, starts: vec![Vec::new()], set_ids: Map::new() }
    }
}

impl Nfa {
    /// Adds a copy of `other`, which has one pattern, under the name `pattern`.
    pub fn add(&mut self, pattern: PatternId, other: &Nfa, is_raw: bool) {
        let sets: IdVec<SetId, SetId> = other.sets.values().map(|set| self.set(set)).collect();
        let offset = self.nodes.len();
        let moved = |node: &NodeId| NodeId::new(node.index() + offset);
        for node in other.nodes.values() {
            self.nodes.push(match node {
                NfaNode::Char(set, next) => NfaNode::Char(sets[*set], moved(next)),
                NfaNode::Fork(next) => NfaNode::Fork(next.iter().map(moved).collect_vec()),
                NfaNode::Accept(_) => NfaNode::Accept(pattern),
            });
        }
        let starts = other.starts[0].iter().map(moved);
        match is_raw {
            true => self.starts.push(starts.collect_vec()),
            false => self.starts[0].extend(starts),
        }
    }

    pub(super) fn set(&mut self, ranges: &Ranges) -> SetId {
        match self.set_ids.get(ranges) {
            Some(&known) => known,
            None => {
                *self.set_ids.get_or_insert_with(ranges.clone(), |it| self.sets.push(it.clone()))
            }
        }
    }

    /// Whether all of `text` is a text of the pattern.
    pub fn matches(&self, text: &str) -> bool {
        let mut closer = Closer::new(self);
        let mut nodes = closer.close(&self.starts[0]);
        for c in text.chars().map(u32::from) {
            let holds =
                |set: SetId| self.sets[set].iter().any(|range| (range.0..=range.1).contains(&c));
            let step = |&node: &NodeId| match self.nodes[node] {
                NfaNode::Char(set, next) if holds(set) => Some(next),
                _ => None,
            };
            nodes = closer.close(&nodes.iter().filter_map(step).collect_vec());
        }
        nodes.iter().any(|&node| self.accepts(node))
    }

    /// One of the pattern's shortest texts; `None` if it has none.
    pub fn example(&self) -> Option<String> {
        let mut seen = IdVec::filled(self.nodes.len(), false);
        let mut todo =
            VecDeque::from_iter(self.starts[0].iter().map(|&node| (node, String::new())));
        // A fork reads nothing, so its targets go to the front, and shorter texts stay first.
        while let Some((node, text)) = todo.pop_front() {
            match &self.nodes[node] {
                _ if std::mem::replace(&mut seen[node], true) => {}
                NfaNode::Accept(_) => return Some(text),
                NfaNode::Fork(next) => {
                    next.iter().rev().for_each(|&next| todo.push_front((next, text.clone())));
                }
                NfaNode::Char(set, next) => {
                    let first = self.sets[*set].first().and_then(|range| char::from_u32(range.0));
                    todo.extend(first.map(|c| (*next, format!("{text}{c}"))));
                }
            }
        }
        None
    }

    /// Takes the empty string out of the pattern's texts.
    pub fn remove_empty(&mut self) {
        let mut first = Closer::new(self).close(&self.starts[0]);
        first.retain(|&node| !self.accepts(node));
        self.starts[0] = first;
    }

    pub(super) fn accepts(&self, node: NodeId) -> bool {
        matches!(self.nodes[node], NfaNode::Accept(_))
    }
}

/// Follows forks.
pub(super) struct Closer<'a> {
    nfa: &'a Nfa,
    /// The round in which each node was last met.
    seen: IdVec<NodeId, usize>,
    round: usize,
    /// How many nodes were visited in all rounds.
    pub steps: usize,
}

impl<'a> Closer<'a> {
    pub fn new(nfa: &'a Nfa) -> Self {
        Self { nfa, seen: IdVec::filled(nfa.nodes.len(), 0), round: 0, steps: 0 }
    }

    /// The nodes behind all the forks, in the order in which they would be tried.
    pub fn close(&mut self, from: &[NodeId]) -> Vec<NodeId> {
        self.round += 1;
        let (mut todo, mut found) = (from.iter().rev().copied().collect_vec(), Vec::new());
        while let Some(node) = todo.pop() {
            self.steps += 1;
            if std::mem::replace(&mut self.seen[node], self.round) != self.round {
                match &self.nfa.nodes[node] {
                    NfaNode::Fork(next) => todo.extend(next.iter().rev()),
                    _ => found.push(node),
                }
            }
        }
        found
    }
}
