//! Where skipped text may stand, worked into the grammar.
//!
//! The *gap* between two tokens is open if an ordinary symbol begins or ends in it. Only an open
//! gap may hold skipped text. This pass takes a marked grammar with raw rules, and replaces each
//! raw terminal after an open gap by its *loose* twin, which skipped text may precede. For that it
//! makes variants of a raw rule: by the gap before it, and by the gap after it where that varies
//! and matters. Marks stay as they are, and each derivation has exactly one counterpart.
//!
//! With `e` ordinary, and `~` for a loose terminal:
//!
//! ```text
//! e   -> ID | str              e   -> ID | str
//! str -> "<" e ">" "!"         str -> ~"<" e ~">" "!"
//! ```

use crate::spec::{Marked, Note, Spacing, Spec};
use grammar_core::ids::IdVec;
use grammar_core::passes::prune;
use grammar_core::passes::{Budget, TooLarge};
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use grammar_core::{Role, RuleId, Symbol, TerminalSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum GapKind {
    Closed,
    Open,
}

/// The matches of a rule that start after the gap `before`, and leave the gap `after`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct GapVariant {
    rule: RuleId,
    before: GapKind,
    /// `None` for either.
    after: Option<GapKind>,
}

pub(crate) fn apply(spec: &Spec, marked: Marked, budget: &mut Budget) -> Result<Marked, TooLarge> {
    let Some(spacing) = &spec.spacing else {
        return Ok(marked);
    };
    let gaps = Gaps::new(spec, spacing, &marked);
    let mut writer =
        Writer { gaps: &gaps, result: marked.clone(), ids: Map::new(), unwritten: Vec::new() };
    writer.admit_twins();
    for (index, &start) in marked.grammar.starts().iter().enumerate() {
        writer.result.grammar.starts[index] = writer.start(start);
    }
    while let Some((variant, id)) = writer.unwritten.pop() {
        let mut alternatives = Vec::new();
        for symbols in &marked.grammar[variant.rule].alternatives {
            alternatives.append(&mut writer.alternatives(variant, symbols, budget)?);
        }
        writer.result.grammar[id].alternatives = alternatives;
    }
    let mut result = writer.result;
    prune(&mut result.grammar);
    Ok(result)
}

/// How each rule changes the gap.
struct Gaps<'a> {
    spacing: &'a Spacing,
    source: &'a Marked,
    is_raw: IdVec<RuleId, bool>,
    is_greedy: IdVec<RuleId, bool>,
    /// Whether the gap before the rule makes any difference to it, or to the gap after it.
    is_sensitive: IdVec<RuleId, bool>,
    /// The gaps that a raw rule can leave, by the gap before it.
    leaves: IdVec<RuleId, [Set<GapKind>; 2]>,
}

impl<'a> Gaps<'a> {
    fn new(spec: &Spec, spacing: &'a Spacing, source: &'a Marked) -> Self {
        let grammar = &source.grammar;
        let mut gaps = Self {
            spacing,
            source,
            is_raw: source.origin.values().map(|&origin| spec.rules[origin].is_raw).collect(),
            is_greedy: source.greedy_rules(spec),
            is_sensitive: grammar.per_rule(false),
            leaves: grammar.per_rule([Set::new(), Set::new()]),
        };
        let raw: Vec<RuleId> =
            grammar.rules().rev().filter(|&rule| gaps.is_raw[rule]).collect_vec();
        let mut again = true;
        while std::mem::take(&mut again) {
            for &rule in &raw {
                for symbols in &grammar[rule].alternatives {
                    if !gaps.is_sensitive[rule] && gaps.matters(symbols, true) {
                        (gaps.is_sensitive[rule], again) = (true, true);
                    }
                    for before in [GapKind::Closed, GapKind::Open] {
                        for after in gaps.after_all(symbols, before) {
                            again |= gaps.leaves[rule][before as usize].insert(after);
                        }
                    }
                }
            }
        }
        gaps
    }

