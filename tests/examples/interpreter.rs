use std::process::Output;

use crate::run::{assert_refused, feed, printed};

fn run(script: &str) -> Output {
    feed("interpreter", script)
}

#[test]
fn runs_the_sample() {
    let primes = printed(run(include_str!("../../examples/interpreter/primes.script")));
    assert_eq!(primes, "2\n3\n5\n7\n11\n13\n17\n19\n");
}

#[test]
fn operators_keep_their_levels() {
    assert_eq!(printed(run("print 9 - 4 - 3 * -2 % 4; print 1 + 1 == 2;")), "7\n1\n");
    assert_refused(run("print 1 < 2 < 3;"), "expected");
}

#[test]
fn a_fault_quotes_the_expression_that_caused_it() {
    assert_refused(run("x = 0;\nprint 1 + 6 * 2 / x + 1;"), "line 2, in `6 * 2 / x`: division");
    assert_refused(run("fn f() { x; } x = 1; f();"), "in `x`: `x` has no value");
    assert_refused(run("fn f(a) {} f(1, 2);"), "in `f(1, 2)`: `f` takes 1 argument(s), not 2");
    assert_refused(run("g();"), "no function `g`");
    assert_refused(run("fn f() {}\nfn f() {}"), "line 2, in `fn f() {}`: `f` is defined twice");
}

#[test]
fn depth_is_an_error_and_not_a_crash() {
    assert_refused(run("fn f() { f(); } f();"), "nested too deeply");
    assert_refused(run(&format!("print 0{};", "+1".repeat(500_000))), "nested too deeply");
    assert_refused(run(&"(".repeat(500_000)), "deep");
}
