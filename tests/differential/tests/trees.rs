//! Verdicts, errors and the choice of tree, through `#[tree]`.

use differential::{compare, fallback, recovery};

include!(concat!(env!("OUT_DIR"), "/trees.rs"));

#[test]
fn trees_and_errors_are_the_oracles() {
    compare::with_oracle(PARSERS, compare::tree);
}

#[test]
fn regression_cases_give_their_results() {
    if let Some(file) = CASES {
        compare::with_cases(PARSERS, file);
    }
}

#[test]
fn no_lr1_grammar_has_a_fallback() {
    fallback::none_if_lr1(PARSERS);
}

#[test]
fn recovery_keeps_its_promises() {
    recovery::keeps_its_promises(PARSERS, recovery::tree);
}
