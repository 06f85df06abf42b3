//! Prints every reading of an ambiguous English sentence:
//! `cargo run --example readings -- I saw the man on the hill with a telescope`.
//!
//! With `--dot` first, it prints the packed forest for Graphviz instead.

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use english::Rule;

leftward::grammar! {
    #[forest]
    #[ignore_case]
    mod english {
        skip r"\s+";

        pub sentence = noun_phrase verb_phrase "."?;
        noun_phrase = pronoun | article noun | noun_phrase prepositional_phrase;
        verb_phrase = verb noun_phrase | verb_phrase prepositional_phrase;
        prepositional_phrase = preposition noun_phrase;

        pronoun = "I" | "you" | "we" | "they";
        article = "a" | "the";
        noun = "man" | "woman" | "dog" | "hill" | "park" | "telescope" | "saw";
        verb = "saw" | "met" | "walked";
        preposition = "in" | "on" | "near" | "with";
    }
}

const SAMPLE: &str = "I saw the man on the hill with a telescope";
/// Each further phrase multiplies the readings by nearly four.
const MAX_SHOWN: usize = 50;

/// The sentence with brackets round each phrase that a prepositional phrase modifies, and that one.
fn bracketed(tree: &leftward::Tree<Rule>) -> String {
    let mut words = Vec::new();
    // `None` stands for the end of a phrase.
    let mut pending = vec![Some(tree.root())];
    while let Some(next) = pending.pop() {
        match next {
            None => words.push("]"),
            Some(leaf) if leaf.token().is_some() => words.push(leaf.text()),
            Some(node) => {
                let children: Vec<_> = node.children().collect();
                if children.last().and_then(|last| last.rule()) == Some(Rule::prepositional_phrase)
                {
                    words.push("[");
                    pending.push(None);
                }
                pending.extend(children.into_iter().rev().map(Some));
            }
        }
    }
    words.join(" ").replace("[ ", "[").replace(" ]", "]")
}

fn show(sentence: &str, dot: bool) -> Result<(), Box<dyn Error>> {
    let forest = english::sentence(sentence).map_err(|e| e.render(sentence).to_string())?;
    let mut out = io::stdout().lock();
    if dot {
        return Ok(write!(out, "{}", forest.dot())?);
    }
    match forest.count() {
        Some(1) => writeln!(out, "1 reading")?,
        Some(count) => writeln!(out, "{count} readings")?,
        None => writeln!(out, "over {} readings", u128::MAX)?,
    }
    let mut trees = forest.trees();
    for tree in trees.by_ref().take(MAX_SHOWN) {
        writeln!(out, "{}", bracketed(&tree))?;
    }
    if trees.next().is_some() {
        writeln!(out, "...")?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let mut words = std::env::args_os().skip(1).peekable();
    let dot = words.next_if(|word| word == "--dot").is_some();
    let mut sentence = words.collect::<Vec<_>>().join(" ".as_ref());
    if sentence.is_empty() {
        sentence = SAMPLE.into();
    }
    match show(&sentence.to_string_lossy(), dot) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
