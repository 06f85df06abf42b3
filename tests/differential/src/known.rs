//! The oracle against results that were worked out without it.

use grammars::cases;
use grammars::lr::{self, Class};
use grammars::outcome::is_as_written;
use grammars::plain::Plain;
use grammars::written::Grammar;
use oracle::Oracle;

use crate::shared::shared_file;

fn check_cases(file: &str) {
    let cases = cases::read(file);
    assert!(!cases.is_empty());
    for case in cases {
        let grammar = Grammar::read(&case.grammar);
        if case.compile_error().is_some() {
            assert!(Plain::new(&grammar).is_cyclic(), "{}", case.title);
            continue;
        }
        let oracle = Oracle::new(&case.grammar, &grammar.entries().next().unwrap().name);
        // The parsers meet the longer inputs too, in the test `shared`.
        for (text, result) in case.results.iter().filter(|(text, _)| oracle.can_hold(text)) {
            let shape = |sentence| oracle.shape(&oracle.choices(&sentence).unwrap()[0], &sentence);
            let outcome = oracle.verdict(text).unwrap().map(shape);
            assert!(
                is_as_written(&outcome, text, result),
                "{}: {text} => {result}, but the oracle gives {:?}",
                case.title,
                outcome.map(|shape| shape.braces(text)),
            );
        }
    }
}

#[test]
fn gives_the_results_of_the_regression_cases() {
    check_cases(include_str!("../regressions.txt"));
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn gives_the_results_of_the_shared_cases() {
    check_cases(&shared_file("cases.txt"));
}

#[test]
fn lets_only_an_empty_match_before_a_left_recursive_call_run_late() {
    let oracle = Oracle::new(r#"pub s = n s n "!" | "x"; n = ();"#, "s");
    let input = oracle.verdict("x!").unwrap().unwrap();
    let run = oracle.run(&oracle.choices(&input).unwrap()[0], &input);
    assert_eq!(format!("{:?}", run.log), "[n.0@0..0, s.1@0..1, n.0@0..0, s.0@0..2]");
    let allows = |order: &[usize]| {
        run.allows(&order.iter().map(|&i| run.log[i].clone()).collect::<Vec<_>>())
    };
    assert!(allows(&[0, 1, 2, 3]));
    assert!(allows(&[1, 0, 2, 3]));
    assert!(!allows(&[0, 2, 1, 3]), "too early");
    assert!(!allows(&[1, 2, 3, 0]), "after its parent");
    assert!(!allows(&[0, 1, 2]), "one is missing");
    assert!(!allows(&[0, 1, 1, 2, 3]), "one runs twice");
}

#[test]
fn knows_the_class_of_textbook_grammars() {
    let class = |rules: &str| lr::class(&Plain::new(&Grammar::read(&format!("pub {rules}"))));
    assert_eq!(class(r#"s = l "=" r | r; l = "*" r | "x"; r = l;"#), Class::Lalr1);
    assert_eq!(class(r#"s = a "x" a "y" | b "y" b "x"; a = (); b = ();"#), Class::Lalr1);
    assert_eq!(class(r#"t = "a" "a" "b" | "a" t;"#), Class::Lalr1);
    let crossed = r#"s = "a" e "c" | "a" f "d" | "b" f "c" | "b" e "d"; e = "x"; f = "x";"#;
    assert_eq!(class(crossed), Class::OnlyLr1);
    assert_eq!(class(r#"s = "if" s | "if" s "else" s | "x";"#), Class::NotLr1);
    assert_eq!(class(r#"s = a "k" "1" | b "k" "2"; a = (); b = ();"#), Class::NotLr1);
    assert_eq!(class(r#"s = "a" s "a" | "a";"#), Class::NotLr1);
    assert_eq!(class(r#"s = n s "!" | "x"; n = ();"#), Class::NotLr1);
}
