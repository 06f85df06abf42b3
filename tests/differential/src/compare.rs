//! Runs generated parsers beside the oracle.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::thread;

use oracle::grammar::cases;
use oracle::inputs;
use oracle::outcome::{Shape, is_as_written};
use oracle::{Cutting, Oracle, TooMany};

use crate::logging::{Value, take_log};
use crate::parsers::{ForestCopy, Parser, TreeCopy};

pub enum Problem {
    /// The oracle cannot list this input's trees.
    TooMany,
    Differs(String),
}

impl From<TooMany> for Problem {
    fn from(_: TooMany) -> Self {
        Problem::TooMany
    }
}

/// Judges what a parser gave for a sentence.
type Judge<T> = fn(&Oracle, &Cutting, T) -> Result<(), Problem>;

/// Compares verdicts and errors on every input, and leaves accepted input to `judge`. Panics with
/// the shortest input on which each parser is wrong.
pub fn with_oracle<T>(parsers: &[Parser<T>], judge: Judge<T>) {
    if parsers.is_empty() {
        return println!("this form was not chosen");
    }
    let queue = Mutex::new(parsers.iter());
    let next = || queue.lock().unwrap().next();
    let tallies = Mutex::new(Vec::new());
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(parser) = next() {
                    let tally = try_inputs(parser, judge);
                    tallies.lock().unwrap().push(tally);
                }
            });
        }
    });
    let tallies = tallies.into_inner().unwrap();
    let sum = |field: fn(&Tally) -> usize| tallies.iter().map(field).sum::<usize>();
    let (accepted, rejected, unlisted) =
        (sum(|t| t.accepted), sum(|t| t.rejected), sum(|t| t.unlisted));
    println!(
        "{} parsers: {accepted} inputs accepted, {rejected} rejected, {unlisted} with too many trees to list",
        parsers.len()
    );
    let failures: Vec<_> = tallies.into_iter().filter_map(|tally| tally.failure).collect();
    assert!(failures.is_empty(), "{} parsers are wrong\n\n{}", failures.len(), failures.join("\n"));
    assert!(rejected > 0 && accepted > unlisted, "too few inputs were compared in full");
}

#[derive(Default)]
struct Tally {
    accepted: usize,
    rejected: usize,
    unlisted: usize,
    failure: Option<String>,
}

fn try_inputs<T>(parser: &Parser<T>, judge: Judge<T>) -> Tally {
    let Parser { title, grammar, entry, .. } = parser;
    let oracle = Oracle::of_form(grammar, entry, parser.typed);
    let mut tally = Tally::default();
    for input in inputs::for_grammar(&oracle) {
        match compare(parser, &oracle, &input, judge) {
            Ok(true) => tally.accepted += 1,
            Ok(false) => tally.rejected += 1,
            Err(Problem::TooMany) => tally.unlisted += 1,
            Err(Problem::Differs(how)) => {
                tally.failure =
                    Some(format!("=== {title}\n{grammar}\n{entry}({input:?})\n{how}\n"));
                break;
            }
        }
    }
    tally
}

/// Whether the input was accepted.
fn compare<T>(
    parser: &Parser<T>,
    oracle: &Oracle,
    text: &str,
    judge: Judge<T>,
) -> Result<bool, Problem> {
    take_log();
    let Ok(outcome) = catch_unwind(AssertUnwindSafe(|| parser.run(text))) else {
        return Err(Problem::Differs("the parser panicked".to_owned()));
    };
    let verdict = oracle.verdict(text)?;
    same("error", verdict.as_ref().err(), outcome.as_ref().err())?;
    let (Ok(sentence), Ok((output, end))) = (verdict, outcome) else {
        return Ok(false);
    };
    same("end", oracle.reads_prefix.then(|| sentence.last_token_end()), end)?;
    judge(oracle, &sentence, output).map(|()| true)
}

fn same<T: PartialEq + Debug>(what: &str, expected: T, actual: T) -> Result<(), Problem> {
    if expected == actual {
        return Ok(());
    }
    Err(differs(what, &format!("{expected:?}"), &format!("{actual:?}")))
}

fn differs(what: &str, expected: &str, actual: &str) -> Problem {
    Problem::Differs(format!("expected {what}: {expected}\n  actual {what}: {actual}"))
}

fn displays(shapes: &[Shape], input: &Cutting) -> String {
    let lines: Vec<_> = shapes.iter().take(8).map(|shape| shape.display(&input.text)).collect();
    lines.join("\n    or ")
}

pub fn tree(oracle: &Oracle, input: &Cutting, actual: TreeCopy) -> Result<(), Problem> {
    same("display", &actual.shape.display(&input.text), &actual.display)?;
    let choices = oracle.choices(input)?;
    let shapes: Vec<_> = choices.iter().map(|tree| oracle.shape(tree, input)).collect();
    if shapes.contains(&actual.shape) {
        return Ok(());
    }
    match shapes.iter().find(|shape| shape.display(&input.text) == actual.display) {
        Some(but_for_spans) => same("nodes", but_for_spans, &actual.shape),
        None => Err(differs("tree", &displays(&shapes, input), &actual.display)),
    }
}

pub fn actions(oracle: &Oracle, input: &Cutting, Value(value): Value) -> Result<(), Problem> {
    let log = take_log();
    let choices = oracle.choices(input)?;
    let runs: Vec<_> = choices.iter().map(|tree| oracle.run(tree, input)).collect();
    if runs.iter().any(|run| run.value == value && run.allows(&log)) {
        return Ok(());
    }
    match runs.iter().find(|run| run.value == value) {
        Some(run) => Err(differs("actions", &run.log.join(" "), &log.join(" "))),
        None => Err(differs("value", &runs[0].value, &value)),
    }
}

pub fn forest(oracle: &Oracle, input: &Cutting, actual: ForestCopy) -> Result<(), Problem> {
    let trees = oracle.forest(input)?;
    same("count", Some(trees.len() as u128), actual.count)?;
    same("number of trees", trees.len().min(ForestCopy::MOST), actual.trees.len())?;
    // Derivations that differ only inside groups give equal trees, and each must come once.
    let mut unseen: Vec<_> = trees.iter().map(|tree| oracle.shape(tree, input)).collect();
    for shape in &actual.trees {
        let Some(index) = unseen.iter().position(|other| other == shape) else {
            return Err(differs("tree", &displays(&unseen, input), &shape.display(&input.text)));
        };
        unseen.swap_remove(index);
    }
    Ok(())
}

/// Checks the parsers of a file of cases against the results that it gives.
pub fn with_cases(parsers: &[Parser<TreeCopy>], file: &str) {
    let cases = cases::read(file);
    assert!(!cases.is_empty());
    for case in cases.iter().filter(|case| case.compile_error().is_none()) {
        let parser = parsers.iter().find(|parser| parser.title == case.title).expect(&case.title);
        for (text, result) in &case.results {
            let outcome = parser.run(text).map(|(tree, _)| tree.shape);
            assert!(
                is_as_written(&outcome, text, result),
                "{}: {text} => {result}, but the parser gives {:?}",
                case.title,
                outcome.map(|shape| shape.braces(text)),
            );
        }
    }
}
