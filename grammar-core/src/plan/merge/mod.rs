//! Merging: where descent cannot tell which call to make, parse the rivals together.
//!
//! It takes a machine whose choices have been tried with a few tokens. Afterwards two edges of a
//! state conflict only where an LR parser would have a conflict too: one of them is a reduction that
//! the other does not make. The steps along every path stay the same, but for calls and returns, so
//! trees and the order of actions do not change.
//!
//! ```text
//! s -> round | square                 s -> "(" m s' | "x" {round.2} {s.1} | "y" {square.2} {s.2}
//! round -> "(" round ")" | "x"   =>   s' -> ")" {round.1} {s.1}     # after round
//! square -> "(" square "]" | "y"          | "]" {square.1} {s.2}    # after square
//! ```
//!
//! Here `m` is a *merged function*, which parses `round` and `square` at once and returns by an exit
//! that says which it found. A new state is a set of [items](items), as in the LR construction. A
//! conflict at the start of a function is removed by *opening* calls: writing the callee's edges in
//! their place. Anywhere else that might never end, so the rivals become the goals of a merged
//! function, at whose start they are opened.

mod conflicts;
mod construction;
mod items;
mod prefixes;

use self::conflicts::Conflicts;
use self::construction::Construction;
use self::items::Source;
use self::prefixes::Prefixes;

use super::machine::Machine;
use super::spec::Spec;
use crate::sorted::sort;

/// The merged machine may have this many times the states of the first, and [`SPARE_STATES`] more.
const MOST_GROWTH: usize = 5;
const SPARE_STATES: usize = 4_000;
/// How often to try again without the choices that took the most states.
const MOST_ATTEMPTS: usize = 4;

/// `None` if the result would be too large. The result has no lookahead sets or choices yet.
pub(super) fn merge(spec: &Spec, machine: &Machine) -> Option<Machine> {
    let (source, next) = Source::new(spec, machine);
    let most_states = MOST_GROWTH * machine.states.len() + SPARE_STATES;
    let mut conflicts = Conflicts::new(&source, Prefixes::new(&source.machine, &next));
    for _ in 0..MOST_ATTEMPTS {
        let mut costs = match Construction::new(&source, &conflicts).run(most_states) {
            Ok(merged) => return Some(merged),
            Err(costs) => costs,
        };
        sort(&mut costs);
        let mut saved = 0;
        while let Some(cost) = costs.pop().filter(|_| saved < most_states / 2) {
            conflicts.given_up.insert(cost.choice);
            saved += cost.states;
        }
    }
    None
}
