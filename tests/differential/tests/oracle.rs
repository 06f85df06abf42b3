//! The oracle against results that were worked out without it.

use differential::grammar::plain::Plain;
use differential::grammar::{Grammar, cases};
use differential::oracle::Oracle;
use differential::outcome::is_as_written;
use differential::shared_file;

fn check_cases(file: &str) {
    let cases = cases::read(file);
    assert!(!cases.is_empty());
    for case in cases {
        let grammar = Grammar::read(&case.grammar);
        if case.compile_error().is_some() {
            assert!(Plain::new(&grammar).is_cyclic(), "{}", case.title);
            continue;
        }
        let oracle = Oracle::new(&case.grammar, grammar.entries().next().unwrap());
        for (text, result) in &case.results {
            let input = oracle.lexer.split(text);
            let outcome = match oracle.rejection(&input).unwrap() {
                Some(rejection) => Err(rejection),
                None => Ok(oracle.shape(&oracle.choices(&input).unwrap()[0], &input)),
            };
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
    let input = oracle.lexer.split("x!");
    let run = oracle.run(&oracle.choices(&input).unwrap()[0], &input);
    assert_eq!(run.log, ["n.0@0..0", "s.1@0..1", "n.0@0..0", "s.0@0..2"]);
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
