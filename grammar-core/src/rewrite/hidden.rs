//! Bringing hidden left recursion to the front.
//!
//! It takes a grammar with no cycle. Afterwards each left-recursive call is the first symbol of its
//! alternative, which is what the left-corner transform needs.
//!
//! With `N` nullable, `A -> N A x` becomes `A -> N+ A x | A x`, where `N+` is `N` without the
//! empty string. In the second, the marks that build the empty `N` come after `A`, and a
//! [`Mark::Sink`] puts it in its place.

use super::{Budget, TooLarge};
use crate::analysis::{Shortest, left_corners};
use crate::graph::Components;
use crate::ids::IdVec;
use crate::sorted::CollectVec;
use crate::{Grammar, Mark, Role, RuleId, Symbol};

/// Returns a grammar in which every left-recursive call is the very first symbol of its
/// alternative. Rules keep their ids. Of several ways to match the empty string in front of such a
/// call, one is kept. A new rule is unproductive if its original matches only the empty string.
pub fn expose(grammar: &Grammar, budget: &mut Budget) -> Result<Grammar, TooLarge> {
    let shortest = Shortest::new(grammar);
    let mut pass = Exposer {
        source: grammar,
        groups: Components::new(&left_corners(grammar, &shortest)),
        shortest,
        result: grammar.clone(),
        non_empty: grammar.per_rule(None),
        unwritten: Vec::new(),
        budget,
    };
    for rule in grammar.rules() {
        pass.result[rule].alternatives = pass.alternatives(rule, false)?;
    }
    while let Some((rule, copy)) = pass.unwritten.pop() {
        pass.result[copy].alternatives = pass.alternatives(rule, true)?;
    }
    Ok(pass.result)
}

struct Exposer<'a> {
    source: &'a Grammar,
    shortest: Shortest,
    groups: Components<RuleId>,
    result: Grammar,
    non_empty: IdVec<RuleId, Option<RuleId>>,
    unwritten: Vec<(RuleId, RuleId)>,
    budget: &'a mut Budget,
}

impl Exposer<'_> {
    /// Splits each alternative by which of its symbols is the first to match some text.
    fn alternatives(
        &mut self,
        rule: RuleId,
        non_empty: bool,
    ) -> Result<Vec<Vec<Symbol>>, TooLarge> {
        let mut split = Vec::new();
        for symbols in &self.source[rule].alternatives {
            let leading = self.shortest.leading(symbols);
            let must_grow = non_empty && self.shortest.all_can_be_empty(symbols);
            let last_case = match leading.iter().rposition(|&s| self.recurses(rule, s)) {
                _ if must_grow => symbols.len(),
                Some(index) => index,
                None => {
                    split.push(symbols.clone());
                    continue;
                }
            };
            for (index, &symbol) in symbols.iter().enumerate().take(last_case + 1) {
                if symbol.is_mark() {
                    continue;
                }
                let head = if index == last_case { symbol } else { self.without_empty(symbol) };
                let (before, after) = (&symbols[..index], &symbols[index + 1..]);
                let mut case = self.empty_marks(before)?;
                if self.recurses(rule, symbol) {
                    let skipped = before.iter().filter(|symbol| !symbol.is_mark()).count();
                    if skipped > 0 && !case.is_empty() {
                        case.push(Symbol::Mark(Mark::Sink(skipped as u32)));
                    }
                    case.insert(0, head);
                } else {
                    case.push(head);
                }
                case.extend(after);
                self.budget.spend(after.len() + 1)?;
                split.push(case);
            }
        }
        Ok(split)
    }

    fn recurses(&self, rule: RuleId, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|used| self.groups.share_cycle(rule, used))
    }

    fn without_empty(&mut self, symbol: Symbol) -> Symbol {
        let Symbol::Rule(rule) = symbol else {
            return symbol;
        };
        Symbol::Rule(*self.non_empty[rule].get_or_insert_with(|| {
            let name = format!("{}+", self.source[rule].name);
            let copy = self.result.add_derived(name, Role::NonEmpty(rule));
            self.unwritten.push((rule, copy));
            copy
        }))
    }

    /// The marks of one way for `symbols` to match the empty string.
    fn empty_marks(&mut self, symbols: &[Symbol]) -> Result<Vec<Symbol>, TooLarge> {
        let mut marks = Vec::new();
        let mut todo: Vec<Symbol> = symbols.iter().rev().copied().collect_vec();
        while let Some(symbol) = todo.pop() {
            self.budget.spend(1)?;
            match symbol {
                Symbol::Rule(rule) => {
                    let alternative = self.shortest.alternative(rule).expect("it is nullable");
                    todo.extend(self.source[rule].alternatives[alternative].iter().rev());
                }
                // A note is about its own place in the text, and its own derivation.
                Symbol::Mark(Mark::Note(_)) => {}
                mark => marks.push(mark),
            }
        }
        Ok(marks)
    }
}
