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

use crate::machine::Machine;
use crate::spec::Spec;
use grammar_core::passes::Budget;

/// Whether it made a new machine, whose states need their stacks and next tokens again. It does not
/// if there is no conflict, or if the result would be too large.
pub(crate) fn apply(spec: &Spec, machine: &mut Machine) -> bool {
    let Some(merged) = machine.has_conflicts().then(|| merge(spec, machine)).flatten() else {
        return false;
    };
    *machine = merged;
    true
}

/// A grammar that exhausts the budget is far from LR(1), and then only its small rules are merged.
fn merge(spec: &Spec, machine: &Machine) -> Option<Machine> {
    let (unmerged, next) = Unmerged::new(spec, machine);
    let steps =
        spec.limits.merge_steps_per_state * machine.states.len() + spec.limits.merge_spare_steps;
    let mut conflicts = Conflicts::new(&unmerged, Prefixes::new(&unmerged.machine, &next));
    Construction::new(&unmerged, &conflicts).run(Budget(steps)).or_else(|| {
        conflicts.is_only_cheap = true;
        Construction::new(&unmerged, &conflicts).run(Budget(steps / 2))
    })
}
