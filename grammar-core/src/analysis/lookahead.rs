//! FIRST and FOLLOW sets.

use super::{Shortest, left_corners, reachable};
use crate::graph::{self, gather};
use crate::ids::IdVec;
use crate::{Grammar, RuleId, Symbol, TerminalSet};

/// The terminals that can begin each rule.
#[derive(Clone, Debug)]
pub struct First {
    sets: IdVec<RuleId, TerminalSet>,
    #[doc(hidden)]
    pub shortest: Shortest,
}

impl First {
    /// Computes the sets.
    pub fn new(grammar: &Grammar) -> Self {
        let shortest = Shortest::new(grammar);
        let mut sets = grammar.per_rule(TerminalSet::default());
        for (rule, symbols) in grammar.productions() {
            if let Some(&Symbol::Terminal(terminal)) = shortest.leading(symbols).last() {
                sets[rule].insert(terminal);
            }
        }
        gather(&left_corners(grammar, &shortest), &mut sets);
        Self { sets, shortest }
    }

    /// The terminals that can begin `rule`.
    pub fn of(&self, rule: RuleId) -> &TerminalSet {
        &self.sets[rule]
    }

    /// The terminals that can begin a sequence of symbols.
    pub fn of_sequence(&self, symbols: &[Symbol]) -> TerminalSet {
        let mut set = TerminalSet::default();
        for &symbol in self.shortest.leading(symbols) {
            self.add_to(&mut set, symbol);
        }
        set
    }

    #[doc(hidden)]
    pub fn add_to(&self, set: &mut TerminalSet, symbol: Symbol) {
        match symbol {
            Symbol::Terminal(terminal) => set.insert(terminal),
            Symbol::Rule(rule) => _ = set.add_all(&self.sets[rule]),
            Symbol::Mark(_) => {}
        }
    }
}

/// What can come after each rule in a derivation from a start rule.
#[derive(Clone, Debug)]
pub struct Follow {
    sets: IdVec<RuleId, TerminalSet>,
    last: IdVec<RuleId, bool>,
}

impl Follow {
    /// Computes the sets.
    pub fn new(grammar: &Grammar) -> Self {
        let first = First::new(grammar);
        let reachable = reachable(grammar);
        let mut sets = grammar.per_rule(TerminalSet::default());
        let mut ends = grammar.per_rule(Vec::new());
        for (rule, symbols) in grammar.productions().filter(|&(rule, _)| reachable[rule]) {
            let (mut after, mut at_end) = (TerminalSet::default(), true);
            for &symbol in symbols.iter().rev() {
                if let Symbol::Rule(used) = symbol {
                    sets[used].add_all(&after);
                    if at_end {
                        ends[used].push(rule);
                    }
                }
                if !first.shortest.can_be_empty(symbol) {
                    (after, at_end) = (TerminalSet::default(), false);
                }
                first.add_to(&mut after, symbol);
            }
        }
        gather(&ends, &mut sets);
        let last = graph::reachable(&graph::reversed(&ends), grammar.starts().iter().copied());
        Self { sets, last }
    }

    /// The terminals that can come straight after `rule`.
    pub fn of(&self, rule: RuleId) -> &TerminalSet {
        &self.sets[rule]
    }

    /// Whether the input can end straight after `rule`.
    pub fn can_end_input(&self, rule: RuleId) -> bool {
        self.last[rule]
    }
}
