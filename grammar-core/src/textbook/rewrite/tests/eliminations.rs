//! The public eliminations.

use std::collections::BTreeSet;

use super::{oracle, random_grammars};
use crate::rewrite::{self, Elimination, Error, ErrorKind, Options, Order, Scope};
use crate::{Grammar, RuleId, Symbol, Tree};

const OPTIONS: Options = Options::new().steps(true);

/// Checks what every elimination promises, and then `postcondition`.
fn check(
    method: impl Fn(&Grammar) -> Result<Elimination, Error>,
    postcondition: impl Fn(&Grammar, &Grammar) -> bool,
) {
    let (mut recursive, mut restored) = (0, 0);
    for source in random_grammars(2000) {
        let mut trimmed = source.clone();
        for rule in source.rules() {
            trimmed[rule].alternatives.retain(|s| *s != [Symbol::Rule(rule)]);
        }
        let result = match method(&source).map_err(|error| error.kind().clone()) {
            Ok(result) => result,
            Err(ErrorKind::Cyclic(_)) if oracle::is_cyclic(&trimmed) => continue,
            Err(ErrorKind::NoSentence(r)) if !oracle::finishing(&source, true).contains(&r) => {
                continue;
            }
            Err(other) => panic!("{other:?} for\n{source}"),
        };
        let output = result.grammar();
        assert!(!oracle::is_cyclic(&trimmed), "{source}");
        assert!(postcondition(&source, output), "{source}\n{output}");
        let languages = oracle::start_languages(&source);
        assert_eq!(oracle::start_languages(output), languages, "{source}");
        let names: BTreeSet<_> = output.rules().map(|rule| &output[rule].name).collect();
        assert_eq!(names.len(), output.rules().len(), "{source}");
        let text = output.to_string();
        let read_back: Grammar = text.parse().unwrap();
        assert_eq!(read_back.to_string(), text);
        assert_eq!(read_back.size(), output.size());
        check_steps(&source, &result);
        restored += check_trees(&source, &result).unwrap_or(0);
        recursive += usize::from(oracle::is_left_recursive(&trimmed));
    }
    assert!(recursive > 400 && restored > 2000, "{recursive} {restored}");
}

/// Replaying the steps on the source gives the result.
fn check_steps(source: &Grammar, result: &Elimination) {
    let output = result.grammar();
    let mut rules: Vec<_> = source.rules().map(|r| source[r].alternatives.clone()).collect();
    rules.resize(output.rules().len(), Vec::new());
    for change in result.steps().iter().flat_map(|step| &step.changes) {
        rules[change.rule.index()].clone_from(&change.alternatives);
    }
    for rule in output.rules() {
        assert_eq!(rules[rule.index()], output[rule].alternatives, "{source}");
    }
}

/// Each tree maps to its own tree of the source, with the same sentence. So where a sentence has
/// one tree, that is the tree recovered. Returns the number of trees.
fn check_trees(source: &Grammar, result: &Elimination) -> Option<usize> {
    let mut seen = BTreeSet::new();
    for tree in oracle::trees(result.grammar())? {
        let back = result.restore(&tree).unwrap();
        let choices = back.nodes().iter().map(|node| node.alternative);
        assert_eq!(Tree::new(source, source.starts()[0], choices), Ok(back.clone()), "{source}");
        assert_eq!(back.sentence(source), tree.sentence(result.grammar()), "{source}");
        assert!(seen.insert(back), "a tree is doubled in\n{source}");
    }
    Some(seen.len())
}

fn keeps_every_rule(source: &Grammar, output: &Grammar) -> bool {
    oracle::languages(output).starts_with(&oracle::languages(source))
}

fn check_paull(order: impl Fn(&Grammar) -> Order, scope: Scope) {
    check(
        |grammar| rewrite::paull(grammar, &order(grammar), scope, OPTIONS),
        |source, output| !oracle::is_left_recursive(output) && keeps_every_rule(source, output),
    );
}

fn backwards(grammar: &Grammar) -> Order {
    Order::Given(grammar.rules().rev().collect())
}

#[test]
fn direct() {
    check(
        |grammar| rewrite::direct(grammar, OPTIONS),
        |source, output| {
            let mut productions = output.productions();
            productions.all(|(rule, symbols)| symbols.first() != Some(&Symbol::Rule(rule)))
                && keeps_every_rule(source, output)
        },
    );
}

#[test]
fn paull_as_written() {
    check_paull(|_| Order::Written, Scope::Groups);
}

#[test]
fn paull_in_a_given_order() {
    check_paull(backwards, Scope::Groups);
}

#[test]
fn paull_in_the_best_order() {
    check_paull(|_| Order::Best, Scope::Groups);
}

#[test]
fn paull_everywhere() {
    check_paull(|_| Order::Written, Scope::Everywhere);
}

#[test]
fn left_corner() {
    check(
        |grammar| rewrite::left_corner(grammar, OPTIONS),
        |_, output| !oracle::is_left_recursive(output),
    );
}

#[test]
fn compact() {
    check(
        |grammar| rewrite::compact(grammar, OPTIONS),
        |source, output| {
            let plain = rewrite::left_corner(source, OPTIONS).unwrap();
            !oracle::is_left_recursive(output) && output.size() <= plain.grammar().size()
        },
    );
}

#[test]
fn no_order_beats_the_best() {
    let mut improved = 0;
    for source in random_grammars(2000).filter(|grammar| !oracle::has_hidden_recursion(grammar)) {
        let size = |order| {
            let result = rewrite::paull(&source, &order, Scope::Groups, Options::new());
            result.ok().map(|result| result.grammar().size())
        };
        let Some(best) = size(Order::Best) else {
            continue;
        };
        let mut orders: Vec<Vec<RuleId>> = vec![Vec::new()];
        for rule in source.rules() {
            let insertions = |order: Vec<RuleId>| {
                (0..=order.len()).map(move |at| [&order[..at], &[rule], &order[at..]].concat())
            };
            orders = orders.into_iter().flat_map(insertions).collect();
        }
        let least = orders.into_iter().filter_map(|o| size(Order::Given(o))).min();
        assert_eq!(Some(best), least, "{source}");
        improved += usize::from(Some(best) < size(Order::Written));
    }
    assert!(improved > 50, "{improved}");
}