    /// Whether the gap before `symbols` makes a difference, if the one after them `matters_after`.
    fn matters(&self, symbols: &[Symbol], matters_after: bool) -> bool {
        let verdict = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => Some(self.spacing.loose.contains_key(&terminal)),
            Symbol::Rule(rule) => Some(self.is_sensitive[rule]),
            mark => self.loose_test(mark).map(|_| true),
        };
        symbols.iter().find_map(verdict).unwrap_or(matters_after)
    }

    fn after(&self, symbol: Symbol, before: GapKind) -> Set<GapKind> {
        Set::from([match symbol {
            Symbol::Rule(rule) if self.is_raw[rule] => {
                return self.leaves[rule][before as usize].clone();
            }
            Symbol::Terminal(terminal) if self.spacing.loose.contains_key(&terminal) => {
                GapKind::Closed
            }
            Symbol::Rule(_) | Symbol::Terminal(_) => GapKind::Open,
            _ => before,
        }])
    }

    fn after_all(&self, symbols: &[Symbol], before: GapKind) -> Set<GapKind> {
        symbols.iter().fold(Set::from([before]), |gaps, &symbol| {
            gaps.into_iter().flat_map(|gap| self.after(symbol, gap)).collect()
        })
    }

    /// The note that stands for `mark` after an open gap, if it is a raw test.
    fn loose_test(&self, mark: Symbol) -> Option<Note> {
        self.spacing.loose_tests.get(&self.source.test(mark)?).copied().map(Note::Test)
    }
}

struct Writer<'a> {
    gaps: &'a Gaps<'a>,
    result: Marked,
    ids: Map<GapVariant, RuleId>,
    unwritten: Vec<(GapVariant, RuleId)>,
}

