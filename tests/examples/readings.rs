use std::process::Output;

use crate::run::{assert_refused, example, printed};

fn readings(words: &str) -> Output {
    example("readings").args(words.split(' ')).output().unwrap()
}

#[test]
fn a_phrase_attaches_to_the_noun_or_the_verb() {
    let output = printed(readings("I saw the man with a saw"));
    let mut lines: Vec<_> = output.lines().collect();
    lines.sort_unstable();
    assert_eq!(lines, ["2 readings", "I [saw the man with a saw]", "I saw [the man with a saw]"]);
}

#[test]
fn counts_far_more_readings_than_it_shows() {
    let output = printed(readings(&format!("we met a dog{}", " in the park".repeat(19))));
    assert!(output.starts_with("6564120420 readings\n") && output.ends_with("...\n"), "{output}");
}

#[test]
fn exports_the_forest() {
    assert!(printed(readings("--dot I saw a dog")).starts_with("digraph"));
}

#[test]
fn lists_the_words_that_would_fit() {
    assert_refused(readings("I saw the unicorn"), "\"telescope\"");
}
