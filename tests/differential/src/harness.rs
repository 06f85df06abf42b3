//! Runs a check on every input of every parser, and reports the shortest input on which each fails.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::thread;

use grammars::outcome::Rejection;
use oracle::{Cutting, Oracle, TooMany, Values};
use parsers::logging::take_log;
use parsers::parser::{Form, Parser, Tokens};

use crate::runaway::{self, Progress};

pub enum Problem {
    /// The oracle cannot list this input's cuttings or trees.
    TooMany,
    Differs(String),
}

impl From<TooMany> for Problem {
    fn from(_: TooMany) -> Self {
        Problem::TooMany
    }
}

pub fn same<T: PartialEq + Debug>(what: &str, expected: T, actual: T) -> Result<(), Problem> {
    if expected == actual {
        return Ok(());
    }
    Err(differs(what, &format!("{expected:?}"), &format!("{actual:?}")))
}

pub fn differs(what: &str, expected: &str, actual: &str) -> Problem {
    Problem::Differs(format!("expected {what}: {expected}\n  actual {what}: {actual}"))
}

pub fn holds(promise: &str, is_kept: bool) -> Result<(), Problem> {
    if is_kept { Ok(()) } else { Err(Problem::Differs(format!("expected that {promise}"))) }
}

/// Adds a line to the report of a failure.
pub fn noting<T>(result: Result<T, Problem>, note: impl FnOnce() -> String) -> Result<T, Problem> {
    result.map_err(|problem| match problem {
        Problem::Differs(how) => Problem::Differs(format!("{how}\n{}", note())),
        Problem::TooMany => Problem::TooMany,
    })
}

/// One parser on one input.
pub struct Trial<'a> {
    pub parser: &'a Parser,
    /// That of the parser's form.
    pub oracle: &'a Oracle,
    pub text: &'a str,
    pub tokens: &'a Tokens,
    pub verdict: &'a Result<Cutting, Rejection>,
    /// The sentences among all the inputs.
    pub sentences: &'a [&'a Cutting],
    pub values: &'a Values<'a>,
}

pub type Inputs = fn(&Oracle) -> Vec<String>;
pub type Check = fn(&Trial) -> Result<(), Problem>;

#[derive(Default)]
struct Tally {
    accepted: usize,
    rejected: usize,
    unlisted: usize,
    /// The length of the input, and the report.
    failures: Vec<(usize, String)>,
}

pub fn run(parsers: impl IntoIterator<Item = &'static Parser>, inputs: Inputs, check: Check) {
    let mut parsers: Vec<_> = parsers.into_iter().collect();
    if parsers.is_empty() {
        return println!("no such parsers were chosen");
    }
    parsers.sort_by_key(|parser| (parser.title, parser.entry));
    let tally = Mutex::new(Tally::default());
    let queue = Mutex::new(parsers.chunk_by(|a, b| (a.title, a.entry) == (b.title, b.entry)));
    let work = || {
        for builds in std::iter::from_fn(|| queue.lock().unwrap().next()) {
            let (title, builds) = (builds[0].title, builds.to_vec());
            let work = move |progress| try_builds(&builds, inputs, check, &progress);
            let more = runaway::watch(title, work)
                .unwrap_or_else(|report| Tally { failures: vec![(0, report)], ..Tally::default() });
            let mut tally = tally.lock().unwrap();
            tally.accepted += more.accepted;
            tally.rejected += more.rejected;
            tally.unlisted += more.unlisted;
            tally.failures.extend(more.failures);
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work);
        }
    });

    let Tally { accepted, rejected, unlisted, mut failures } = tally.into_inner().unwrap();
    println!(
        "{} parsers: {accepted} inputs accepted, {rejected} rejected, {unlisted} with too many trees to list",
        parsers.len()
    );
    failures.sort_by_key(|(length, report)| 20 * length + report.len());
    let failures: Vec<_> = failures.into_iter().map(|(_, report)| report).collect();
    assert!(failures.is_empty(), "{} grammars differ\n\n{}", failures.len(), failures.join("\n"));
    assert!(rejected > 0 && accepted >= unlisted, "too few inputs were compared in full");
}

/// `builds` are the parsers of one entry of one grammar. They share the oracle's verdicts.
fn try_builds(builds: &[&Parser], inputs: Inputs, check: Check, progress: &Progress) -> Tally {
    let Parser { title, grammar, entry, .. } = builds[0];
    progress.begin(format!("=== {title}\n{grammar}\nthe oracle, for {entry}"));
    let [untyped, typed] = [false, true].map(|typed| Oracle::of_form(grammar, entry, typed));
    let texts = inputs(&untyped);
    let verdicts: Vec<_> = texts.iter().map(|text| untyped.verdict(text)).collect();
    let sentences: Vec<_> = verdicts.iter().flatten().flatten().collect();
    let values = &Values::new(&typed);
    let mut tally = Tally::default();
    for (text, verdict) in texts.iter().zip(&verdicts) {
        let has_own_lexer = untyped.written.has_own_lexer;
        let tokens = &if has_own_lexer { untyped.lexer.tokens(text) } else { Vec::new() };
        let mut failures = Vec::new();
        let head = |Parser { grammar, form, .. }: &Parser| {
            format!("=== {title}\n{grammar}\n{entry}({text:?}) as {form:?}")
        };
        for parser in builds {
            progress.begin(head(parser));
            let oracle = if parser.form == Form::Typed { &typed } else { &untyped };
            let result = verdict.as_ref().map_err(|_| Problem::TooMany).and_then(|verdict| {
                let sentences = &sentences;
                catching(check, &Trial { parser, oracle, text, tokens, verdict, sentences, values })
            });
            match result {
                Ok(()) if matches!(verdict, Ok(Ok(_))) => tally.accepted += 1,
                Ok(()) => tally.rejected += 1,
                Err(Problem::TooMany) => tally.unlisted += 1,
                Err(Problem::Differs(how)) => failures.push((parser, how)),
            }
        }
        if let Some((parser, how)) = failures.iter().min_by_key(|(it, _)| it.grammar.len()) {
            let forms: Vec<_> = failures.iter().map(|(parser, _)| parser.form).collect();
            let (head, all) = (head(parser), builds.len());
            let report = format!("{head}; wrong are {forms:?}, of {all} builds\n{how}\n");
            tally.failures.push((text.len(), report));
            break;
        }
    }
    tally
}

fn catching(check: Check, trial: &Trial) -> Result<(), Problem> {
    take_log();
    catch_unwind(AssertUnwindSafe(|| check(trial))).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
        Err(Problem::Differs(format!("a panic: {message}")))
    })
}
