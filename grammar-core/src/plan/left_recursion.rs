//! Removing left recursion, with the rewrites that the textbook library uses too.
//!
//! It takes a marked grammar with no cycle. Afterwards only the rules in [`Marked::left_recursive`]
//! are left-recursive. Every sentence keeps its sequence of marks, and so its tree.
//!
//! ```text
//! sum -> sum "+" N {sum.1}        sum  -> N {sum.2} sum'
//!      | N {sum.2}           =>   sum' -> "+" N {sum.1} sum' | ε
//! ```
//!
//! [`hidden`] brings each left-recursive call to the front of its alternative, and [`left_corner`]
//! turns it into a tail. Meanwhile [`solid`] keeps tests from moving.

use super::solid;
use super::spec::{Marked, Spec};
use crate::RuleId;
use crate::rewrite::prune::prune;
use crate::rewrite::{Budget, TooLarge, hidden, left_corner};
use crate::sorted::Set;

/// Removing a group's left recursion copies it for each member that is called from elsewhere. A
/// group that would take the copies past this limit stays as it is, and the fallback steers it.
const MOST_COPIED_ALTERNATIVES: usize = 3_000;

pub(super) fn remove(
    spec: &Spec,
    mut marked: Marked,
    budget: &mut Budget,
) -> Result<Marked, TooLarge> {
    solid::disguise_tests(&mut marked);
    let mut exposed = hidden::expose(&marked.grammar, budget)?;
    prune(&mut exposed);
    marked.adopt(exposed);
    let (mut copies_left, mut kept) = (MOST_COPIED_ALTERNATIVES, Set::new());
    let is_affordable = |members: &[RuleId], goals: usize| {
        let alternatives: usize =
            members.iter().map(|&member| marked.grammar[member].alternatives.len()).sum();
        // Only a loop can be greedy.
        let is_greedy = members.iter().any(|&member| spec.rules[marked.origin[member]].greedy);
        match copies_left.checked_sub(goals.saturating_sub(1) * alternatives) {
            Some(left) => copies_left = left,
            None if is_greedy => {}
            None => kept.extend(members.iter().copied()),
        }
        !kept.contains(&members[0])
    };
    let transformed = left_corner::transform_where(&marked.grammar, budget, is_affordable)?;
    marked.adopt(transformed);
    marked.left_recursive = kept;
    solid::reveal_tests(&mut marked);
    Ok(marked)
}
