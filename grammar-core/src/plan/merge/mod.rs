//! Merging: where descent cannot tell which call to make, parse the rivals together.
//!
//! It takes a machine whose states know their stacks and next tokens. Afterwards two edges of a state
//! conflict only where an LR parser would have a conflict too: one of them is a reduction that the
//! other does not make. The exceptions are costly rivals that the second token tells apart, and those
//! past the budget. The steps along every path stay the same, but for calls and returns, so trees and
//! the order of actions do not change.
//!
//! ```text
//! s -> round | square                 s -> m s'
//! round -> "(" round ")" | "x"        s' -> {s.1}    # after exit 1
//! square -> "(" square "]" | "y"          | {s.2}    # after exit 2
//!                                =>   m -> "(" m m' | "x" {round.2} exit 1 | "y" {square.2} exit 2
//!                                     m' -> ")" {round.1} exit 1     # after exit 1
//!                                         | "]" {square.1} exit 2    # after exit 2
//! ```
//!
//! Here `m`, which is printed as `<round | square>`, is a *merged function*. It parses both at once,
//! and returns by an *exit* that says which it found. A new state is a set of [items](items), as in
//! the LR construction. A conflict at the start of a function is removed by *opening* calls: writing
//! the callee's edges in their place. Anywhere else that might never end, so the rivals become the
//! *goals* of a merged function, at whose start they are opened.
//!
//! | File | Job |
//! |---|---|
//! | `items` | items, and how they move through the unmerged machine |
//! | `conflicts`, `prefixes` | which rivals to merge |
//! | `rivals` | which calls to open, and which goals to make |
//! | `construction` | writes the new states and functions |

mod conflicts;
mod construction;
mod items;
mod prefixes;
mod rivals;
#[cfg(test)]
mod tests;

use self::conflicts::Conflicts;
use self::construction::Construction;
use self::items::Unmerged;
use self::prefixes::Prefixes;

use super::machine::Machine;
use super::spec::Spec;
use crate::sorted::sort;

/// The merged machine may have this many times the states of the first, and [`SPARE_STATES`] more.
const MOST_GROWTH: usize = 5;
const SPARE_STATES: usize = 4_000;
/// How often to try again without the choices that took the most states.
const MOST_ATTEMPTS: usize = 4;

/// Whether it made a new machine, whose states need their stacks and next tokens again. It does not
/// if there is no conflict, or if the result would be too large.
pub(super) fn apply(spec: &Spec, machine: &mut Machine) -> bool {
    let Some(merged) = machine.has_conflicts().then(|| merge(spec, machine)).flatten() else {
        return false;
    };
    *machine = merged;
    true
}

fn merge(spec: &Spec, machine: &Machine) -> Option<Machine> {
    let (unmerged, next) = Unmerged::new(spec, machine);
    let most_states = MOST_GROWTH * machine.states.len() + SPARE_STATES;
    let mut conflicts = Conflicts::new(&unmerged, Prefixes::new(&unmerged.machine, &next));
    for _ in 0..MOST_ATTEMPTS {
        let mut costs = match Construction::new(&unmerged, &conflicts).run(most_states) {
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
