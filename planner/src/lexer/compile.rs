//! From one pattern's syntax tree to its automaton.
//!
//! Most trees take Thompson's construction. Lazy repetition and exceptions cannot be said with forks
//! alone, so such a part is first made deterministic by itself, and that automaton is copied in. The
//! rest of the lexer then needs only longest matches: `<.*?>` comes out like `<[^>\n]*>`.

use grammar_core::graph::{reachable, reversed};
use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map};
use regex_syntax::hir::{Capture, Class, Hir, HirKind, Repetition};

use super::dfa::{CONTEST, Dfa, Matches, StateId};
use super::nfa::{Nfa, NfaNode, NodeId, PatternId, Ranges};

/// The limit on the nodes of one pattern, which counted repetition multiplies.
pub const MOST_NODES: usize = 20_000;

/// The tree has no node for `a - b - c`, so that is a group of this number, which holds a group for
/// each of the three.
pub const DIFFERENCE: u32 = u32::MAX;

/// The automaton of the tree's texts; `None` if it is too large.
pub fn automaton(hir: &Hir) -> Option<Nfa> {
    let plain = Builder::build(|builder, accept| builder.compile(hir, accept))?;
    if !is_lazy(hir) {
        return Some(plain);
    }
    let first_matches = Dfa::new(&plain, Matches::First).ok()?;
    Builder::build(|builder, accept| builder.copy(&first_matches, accept))
}

/// Whether it has a lazy repetition. The sides of a difference are judged each by itself.
fn is_lazy(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Repetition(Repetition { greedy: false, .. }) => true,
        HirKind::Capture(Capture { index: DIFFERENCE, .. }) => false,
        other => other.subs().iter().any(is_lazy),
    }
}

/// Each method gives the node that matches something and goes on to `next`, or `None` if the pattern
/// gets too large.
struct Builder {
    nfa: Nfa,
}

impl Builder {
    fn build(body: impl FnOnce(&mut Self, NodeId) -> Option<NodeId>) -> Option<Nfa> {
        let mut builder = Self { nfa: Nfa::default() };
        let accept = builder.push(NfaNode::Accept(PatternId::new(0)))?;
        let start = body(&mut builder, accept)?;
        builder.nfa.starts[0].push(start);
        Some(builder.nfa)
    }

    fn push(&mut self, node: NfaNode) -> Option<NodeId> {
        (self.nfa.nodes.len() <= MOST_NODES).then(|| self.nfa.nodes.push(node))
    }

    fn character(&mut self, ranges: &Ranges, next: NodeId) -> Option<NodeId> {
        let set = self.nfa.set(ranges);
        self.push(NfaNode::Char(set, next))
    }

    /// `pattern` bounds the depth of the tree.
    fn compile(&mut self, hir: &Hir, next: NodeId) -> Option<NodeId> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => self.push(NfaNode::Fork(vec![next])),
            HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0)
                .chars()
                .rev()
                .try_fold(next, |next, c| self.character(&vec![(c.into(), c.into())], next)),
            HirKind::Class(Class::Unicode(class)) => {
                let ranges = class.iter().map(|range| (range.start().into(), range.end().into()));
                self.character(&ranges.collect_vec(), next)
            }
            HirKind::Class(Class::Bytes(class)) => {
                let ranges = class.iter().map(|range| (range.start().into(), range.end().into()));
                self.character(&ranges.collect_vec(), next)
            }
            HirKind::Capture(Capture { index: DIFFERENCE, sub, .. }) => {
                let mut sides = Nfa::default();
                for (index, side) in sub.kind().subs().iter().enumerate() {
                    sides.add(PatternId::new(index), &automaton(side)?, false);
                }
                self.copy(&Dfa::new(&sides, Matches::All).ok()?, next)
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
            HirKind::Repetition(repetition) => self.repeat(repetition, next),
        }
    }

    fn repeat(&mut self, repetition: &Repetition, next: NodeId) -> Option<NodeId> {
        let Repetition { min, max, greedy, ref sub } = *repetition;
        let more_or_stop =
            |more| NfaNode::Fork(if greedy { vec![more, next] } else { vec![next, more] });
        let mut start = next;
        if let Some(max) = max {
            for _ in min..max {
                let once = self.compile(sub, start)?;
                start = self.push(more_or_stop(once))?;
            }
        } else {
            // `x*` is built as `(x+)?`. If `x` can be empty, only that prefers what `regex` does.
            let again = self.push(NfaNode::Fork(Vec::new()))?;
            let once = self.compile(sub, again)?;
            self.nfa.nodes[again] = more_or_stop(once);
            start = if min > 0 { once } else { self.push(more_or_stop(once))? };
        }
        (u32::from(max.is_none())..min).try_fold(start, |next, _| self.compile(sub, next))
    }

    /// Matches the texts for which `dfa` accepts its first pattern and no other.
    fn copy(&mut self, dfa: &Dfa, next: NodeId) -> Option<NodeId> {
        let accepts = |state: StateId| dfa.states[state].accepts == [PatternId::new(0)];
        // A state that leads to no match is left out, so that a scan stops as soon as it is in vain.
        let is_live = reachable(&reversed(&dfa.graph), dfa.states.ids().filter(|&id| accepts(id)));
        let mut forks: IdVec<StateId, NodeId> = IdVec::default();
        for _ in dfa.states.ids() {
            forks.push(self.push(NfaNode::Fork(Vec::new()))?);
        }
        for (id, state) in dfa.states.iter().filter(|&(id, _)| is_live[id]) {
            let mut moves: Map<StateId, Ranges> = Map::new();
            for (range, letter) in dfa.ranges() {
                let Some(&target) = state.next.get(&letter).filter(|&&it| is_live[it]) else {
                    continue;
                };
                let ranges = moves.get_or_default(target);
                match ranges.last_mut() {
                    Some(last) if last.1 + 1 == range.0 => last.1 = range.1,
                    _ => ranges.push(range),
                }
            }
            let ways = moves.iter().map(|(&target, ranges)| self.character(ranges, forks[target]));
            let mut ways: Vec<NodeId> = ways.collect::<Option<_>>()?;
            ways.extend(accepts(id).then_some(next));
            self.nfa.nodes[forks[id]] = NfaNode::Fork(ways);
        }
        Some(forks[CONTEST])
    }
}
