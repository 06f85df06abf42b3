//! Runs a check on every input of every parser, and reports the shortest input on which each fails.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::thread;

use oracle::{Oracle, TooMany};

use crate::logging::take_log;
use crate::parsers::Parser;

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

#[derive(Default)]
struct Tally {
    accepted: usize,
    rejected: usize,
    unlisted: usize,
    /// The length of the input, and the report.
    failures: Vec<(usize, String)>,
}

/// `check` says whether the input is a sentence.
pub fn run<'p, T: 'p>(
    parsers: impl IntoIterator<Item = &'p Parser<T>>,
    inputs: fn(&Oracle) -> Vec<String>,
    check: impl Fn(&Parser<T>, &Oracle, &str) -> Result<bool, Problem> + Sync,
) {
    let parsers: Vec<_> = parsers.into_iter().collect();
    if parsers.is_empty() {
        return println!("no such parsers were chosen");
    }
    let tally = Mutex::new(Tally::default());
    let try_inputs = |parser: &Parser<T>| {
        let Parser { title, grammar, entry, .. } = parser;
        let oracle = Oracle::of_form(grammar, entry, parser.typed);
        for text in inputs(&oracle) {
            take_log();
            let result = catch_unwind(AssertUnwindSafe(|| check(parser, &oracle, &text)));
            let mut tally = tally.lock().unwrap();
            match result.unwrap_or_else(|_| Err(Problem::Differs("a panic".to_owned()))) {
                Ok(true) => tally.accepted += 1,
                Ok(false) => tally.rejected += 1,
                Err(Problem::TooMany) => tally.unlisted += 1,
                Err(Problem::Differs(how)) => {
                    let report = format!("=== {title}\n{grammar}\n{entry}({text:?})\n{how}\n");
                    return tally.failures.push((text.len(), report));
                }
            }
        }
    };
    let queue = Mutex::new(parsers.iter().copied());
    let next = || queue.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| std::iter::from_fn(next).for_each(try_inputs));
        }
    });

    let Tally { accepted, rejected, unlisted, mut failures } = tally.into_inner().unwrap();
    println!(
        "{} parsers: {accepted} inputs accepted, {rejected} rejected, {unlisted} with too many trees to list",
        parsers.len()
    );
    failures.sort_by_key(|(length, report)| 20 * length + report.len());
    let failures: Vec<_> = failures.into_iter().map(|(_, report)| report).collect();
    assert!(failures.is_empty(), "{} parsers are wrong\n\n{}", failures.len(), failures.join("\n"));
    assert!(rejected > 0 && accepted > unlisted, "too few inputs were compared in full");
}
