//! The analyses that the rewrites rest on.

use std::collections::BTreeSet;

use super::{oracle, random_grammars};
use crate::analysis::{First, Follow, LeftRecursions, RecursionKind, Shortest, cycles, useless};
use crate::{Grammar, RuleId, Symbol, TerminalId};

#[test]
fn nullable_and_useless_rules() {
    for grammar in random_grammars(1000) {
        let (shortest, found) = (Shortest::new(&grammar), useless(&grammar));
        let (nullable, productive) = [false, true].map(|t| oracle::finishing(&grammar, t)).into();
        let mut finishing = grammar.clone();
        for rule in grammar.rules() {
            let finishes = |s: &Symbol| s.rule().is_none_or(|used| productive.contains(&used));
            finishing[rule].alternatives.retain(|s| s.iter().all(finishes));
        }
        let uses = oracle::closure(&oracle::steps(&finishing, |_, _| true));
        for rule in grammar.rules() {
            let mut starts = grammar.starts().iter();
            let is_reached = starts.any(|&s| s == rule || uses.contains(&(s, rule)));
            let is_productive = productive.contains(&rule);
            assert_eq!(shortest.is_nullable(rule), nullable.contains(&rule), "{grammar}");
            assert_eq!(found.unproductive.contains(&rule), !is_productive, "{grammar}");
            assert_eq!(found.unreachable.contains(&rule), is_productive && !is_reached);
        }
    }
}

/// The textbook's iteration to a fixed point. `None` is `ε` in FIRST and the end in FOLLOW.
fn first_and_follow(grammar: &Grammar) -> [BTreeSet<(RuleId, Option<TerminalId>)>; 2] {
    let uses = oracle::closure(&oracle::steps(grammar, |_, _| true));
    let is_reached = |r| (grammar.starts().iter()).any(|&s| s == r || uses.contains(&(s, r)));
    let mut sets = [BTreeSet::new(), grammar.starts().iter().map(|&s| (s, None)).collect()];
    loop {
        let old = sets.clone();
        let of = |which: usize, rule| {
            let pairs = old[which].iter().filter(move |pair| pair.0 == rule);
            pairs.map(|pair| pair.1)
        };
        let begin = |symbols: &[Symbol], mut set: BTreeSet<_>| {
            for &symbol in symbols.iter().rev() {
                let after = set;
                set = match symbol {
                    Symbol::Terminal(terminal) => BTreeSet::from([Some(terminal)]),
                    _ => of(0, symbol.rule().unwrap()).collect(),
                };
                if set.remove(&None) {
                    set.extend(after);
                }
            }
            set
        };
        for (rule, symbols) in grammar.productions() {
            sets[0].extend(begin(symbols, [None].into()).into_iter().map(|t| (rule, t)));
            for (at, symbol) in symbols.iter().enumerate().filter(|_| is_reached(rule)) {
                if let Symbol::Rule(used) = *symbol {
                    let next = begin(&symbols[at + 1..], of(1, rule).collect());
                    sets[1].extend(next.into_iter().map(|t| (used, t)));
                }
            }
        }
        if sets == old {
            return sets;
        }
    }
}

#[test]
fn first_and_follow_sets() {
    for grammar in random_grammars(1000) {
        let (first, follow) = (First::new(&grammar), Follow::new(&grammar));
        let [firsts, follows] = first_and_follow(&grammar);
        for rule in grammar.rules() {
            assert_eq!(follow.can_end_input(rule), follows.contains(&(rule, None)), "{grammar}");
            for terminal in grammar.terminals() {
                let pair = (rule, Some(terminal));
                assert_eq!(first.of(rule).contains(terminal), firsts.contains(&pair), "{grammar}");
                assert_eq!(follow.of(rule).contains(terminal), follows.contains(&pair));
            }
        }
    }
}

fn is_round_trip(path: &[RuleId], steps: &oracle::Relation) -> bool {
    (0..path.len()).all(|at| steps.contains(&(path[at], path[(at + 1) % path.len()])))
}

#[test]
fn cycles_and_left_recursions_have_true_paths() {
    for grammar in random_grammars(1000) {
        let units = oracle::steps(&grammar, |before, after| before && after);
        assert_eq!(cycles(&grammar).is_empty(), !oracle::is_cyclic(&grammar), "{grammar}");
        assert!(cycles(&grammar).iter().all(|c| is_round_trip(&c.path, &units)), "{grammar}");

        let found = LeftRecursions::new(&grammar);
        let corners = oracle::steps(&grammar, |before, _| before);
        let heads = grammar.productions().filter_map(|(r, s)| Some((r, s.first()?.rule()?)));
        let heads: oracle::Relation = heads.collect();
        assert_eq!(found.is_empty(), !oracle::is_left_recursive(&grammar), "{grammar}");
        for rule in grammar.rules() {
            let is_on = |steps| oracle::closure(steps).contains(&(rule, rule));
            let has = |kind| found.of(rule).any(|recursion| recursion.kind == kind);
            assert_eq!(found.of(rule).next().is_some(), is_on(&corners), "{grammar}");
            assert_eq!(has(RecursionKind::Direct), heads.contains(&(rule, rule)), "{grammar}");
            assert_eq!(has(RecursionKind::Direct) || has(RecursionKind::Indirect), is_on(&heads));
            for recursion in found.of(rule) {
                let is_hidden = recursion.kind == RecursionKind::Hidden;
                let steps = if is_hidden { &corners } else { &heads };
                assert_eq!(recursion.path[0], rule);
                assert!(is_round_trip(&recursion.path, steps), "{grammar}");
            }
        }
    }
}
