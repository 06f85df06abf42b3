//! Writing out the variants of rules that precedence calls for.
//!
//! A limit is a count of levels: limit 2 admits the two tightest.

use super::ends::{AtEnd, Fill, Limits, distribute};
use super::operators::{Fixity, LevelEntry, Operators, Shapes, at_level};
use super::tokens::rivals;
use grammar_core::analysis::First;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};

use crate::spec::{Assoc, Marked, Note, Spec};
use grammar_core::passes::{Budget, TooLarge};
use grammar_core::{Grammar, Role, RuleId, Symbol, TerminalSet};

/// A use of an operator rule as a last operand, or with no limits at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Operand {
    pub rule: RuleId,
    /// The limit on the infix and suffix operators that it takes in.
    pub takes: usize,
    /// The limit on prefix operators along its right end.
    prefix: usize,
}

/// A step of the ladder: a limit for the operators of each fixity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rung {
    rule: RuleId,
    infix: usize,
    suffix: usize,
    prefix: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Variant {
    /// A use that cannot be: it has no alternatives, so pruning drops its users.
    Barred(RuleId),
    Operand(Operand),
    Rung(Rung),
    /// The atoms and prefix operators of a rule, under a limit on the latter.
    Primary(RuleId, usize),
    Helper(RuleId, Limits),
}

pub(super) struct Expander<'a> {
    spec: &'a Spec,
    source: &'a Grammar,
    tables: &'a Map<RuleId, Operators>,
    first: &'a First,
    /// The rules that get the predictive ladder.
    predictive: &'a Set<RuleId>,
    marked: Marked,
    ids: Map<Variant, RuleId>,
    unwritten: Vec<(Variant, RuleId)>,
}

impl<'a> Expander<'a> {
    pub fn new(
        spec: &'a Spec,
        source: &'a Marked,
        tables: &'a Map<RuleId, Operators>,
        first: &'a First,
        predictive: &'a Set<RuleId>,
    ) -> Self {
        Self {
            spec,
            source: &source.grammar,
            tables,
            first,
            predictive,
            marked: source.clone(),
            ids: Map::new(),
            unwritten: Vec::new(),
        }
    }

    pub fn run(mut self, budget: &mut Budget) -> Result<(Marked, Map<Variant, RuleId>), TooLarge> {
        for &rule in self.tables.keys() {
            let variant = self.operand(rule, usize::MAX, usize::MAX);
            self.ids.insert(variant, rule);
            self.unwritten.push((variant, rule));
        }
        while let Some((variant, id)) = self.unwritten.pop() {
            let alternatives = self.alternatives(variant);
            budget.spend(alternatives.iter().map(Vec::len).sum())?;
            self.marked.grammar[id].alternatives = alternatives;
        }
        Ok((self.marked, self.ids))
    }

