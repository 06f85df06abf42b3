//! The left-corner transform, applied to each left-recursive group of rules.
//!
//! For a goal `A` and members `X` and `Y` of its group, the tail `A/X` matches the rest of an `A`
//! that began with an `X`:
//!
//! ```text
//! Y -> β      gives   A   -> β A/Y      (β does not start in the group)
//! Y -> X α    gives   A/X -> α A/Y
//!                     A/A -> ε
//! ```
//!
//! `A/A` is named `A'`: for a group of one rule this is the textbook's direct elimination. A *goal*
//! is a member that is a start rule, or is called other than as a left corner in its group.
//!
//! ```text
//! a -> b x | y          a   -> y a' | w a/b
//! b -> a z | w    =>    a'  -> z a/b | ε
//!                       a/b -> x a'
//! ```

use super::{Budget, TooLarge};
use crate::analysis::{Shortest, left_corners};
use crate::graph::Components;
use crate::sorted::Map;
use crate::{Grammar, Role, RuleId, Symbol};

/// Removes left recursion from a grammar that has no cycle and no hidden left recursion.
/// Rules keep their ids. A member that is used only as a left corner within its own group is left
/// with no alternatives, since nothing calls it any more.
///
/// Only the groups that `is_wanted` are transformed. It gets a group's members, and how many of
/// them are goals; each goal takes a copy of the whole group.
pub fn transform_where(
    grammar: &Grammar,
    budget: &mut Budget,
    mut is_wanted: impl FnMut(&[RuleId], usize) -> bool,
) -> Result<Grammar, TooLarge> {
    let shortest = Shortest::new(grammar);
    let groups = Components::new(&left_corners(grammar, &shortest));
    let corner = |rule: RuleId, symbols: &[Symbol]| {
        let first = symbols.first()?.rule()?;
        groups.share_cycle(rule, first).then_some(first)
    };
    let mut called = grammar.per_rule(false);
    for &start in grammar.starts() {
        called[start] = true;
    }
    for (rule, symbols) in grammar.productions() {
        let mut later = shortest.leading(symbols).iter().skip(1).filter_map(|it| it.rule());
        debug_assert!(!later.any(|it| groups.share_cycle(rule, it)), "hidden left recursion");
        let calls = &symbols[usize::from(corner(rule, symbols).is_some())..];
        for used in calls.iter().filter_map(|symbol| symbol.rule()) {
            called[used] = true;
        }
    }

    let mut result = grammar.clone();
    let goals = |members: &[RuleId]| members.iter().filter(|&&member| called[member]).count();
    for members in groups.cycles().filter(|members| is_wanted(members, goals(members))) {
        for &goal in members {
            result[goal].alternatives.clear();
            if !called[goal] {
                continue;
            }
            let mut add_tail = |member: RuleId| {
                let name = if member == goal {
                    format!("{}'", grammar[goal].name)
                } else {
                    format!("{}/{}", grammar[goal].name, grammar[member].name)
                };
                (member, result.add_derived(name, Role::Tail(goal)))
            };
            let tails: Map<_, _> = members.iter().map(|&member| add_tail(member)).collect();
            for &member in members {
                for symbols in &grammar[member].alternatives {
                    budget.spend(symbols.len() + 1)?;
                    let (owner, body) = match corner(member, symbols) {
                        Some(first) => (tails[&first], &symbols[1..]),
                        None => (goal, &symbols[..]),
                    };
                    let then = Symbol::Rule(tails[&member]);
                    result.add_alternative(owner, body.iter().copied().chain([then]));
                }
            }
            result.add_alternative(tails[&goal], []);
        }
    }
    Ok(result)
}
