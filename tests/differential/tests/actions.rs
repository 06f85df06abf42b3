//! Values, spans and the order of actions, through typed modules.

use differential::{compare, fallback, recovery};

include!(concat!(env!("OUT_DIR"), "/actions.rs"));

#[test]
fn actions_and_errors_are_the_oracles() {
    compare::with_oracle(PARSERS, compare::actions);
}

#[test]
fn no_lr1_grammar_has_a_fallback() {
    fallback::none_if_lr1(PARSERS);
}

#[test]
fn recovery_keeps_its_promises() {
    recovery::keeps_its_promises(PARSERS, recovery::actions);
}
