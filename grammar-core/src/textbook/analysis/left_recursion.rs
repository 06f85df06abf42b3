//! Finding and classing left recursion.

use std::collections::{BTreeMap, VecDeque};
use std::iter::successors;

use crate::analysis::{Shortest, left_corners};
use crate::graph::Components;
use crate::ids::IdVec;
use crate::{Grammar, RuleId};

/// How a rule comes to stand first in itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RecursionKind {
    /// `A -> A x`.
    Direct,
    /// `A -> B x` and `B -> A y`.
    Indirect,
    /// `A -> N A x` with `N` nullable, at any step of the path.
    Hidden,
}

/// One way for a rule to stand first in itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeftRecursion {
    /// Its class.
    pub kind: RecursionKind,
    /// Each rule can begin with the next, and the last with the first.
    pub path: Vec<RuleId>,
    /// The alternative of the first rule that takes the first step.
    pub alternative: usize,
}

/// All the left recursion of a grammar.
#[derive(Clone, Debug)]
pub struct LeftRecursions {
    groups: Components<RuleId>,
    calls_from: IdVec<RuleId, Vec<Call>>,
    calls_to: IdVec<RuleId, Vec<Call>>,
}

/// A use of `to` as a left corner of `from`, in one group. If hidden, it is behind an empty match.
#[derive(Clone, Copy, Debug)]
struct Call {
    from: RuleId,
    to: RuleId,
    alternative: usize,
    hidden: bool,
}

impl LeftRecursions {
    /// Finds the left-recursive rules.
    pub fn new(grammar: &Grammar) -> Self {
        let shortest = Shortest::new(grammar);
        let groups = Components::new(&left_corners(grammar, &shortest));
        let mut calls_from = grammar.per_rule(Vec::new());
        let mut calls_to = grammar.per_rule(Vec::new());
        for from in grammar.rules() {
            for (alternative, symbols) in grammar[from].alternatives.iter().enumerate() {
                let leading = shortest.leading(symbols).iter();
                for (place, to) in leading.filter_map(|symbol| symbol.rule()).enumerate() {
                    if groups.share_cycle(from, to) {
                        let call = Call { from, to, alternative, hidden: place > 0 };
                        calls_from[from].push(call);
                        calls_to[to].push(call);
                    }
                }
            }
        }
        Self { groups, calls_from, calls_to }
    }

    /// Whether no rule is left-recursive.
    pub fn is_empty(&self) -> bool {
        self.groups().next().is_none()
    }

    /// The groups of rules that can begin one another. A group comes after those it can begin with.
    pub fn groups(&self) -> impl Iterator<Item = &[RuleId]> {
        self.groups.cycles()
    }

    /// One recursion for each left-recursive call in `rule`. Its path is a shortest one that does
    /// not pass behind an empty match or, if all do, a shortest one.
    ///
    /// The cost is that of the rule's group, plus the length of each path taken.
    pub fn of(&self, rule: RuleId) -> impl Iterator<Item = LeftRecursion> {
        let (plain, any) = (self.ways_back(rule, false), self.ways_back(rule, true));
        self.calls_from[rule].iter().map(move |call| {
            let is_plain = !call.hidden && (call.to == rule || plain.contains_key(&call.to));
            let next = if is_plain { &plain } else { &any };
            let rest = successors(Some(call.to), |at| next.get(at).copied());
            let mut path = vec![rule];
            path.extend(rest.take_while(|&at| at != rule));
            let kind = match path.len() {
                _ if !is_plain => RecursionKind::Hidden,
                1 => RecursionKind::Direct,
                _ => RecursionKind::Indirect,
            };
            LeftRecursion { kind, path, alternative: call.alternative }
        })
    }

    /// Each other member's next step on a shortest path to `goal`.
    fn ways_back(&self, goal: RuleId, hidden_too: bool) -> BTreeMap<RuleId, RuleId> {
        let mut next = BTreeMap::new();
        let mut queue = VecDeque::from([goal]);
        while let Some(rule) = queue.pop_front() {
            for call in &self.calls_to[rule] {
                let is_new = call.from != goal && !next.contains_key(&call.from);
                if is_new && (hidden_too || !call.hidden) {
                    next.insert(call.from, rule);
                    queue.push_back(call.from);
                }
            }
        }
        next
    }
}
