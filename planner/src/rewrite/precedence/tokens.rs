//! The tokens with which operators begin, and two things that follow from them.
//!
//! One is whether a token can be both an operator and the start of a juxtaposed operand, as `"-"` is
//! in `f - x` with `e = e e | e "-" e | "-" e`. The other is whether a rule can have the predictive
//! ladder.

use super::operators::{Fixity, LevelEntry, Operators, in_place};
use crate::spec::{Assoc, Spec};
use grammar_core::analysis::First;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use grammar_core::{RuleId, Symbol, TerminalSet};

/// The tokens that can both be an operator and begin a juxtaposed operand.
pub(super) struct Rivals {
    /// Whatever operand begins with one of these can be read as an operator too (`- e`).
    pub redundant: TerminalSet,
    pub others: TerminalSet,
}

pub(super) fn rivals(spec: &Spec, first: &First, rule: RuleId, table: &Operators) -> Rivals {
    let (mut operators, mut operands) = (Vec::new(), Vec::new());
    let lenders = table.entries.iter().filter(|entry| entry.lent_level == Some(0));
    let lenders =
        lenders.filter_map(|entry| spec.grammar[rule].alternatives[entry.alternative][0].rule());
    for symbols in lenders.chain([rule]).flat_map(|rule| in_place(spec, rule)) {
        match symbols {
            [head, rest @ ..] if *head == Symbol::Rule(rule) => {
                if !table.shapes(rest).can_start_with_operand() {
                    operators.push(rest);
                }
            }
            _ => operands.push(symbols),
        }
    }
    let (operators, mut operands) = (spelt_out(spec, &operators), spelt_out(spec, &operands));
    let starts = |alternatives: &[Vec<Symbol>]| {
        let mut all = TerminalSet::default();
        for symbols in alternatives {
            all.add_all(&first.of_sequence(symbols));
        }
        all
    };
    let both = starts(&operators).intersection(first.of(rule));
    if !table.levels.contains(&Assoc::None) {
        operands.retain(|symbols| !operators.contains(symbols));
    }
    let others = both.intersection(&starts(&operands));
    Rivals { redundant: both.difference(&others), others }
}

/// The alternatives, with a leading rule like `("+" | "-")` replaced by each of its own.
fn spelt_out(spec: &Spec, alternatives: &[&[Symbol]]) -> Vec<Vec<Symbol>> {
    let mut found = Vec::new();
    for &symbols in alternatives {
        let heads = symbols.first().and_then(|head| head.rule()).map(|rule| in_place(spec, rule));
        match heads.filter(|heads| {
            heads.iter().flat_map(|head| head.iter()).all(|symbol| symbol.rule().is_none())
        }) {
            Some(heads) => {
                found.extend(heads.into_iter().map(|head| [head, &symbols[1..]].concat()))
            }
            None => found.push(symbols.to_vec()),
        }
    }
    found
}

/// Whether the predictive ladder of `rule` gives the same verdicts and trees as the exact one.
/// `may_follow` gives the guard on the operand of a prefix operator of some level.
///
/// The risk is an operator that such an operand should take, but leaves to the ladder around it.
/// Either the guard rules that out; or taking it is possible and, being a shift, is preferred. Under
/// `#[ordered]` a shift has no such preference.
pub(super) fn is_predictable(
    spec: &Spec,
    first: &First,
    rule: RuleId,
    table: &Operators,
    may_follow: impl Fn(usize) -> TerminalSet,
) -> bool {
    let prefixes: Set<usize> = table.with(Fixity::Prefix).map(|(_, level)| level).collect();
    let guards = prefixes.into_iter().map(|level| (level, may_follow(level))).collect_vec();
    table.with(Fixity::Infix).chain(table.with(Fixity::Suffix)).all(|(entry, level)| {
        let assoc = table.levels[level];
        let mut looser = guards
            .iter()
            .filter(|&&(prefix, _)| level < prefix || level == prefix && assoc != Assoc::Left);
        match operators_of(spec, rule, table, entry) {
            None => looser.next().is_none(),
            Some(operators) => looser.all(|(prefix, guard)| {
                let can_regroup = !spec.ordered && !table.levels[..=*prefix].contains(&Assoc::None);
                operators.iter().all(|symbols| {
                    !first.of_sequence(symbols).overlaps(guard)
                        || can_regroup && shifts_first(spec, first, symbols)
                })
            }),
        }
    })
}

/// What follows the first operand in each of the entry's ways to have one; `None` unless that
/// operand always stands plainly at the front.
fn operators_of<'a>(
    spec: &'a Spec,
    rule: RuleId,
    table: &Operators,
    entry: LevelEntry,
) -> Option<Vec<&'a [Symbol]>> {
    let alternatives = match spec.grammar[rule].alternatives[entry.alternative].as_slice() {
        &[Symbol::Rule(other)] => in_place(spec, other),
        symbols => vec![symbols],
    };
    let with_operand =
        alternatives.into_iter().filter(|symbols| table.shapes(symbols).can_start_with_operand());
    with_operand.map(|symbols| symbols.strip_prefix(&[Symbol::Rule(rule)])).collect()
}

/// Whether every match of `symbols` begins by taking a token, not by ending an empty rule.
fn shifts_first(spec: &Spec, first: &First, symbols: &[Symbol]) -> bool {
    let (mut todo, mut seen) = (vec![symbols], Set::new());
    while let Some(symbols) = todo.pop() {
        match symbols.first() {
            Some(&Symbol::Rule(rule)) if first.shortest.is_nullable(rule) => return false,
            Some(&Symbol::Rule(rule)) if seen.insert(rule) => {
                todo.extend(spec.grammar[rule].alternatives.iter().map(Vec::as_slice))
            }
            _ => {}
        }
    }
    true
}
