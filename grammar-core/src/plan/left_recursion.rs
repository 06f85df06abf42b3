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

#[cfg(test)]
mod tests {
    use crate::plan::testing::{Example, Pass, assert_text};

    #[test]
    fn left_recursion_becomes_a_tail() {
        let example = Example::new(r#"sum = sum "+" N | N"#);
        assert_text(
            example.after(Pass::LeftRecursion),
            r#"sum -> N {sum.2} sum'
               sum' -> "+" N {sum.1} sum' | ε"#,
        );
    }

    #[test]
    fn hidden_left_recursion_becomes_a_tail_too() {
        let example = Example::new(
            r#"a = n a "x" | "y"
               n = "n" | ()"#,
        );
        assert_text(
            example.after(Pass::LeftRecursion),
            r#"a -> n+ a "x" {a.1} a' | "y" {a.2} a'
               n+ -> "n" {n.1}
               a' -> {n.2} {sink 1} "x" {a.1} a' | ε"#,
        );
    }

    /// A ring of rules that each start with the next, and that are all called from elsewhere too.
    fn ring(size: usize) -> Example {
        let rule = |at: usize| format!("r{at} = r{} A | B r{at} | C\n", (at + 1) % size);
        Example::new(&(0..size).map(rule).collect::<String>())
    }

    #[test]
    fn a_group_that_takes_too_many_copies_is_kept() {
        let is_kept = |size| {
            ring(size).machine(Pass::Build).functions.values().any(|it| it.is_left_recursive)
        };
        assert!(!is_kept(4));
        assert!(is_kept(40));
    }
}
