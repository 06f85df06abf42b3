//! What remains to be matched, as shared lists, and the ways to open up their first symbols.

use std::collections::HashMap;

use crate::analysis::First;
use crate::ids::IdVec;
use crate::sorted::{Map, sort};
use crate::{Grammar, RuleId, Symbol, TerminalSet, id};

id! {
    /// A list of items. Equal lists have equal ids.
    pub(super) Rest
}

pub(super) const DONE: Rest = Rest::new(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Item {
    Symbol(Symbol),
    /// The match of a greedy rule ends here.
    Leave,
}

struct Cell {
    item: Item,
    next: Rest,
    /// Whether a [`Item::Leave`] lies ahead.
    greedy: bool,
}

/// One way to go on from a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Thread {
    pub rest: Rest,
    /// Whether it left a greedy rule since its last step.
    pub left: bool,
    /// Which of the rival alternatives it comes from, while a widening is tried.
    pub rival: usize,
}

pub(super) struct Rests<'a> {
    pub grammar: &'a Grammar,
    pub first: First,
    /// Rules that are written in place of their calls.
    pub inlined: IdVec<RuleId, bool>,
    pub greedy: IdVec<RuleId, bool>,
    cells: IdVec<Rest, Cell>,
    ids: HashMap<(Item, Rest), Rest>,
}

impl<'a> Rests<'a> {
    pub fn new(
        grammar: &'a Grammar,
        inlined: IdVec<RuleId, bool>,
        greedy: IdVec<RuleId, bool>,
    ) -> Self {
        let cells = IdVec::from_iter([Cell { item: Item::Leave, next: DONE, greedy: false }]);
        Self { grammar, first: First::new(grammar), inlined, greedy, cells, ids: HashMap::new() }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn cons(&mut self, item: Item, next: Rest) -> Rest {
        let greedy = item == Item::Leave || self.cells[next].greedy;
        *self
            .ids
            .entry((item, next))
            .or_insert_with(|| self.cells.push(Cell { item, next, greedy }))
    }

    pub fn items(&self, rest: Rest) -> impl Iterator<Item = Item> {
        let rests = std::iter::successors(Some(rest), |&rest| Some(self.cells[rest].next));
        rests.take_while(|&rest| rest != DONE).map(|rest| self.cells[rest].item)
    }

    /// The first symbol of a settled thread, or `None` if it is over.
    pub fn head(&self, thread: Thread) -> Option<Symbol> {
        match self.cells[thread.rest].item {
            Item::Symbol(symbol) => Some(symbol),
            Item::Leave => None,
        }
    }

    pub fn by_head(&self, threads: &[Thread]) -> Map<Option<Symbol>, Vec<Thread>> {
        let mut groups: Map<_, Vec<_>> = Map::new();
        for &thread in threads {
            groups.get_or_default(self.head(thread)).push(thread);
        }
        groups
    }

    /// The threads after their common first symbol.
    pub fn advance(&mut self, threads: &[Thread]) -> Vec<Thread> {
        let step =
            |&thread: &Thread| Thread { rest: self.cells[thread.rest].next, left: false, ..thread };
        self.settle(threads.iter().map(step).collect(), None)
    }

    /// Replaces inlined rules at the front, and `also` that one, with their alternatives, until each
    /// thread is over or starts with a step. The result is sorted.
    pub fn settle(&mut self, mut todo: Vec<Thread>, also: Option<RuleId>) -> Vec<Thread> {
        let mut settled = Vec::new();
        if let Some(rule) = also {
            for thread in std::mem::take(&mut todo) {
                match self.head(thread) == Some(Symbol::Rule(rule)) {
                    true => self.open(rule, thread, &mut todo),
                    false => settled.push(thread),
                }
            }
        }
        while let Some(thread) = todo.pop() {
            let cell = &self.cells[thread.rest];
            match cell.item {
                Item::Leave if thread.rest != DONE => {
                    todo.push(Thread { rest: cell.next, left: true, ..thread });
                }
                Item::Symbol(Symbol::Rule(rule)) if self.inlined[rule] => {
                    self.open(rule, thread, &mut todo)
                }
                _ => settled.push(thread),
            }
        }
        sort(&mut settled);
        settled.dedup();
        settled
    }

    fn open(&mut self, rule: RuleId, thread: Thread, into: &mut Vec<Thread>) {
        let mut after = self.cells[thread.rest].next;
        if self.greedy[rule] && !self.is_greedy(after) {
            after = self.cons(Item::Leave, after);
        }
        for symbols in &self.grammar[rule].alternatives {
            let items = symbols.iter().rev().map(|&symbol| Item::Symbol(symbol));
            into.push(Thread {
                rest: items.fold(after, |rest, item| self.cons(item, rest)),
                ..thread
            });
        }
    }

    pub fn is_greedy(&self, rest: Rest) -> bool {
        self.cells[rest].greedy
    }

    /// The tokens that can begin `items`, and whether they can be empty.
    pub fn begins(&self, items: impl Iterator<Item = Item>) -> (TerminalSet, bool) {
        let mut tokens = TerminalSet::default();
        for item in items {
            if let Item::Symbol(symbol) = item {
                self.first.add_to(&mut tokens, symbol);
                if !self.first.shortest.can_be_empty(symbol) {
                    return (tokens, false);
                }
            }
        }
        (tokens, true)
    }
}
