//! All the patterns as one nondeterministic automaton over characters.
//!
//! Takes each pattern's syntax tree, and gives nodes from which exactly its matches lead to its
//! `Accept`. `ab*` becomes `0: Char(a, 1)`, `1: Fork[2, 3]`, `2: Char(b, 1)`, `3: Accept`.

use grammar_core::id;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Map;
use regex_syntax::hir::{Class, Hir, HirKind};

/// The limit on the nodes of one pattern, which counted repetition multiplies.
pub const MOST_NODES: usize = 20_000;

id! {
    /// On a tie, the lower one wins.
    pub PatternId
}
id! { pub NodeId }
id! { pub SetId }

/// Inclusive ranges of code points.
pub type Ranges = Vec<(u32, u32)>;

pub enum NfaNode {
    Char(SetId, NodeId),
    Fork(Vec<NodeId>),
    Accept(PatternId),
}

pub struct Nfa {
    pub nodes: IdVec<NodeId, NfaNode>,
    pub sets: IdVec<SetId, Ranges>,
    /// The first nodes of the contest's patterns, and then of each raw pattern by itself.
    pub starts: Vec<Vec<NodeId>>,
    set_ids: Map<Ranges, SetId>,
    budget: usize,
}

impl Default for Nfa {
    fn default() -> Self {
        let (nodes, sets) = (IdVec::default(), IdVec::default());
        Self { nodes, sets, starts: vec![Vec::new()], set_ids: Map::new(), budget: 0 }
    }
}

impl Nfa {
    /// `None` if the pattern is too large.
    pub fn add(&mut self, pattern: PatternId, hir: &Hir, is_raw: bool) -> Option<()> {
        self.budget = MOST_NODES;
        let accept = self.nodes.push(NfaNode::Accept(pattern));
        let start = self.compile(hir, accept)?;
        match is_raw {
            true => self.starts.push(vec![start]),
            false => self.starts[0].push(start),
        }
        Some(())
    }

    fn push(&mut self, node: NfaNode) -> Option<NodeId> {
        self.budget = self.budget.checked_sub(1)?;
        Some(self.nodes.push(node))
    }

    fn set(&mut self, ranges: Ranges) -> SetId {
        *self.set_ids.get_or_insert_with(ranges, |ranges| self.sets.push(ranges.clone()))
    }

    /// The node that matches `hir` and goes on to `next`. regex-syntax bounds the depth.
    fn compile(&mut self, hir: &Hir, next: NodeId) -> Option<NodeId> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => self.push(NfaNode::Fork(vec![next])),
            HirKind::Literal(literal) => {
                String::from_utf8_lossy(&literal.0).chars().rev().try_fold(next, |next, c| {
                    let set = self.set(vec![(c.into(), c.into())]);
                    self.push(NfaNode::Char(set, next))
                })
            }
            HirKind::Class(class) => {
                let set = self.set(match class {
                    Class::Unicode(class) => class
                        .iter()
                        .map(|range| (range.start().into(), range.end().into()))
                        .collect_vec(),
                    Class::Bytes(class) => class
                        .iter()
                        .map(|range| (range.start().into(), range.end().into()))
                        .collect_vec(),
                });
                self.push(NfaNode::Char(set, next))
            }
            HirKind::Capture(capture) => self.compile(&capture.sub, next),
            HirKind::Concat(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.compile(part, next))
            }
            HirKind::Alternation(parts) => {
                let starts =
                    parts.iter().map(|part| self.compile(part, next)).collect::<Option<_>>()?;
                self.push(NfaNode::Fork(starts))
            }
            HirKind::Repetition(repetition) => {
                let (mut start, mut required) = (next, repetition.min);
                if let Some(max) = repetition.max {
                    for _ in required..max {
                        let once = self.compile(&repetition.sub, start)?;
                        start = self.push(NfaNode::Fork(vec![once, next]))?;
                    }
                } else {
                    let again = self.push(NfaNode::Fork(Vec::new()))?;
                    let once = self.compile(&repetition.sub, again)?;
                    self.nodes[again] = NfaNode::Fork(vec![once, next]);
                    (start, required) =
                        if required > 0 { (once, required - 1) } else { (again, 0) };
                }
                (0..required).try_fold(start, |next, _| self.compile(&repetition.sub, next))
            }
        }
    }
}
