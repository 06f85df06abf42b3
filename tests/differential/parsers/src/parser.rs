//! Generated parsers, behind types that do not depend on the grammar.

use std::cell::Cell;
use std::ops::Range;

use grammars::outcome::{Part, Rejection, Token};
use leftward::__private::StackLimit;
use leftward::{Error, ErrorKind};

use crate::copies::{ForestCopy, TreeCopy};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Tree,
    /// With types, bindings and actions.
    Typed,
    Forest,
}

#[derive(Debug, PartialEq)]
pub enum Output {
    Tree(TreeCopy),
    Value(Vec<Part>),
    Forest(ForestCopy),
}

/// An output, and where a `#[prefix]` rule ended.
pub type Parsed = (Output, Option<usize>);

/// The value and the errors of a function of the module `recover`.
pub type Recovered = (Option<Parsed>, Vec<Error>);

/// What a lexer of the user's gives. A parser with the built-in lexer does not look at it.
pub type Tokens = [(Result<Token, ()>, Range<usize>)];

/// One `pub` rule of a generated module.
pub struct Parser {
    pub title: &'static str,
    /// The body of the module with its attributes, and without types and actions.
    pub grammar: &'static str,
    pub entry: &'static str,
    pub form: Form,
    /// The planner and the engine have their shipped limits.
    pub has_budgets: bool,
    pub rewritten: &'static str,
    pub parse: fn(&str, &Tokens) -> Result<Parsed, Error>,
    pub recover: Option<fn(&str, &Tokens) -> Recovered>,
}

impl Parser {
    pub fn run(&self, text: &str, tokens: &Tokens) -> Result<Parsed, Rejection> {
        (self.parse)(text, tokens).map_err(|error| rejection(&error))
    }
}

/// Panics on an error that is not one of syntax.
pub fn rejection(error: &Error) -> Rejection {
    assert_eq!(error.kind(), ErrorKind::Syntax, "{error}");
    Rejection { at: error.span().start, expected: error.expected().map(str::to_owned).collect() }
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
