//! The rewrites on chosen grammars: exact results, errors, and scale.

use grammar_core::analysis::{First, Follow, LeftRecursions, RecursionKind, cycles, useless};
use grammar_core::rewrite::{self, Elimination, Error, ErrorKind, Options, Order, Scope};
use grammar_core::{Grammar, RuleId, Tree, TreeError};

const OPTIONS: Options = Options::new();

fn grammar(text: &str) -> Grammar {
    text.parse().unwrap()
}

fn paull(grammar: &Grammar) -> Result<Elimination, Error> {
    rewrite::paull(grammar, &Order::Written, Scope::Groups, OPTIONS)
}

fn every_method(grammar: &Grammar) -> [Result<Elimination, Error>; 3] {
    [paull(grammar), rewrite::left_corner(grammar, OPTIONS), rewrite::compact(grammar, OPTIONS)]
}

#[track_caller]
fn assert_prints(actual: &Grammar, expected: &str) {
    assert_eq!(actual.to_string().replace('"', "").trim_end(), expected);
}

#[test]
fn scope_decides_where_paull_substitutes() {
    let source = grammar("%start S\nB -> b | ε\nC -> c\nS -> S x | B C");
    let everywhere = rewrite::paull(&source, &Order::Written, Scope::Everywhere, OPTIONS);
    let rest = "S' -> x S' | ε\nB -> b | ε\nC -> c";
    assert_prints(paull(&source).unwrap().grammar(), &format!("S -> B C S'\n{rest}"));
    assert_prints(everywhere.unwrap().grammar(), &format!("S -> b C S' | c S'\n{rest}"));
}

