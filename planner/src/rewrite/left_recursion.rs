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
//! [`expose`] brings each left-recursive call to the front of its alternative, and [`transform_where`]
//! turns it into a tail. Meanwhile [`solid`] keeps tests from moving.

use crate::rewrite::solid;
use crate::spec::{Marked, Spec, left_recursive_groups};
use grammar_core::analysis::Shortest;
use grammar_core::passes::{Budget, TooLarge, expose, prune, transform_where};
use grammar_core::sorted::{Map, Set};
use grammar_core::{Role, RuleId, Symbol};

pub(crate) fn remove(
    spec: &Spec,
    mut marked: Marked,
    budget: &mut Budget,
) -> Result<Marked, TooLarge> {
    solid::disguise_conditions(spec, &mut marked);
    let mut exposed = expose(&marked.grammar, budget)?;
    prune(&mut exposed);
    marked.adopt(exposed);
    let (mut copies_left, mut kept) = (spec.limits.copied_alternatives, Set::new());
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
    let transformed = transform_where(&marked.grammar, budget, is_affordable)?;
    marked.adopt(transformed);
    marked.left_recursive = kept;
    solid::reveal_conditions(&mut marked);
    separate_greedy_starts(spec, &mut marked);
    Ok(marked)
}

/// A left-recursive call is only the start of a greedy match, and may end anywhere. So where such
/// calls are kept, they go to a copy of the rule that is not greedy.
///
/// ```text
/// g -> &x g "a" | "b"    =>    g -> &x g° "a" | "b"    g° -> &x g° "a" | "b"
/// ```
fn separate_greedy_starts(spec: &Spec, marked: &mut Marked) {
    let greedy = marked.greedy_rules(spec);
    if !marked.left_recursive.iter().any(|&rule| greedy[rule]) {
        return;
    }
    let grammar = &mut marked.grammar;
    let (shortest, groups) = (Shortest::new(grammar), left_recursive_groups(grammar));
    let mut starts = Map::new();
    for &rule in marked.left_recursive.iter().filter(|&&rule| greedy[rule]) {
        let start = grammar.add_rule(grammar[rule].name.clone());
        grammar[start].role = Role::Part(rule);
        marked.origin.push(marked.origin[rule]);
        starts.insert(rule, start);
    }
    for &rule in marked.left_recursive.iter() {
        for symbols in &mut grammar[rule].alternatives {
            let leading = symbols.iter().take_while(|&&it| shortest.can_be_empty(it)).count() + 1;
            for symbol in symbols.iter_mut().take(leading) {
                let used = symbol.rule().filter(|&used| groups.share_cycle(rule, used));
                if let Some(&start) = used.and_then(|used| starts.get(&used)) {
                    *symbol = Symbol::Rule(start);
                }
            }
        }
        if let Some(&start) = starts.get(&rule) {
            grammar[start].alternatives = grammar[rule].alternatives.clone();
        }
    }
    marked.left_recursive = left_recursive_groups(grammar).cycles().flatten().copied().collect();
}

#[cfg(test)]
mod tests {
    use grammar_core::Grammar;
    use grammar_core::passes::{Budget, TooLarge, expose, transform_where};

    use crate::testing::{Example, Pass, assert_text};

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

    fn exposed(text: &str) -> String {
        Example::new(text).rewritten(|grammar| expose(grammar, &mut Budget(1_000)).unwrap())
    }

    #[test]
    fn the_call_moves_in_front_of_an_empty_match() {
        assert_text(
            exposed(
                r#"a = n a "x" | "y"
                   n = "n" | ()"#,
            ),
            r#"a -> n+ a "x" {a.1} | a {n.2} {sink 1} "x" {a.1} | "y" {a.2}
               n -> "n" {n.1} | {n.2}
               n+ -> "n" {n.1}"#,
        );
    }

    #[test]
    fn an_empty_match_before_anything_else_stays() {
        assert_text(
            exposed(
                r#"a = a "x" | n "y"
                   n = "n" | ()"#,
            ),
            r#"a -> a "x" {a.1} | n "y" {a.2}
               n -> "n" {n.1} | {n.2}"#,
        );
    }

    #[test]
    fn it_stops_at_its_budget() {
        let example = Example::new(
            r#"a = n a "x" | "y"
               n = "n" | ()"#,
        );
        assert_eq!(expose(&example.spec.grammar, &mut Budget(2)), Err(TooLarge));
    }

    fn transformed(text: &str, is_wanted: bool) -> String {
        let transform = |grammar: &Grammar| {
            transform_where(grammar, &mut Budget(1_000), |_, _| is_wanted).unwrap()
        };
        Example::new(text).rewritten(transform)
    }

    #[test]
    fn one_rule_gets_one_tail() {
        assert_text(
            transformed(r#"a = a "x" | "y""#, true),
            r#"a -> "y" {a.2} a'
               a' -> "x" {a.1} a' | ε"#,
        );
    }

    #[test]
    fn a_goal_gets_a_tail_for_each_member_and_a_mere_corner_goes() {
        assert_text(
            transformed(
                r#"a = b "x" | "y"
                   b = a "z" | "w""#,
                true,
            ),
            r#"a -> "y" {a.2} a' | "w" {b.2} a/b
               a' -> "z" {b.1} a/b | ε
               a/b -> "x" {a.1} a'"#,
        );
    }

    #[test]
    fn a_group_that_is_not_wanted_stays() {
        assert_text(transformed(r#"a = a "x" | "y""#, false), r#"a -> a "x" {a.1} | "y" {a.2}"#);
    }
}
