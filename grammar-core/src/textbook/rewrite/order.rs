//! Choosing the order of rules for Paull's algorithm.

use std::cmp::Reverse;

use super::steps::Log;
use super::substitute::Substitution;
use super::{ErrorKind, Options, Scope};
use crate::analysis::{Shortest, left_corners, mentions};
use crate::graph::{Components, reversed};
use crate::rewrite::Budget;
use crate::{Grammar, RuleId, Symbol, TerminalId};

/// The largest group for which every order is tried.
const EXHAUSTIVE: usize = 5;
/// How many exchanges of two rules are tried in a larger group.
const EXCHANGES: usize = 120;

/// `first`, which must be distinct rules of `source`, and then the other rules of `draft`.
pub(super) fn complete(
    first: &[RuleId],
    source: &Grammar,
    draft: &Grammar,
) -> Result<Vec<RuleId>, ErrorKind> {
    let mut given = draft.per_rule(false);
    for &rule in first {
        if rule.index() >= source.rules().len() || std::mem::replace(&mut given[rule], true) {
            return Err(ErrorKind::BadOrder(rule));
        }
    }
    let rest = draft.rules().filter(|&rule| !given[rule]);
    Ok(first.iter().copied().chain(rest).collect())
}

/// Searches each group on its own. A group comes before those that it can begin with, so nothing
/// is substituted between groups in any scope. Fails with a rule of a group for which no order
/// that was tried stays within the limit.
pub(super) fn best(grammar: &Grammar, options: Options) -> Result<Vec<RuleId>, RuleId> {
    let groups = Components::new(&left_corners(grammar, &Shortest::new(grammar)));
    let mut order = Vec::new();
    let mut limit = options.limit;
    for members in groups.members.iter().rev() {
        if let [only] = members[..] {
            order.push(only);
            continue;
        }
        let mut search =
            OrderSearch { group: isolate(grammar, members), limit, spent: 0, best: None };
        search.run();
        let best = search.best.ok_or(members[0])?;
        limit -= best.cost;
        order.extend(best.order.iter().map(|member| members[member.index()]));
    }
    Ok(order)
}

/// A grammar of just `members`, with no marks, in which every other rule is a nameless terminal.
fn isolate(grammar: &Grammar, members: &[RuleId]) -> Grammar {
    let localise = |&symbol: &Symbol| match symbol {
        Symbol::Rule(rule) => Some(match members.binary_search(&rule) {
            Ok(place) => Symbol::Rule(RuleId::new(place)),
            Err(_) => Symbol::Terminal(TerminalId::new(grammar.terminals().len() + rule.index())),
        }),
        Symbol::Terminal(_) => Some(symbol),
        Symbol::Mark(_) => None,
    };
    let mut group = Grammar::new();
    for &member in members {
        let rule = group.add_rule("");
        for symbols in &grammar[member].alternatives {
            group.add_alternative(rule, symbols.iter().filter_map(localise));
        }
    }
    group
}

/// The search for a good order of one group, which [`isolate`] has made a grammar of its own.
struct OrderSearch {
    group: Grammar,
    limit: usize,
    /// Symbols read and written by all the trials.
    spent: usize,
    best: Option<OrderTrial>,
}

struct OrderTrial {
    order: Vec<RuleId>,
    /// The size of the result.
    size: usize,
    /// How many symbols it took to write that.
    cost: usize,
}

impl OrderSearch {
    fn run(&mut self) {
        let written: Vec<RuleId> = self.group.rules().collect();
        let count = written.len();
        if count <= EXHAUSTIVE {
            // Each number below `count!`, in the factorial number system, is one order.
            for mut number in 0..(1..=count).product() {
                let mut left = written.clone();
                let pick = |base: usize| {
                    let digit = number % base;
                    number /= base;
                    left.remove(digit)
                };
                self.attempt((1..=count).rev().map(pick).collect());
            }
            return;
        }

        // Substituting a rule adds about its alternatives times its uses, so cheap rules go first.
        // Moore's heuristic instead puts first the rules that can begin with the most others.
        let users = reversed(&mentions(&self.group));
        let corners = left_corners(&self.group, &Shortest::new(&self.group));
        let (mut cheap, mut wide) = (written.clone(), written.clone());
        cheap.sort_by_key(|&rule| self.group[rule].alternatives.len() * users[rule].len());
        wide.sort_by_key(|&rule| Reverse(corners[rule].len()));
        let backwards = written.iter().rev().copied().collect();
        for order in [written, backwards, cheap, wide] {
            self.attempt(order);
        }

        let pairs = (1..count).flat_map(|gap| (gap..count).map(move |late| (late - gap, late)));
        for (early, late) in pairs.take(EXCHANGES) {
            let Some(best) = self.best.as_ref().filter(|_| self.spent < self.limit) else {
                return;
            };
            let mut order = best.order.clone();
            order.swap(early, late);
            self.attempt(order);
        }
    }

    fn attempt(&mut self, order: Vec<RuleId>) {
        // A trial that writes several times the best size is not worth finishing.
        let allowed = self
            .best
            .as_ref()
            .map_or(self.limit, |best| self.limit.min(best.size.max(best.cost).saturating_mul(8)));
        let (mut result, mut budget) = (self.group.clone(), Budget(allowed));
        let substitution = Substitution::new(&result, &order, Scope::Everywhere);
        let outcome = substitution.run(&mut result, &mut budget, &mut Log(None));
        let (size, cost) = (result.size(), allowed - budget.0);
        self.spent += size + cost;
        if outcome.is_ok() && self.best.as_ref().is_none_or(|best| size < best.size) {
            self.best = Some(OrderTrial { order, size, cost });
        }
    }
}
