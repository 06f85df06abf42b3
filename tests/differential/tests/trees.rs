//! Verdicts, errors and the choice of tree, through `#[tree]`.

use differential::compare;

include!(concat!(env!("OUT_DIR"), "/trees.rs"));

#[test]
fn trees_and_errors_are_the_oracles() {
    compare::with_oracle(PARSERS, compare::tree);
}

#[test]
fn regression_cases_give_their_results() {
    compare::with_cases(PARSERS, include_str!("../regressions.txt"));
}
