//! The repairs that a survey finds, and its cost in steps.

use alloc::format;
use alloc::string::String;

use super::repair::{Recovery, Repair};
use super::survey::Surveyor;
use crate::engine::testing::{LetterSource, tables};
use crate::tables::FunctionIndex;

/// Statements that end in `:`, of sums with brackets.
const SUMS: &[&str] = &["B:|*B:", "C|*+C", "a|(B)"];

/// The text with `<` and `>` round what is supplied, and `[` and `]` round what is dropped; and the steps.
fn survey(rules: &[&str], text: &str) -> (String, u64) {
    let (recovery, source) = (Recovery::new(tables(rules)), &mut LetterSource(text.into()));
    let mut surveyor = Surveyor::new(&recovery, source, text, (FunctionIndex(0), 0));
    assert!(surveyor.repair_all(Some(0)).unwrap());
    let Surveyor { explorer, errors, repairs, .. } = surveyor;
    assert_eq!(repairs.len(), errors.len());
    let mut marked = String::from(text);
    for Repair { at, supplied, next, .. } in repairs.into_iter().rev() {
        let supplied = String::from_iter(
            supplied.iter().map(|&it| recovery.tables.token_names[usize::from(it)]),
        );
        let marks = format!("<{supplied}>[{}]", &text[at..next]);
        marked.replace_range(at..next, &marks.replace("<>", "").replace("[]", ""));
    }
    (marked, explorer.engine.steps)
}

#[test]
fn the_nearest_of_the_cheapest_repairs_wins() {
    for (text, repaired) in
        [("(a+a:", "(a+a<)>:"), ("aa:", "a<+>a:"), ("a+a):a:a+:", "a+a[)]:a:a+<a>:")]
    {
        assert_eq!(survey(SUMS, text).0, repaired);
    }
}

#[test]
fn a_repair_before_the_error_wins_if_it_gets_further() {
    assert_eq!(survey(&["(B)c|B?d", "a|*+a"], "a+a+a)c").0, "<(>a+a+a)c");
}

#[test]
fn what_is_open_is_closed_and_tokens_are_dropped_until_the_parse_goes_on() {
    assert_eq!(survey(SUMS, "((a?????:a:").0, "((a<))>[?????]:a:");
}

#[test]
fn a_sentence_is_finished_by_the_fewest_tokens() {
    assert_eq!(survey(SUMS, "((a+(").0, "((a+(<a))):>");
}

#[test]
fn many_errors_take_steps_in_proportion_to_their_number() {
    for piece in ["a+(a:", "((a+?("] {
        let [short, long] = [30, 300].map(|count| survey(SUMS, &piece.repeat(count)).1);
        assert!(long < 11 * short, "{piece}: {short} and {long} steps");
    }
}

#[test]
fn a_parse_that_dies_at_the_bottom_of_a_deep_stack_does_not_go_down_at_each_token() {
    // Each `a` may end all the open `B`, after which the `:` is refused.
    let rules = ["Bc|(B:", "C|a:B|*+a", "a"];
    let [short, long] = [2_000, 4_000].map(|count| survey(&rules, &("a:".repeat(count) + "a?c")).1);
    assert!(long < 3 * short, "{short} and {long} steps");
}