    fn table(&self, rule: RuleId) -> &'a Operators {
        &self.tables[&rule]
    }

    fn tighten(&self, rule: RuleId, fixity: Fixity, limit: usize) -> usize {
        let unlimited = fixity == Fixity::Prefix && self.predictive.contains(&rule);
        self.table(rule).tighten(fixity, if unlimited { usize::MAX } else { limit })
    }

    fn operand(&self, rule: RuleId, takes: usize, prefix: usize) -> Variant {
        let takes = self.table(rule).tighten_takes(takes);
        let prefix = self.tighten(rule, Fixity::Prefix, prefix);
        Variant::Operand(Operand { rule, takes, prefix })
    }

    fn rung(&mut self, rung: Rung) -> RuleId {
        self.id(Variant::Rung(Rung {
            rule: rung.rule,
            infix: self.tighten(rung.rule, Fixity::Infix, rung.infix),
            suffix: self.tighten(rung.rule, Fixity::Suffix, rung.suffix),
            prefix: self.tighten(rung.rule, Fixity::Prefix, rung.prefix),
        }))
    }

    fn id(&mut self, variant: Variant) -> RuleId {
        if let Some(&id) = self.ids.get(&variant) {
            return id;
        }
        let (origin, suffix) = match variant {
            Variant::Operand(operand) => (operand.rule, format!("[{}]", operand.takes)),
            Variant::Rung(rung) => (rung.rule, format!("[..{}]", rung.infix.max(rung.suffix))),
            Variant::Primary(rule, _) => (rule, "[primary]".to_owned()),
            Variant::Barred(rule) | Variant::Helper(rule, _) => (rule, "[part]".to_owned()),
        };
        let id = self.marked.grammar.add_rule(self.source[origin].name.clone() + &suffix);
        self.marked.grammar[id].role = match variant {
            Variant::Rung(_) | Variant::Primary(..) => Role::Part(origin),
            _ => self.source[origin].role,
        };
        self.marked.origin.push(self.marked.origin[origin]);
        self.ids.insert(variant, id);
        self.unwritten.push((variant, id));
        id
    }

    fn alternatives(&mut self, variant: Variant) -> Vec<Vec<Symbol>> {
        match variant {
            Variant::Barred(_) => Vec::new(),
            Variant::Operand(Operand { rule, takes, prefix }) => {
                let top = self.rung(Rung { rule, infix: takes, suffix: takes, prefix });
                vec![vec![Symbol::Rule(top)]]
            }
            Variant::Rung(rung) => self.rung_alternatives(rung),
            Variant::Primary(rule, prefix) => {
                let mut found = Vec::new();
                for &entry in &self.table(rule).entries {
                    let level = entry.level(Fixity::Prefix);
                    let last = if level < prefix {
                        AtEnd::IfOperand(self.last_operand(rule, level, prefix))
                    } else {
                        AtEnd::NoOperand
                    };
                    found.append(&mut self.entry(rule, entry, [AtEnd::NoOperand, last]));
                    found.extend(self.last_resort(rule, entry));
                }
                found
            }
            Variant::Helper(rule, limits) => at_level(self.spec, self.source, rule, limits.level)
                .flat_map(|symbols| self.limit_all(symbols, Limits { level: None, ..limits }))
                .collect_vec(),
        }
    }

    /// The next rung down, and this rung's operators. The lowest holds the suffix operators of
    /// every level, since any operator may follow one.
    fn rung_alternatives(&mut self, rung: Rung) -> Vec<Vec<Symbol>> {
        let rule = rung.rule;
        let (below, fixity, levels) = match rung.infix.checked_sub(1) {
            Some(level) => {
                (self.rung(Rung { infix: level, ..rung }), Fixity::Infix, level..level + 1)
            }
            None => (self.id(Variant::Primary(rule, rung.prefix)), Fixity::Suffix, 0..rung.suffix),
        };
        let mut found = vec![vec![Symbol::Rule(below), self.marked.note(Note::Pass)]];
        for (entry, level) in
            self.table(rule).with(fixity).filter(|(_, level)| levels.contains(level))
        {
            let limit = level + usize::from(self.table(rule).levels[level] == Assoc::Left);
            let first = self.rung(Rung { infix: limit, prefix: limit, ..rung });
            let last = match fixity {
                Fixity::Infix => AtEnd::Operand(self.last_operand(rule, level, rung.prefix)),
                _ => AtEnd::NoOperand,
            };
            found.append(&mut self.entry(rule, entry, [AtEnd::Operand(first), last]));
        }
        found
    }

    /// Default levels only choose among trees. But to regroup operands moves a test that stands just
    /// outside one, and it may then fail: `"return" e &EOF` must take in all of `a + b`. So such an
    /// alternative also stays as it is written, for the sentences that have no other tree.
    fn last_resort(&mut self, rule: RuleId, entry: LevelEntry) -> Option<Vec<Symbol>> {
        (!self.table(rule).declared && entry.shapes.has_tested_operand()).then(|| {
            let mut symbols = self.source[rule].alternatives[entry.alternative].clone();
            let avoid = self.marked.note(Note::Avoid(self.spec.grammar.terminals().collect()));
            symbols.insert(symbols.len() - 1, avoid);
            symbols
        })
    }

    fn last_operand(&mut self, rule: RuleId, level: usize, prefix: usize) -> RuleId {
        self.id(self.operand(rule, self.table(rule).last_operand_takes(level), prefix))
    }

    fn entry(
        &mut self,
        operators: RuleId,
        entry: LevelEntry,
        ends: [AtEnd; 2],
    ) -> Vec<Vec<Symbol>> {
        let limits = Limits { operators, ends, fill: Fill::Any, level: entry.lent_level };
        self.limit_all(&self.source[operators].alternatives[entry.alternative], limits)
    }

    fn limit_all(&mut self, symbols: &[Symbol], limits: Limits) -> Vec<Vec<Symbol>> {
        let table = self.table(limits.operators);
        let shapes: Vec<Shapes> =
            symbols.iter().map(|&symbol| table.shapes(&[symbol])).collect_vec();

        let mut found = Vec::new();
        for case in distribute(&shapes, limits) {
            let mut alternative = Vec::new();
            for (index, (&symbol, limits)) in symbols.iter().zip(case).enumerate() {
                alternative.push(self.limited(symbol, limits));
                let rest = &symbols[index + 1..];
                if symbol == Symbol::Rule(limits.operators)
                    && limits.ends[0] != AtEnd::Anything
                    && table.shapes(rest).has(Fixity::Infix)
                {
                    alternative.append(&mut self.juxtaposition(limits.operators, rest));
                }
            }

            found.push(alternative);
        }
        found
    }

    fn limited(&mut self, symbol: Symbol, limits: Limits) -> Symbol {
        let Symbol::Rule(rule) = symbol else {
            return symbol;
        };
        if rule == limits.operators {
            let named = limits.ends.into_iter().find_map(|end| match end {
                AtEnd::Operand(id) | AtEnd::IfOperand(id) => Some(id),
                AtEnd::Anything | AtEnd::NoOperand => None,
            });
            let is_barred = limits.ends.contains(&AtEnd::NoOperand);
            return Symbol::Rule(if is_barred {
                self.id(Variant::Barred(rule))
            } else {
                named.unwrap_or(rule)
            });
        }
        if limits.ends == [AtEnd::Anything; 2] && limits.fill == Fill::Any && limits.level.is_none()
        {
            return symbol;
        }
        Symbol::Rule(self.id(Variant::Helper(rule, limits)))
    }

    /// The notes that make a token an operator rather than the start of a juxtaposed operand.
    fn juxtaposition(&mut self, rule: RuleId, rest: &[Symbol]) -> Vec<Symbol> {
        let mut rivals = rivals(self.spec, self.first, rule, self.table(rule));
        let mut notes = Vec::new();
        if rest.iter().filter(|symbol| !symbol.is_mark()).ne([&Symbol::Rule(rule)]) {
            rivals.others.add_all(&rivals.redundant);
        } else if !rivals.redundant.is_empty() {
            let all: TerminalSet = self.spec.grammar.terminals().collect();
            notes.push(Note::Only { next: all.difference(&rivals.redundant), binding: true });
        }
        if !rivals.others.is_empty() {
            notes.push(Note::Avoid(rivals.others));
        }
        notes.into_iter().map(|note| self.marked.note(note)).collect_vec()
    }
}
