//! Which rules have operators, and what each alternative's level and shape is.

use crate::spec::{Assoc, Spec};
use grammar_core::graph::reversed;
use grammar_core::ids::IdVec;
use grammar_core::passes::mentions;
use grammar_core::sorted::{Map, Set};
use grammar_core::{Grammar, RuleId, Symbol};

/// Where a match has operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fixity {
    Atom = 0,
    Prefix = 1,
    Suffix = 2,
    Infix = 3,
}

/// The fixities that some symbols can have, and whether they can match nothing at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Shapes {
    fixities: u8,
    pub empty: bool,
    /// Whether such an empty match can hold a test.
    is_test: bool,
    /// Whether a test can stand before a first operand, and after a last one.
    is_tested: [bool; 2],
}

impl Shapes {
    const FIRST: usize = Fixity::Suffix as usize;
    const LAST: usize = Fixity::Prefix as usize;

    fn only(fixity: Fixity) -> Self {
        Self { fixities: 1 << fixity as u8, ..Self::default() }
    }

    pub fn has(self, fixity: Fixity) -> bool {
        self.fixities >> fixity as u8 & 1 == 1
    }

    pub fn can_be_non_empty(self) -> bool {
        self.fixities != 0
    }

    pub fn can_start_with_operand(self) -> bool {
        self.has(Fixity::Suffix) || self.has(Fixity::Infix)
    }

    pub fn can_end_with_operand(self) -> bool {
        self.has(Fixity::Prefix) || self.has(Fixity::Infix)
    }

    pub fn has_tested_operand(self) -> bool {
        self.is_tested.contains(&true)
    }

    fn or(self, other: Self) -> Self {
        Self {
            fixities: self.fixities | other.fixities,
            empty: self.empty || other.empty,
            is_test: self.is_test || other.is_test,
            is_tested: [0, 1].map(|side| self.is_tested[side] || other.is_tested[side]),
        }
    }

    fn then(self, next: Self) -> Self {
        let mut fixities = if self.empty { next.fixities } else { 0 };
        fixities |= if next.empty { self.fixities } else { 0 };
        for left in (0..4).filter(|left| self.fixities >> left & 1 == 1) {
            for right in (0..4).filter(|right| next.fixities >> right & 1 == 1) {
                fixities |= 1 << (left & Self::FIRST | right & Self::LAST);
            }
        }
        let empty = self.empty && next.empty;
        let first =
            self.empty && next.is_tested[0] || self.is_test && next.can_start_with_operand();
        let last = next.empty && self.is_tested[1] || next.is_test && self.can_end_with_operand();
        let is_tested = [self.is_tested[0] || first, next.is_tested[1] || last];
        Self { fixities, empty, is_test: empty && (self.is_test || next.is_test), is_tested }
    }
}

/// One alternative of an operator rule, at one level.
#[derive(Clone, Copy, Debug)]
pub(super) struct LevelEntry {
    pub alternative: usize,
    pub shapes: Shapes,
    /// `None` if the level follows from the fixity.
    level: Option<usize>,
    /// If the alternative is a rule that lends its levels: which of them this entry stands for.
    pub lent_level: Option<usize>,
}

impl LevelEntry {
    pub fn level(self, fixity: Fixity) -> usize {
        self.level.unwrap_or(match fixity {
            Fixity::Atom | Fixity::Suffix => 0,
            Fixity::Prefix => 1,
            Fixity::Infix => 2,
        })
    }
}

/// A rule with declared or default precedence.
pub(super) struct Operators {
    pub levels: Vec<Assoc>,
    pub entries: Vec<LevelEntry>,
    pub declared: bool,
    /// Each rule's shapes, where an operand is a use of this rule.
    shapes: IdVec<RuleId, Shapes>,
}

