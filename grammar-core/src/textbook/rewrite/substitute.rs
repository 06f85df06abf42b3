//! Paull's algorithm.
//!
//! It takes a grammar with no cycle and no hidden left recursion, and an order of its rules. After
//! a rule's turn, none of its alternatives starts with itself or with an earlier rule in scope:
//!
//! ```text
//! S -> A a | b        S  -> A a | b
//! A -> S d | c        A  -> b d A' | c A'
//!                     A' -> a d A' | ε
//! ```

use std::mem::take;

use super::alternatives::drop_repeats;
use super::steps::Log;
use super::{Action, Scope};
use crate::analysis::{Shortest, left_corners};
use crate::graph::Components;
use crate::ids::IdVec;
use crate::rewrite::{Budget, TooLarge};
use crate::{Grammar, Role, RuleId, Symbol};

/// Turns `A -> A α | β` into `A -> β A'` and `A' -> α A' | ε`, if there is any `α`.
pub(super) fn eliminate_direct(grammar: &mut Grammar, rule: RuleId, log: &mut Log) {
    let recurses = |symbols: &Vec<Symbol>| symbols.first() == Some(&Symbol::Rule(rule));
    if !grammar[rule].alternatives.iter().any(recurses) {
        return;
    }
    let tail = grammar.add_derived(format!("{}'", grammar[rule].name), Role::Tail(rule));
    for mut symbols in take(&mut grammar[rule].alternatives) {
        let mut owner = rule;
        if recurses(&symbols) {
            symbols.remove(0);
            owner = tail;
        }
        symbols.push(Symbol::Rule(tail));
        grammar[owner].alternatives.push(symbols);
    }
    grammar.add_alternative(tail, []);
    log.rules(Action::Direct, grammar, [rule, tail]);
}

pub(super) struct Substitution<'a> {
    order: &'a [RuleId],
    rank: IdVec<RuleId, usize>,
    /// `None` to substitute everywhere.
    groups: Option<Components<RuleId>>,
}

/// A cell of a linked list: a symbol, and the index of the next cell. Alternatives that are being
/// expanded share their ends, so that a long chain of substitutions does not copy them each time.
type SymbolCell = (Symbol, Option<usize>);

/// An alternative that waits to be put in front of `rest`.
struct Replacement<'a> {
    symbols: &'a [Symbol],
    rest: Option<usize>,
    /// How many cells and leading marks to keep when the search comes back to it.
    cells: usize,
    marks: usize,
    /// The lowest rank that may still be substituted. Each substitution raises it.
    turn: usize,
}

impl<'a> Substitution<'a> {
    /// `order` has each rule of `grammar` once.
    pub(super) fn new(grammar: &Grammar, order: &'a [RuleId], scope: Scope) -> Self {
        let mut rank = grammar.per_rule(0);
        for (place, &rule) in order.iter().enumerate() {
            rank[rule] = place;
        }
        let groups = (scope == Scope::Groups)
            .then(|| Components::new(&left_corners(grammar, &Shortest::new(grammar))));
        Self { order, rank, groups }
    }

    /// Fails with the rule in which the budget ran out.
    pub(super) fn run(
        &self,
        grammar: &mut Grammar,
        budget: &mut Budget,
        log: &mut Log,
    ) -> Result<(), RuleId> {
        for &rule in self.order {
            let mut alternatives = grammar[rule].alternatives.iter();
            let is_due = |symbols: &Vec<Symbol>| {
                let first = symbols.iter().find(|symbol| !symbol.is_mark());
                first.is_some_and(|&first| self.due(rule, first, 0).is_some())
            };
            if alternatives.any(is_due) {
                let mut used = Vec::new();
                let expanded = self.expand(grammar, rule, &mut used, budget);
                grammar[rule].alternatives = expanded.map_err(|TooLarge| rule)?;
                used.sort_unstable_by_key(|&used| self.rank[used]);
                used.dedup();
                log.rules(Action::Substitute(used), grammar, [rule]);
            }
            eliminate_direct(grammar, rule, log);
        }
        Ok(())
    }

    /// The rule to substitute, if `first` stands first in `rule` and is one.
    fn due(&self, rule: RuleId, first: Symbol, turn: usize) -> Option<RuleId> {
        let used = first.rule()?;
        let is_earlier = (turn..self.rank[rule]).contains(self.rank.get(used)?);
        let in_scope = || (self.groups.as_ref()).is_none_or(|g| g.share_cycle(rule, used));
        (is_earlier && in_scope()).then_some(used)
    }

    /// The alternatives of `rule` after all its substitutions, found depth first.
    fn expand(
        &self,
        grammar: &Grammar,
        rule: RuleId,
        used: &mut Vec<RuleId>,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Symbol>>, TooLarge> {
        let alternatives_of = |rule: RuleId, rest, cells, marks, turn| {
            let alternatives = grammar[rule].alternatives.iter().rev();
            alternatives.map(move |symbols| Replacement { symbols, rest, cells, marks, turn })
        };
        let mut done = Vec::new();
        let mut cells: Vec<SymbolCell> = Vec::new();
        let mut marks = Vec::new();
        let mut todo: Vec<_> = alternatives_of(rule, None, 0, 0, 0).collect();
        while let Some(pending) = todo.pop() {
            budget.spend(1)?;
            cells.truncate(pending.cells);
            marks.truncate(pending.marks);
            let mut head = pending.rest;
            for &symbol in pending.symbols.iter().rev() {
                cells.push((symbol, head));
                head = Some(cells.len() - 1);
            }
            while let Some((mark, next)) = head.map(|at| cells[at]).filter(|l| l.0.is_mark()) {
                marks.push(mark);
                head = next;
            }
            if let Some((first, rest)) = head.map(|at| cells[at])
                && let Some(first) = self.due(rule, first, pending.turn)
            {
                used.push(first);
                let turn = self.rank[first] + 1;
                todo.extend(alternatives_of(first, rest, cells.len(), marks.len(), turn));
                continue;
            }
            let rest = std::iter::successors(head, |&at| cells[at].1).map(|at| cells[at].0);
            let symbols: Vec<Symbol> = marks.iter().copied().chain(rest).collect();
            budget.spend(symbols.len())?;
            done.push(symbols);
        }
        drop_repeats(&mut done);
        Ok(done)
    }
}
