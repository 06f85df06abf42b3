//! Removing cycles.

use std::mem::take;

use super::alternatives::{drop_repeats, plain};
use super::{Error, Options, remove_empty};
use crate::analysis::cycles::unit_graph;
use crate::analysis::{Shortest, cycles};
use crate::graph::Components;
use crate::{Grammar, Symbol};

/// Leaves no rule that derives just itself.
///
/// Rules that derive one another have one language, so the first takes all their alternatives and
/// each other one just calls it. If a cycle passes beside an empty match, as in `S -> S S | ε`,
/// this applies [`remove_empty`] first.
///
/// # Errors
/// Only those of [`remove_empty`].
pub fn remove_cycles(grammar: &Grammar, options: Options) -> Result<Grammar, Error> {
    let collapsed = collapse(grammar);
    if cycles(&collapsed).is_empty() {
        return Ok(collapsed);
    }
    Ok(collapse(&remove_empty(grammar, options)?))
}

/// Removes the cycles whose every step is an alternative of one symbol.
fn collapse(grammar: &Grammar) -> Grammar {
    let mut result = plain(grammar);
    let groups = Components::new(&unit_graph(&result, &Shortest::new(&result)));
    for members in groups.cycles() {
        let first = members[0];
        let mut all = Vec::new();
        for &member in members {
            all.extend(take(&mut result[member].alternatives));
            result.add_alternative(member, [Symbol::Rule(first)]);
        }
        all.retain(|s| !matches!(s[..], [Symbol::Rule(only)] if groups.share_cycle(first, only)));
        drop_repeats(&mut all);
        result[first].alternatives = all;
    }
    result
}
