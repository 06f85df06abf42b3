//! Compares what generated parsers give with what the oracle says.

use grammars::cases;
use grammars::outcome::{Part, Rejection, Shape, is_as_written};
use grammars::written::Grammar;
use oracle::{Cutting, Oracle, inputs};
use parsers::copies::{ForestCopy, TreeCopy};
use parsers::logging::{Log, take_log};
use parsers::parser::{Form, Output, Parser, rejection, with_native_levels};
use parsers::random::{CASES, PARSERS};

use crate::harness::{self, Problem, Trial, differs, holds, noting, same};

#[test]
fn results_and_errors_are_the_oracles() {
    with_oracle(PARSERS);
}

#[test]
fn regression_cases_give_their_results() {
    if PARSERS.iter().any(|parser| parser.form == Form::Tree) {
        with_cases(PARSERS, CASES);
    }
}

pub fn with_oracle(parsers: &'static [Parser]) {
    harness::run(parsers, inputs::for_grammar, check);
}

fn check(trial: &Trial) -> Result<(), Problem> {
    let &Trial { parser, oracle, text, tokens, .. } = trial;
    // How many actions run on input that is rejected is left open.
    let run = || {
        let (outcome, log) = ((parser.parse)(text, tokens), take_log());
        outcome.map(|parsed| (parsed, log))
    };
    let outcome = run();
    // Errors cost the most, and the parser on the heap has the least part in them.
    let levels = text.bytes().map(u32::from).sum::<u32>() % if outcome.is_ok() { 3 } else { 12 };
    if parser.form != Form::Forest && levels < 3 {
        let on_heap = same("outcome", &outcome, &with_native_levels(levels, run));
        noting(on_heap, || format!("when the heap takes over after {levels} levels"))?;
    }
    match (trial.verdict, outcome) {
        (Ok(sentence), Ok(((output, end), log))) => {
            same("end", oracle.reads_prefix.then(|| sentence.last_token_end()), end)?;
            match output {
                Output::Tree(copy) => tree(oracle, sentence, &copy),
                Output::Value(value) => actions(oracle, sentence, &value, &log),
                Output::Forest(copy) => forest(oracle, sentence, &copy),
            }
        }
        (Err(expected), Err(actual)) => {
            error(trial, expected, &rejection(&actual))?;
            incompleteness(trial, actual.is_incomplete())
        }
        (verdict, outcome) => {
            same("error", verdict.as_ref().err(), outcome.err().map(|it| rejection(&it)).as_ref())
        }
    }
}

fn error(trial: &Trial, expected: &Rejection, actual: &Rejection) -> Result<(), Problem> {
    if expected == actual {
        return Ok(());
    }
    match trial.oracle.objection(trial.text, actual, trial.sentences)? {
        Some(objection) => noting(same("error", expected, actual), || objection),
        None => Ok(()),
    }
}

fn incompleteness(trial: &Trial, is_incomplete: bool) -> Result<(), Problem> {
    let &Trial { oracle, text, .. } = trial;
    if is_incomplete {
        return holds(
            "input is incomplete only if it could go on",
            oracle.may_be_incomplete(text)?,
        );
    }
    // More text can also change what a test, a callback or a layout has made of the text so far. And
    // nothing is known of the tokens that a lexer of the user's may have begun.
    let Grammar { patterns, layout, has_own_lexer, .. } = &oracle.written;
    let has_callbacks = patterns.iter().any(|pattern| pattern.callback.is_some());
    let is_settled =
        oracle.is_context_free() && !has_callbacks && layout.is_none() && !has_own_lexer;
    match trial.sentences.iter().find(|it| is_settled && it.text.starts_with(text)) {
        Some(sentence) => holds(&format!("the start of {:?} is incomplete", sentence.text), false),
        None => Ok(()),
    }
}

fn displays(shapes: &[Shape], input: &Cutting) -> String {
    let lines: Vec<_> = shapes.iter().take(8).map(|shape| shape.display(&input.text)).collect();
    lines.join("\n    or ")
}

fn tree(oracle: &Oracle, input: &Cutting, actual: &TreeCopy) -> Result<(), Problem> {
    if !oracle.reads_prefix {
        same("leaves and skipped pieces", &*input.text, &actual.pieces(&input.text))?;
    }
    let shape = actual.root.shape();
    if let Some(display) = &actual.display {
        same("display", &shape.display(&input.text), display)?;
    }
    let choices = oracle.choices(input)?;
    let shapes: Vec<_> = choices.iter().map(|tree| oracle.shape(tree, input)).collect();
    if shapes.iter().any(|expected| expected.fits(&shape)) {
        return Ok(());
    }
    let display = shape.display(&input.text);
    match shapes.iter().find(|other| other.display(&input.text) == display) {
        Some(but_for_spans) => same("nodes", but_for_spans, &shape),
        None => Err(differs("tree", &displays(&shapes, input), &display)),
    }
}

fn actions(oracle: &Oracle, input: &Cutting, value: &[Part], log: &Log) -> Result<(), Problem> {
    let choices = oracle.choices(input)?;
    let runs: Vec<_> = choices.iter().map(|tree| oracle.run(tree, input)).collect();
    if runs.iter().any(|run| run.value == value && run.allows(log)) {
        return Ok(());
    }
    match runs.iter().find(|run| run.value == value) {
        Some(run) => Err(differs("actions", &format!("{:?}", run.log), &format!("{log:?}"))),
        None => same("value", &runs[0].value[..], value),
    }
}

fn forest(oracle: &Oracle, input: &Cutting, actual: &ForestCopy) -> Result<(), Problem> {
    let trees = oracle.forest(input)?;
    same("count", Some(trees.len() as u128), actual.count)?;
    same("number of trees", trees.len().min(ForestCopy::MOST), actual.trees.len())?;
    // Derivations that differ only inside groups give equal trees, and each must come once.
    let mut unseen: Vec<_> = trees.iter().map(|tree| oracle.shape(tree, input)).collect();
    for shape in &actual.trees {
        let Some(index) = unseen.iter().position(|expected| expected.fits(shape)) else {
            return Err(differs("tree", &displays(&unseen, input), &shape.display(&input.text)));
        };
        unseen.swap_remove(index);
    }
    Ok(())
}

/// Checks the parsers of a file of cases against the results that it gives.
pub fn with_cases(parsers: &[Parser], file: &str) {
    for case in cases::read(file).iter().filter(|case| case.compile_error().is_none()) {
        let is_it = |parser: &&Parser| parser.title == case.title && parser.form == Form::Tree;
        let parser = parsers.iter().find(is_it).expect(&case.title);
        let lexer = Oracle::new(parser.grammar, parser.entry).lexer;
        for (text, result) in &case.results {
            let outcome = parser.run(text, &lexer.tokens(text)).map(|(tree, _)| shape_of(tree));
            assert!(
                is_as_written(&outcome, text, result),
                "{}: {text} => {result}, but the parser gives {:?}",
                case.title,
                outcome.map(|shape| shape.braces(text)),
            );
        }
    }
}

/// Panics on an output that is no tree.
pub fn shape_of(output: Output) -> Shape {
    let Output::Tree(tree) = output else { panic!("{output:?} is no tree") };
    tree.root.shape()
}
