use std::process::Output;

use crate::run::{assert_refused, example, printed};

fn calc(expression: &str) -> Output {
    example("calc").arg(expression).output().unwrap()
}

#[test]
fn prints_the_value_and_nothing_else() {
    assert!(calc("1 - 2 - 3").stderr.is_empty());
    assert_eq!(printed(calc("1 - 2 - 3")), "-4\n");
    assert_eq!(printed(calc("100 / 10 / 5 + 2 * -(3 + 4)")), "-12\n");
}

#[test]
fn puts_a_caret_under_a_mistake() {
    let output = calc("1 + * 3");
    let message = String::from_utf8(output.stderr.clone()).unwrap();
    let column = |mark| message.lines().rev().find_map(|line| line.find(mark)).unwrap();
    assert_eq!(column('^'), column('*'), "{message}");
    assert!(output.stdout.is_empty());
    assert_refused(output, "1 + * 3");
}

#[test]
fn refuses_what_it_cannot_compute() {
    assert_refused(calc("1 / (2 - 2)"), "division by zero");
    assert_refused(calc("9223372036854775807 + 1"), "64 bits");
    assert_refused(calc("(-9223372036854775807 - 1) / -1"), "64 bits");
    assert_refused(calc("99999999999999999999"), "too large");
    assert_refused(calc(&"(".repeat(100_000)), "deep");
}
