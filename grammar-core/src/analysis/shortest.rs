//! Each rule's shortest sentence, which also tells whether it is nullable and productive.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::ids::IdVec;
use crate::{Grammar, RuleId, Symbol};

/// The shortest derivation of each rule.
#[derive(Clone, Debug)]
pub struct Shortest {
    best: IdVec<RuleId, Option<Derivation>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Derivation {
    length: usize,
    alternative: usize,
}

impl Shortest {
    /// Knuth's generalisation of Dijkstra's algorithm.
    pub fn new(grammar: &Grammar) -> Self {
        struct Tally {
            rule: RuleId,
            so_far: Derivation,
            unknown: usize,
        }
        let mut tallies = Vec::new();
        let mut users = grammar.per_rule(Vec::new());
        let mut ready = BinaryHeap::new();
        for rule in grammar.rules() {
            for (alternative, symbols) in grammar[rule].alternatives.iter().enumerate() {
                let (mut length, mut unknown) = (0, 0);
                for symbol in symbols {
                    match *symbol {
                        Symbol::Terminal(_) => length += 1,
                        Symbol::Rule(used) => {
                            users[used].push(tallies.len());
                            unknown += 1;
                        }
                        Symbol::Mark(_) => {}
                    }
                }
                let so_far = Derivation { length, alternative };
                if unknown == 0 {
                    ready.push(Reverse((so_far, rule)));
                }
                tallies.push(Tally { rule, so_far, unknown });
            }
        }
        let mut best = grammar.per_rule(None);
        while let Some(Reverse((derivation, rule))) = ready.pop() {
            if best[rule].is_some() {
                continue;
            }
            best[rule] = Some(derivation);
            for &user in &users[rule] {
                let user = &mut tallies[user];
                user.so_far.length = user.so_far.length.saturating_add(derivation.length);
                user.unknown -= 1;
                if user.unknown == 0 {
                    ready.push(Reverse((user.so_far, user.rule)));
                }
            }
        }
        Self { best }
    }

    /// The number of terminals in the rule's shortest sentence, or `None` if it has no sentence.
    pub fn length(&self, rule: RuleId) -> Option<usize> {
        self.best[rule].map(|derivation| derivation.length)
    }

    /// Whether the rule derives any sentence.
    pub fn is_productive(&self, rule: RuleId) -> bool {
        self.best[rule].is_some()
    }

    /// Whether the rule derives the empty string.
    pub fn is_nullable(&self, rule: RuleId) -> bool {
        self.length(rule) == Some(0)
    }

    /// The alternative that starts the rule's shortest derivation. Following these always ends.
    pub(crate) fn alternative(&self, rule: RuleId) -> Option<usize> {
        self.best[rule].map(|derivation| derivation.alternative)
    }

    #[doc(hidden)]
    pub fn can_be_empty(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Terminal(_) => false,
            Symbol::Rule(rule) => self.is_nullable(rule),
            Symbol::Mark(_) => true,
        }
    }

    pub(crate) fn all_can_be_empty(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.can_be_empty(symbol))
    }

    /// The symbols that can stand first: up to and including the first that cannot be empty.
    pub(crate) fn leading<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        let solid = symbols.iter().position(|&symbol| !self.can_be_empty(symbol));
        solid.map_or(symbols, |index| &symbols[..=index])
    }
}
