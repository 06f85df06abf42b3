//! Values, spans and the order of actions, through typed modules.

use differential::compare;

include!(concat!(env!("OUT_DIR"), "/actions.rs"));

#[test]
fn actions_and_errors_are_the_oracles() {
    compare::with_oracle(PARSERS, compare::actions);
}