impl Operators {
    pub fn shapes(&self, symbols: &[Symbol]) -> Shapes {
        let nothing = Shapes { empty: true, ..Shapes::default() };
        symbols.iter().fold(nothing, |shapes, symbol| match *symbol {
            Symbol::Terminal(_) => shapes.then(Shapes::only(Fixity::Atom)),
            Symbol::Rule(rule) => shapes.then(self.shapes[rule]),
            _ => shapes,
        })
    }

    /// The entries that can have `fixity`, each with its level.
    pub fn with(&self, fixity: Fixity) -> impl Iterator<Item = (LevelEntry, usize)> {
        let entries = self.entries.iter().filter(move |entry| entry.shapes.has(fixity));
        entries.map(move |&entry| (entry, entry.level(fixity)))
    }

    /// The least limit that admits the same operators, so that equal variants are one.
    pub fn tighten(&self, fixity: Fixity, limit: usize) -> usize {
        self.with(fixity)
            .map(|(_, level)| level + 1)
            .filter(|&level| level <= limit)
            .max()
            .unwrap_or(0)
    }

    pub fn tighten_takes(&self, limit: usize) -> usize {
        self.tighten(Fixity::Infix, limit).max(self.tighten(Fixity::Suffix, limit))
    }

    /// The limit on what the last operand of an operator of `level` takes in.
    pub fn last_operand_takes(&self, level: usize) -> usize {
        self.tighten_takes(level + usize::from(self.levels[level] == Assoc::Right))
    }

    fn shapes_of_any<'a>(&self, alternatives: impl Iterator<Item = &'a Vec<Symbol>>) -> Shapes {
        alternatives.fold(Shapes::default(), |all, symbols| all.or(self.shapes(symbols)))
    }

    fn solve_shapes(&mut self, spec: &Spec, grammar: &Grammar, rule: RuleId, opaque: &Set<RuleId>) {
        self.shapes = grammar.per_rule(Shapes::default());
        opaque.iter().for_each(|&other| self.shapes[other] = Shapes::only(Fixity::Atom));
        self.shapes[rule] = Shapes::only(Fixity::Infix);
        let users = reversed(&mentions(grammar));
        let mut todo: Set<RuleId> = grammar.rules().collect();
        while let Some(helper) = todo.pop_last() {
            let mut shapes = self.shapes_of_any(grammar[helper].alternatives.iter());
            shapes.is_test |= spec.rules.get(helper).is_some()
                && spec.productions_of(helper).any(|production| production.test.is_some());
            if !opaque.contains(&helper) && shapes != self.shapes[helper] {
                self.shapes[helper] = shapes;
                todo.extend(users[helper].iter().copied());
            }
        }
        for index in 0..self.entries.len() {
            let LevelEntry { alternative, lent_level, .. } = self.entries[index];
            let symbols = &grammar[rule].alternatives[alternative];
            self.entries[index].shapes =
                match (lent_level, symbols.first().and_then(|symbol| symbol.rule())) {
                    (Some(_), Some(lender)) => {
                        self.shapes_of_any(at_level(spec, grammar, lender, lent_level))
                    }
                    _ => self.shapes(symbols),
                };
        }
    }
}

/// The rule's alternatives; if a level is given, only those written at that level.
pub(super) fn at_level<'a>(
    spec: &'a Spec,
    grammar: &'a Grammar,
    rule: RuleId,
    level: Option<usize>,
) -> impl Iterator<Item = &'a Vec<Symbol>> {
    let is_at = move |index: usize, level| {
        spec.productions[spec.rules[rule].productions[index]].level == level
    };
    let all = grammar[rule].alternatives.iter().enumerate();
    all.filter(move |&(index, _)| level.is_none_or(|level| is_at(index, level)))
        .map(|(_, symbols)| symbols)
}

/// Where a rule's levels come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Levels {
    Declared,
    /// The rule has infix alternatives and declares nothing.
    Default,
}

impl Levels {
    /// Both kinds, in the order in which they apply.
    pub const ALL: &[Self] = &[Self::Default, Self::Declared];
}

