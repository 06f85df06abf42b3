//! What remains to be matched, as shared lists, and the ways to open up their first symbols.

use grammar_core::analysis::First;
use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map, sort};
use grammar_core::{Grammar, RuleId, Symbol, TerminalSet, id};

use crate::intern::FastMap;

id! {
    /// A list of what remains to be matched. Equal lists have equal ids.
    pub(super) Rest
}

pub(super) const DONE: Rest = Rest::new(0);

pub(super) struct Rests<'a> {
    grammar: &'a Grammar,
    /// Rules that are written in place of their calls.
    inlined: IdVec<RuleId, bool>,
    /// Each list's first symbol and the list after that; `None` for [`DONE`].
    cells: IdVec<Rest, Option<(Symbol, Rest)>>,
    ids: FastMap<(Symbol, Rest), Rest>,
}

impl<'a> Rests<'a> {
    pub fn new(grammar: &'a Grammar, inlined: IdVec<RuleId, bool>) -> Self {
        Self { grammar, inlined, cells: IdVec::filled(1, None), ids: FastMap::default() }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn cons(&mut self, head: Symbol, tail: Rest) -> Rest {
        *self.ids.entry((head, tail)).or_insert_with(|| self.cells.push(Some((head, tail))))
    }

    pub fn symbols(&self, rest: Rest) -> impl Iterator<Item = Symbol> {
        std::iter::successors(self.cells[rest], |&(_, tail)| self.cells[tail]).map(|cell| cell.0)
    }

    pub fn by_head(&self, rests: &[Rest]) -> Map<Option<Symbol>, Vec<Rest>> {
        let mut groups: Map<_, Vec<_>> = Map::new();
        for &rest in rests {
            groups.get_or_default(self.cells[rest].map(|cell| cell.0)).push(rest);
        }
        groups
    }

    /// The lists after their common first symbol.
    pub fn advance(&mut self, rests: &[Rest]) -> Vec<Rest> {
        self.settle(rests.iter().filter_map(|&rest| Some(self.cells[rest]?.1)).collect_vec())
    }

    /// Replaces the rule with which each list starts by that rule's alternatives.
    pub fn open_all(&mut self, rule: RuleId, rests: &[Rest]) -> Vec<Rest> {
        let mut opened = Vec::new();
        for (_, tail) in rests.iter().filter_map(|&rest| self.cells[rest]).collect_vec() {
            self.open(rule, tail, &mut opened);
        }
        self.settle(opened)
    }

    /// Opens inlined rules at the front, until each list is empty or starts with a step. The result
    /// is sorted.
    fn settle(&mut self, mut todo: Vec<Rest>) -> Vec<Rest> {
        let mut settled = Vec::new();
        while let Some(rest) = todo.pop() {
            match self.cells[rest] {
                Some((Symbol::Rule(rule), tail)) if self.inlined[rule] => {
                    self.open(rule, tail, &mut todo)
                }
                _ => settled.push(rest),
            }
        }
        sort(&mut settled);
        settled.dedup();
        settled
    }

    fn open(&mut self, rule: RuleId, after: Rest, into: &mut Vec<Rest>) {
        for symbols in &self.grammar[rule].alternatives {
            into.push(symbols.iter().rev().fold(after, |tail, &head| self.cons(head, tail)));
        }
    }

    /// The tokens that can begin any of `rests`, if each is read only up to a symbol that `stops`.
    pub fn first(
        &self,
        rests: &[Rest],
        first: &First,
        stops: &dyn Fn(Symbol) -> bool,
    ) -> TerminalSet {
        let mut tokens = TerminalSet::default();
        for &rest in rests {
            for symbol in self.symbols(rest).take_while(|&symbol| !stops(symbol)) {
                first.add_to(&mut tokens, symbol);
                if !first.shortest.can_be_empty(symbol) {
                    break;
                }
            }
        }
        tokens
    }
}
