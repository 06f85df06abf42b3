//! Knuth's canonical LR(1) construction, used only to learn whether a grammar has conflicts.

use std::collections::{BTreeMap, BTreeSet};

use crate::plain::{Plain, Sym, Terminals};

/// The end of the input, as a lookahead.
const END: Terminals = 1 << (Terminals::BITS - 1);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    Lalr1,
    /// LR(1), with a conflict once the states that differ only in lookahead are merged.
    OnlyLr1,
    NotLr1,
}

/// A production with a dot in it. The rule is `None` for the added production that has just an entry.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    rule: Option<usize>,
    /// Without a rule, the entry.
    production: usize,
    dot: usize,
}

/// Each item has the tokens that may follow its production.
type State = BTreeMap<Item, Terminals>;

/// Judges the productions alone: precedence, tests and the way that tokens are read play no part.
pub fn class(grammar: &Plain) -> Class {
    let construction = Construction::new(grammar);
    let start = |&entry| State::from([(Item { rule: None, production: entry, dot: 0 }, END)]);
    let mut pending: Vec<_> = grammar.entries.iter().map(start).collect();
    let mut seen = BTreeSet::new();
    let mut merged: BTreeMap<Vec<Item>, State> = BTreeMap::new();
    while let Some(kernel) = pending.pop() {
        if !seen.insert(kernel.clone()) {
            continue;
        }
        let state = construction.closure(kernel);
        if construction.has_conflict(&state) {
            return Class::NotLr1;
        }
        let same_items = merged.entry(state.keys().copied().collect()).or_default();
        let mut successors: BTreeMap<Sym, State> = BTreeMap::new();
        for (&item, &lookahead) in &state {
            *same_items.entry(item).or_default() |= lookahead;
            if let Some(&next) = construction.rest(item).first() {
                let moved = Item { dot: item.dot + 1, ..item };
                successors.entry(next).or_default().insert(moved, lookahead);
            }
        }
        pending.extend(successors.into_values());
    }
    let clash = merged.values().any(|state| construction.has_conflict(state));
    if clash { Class::OnlyLr1 } else { Class::Lalr1 }
}

struct Construction<'a> {
    grammar: &'a Plain,
    /// For each rule: the rule as a symbol, and the tokens that it can start with.
    symbols: Vec<Sym>,
    starts: Vec<Terminals>,
}

impl<'a> Construction<'a> {
    fn new(grammar: &'a Plain) -> Self {
        let rules = grammar.rules.len();
        let symbols = (0..rules).map(Sym::Rule).collect();
        let mut construction = Construction { grammar, symbols, starts: vec![0; rules] };
        for _ in 0..rules {
            for (id, rule) in grammar.rules.iter().enumerate() {
                for production in &rule.productions {
                    construction.starts[id] |= construction.first(&production.symbols, 0);
                }
            }
        }
        construction
    }

    /// The tokens that can start `symbols` followed by one of `after`.
    fn first(&self, symbols: &[Sym], after: Terminals) -> Terminals {
        symbols.iter().rfold(after, |after, &symbol| match symbol {
            Sym::Token(token) => 1 << token,
            Sym::Rule(rule) if self.grammar.can_vanish(&[symbol]) => self.starts[rule] | after,
            Sym::Rule(rule) => self.starts[rule],
            Sym::Test(_) => after,
        })
    }

    /// The symbols after the dot.
    fn rest(&self, item: Item) -> &[Sym] {
        let symbols = match item.rule {
            Some(rule) => &self.grammar.rules[rule].productions[item.production].symbols,
            None => std::slice::from_ref(&self.symbols[item.production]),
        };
        &symbols[item.dot..]
    }

    fn closure(&self, mut state: State) -> State {
        let mut pending: Vec<_> = state.keys().copied().collect();
        while let Some(item) = pending.pop() {
            let Some((&Sym::Rule(rule), rest)) = self.rest(item).split_first() else {
                continue;
            };
            let lookahead = self.first(rest, state[&item]);
            for production in 0..self.grammar.rules[rule].productions.len() {
                let start = Item { rule: Some(rule), production, dot: 0 };
                let known = state.entry(start).or_default();
                if lookahead & !*known != 0 {
                    *known |= lookahead;
                    pending.push(start);
                }
            }
        }
        state
    }

    fn has_conflict(&self, state: &State) -> bool {
        let (mut shifted, mut reduced) = (0, 0);
        for (&item, &lookahead) in state {
            match self.rest(item).first() {
                None if reduced & lookahead != 0 => return true,
                None => reduced |= lookahead,
                Some(Sym::Token(token)) => shifted |= 1 << token,
                Some(_) => {}
            }
        }
        shifted & reduced != 0
    }
}