/// The operator rules of one kind. `grammar` is the marked one that they are to be applied to.
pub(super) fn find(spec: &Spec, grammar: &Grammar, kind: Levels) -> Map<RuleId, Operators> {
    let (mut all, mut lenders) = (Map::new(), Set::new());
    for rule in spec.rules.ids().filter(|&rule| !spec.is_helper(rule)) {
        let operators = table(spec, rule, &mut lenders);
        let is_infix = |symbols: &&[Symbol]| ends(symbols) == [Some(rule); 2];
        if operators.declared
            || kind == Levels::Default && in_place(spec, rule).iter().any(is_infix)
        {
            all.insert(rule, operators);
        }
    }
    // An operand is never sought through a rule whose levels count for as much or more.
    let opaque: Set<RuleId> = all.keys().copied().filter(|rule| !lenders.contains(rule)).collect();
    let mut found = Map::new();
    for (rule, mut operators) in all {
        if opaque.contains(&rule) && operators.declared == (kind == Levels::Declared) {
            operators.solve_shapes(spec, grammar, rule, &opaque);
            found.insert(rule, operators);
        }
    }
    found
}

/// The rule's levels. An alternative that only names a rule whose levels are about this rule's
/// operands (`e = binary | NUM; binary = e "*" e > e "+" e;`) has those levels in its place.
fn table(spec: &Spec, rule: RuleId, lenders: &mut Set<RuleId>) -> Operators {
    let own = &spec.rules[rule].levels;
    let has_at_end = |of: RuleId, operand: RuleId| {
        in_place(spec, of).iter().any(|symbols| ends(symbols).contains(&Some(operand)))
    };
    let mut declared = !own.is_empty();
    let mut levels = vec![own.first().copied().unwrap_or(Assoc::Left)];
    let (mut entries, mut written_level) = (Vec::new(), 0);
    for (alternative, written) in spec.productions_of(rule).enumerate() {
        if written.level > written_level {
            written_level = written.level;
            levels.push(own[written_level]);
        }
        let lent = match written.symbols[..] {
            [Symbol::Rule(other)]
                if !spec.rules[other].levels.is_empty()
                    && has_at_end(other, rule)
                    && !has_at_end(other, other) =>
            {
                lenders.insert(other);
                declared = true;
                spec.rules[other].levels.as_slice()
            }
            _ => &[],
        };
        for index in 0..lent.len().max(1) {
            match lent.get(index) {
                Some(&assoc) if index > 0 => levels.push(assoc),
                Some(&assoc) if assoc != Assoc::Left => *levels.last_mut().unwrap() = assoc,
                _ => {}
            }
            let lent_level = lent.get(index).map(|_| index);
            entries.push(LevelEntry {
                alternative,
                shapes: Shapes::default(),
                level: Some(levels.len() - 1),
                lent_level,
            });
        }
    }
    if !declared {
        levels = vec![Assoc::Left; 3];
        entries.iter_mut().for_each(|entry| entry.level = None);
    }
    Operators { levels, entries, declared, shapes: IdVec::default() }
}

/// The rules that stand first and last.
fn ends(symbols: &[Symbol]) -> [Option<RuleId>; 2] {
    [symbols.first(), symbols.last()].map(|symbol| symbol?.rule())
}

/// The rule's alternatives, with one that is just another rule replaced by that rule's.
pub(super) fn in_place(spec: &Spec, rule: RuleId) -> Vec<&[Symbol]> {
    let (mut found, mut seen, mut todo) = (Vec::new(), Set::from([rule]), vec![rule]);
    while let Some(next) = todo.pop() {
        for production in spec.productions_of(next) {
            match production.symbols[..] {
                [Symbol::Rule(other)] if spec.rules[other].levels.is_empty() => {
                    todo.extend(seen.insert(other).then_some(other));
                }
                _ => found.push(production.symbols.as_slice()),
            }
        }
    }
    found
}