impl Writer<'_> {
    /// What a note of precedence says of a raw terminal holds for its twin too.
    fn admit_twins(&mut self) {
        for note in &mut self.result.notes {
            if let Note::Only { next: tokens, .. } | Note::Avoid(tokens) = note {
                let (mut twins, mut admitted) = (TerminalSet::default(), TerminalSet::default());
                for (&tight, &loose) in self.gaps.spacing.loose.iter() {
                    twins.insert(loose);
                    if tokens.contains(tight) {
                        admitted.insert(loose);
                    }
                }
                *tokens = tokens.difference(&twins);
                tokens.add_all(&admitted);
            }
        }
    }

    /// The end of the input is loose, so a match that leaves a closed gap must test for it.
    fn start(&mut self, rule: RuleId) -> RuleId {
        let (gaps, before) = (self.gaps, GapKind::Closed);
        let leaves = gaps.after(Symbol::Rule(rule), before);
        if !leaves.contains(&GapKind::Closed) || gaps.spacing.prefixes.contains(&rule) {
            return self.id(GapVariant { rule, before, after: None });
        }
        let start = self.add_rule(rule);
        self.result.grammar[start].role = Role::Part(rule);
        for after in leaves {
            let mut symbols =
                vec![Symbol::Rule(self.id(GapVariant { rule, before, after: Some(after) }))];
            symbols.push(self.result.note(match after {
                GapKind::Closed => Note::Test(gaps.spacing.at_end),
                GapKind::Open => Note::Pass,
            }));
            self.result.grammar.add_alternative(start, symbols);
        }
        start
    }

    fn id(&mut self, mut variant: GapVariant) -> RuleId {
        let (gaps, rule) = (self.gaps, variant.rule);
        if !gaps.is_sensitive[rule] {
            variant.before = GapKind::Closed;
        }
        if gaps.after(Symbol::Rule(rule), variant.before).len() == 1 {
            variant.after = None;
        }
        if let Some(&id) = self.ids.get(&variant) {
            return id;
        }
        let is_plain = variant == GapVariant { rule, before: GapKind::Closed, after: None };
        let id = if is_plain { rule } else { self.add_rule(rule) };
        self.ids.insert(variant, id);
        self.unwritten.push((variant, id));
        id
    }

    fn add_rule(&mut self, like: RuleId) -> RuleId {
        let source = self.gaps.source;
        self.result.origin.push(source.origin[like]);
        let id = self.result.grammar.add_rule(source.grammar[like].name.clone());
        self.result.grammar[id].role = source.grammar[like].role;
        id
    }

    /// The versions of one alternative: a call that can leave either gap splits it in two.
    fn alternatives(
        &mut self,
        variant: GapVariant,
        symbols: &[Symbol],
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Symbol>>, TooLarge> {
        let (gaps, is_raw) = (self.gaps, self.gaps.is_raw[variant.rule]);
        let mut versions = vec![(Vec::new(), variant.before)];
        for (index, &symbol) in symbols.iter().enumerate() {
            let splits = is_raw && gaps.matters(&symbols[index + 1..], variant.after.is_some());
            for (written, gap) in std::mem::take(&mut versions) {
                let before = if is_raw { gap } else { GapKind::Open };
                let count = if splits { 2 } else { 1 };
                let mut written = std::iter::repeat_n(written, count);
                for after in gaps.after(symbol, before).into_iter().take(count) {
                    budget.spend(1)?;
                    let mut written = written.next().expect("there are two gaps");
                    written.push(self.symbol(symbol, before, splits.then_some(after)));
                    versions.push((written, after));
                }
            }
        }
        let is_wanted = |gap: GapKind| variant.after.is_none_or(|after| after == gap);
        if gaps.is_greedy[variant.rule] {
            // A match that will leave the other gap can still carry this one on. So it is followed
            // too, up to a dead end.
            for (symbols, _) in versions.iter_mut().filter(|(_, gap)| !is_wanted(*gap)) {
                let nothing = Note::Only { next: TerminalSet::default(), binding: true };
                symbols.push(self.result.note(nothing));
            }
        } else {
            versions.retain(|&(_, gap)| is_wanted(gap));
        }
        Ok(versions.into_iter().map(|(symbols, _)| symbols).collect_vec())
    }

    fn symbol(&mut self, symbol: Symbol, before: GapKind, after: Option<GapKind>) -> Symbol {
        let gaps = self.gaps;
        let loose = match symbol {
            Symbol::Rule(rule) => return Symbol::Rule(self.id(GapVariant { rule, before, after })),
            _ if before == GapKind::Closed => None,
            Symbol::Terminal(tight) => {
                gaps.spacing.loose.get(&tight).copied().map(Symbol::Terminal)
            }
            mark => gaps.loose_test(mark).map(|note| self.result.note(note)),
        };
        loose.unwrap_or(symbol)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{Example, Pass, assert_text};

    #[test]
    fn a_raw_terminal_is_loose_next_to_an_ordinary_symbol() {
        let example = Example::new(
            r#"e = ID | str
               #[raw] str = "<" e ">" "!""#,
        );
        assert_text(
            example.after(Pass::Spacing),
            r#"e -> ID {e.1} | str {e.2}
               str -> ~"<" e ~">" "!" {str.1}"#,
        );
    }

    #[test]
    fn a_rule_that_can_leave_either_gap_is_whole_in_an_ordinary_rule() {
        let example = Example::new(
            r#"e = t "a"
               #[raw] t = "b" | ()"#,
        );
        assert_text(
            example.after(Pass::Spacing),
            r#"e -> t "a" {e.1}
               t -> ~"b" {t.1} | {t.2}"#,
        );
    }

    #[test]
    fn it_is_split_where_the_gap_after_it_matters() {
        let example = Example::new(
            r#"e = s
               #[raw] s = t "a"
               #[raw] t = "b" | ()"#,
        );
        assert_text(
            example.after(Pass::Spacing),
            r#"e -> s {e.1}
               s -> t "a" {s.1} | t~2 ~"a" {s.1}
               t -> ~"b" {t.1}
               t~2 -> {t.2}"#,
        );
    }

    #[test]
    fn a_raw_start_rule_tests_for_the_end_after_a_raw_terminal() {
        let example = Example::new(
            r#"#[raw] s = "a" | e
               e = "b""#,
        );
        assert_text(
            example.after(Pass::Spacing),
            r#"e -> "b" {e.1}
               s -> s~2 {&END} | s~3 {pass}
               s~2 -> "a" {s.1}
               s~3 -> e {s.2}"#,
        );
    }
}
