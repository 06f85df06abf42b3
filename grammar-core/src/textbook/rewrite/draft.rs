//! An elimination under way: the stages that all the methods share.
//!
//! A draft starts as the source with a mark at the end of each alternative. The passes rewrite it
//! and keep the marks in place, and `finish` keeps the marked grammar to map trees back.

use super::alternatives::{drop_repeats, plain, unmarked};
use super::elimination::{Elimination, Original};
use super::steps::Log;
use super::{Action, ErrorKind, Options, merge};
use crate::analysis::{Shortest, cycles};
use crate::ids::IdVec;
use crate::rewrite::prune::{drop_unproductive, prune};
use crate::rewrite::{Budget, TooLarge, hidden};
use crate::text::name_new_rules;
use crate::{Grammar, Mark, ProductionId, RuleId, Symbol};

#[derive(Clone)]
pub(super) struct Draft<'a> {
    source: &'a Grammar,
    /// Has marks. Its start rules are all those that must keep their language.
    pub(super) grammar: Grammar,
    productions: IdVec<ProductionId, Original>,
    pub(super) log: Log,
    pub(super) options: Options,
}

impl<'a> Draft<'a> {
    /// Marks and checks `source`. Besides its start rules, those in `keep` survive.
    pub(super) fn new(
        source: &'a Grammar,
        keep: impl IntoIterator<Item = RuleId>,
        options: Options,
    ) -> Result<Self, ErrorKind> {
        if source.starts().is_empty() {
            return Err(ErrorKind::NoStart);
        }
        let (mut grammar, productions) = mark(source);
        for rule in grammar.rules() {
            let alternatives = &mut grammar[rule].alternatives;
            alternatives.retain(|symbols| symbols[..symbols.len() - 1] != [Symbol::Rule(rule)]);
            drop_repeats(alternatives);
        }
        if let Some(cycle) = cycles(&grammar).into_iter().next() {
            return Err(ErrorKind::Cyclic(cycle));
        }
        let shortest = Shortest::new(&grammar);
        if let Some(&start) = source.starts().iter().find(|&&s| !shortest.is_productive(s)) {
            return Err(ErrorKind::NoSentence(start));
        }
        keep.into_iter().for_each(|rule| grammar.add_start(rule));
        let mut log = Log(options.steps.then(Vec::new));
        log.difference(Action::DropRedundant, source, &grammar);
        let mut draft = Self { source, grammar, productions, log, options };
        draft.edit(Action::DropUseless, drop_unproductive);
        Ok(draft)
    }

    /// Runs a pass that works in place.
    pub(super) fn edit(&mut self, action: Action, pass: impl FnOnce(&mut Grammar)) {
        let before = self.options.steps.then(|| self.grammar.clone());
        pass(&mut self.grammar);
        if let Some(before) = before {
            self.log.difference(action, &before, &self.grammar);
        }
    }

    /// Runs a pass that may grow the grammar without bound.
    pub(super) fn apply(
        &mut self,
        action: Action,
        pass: fn(&Grammar, &mut Budget) -> Result<Grammar, TooLarge>,
    ) -> Result<(), ErrorKind> {
        let after = pass(&self.grammar, &mut self.options.budget());
        let after = after.map_err(|TooLarge| ErrorKind::TooLarge(None))?;
        self.log.difference(action, &self.grammar, &after);
        self.grammar = after;
        Ok(())
    }

    /// Leaves every left-recursive call first in its alternative, and nothing useless.
    pub(super) fn expose(&mut self) -> Result<(), ErrorKind> {
        self.apply(Action::Expose, hidden::expose)?;
        self.edit(Action::DropUseless, prune);
        Ok(())
    }

    /// The error for reaching the limit in `rule`, which may be a new one.
    pub(super) fn too_large(&self, rule: RuleId) -> ErrorKind {
        ErrorKind::TooLarge(Some(self.grammar.origins()[rule]))
    }

    /// Takes the marks out of the result, and with `merged`, the identical rules too.
    pub(super) fn finish(mut self, merged: bool) -> Elimination {
        let mut marked = self.grammar;
        marked.starts = self.source.starts().to_vec();
        for rule in marked.rules() {
            drop_repeats(&mut marked[rule].alternatives);
        }
        let mut grammar = plain(&marked);
        if merged {
            let before = grammar;
            grammar = merge::merge(&before, &mut marked);
            self.log.difference(Action::Merge, &before, &grammar);
        }
        let source_rules = self.source.rules().len();
        name_new_rules(&mut grammar, source_rules);
        Elimination {
            grammar,
            marked,
            productions: self.productions,
            source_rules,
            steps: self.log.0.unwrap_or_default(),
        }
    }
}

/// A copy in which each alternative has one mark, its reduction, at the end.
pub(super) fn mark(source: &Grammar) -> (Grammar, IdVec<ProductionId, Original>) {
    let mut grammar = source.clone();
    let mut productions = IdVec::default();
    for rule in source.rules() {
        for (alternative, symbols) in grammar[rule].alternatives.iter_mut().enumerate() {
            *symbols = unmarked(symbols);
            let id = productions.push(Original {
                node: crate::Node { rule, alternative },
                children: symbols.len(),
            });
            symbols.push(Symbol::Mark(Mark::Reduce(id)));
        }
    }
    (grammar, productions)
}
