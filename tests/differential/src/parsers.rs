//! Generated parsers, behind types that do not depend on the grammar.

use std::cell::Cell;

use leftward::__private::StackLimit;
use leftward::{Error, ErrorKind};
use oracle::outcome::Rejection;

/// A value, and where a `#[prefix]` rule ended.
pub type Parsed<T> = (T, Option<usize>);

/// The value and the errors of a function of the module `recover`.
pub type Recovered<T> = (Option<T>, Vec<Error>);

/// One `pub` rule of a generated module.
pub struct Parser<T> {
    pub title: &'static str,
    /// The body of the module, without types and actions.
    pub grammar: &'static str,
    pub entry: &'static str,
    /// The module was written with types, bindings and actions.
    pub typed: bool,
    pub rewritten: &'static str,
    pub parse: fn(&str) -> Result<Parsed<T>, Error>,
    pub recover: Option<fn(&str) -> Recovered<T>>,
}

impl<T> Parser<T> {
    pub fn run(&self, text: &str) -> Result<Parsed<T>, Rejection> {
        (self.parse)(text).map_err(|error| rejection(&error))
    }
}

/// Panics on an error that is not one of syntax.
pub fn rejection(error: &Error) -> Rejection {
    assert_eq!(error.kind(), ErrorKind::Syntax, "{error}");
    Rejection { at: error.span().start, expected: error.expected().map(str::to_owned).collect() }
}

pub fn whole<T>(result: Result<impl Into<T>, Error>) -> Result<Parsed<T>, Error> {
    Ok((result?.into(), None))
}

pub fn prefix<T>(result: Result<(impl Into<T>, usize), Error>) -> Result<Parsed<T>, Error> {
    result.map(|(value, end)| (value.into(), Some(end)))
}

pub fn recovered<T>(result: leftward::Recovered<impl Into<T>>) -> Recovered<T> {
    (result.value.map(Into::into), result.errors)
}

const USUAL_LEVELS: u32 = 128;

thread_local! {
    static NATIVE_LEVELS: Cell<u32> = const { Cell::new(USUAL_LEVELS) };
}

/// The `#[stack_limit]` of each module.
pub fn stack_limit() -> StackLimit {
    StackLimit { bytes: 1 << 20, native_levels: NATIVE_LEVELS.get() }
}

/// Runs `parse` so that the parser on the heap takes over after this many levels of nesting.
pub fn with_native_levels<T>(levels: u32, parse: impl FnOnce() -> T) -> T {
    NATIVE_LEVELS.set(levels);
    let result = parse();
    NATIVE_LEVELS.set(USUAL_LEVELS);
    result
}
