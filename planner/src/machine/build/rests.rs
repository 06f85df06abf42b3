//! What remains to be matched, as shared lists, and the ways to open up their first symbols.

use crate::intern::FastMap;
use grammar_core::analysis::First;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, sort};
use grammar_core::{Grammar, RuleId, Symbol, TerminalSet, id};

id! {
    /// A list of what remains to be matched. Equal lists have equal ids.
    pub(super) Rest
}

pub(super) const DONE: Rest = Rest::new(0);

/// One entry of a [`Rest`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum RestEntry {
    Symbol(Symbol),
    /// The match of a greedy rule ends here.
    Leave,
}

struct Cons {
    pending: RestEntry,
    next: Rest,
    /// Whether a [`RestEntry::Leave`] lies ahead.
    greedy: bool,
}

/// One way to go on from a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Thread {
    pub rest: Rest,
    /// Whether it left a greedy rule since its last step.
    pub left: bool,
}

pub(super) struct Rests<'a> {
    grammar: &'a Grammar,
    first: First,
    /// Rules that are written in place of their calls.
    inlined: IdVec<RuleId, bool>,
    pub greedy: IdVec<RuleId, bool>,
    cells: IdVec<Rest, Cons>,
    ids: FastMap<(RestEntry, Rest), Rest>,
}

impl<'a> Rests<'a> {
    pub fn new(
        grammar: &'a Grammar,
        inlined: IdVec<RuleId, bool>,
        greedy: IdVec<RuleId, bool>,
    ) -> Self {
        let cells =
            IdVec::from_iter([Cons { pending: RestEntry::Leave, next: DONE, greedy: false }]);
        Self {
            grammar,
            first: First::new(grammar),
            inlined,
            greedy,
            cells,
            ids: FastMap::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn cons(&mut self, pending: RestEntry, next: Rest) -> Rest {
        let greedy = pending == RestEntry::Leave || self.cells[next].greedy;
        *self
            .ids
            .entry((pending, next))
            .or_insert_with(|| self.cells.push(Cons { pending, next, greedy }))
    }

    pub fn entries(&self, rest: Rest) -> impl Iterator<Item = RestEntry> {
        let rests = std::iter::successors(Some(rest), |&rest| Some(self.cells[rest].next));
        rests.take_while(|&rest| rest != DONE).map(|rest| self.cells[rest].pending)
    }

    /// The first symbol of a settled thread, or `None` if it is over.
    pub fn head(&self, thread: Thread) -> Option<Symbol> {
        match self.cells[thread.rest].pending {
            RestEntry::Symbol(symbol) => Some(symbol),
            RestEntry::Leave => None,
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
        let step = |&thread: &Thread| Thread { rest: self.cells[thread.rest].next, left: false };
        self.settle(threads.iter().map(step).collect_vec(), None)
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
            match cell.pending {
                RestEntry::Leave if thread.rest != DONE => {
                    todo.push(Thread { rest: cell.next, left: true });
                }
                RestEntry::Symbol(Symbol::Rule(rule)) if self.inlined[rule] => {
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
            after = self.cons(RestEntry::Leave, after);
        }
        for symbols in &self.grammar[rule].alternatives {
            let entries = symbols.iter().rev().map(|&symbol| RestEntry::Symbol(symbol));
            into.push(Thread {
                rest: entries.fold(after, |rest, pending| self.cons(pending, rest)),
                ..thread
            });
        }
    }

    pub fn is_greedy(&self, rest: Rest) -> bool {
        self.cells[rest].greedy
    }

    /// The tokens that can begin `entries`, and whether they can be empty.
    pub fn begins(&self, entries: impl Iterator<Item = RestEntry>) -> (TerminalSet, bool) {
        let mut tokens = TerminalSet::default();
        for pending in entries {
            if let RestEntry::Symbol(symbol) = pending {
                self.first.add_to(&mut tokens, symbol);
                if !self.first.shortest.can_be_empty(symbol) {
                    return (tokens, false);
                }
            }
        }
        (tokens, true)
    }
}