#[test]
fn hidden_recursion_comes_back_in_its_place() {
    let source = grammar("A -> N A x | y\nN -> n | ε");
    let result = paull(&source).unwrap();
    let output = result.grammar();
    assert_prints(output, "A -> N+ A x A' | y A'\nA' -> x A' | ε\nN -> n | ε\nN+ -> n");
    let tree = Tree::new(output, output.starts()[0], [1, 0, 1]).unwrap();
    assert_eq!(result.restore(&tree).unwrap().to_text(&source), r#"(A (N) (A "y") "x")"#);
}

#[test]
fn merged_rules_come_back_apart() {
    let source = grammar("S -> A B\nA -> A x | y | z\nB -> z | y | B x");
    let result = rewrite::compact(&source, OPTIONS).unwrap();
    let output = result.grammar();
    assert_prints(output, "S -> A A\nA -> y A' | z A'\nA' -> x A' | ε");
    let tree = Tree::new(output, output.starts()[0], [0, 0, 1, 0, 0, 1]).unwrap();
    let restored = result.restore(&tree).unwrap().to_text(&source);
    assert_eq!(restored, r#"(S (A "y") (B (B "y") "x"))"#);
}

#[test]
fn only_compact_drops_unreachable_rules() {
    let [paull, corner, compact] = every_method(&grammar("S -> s\nU -> U x | y"));
    for kept in [paull, corner] {
        assert_prints(kept.unwrap().grammar(), "S -> s\nU -> y U'\nU' -> x U' | ε");
    }
    assert_prints(compact.unwrap().grammar(), "S -> s");
}

#[test]
fn bad_trees_are_refused() {
    let source = grammar("A -> A x | y");
    let (result, start) = (paull(&source).unwrap(), source.starts()[0]);
    let output = result.grammar();
    assert_eq!(Tree::new(output, start, [0]), Err(TreeError::TooFewChoices));
    assert_eq!(Tree::new(output, start, [0, 1, 1]), Err(TreeError::TooManyChoices));
    assert_eq!(Tree::new(output, start, [0, 2]), Err(TreeError::NoSuchAlternative(1)));
    let tail = Tree::new(output, output.find_rule("A'").unwrap(), [1]).unwrap();
    assert_eq!(result.restore(&tail), Err(TreeError::NewRoot));
    let foreign = Tree::new(&source, start, [0, 1]).unwrap();
    assert_eq!(result.restore(&foreign), Err(TreeError::NoSuchAlternative(1)));
}

#[test]
fn errors_name_their_cause() {
    for (source, message) in [
        (grammar("A -> B | a\nB -> N A\nN -> ε"), "cyclic: A -> B -> A, with N empty"),
        (grammar("A -> A x"), "`A` derives no sentence"),
        (Grammar::new(), "no start rule"),
    ] {
        for result in every_method(&source) {
            let error = result.unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
    for ids in [[0, 0], [0, 7]] {
        let order = ids.map(RuleId::new);
        let given = Order::Given(order.to_vec());
        let error = rewrite::paull(&grammar("A -> a"), &given, Scope::Groups, OPTIONS).unwrap_err();
        assert_eq!(*error.kind(), ErrorKind::BadOrder(order[1]));
    }
}

fn numbered(count: usize, rule: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| rule(index) + "\n").collect()
}

#[test]
fn exponential_growth_stops_at_the_limit() {
    let small = OPTIONS.limit(10_000);
    let ring = numbered(25, |i| format!("A{i} -> A{0} x | A{0} y", (i + 1) % 25));
    let ring = grammar(&(ring + "A24 -> z"));
    for order in [Order::Written, Order::Best] {
        let error = rewrite::paull(&ring, &order, Scope::Groups, small).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::TooLarge(Some(_))), "{error}");
    }
    assert!(rewrite::left_corner(&ring, small).unwrap().grammar().size() < 200);

    let optional = grammar(&format!("S -> {}\nN -> n | ε", "N x ".repeat(40)));
    let error = rewrite::remove_empty(&optional, small).unwrap_err();
    assert_eq!(*error.kind(), ErrorKind::TooLarge(Some(optional.starts()[0])));

    let doubling = numbered(60, |i| format!("N{i} -> N{0} N{0}", i + 1));
    let doubling = grammar(&format!("S -> N0 S x | y\n{doubling}N60 -> ε"));
    let error = rewrite::left_corner(&doubling, small).unwrap_err();
    assert_eq!(*error.kind(), ErrorKind::TooLarge(None));
}

#[test]
fn the_search_improves_the_order_of_a_large_group() {
    let spokes = numbered(8, |i| format!("B{i} -> H x{i} | b{i}"));
    let hub: Vec<String> = (0..8).map(|i| format!("B{i} h")).collect();
    let source = grammar(&format!("H -> {}\n{spokes}", hub.join(" | ")));
    let run = |order| rewrite::paull(&source, &order, Scope::Groups, OPTIONS.limit(10_000));
    assert!(run(Order::Written).is_err());
    assert!(run(Order::Best).unwrap().grammar().size() < 2 * source.size());
}

#[test]
fn a_ring_of_100_000_rules_needs_no_stack() {
    const RULES: usize = 100_000;
    let ring = numbered(RULES, |i| format!("A{i} -> A{} x", (i + 1) % RULES));
    let source = grammar(&format!("{ring}A{} -> y", RULES - 1));
    let start = source.starts()[0];
    let recursion = LeftRecursions::new(&source).of(start).next().unwrap();
    assert_eq!((recursion.kind, recursion.path.len()), (RecursionKind::Indirect, RULES));
    assert_eq!(First::new(&source).of(start).iter().count(), 1);
    assert!(Follow::new(&source).can_end_input(start));
    assert!(cycles(&source).is_empty() && useless(&source).unreachable.is_empty());

    for result in every_method(&source) {
        let result = result.unwrap();
        let output = result.grammar();
        assert!(LeftRecursions::new(output).is_empty());
        assert!(output.size() < 5 * RULES);
        // Each rule's last alternative leads to the shortest sentence.
        let (mut choices, mut due) = (Vec::new(), vec![start]);
        while let Some(rule) = due.pop() {
            let alternatives = &output[rule].alternatives;
            choices.push(alternatives.len() - 1);
            due.extend(alternatives.last().unwrap().iter().filter_map(|s| s.rule()));
        }
        let restored = result.restore(&Tree::new(output, start, choices).unwrap()).unwrap();
        assert_eq!(restored.nodes().len(), RULES);
        assert_eq!(restored.sentence(&source).len(), RULES);
    }
}

#[test]
fn a_cycle_of_100_000_rules_is_named_briefly_and_removed() {
    let source = grammar(&numbered(100_000, |i| format!("A{i} -> A{} | ε", (i + 1) % 100_000)));
    let message = paull(&source).unwrap_err().to_string();
    assert!(message.ends_with("A28 -> (99970 more) -> A99999 -> A0"), "{message}");
    assert!(cycles(&rewrite::remove_cycles(&source, OPTIONS).unwrap()).is_empty());
}

#[test]
fn work_on_30_000_productions_is_linear() {
    let layers =
        numbered(7500, |i| format!("A{i} -> B{i} x | A{}\nB{i} -> A{i} y | B{i} z", i + 1));
    let source = grammar(&(layers + "A7500 -> w"));
    // The limit counts the symbols that a pass writes, so it bounds the work without a clock.
    let options = OPTIONS.limit(3 * source.size());
    for result in [
        rewrite::paull(&source, &Order::Best, Scope::Groups, options),
        rewrite::left_corner(&source, options),
        rewrite::compact(&source, options),
    ] {
        let output = result.unwrap().into_grammar();
        assert!(LeftRecursions::new(&output).is_empty());
        assert!(output.size() < 3 * source.size());
    }
}
