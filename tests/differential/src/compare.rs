//! Compares what generated parsers give with what the oracle says.

use std::fmt::Debug;

use oracle::grammar::cases;
use oracle::outcome::{Rejection, Shape, is_as_written};
use oracle::{Cutting, Oracle, inputs};

use crate::copies::{ForestCopy, TreeCopy};
use crate::harness::{self, Problem, differs, noting, same};
use crate::logging::{Value, take_log};
use crate::parsers::{Parser, with_native_levels};

/// Judges what a parser gave for a sentence, with the actions that it logged.
type Judge<T> = fn(&Oracle, &Cutting, T, &[String]) -> Result<(), Problem>;

/// Compares verdicts and errors on every input, and leaves accepted input to `judge`. The parser on
/// the heap must then do the same, wherever it takes over.
pub fn with_oracle<T: PartialEq + Debug>(parsers: &[Parser<T>], judge: Judge<T>) {
    harness::run(parsers, inputs::for_grammar, |parser, oracle, text| {
        // How many actions run on input that is rejected is left open.
        let run = || {
            let (outcome, log) = (parser.run(text), take_log());
            outcome.map(|parsed| (parsed, log))
        };
        let outcome = run();
        let some_level = text.len() as u32 % 3;
        for levels in if outcome.is_ok() { 0..3 } else { some_level..some_level + 1 } {
            let on_heap = same("outcome", &outcome, &with_native_levels(levels, run));
            noting(on_heap, || format!("when the heap takes over after {levels} levels"))?;
        }
        let verdict = oracle.verdict(text)?;
        match (&verdict, &outcome) {
            (Err(exact), Err(actual)) if is_allowed(oracle, text, exact, actual)? => {}
            _ => same("error", verdict.as_ref().err(), outcome.as_ref().err())?,
        }
        let (Ok(sentence), Ok(((output, end), log))) = (verdict, outcome) else {
            return Ok(false);
        };
        same("end", oracle.reads_prefix.then(|| sentence.last_token_end()), end)?;
        judge(oracle, &sentence, output, &log).map(|()| true)
    });
}

/// The two ways in which tests leave an error some room. Where they let nothing come after skipped
/// text, it may stand before that. And it may list a raw token that no one test rules out.
fn is_allowed(
    oracle: &Oracle,
    text: &str,
    exact: &Rejection,
    actual: &Rejection,
) -> Result<bool, Problem> {
    if exact == actual || oracle.grammar.tests.is_empty() {
        return Ok(exact == actual);
    }
    if exact.at != actual.at {
        let rest = |error: &Rejection| oracle.lexer.skip(&text[error.at..]);
        return Ok(exact.expected.is_empty()
            && actual.at < exact.at
            && rest(exact) == rest(actual));
    }
    let within = |few: &Rejection, many: &Rejection| {
        few.expected.iter().all(|name| many.expected.contains(name))
    };
    let lenient = oracle.lenient_verdict(text)?.err();
    Ok(oracle.grammar.has_raw_rules()
        && within(exact, actual)
        && lenient.is_some_and(|lenient| within(actual, &lenient)))
}

fn displays(shapes: &[Shape], input: &Cutting) -> String {
    let lines: Vec<_> = shapes.iter().take(8).map(|shape| shape.display(&input.text)).collect();
    lines.join("\n    or ")
}

pub fn tree(
    oracle: &Oracle,
    input: &Cutting,
    actual: TreeCopy,
    _: &[String],
) -> Result<(), Problem> {
    if !oracle.reads_prefix {
        same("leaves and skipped pieces", &*input.text, &actual.pieces(&input.text))?;
    }
    let shape = actual.root.shape();
    same("display", &shape.display(&input.text), &actual.display)?;
    let choices = oracle.choices(input)?;
    let shapes: Vec<_> = choices.iter().map(|tree| oracle.shape(tree, input)).collect();
    if shapes.contains(&shape) {
        return Ok(());
    }
    match shapes.iter().find(|other| other.display(&input.text) == actual.display) {
        Some(but_for_spans) => same("nodes", but_for_spans, &shape),
        None => Err(differs("tree", &displays(&shapes, input), &actual.display)),
    }
}

pub fn actions(
    oracle: &Oracle,
    input: &Cutting,
    Value(value): Value,
    log: &[String],
) -> Result<(), Problem> {
    let choices = oracle.choices(input)?;
    let runs: Vec<_> = choices.iter().map(|tree| oracle.run(tree, input)).collect();
    if runs.iter().any(|run| run.value == value && run.allows(log)) {
        return Ok(());
    }
    match runs.iter().find(|run| run.value == value) {
        Some(run) => Err(differs("actions", &run.log.join(" "), &log.join(" "))),
        None => Err(differs("value", &runs[0].value, &value)),
    }
}

pub fn forest(
    oracle: &Oracle,
    input: &Cutting,
    actual: ForestCopy,
    _: &[String],
) -> Result<(), Problem> {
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
            let outcome = parser.run(text).map(|(tree, _)| tree.root.shape());
            assert!(
                is_as_written(&outcome, text, result),
                "{}: {text} => {result}, but the parser gives {:?}",
                case.title,
                outcome.map(|shape| shape.braces(text)),
            );
        }
    }
}
