//! The state of a running parser, as generated code sees it.
//!
//! A [`Parser`] is a position in an [`Input`]. Generated code moves it on, and stops at the first wrong
//! token without asking why. [`Parser::finish`] then has the engine find the error.
//!
//! | File | Job |
//! |---|---|
//! | `text`, `tokens` | the inputs: by the grammar's lexer, and by the user's |
//! | `prefix` | ends an input early |
//! | `bytes`, `moves`, `pending`, `values`, `outlined` | helpers for generated code |
//! | `waypoints` | lets the search for an error start near it |
//! | `depth` | says when the native stack is too short |
//! | `driver`, `builders` | the table-driven parser, which then goes on |

mod builders;
mod bytes;
mod depth;
mod driver;
mod moves;
mod outlined;
mod pending;
mod prefix;
mod text;
mod tokens;
mod values;
mod waypoints;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

pub use self::builders::{Matched, Outputs, Slot};
pub(crate) use self::builders::{Nodes, ReduceFn, Values};
pub use self::bytes::{
    ByteClass, byte, indentation_end, pass_wide, run_end, short_run_end, slice, space_run_end,
};
use self::depth::Depth;
pub use self::depth::{NATIVE_BYTES, StackLimit, unoptimised_frames};
pub(crate) use self::driver::Builder;
pub use self::moves::Moves;
pub use self::outlined::{call, check, kind, leaf, mark, node, pass, resume, take};
pub use self::pending::Pending;
use self::prefix::OpenPrefix;
pub(crate) use self::prefix::Prefixed;
pub use self::prefix::find_prefix;
pub use self::text::Text;
pub use self::tokens::{IntoToken, TokenKinds, Tokens, external, lexed};
pub use self::values::{Discarded, Lent, Whole, list, never, pushed, reversed};
pub(crate) use self::waypoints::Waypoint;
use self::waypoints::Waypoints;
use crate::__private::ActionError;
use crate::engine::{CallStack, Fallback, Halt, Reading, Scans, Source, Tables, diagnose};
use crate::error::Cause;
#[cfg(feature = "profile")]
use crate::profile::{self, Choices, Cost, Counted};
use crate::tables::{Outcome, StateIndex, TestIndex};
use crate::tree::{Labels, Skips, TreeBuilder};
use crate::{Error, Tree};

/// The parse has failed. The hot path records nothing else about a syntax error.
pub struct Stop;

/// Tokens that a parser moves through.
pub trait Input<'input>: Source {
    /// The token of the user's lexer, or `()`.
    type Token;

    /// Whether recovery has changed the tokens. The lookahead automata hold only for what a lexer can give.
    const IS_REPAIRED: bool = false;

    /// Whether tokens are cut without the parser's help, so that `Source::only_token` finds most.
    fn has_plain_tokens(&self) -> bool {
        false
    }

    fn text(&self) -> &'input str;

    /// The position of the first token.
    fn first(&mut self) -> usize;

    /// The byte at which the token at `at` starts.
    fn offset(&mut self, at: usize) -> usize;

    /// The bytes of a match that began at the offset `start`, and whose last token ended at `end`.
    #[inline]
    fn span(&self, start: usize, end: usize) -> Range<usize> {
        start..end.max(start)
    }

    fn is_end(&mut self, at: usize) -> bool;

    /// The text of a tree: all of it, or a prefix.
    fn matched_text(&self) -> &'input str {
        self.text()
    }

    /// Gives up the user's token for `reading`. The table-driven parser takes each token, in order.
    fn take(&mut self, reading: &Reading) -> Option<Self::Token>;

    /// What a tree needs to know of the skipped text. Ask once, when the input has been read.
    fn skips(&mut self) -> Skips;
}

pub struct Parser<I> {
    pub input: I,
    /// The position of the next token.
    pub at: usize,
    /// The byte at which the last token ended. It is kept only if the grammar needs spans.
    pub end: usize,
    pub tree: TreeBuilder,
    /// It holds only calls that can lead to the fallback.
    pub context: CallStack,
    tables: &'static Tables,
    depth: Depth,
    waypoints: Waypoints,
    open_prefix: Option<OpenPrefix<I>>,
    #[cfg(feature = "profile")]
    choices: Choices,
    scans: Scans,
    fallback: Option<Box<Fallback>>,
    /// Why the parse stopped, if not for a syntax error.
    failure: Option<(Cause, Range<usize>)>,
}

impl<'input, I: Input<'input>> Parser<I> {
    #[inline]
    pub fn new(mut input: I, tables: &'static Tables, stack_limit: impl Into<StackLimit>) -> Self {
        Self {
            at: input.first(),
            input,
            end: 0,
            tree: TreeBuilder::default(),
            context: CallStack::default(),
            tables,
            depth: Depth::new(stack_limit.into()),
            #[cfg(feature = "profile")]
            choices: &[],
            scans: Scans::default(),
            waypoints: Waypoints::default(),
            open_prefix: None,
            fallback: None,
            failure: None,
        }
    }

    /// Begins a guarded call, if the native stack has room for `frames` more bytes.
    #[inline(always)]
    pub fn enter(&mut self, frames: usize) -> bool {
        self.depth.enter(frames)
    }

    /// Ends the call that [`Self::enter`] allowed.
    #[inline(always)]
    pub fn leave(&mut self) {
        self.depth.leave();
    }

    /// The byte at which the next token starts.
    #[inline]
    pub fn start(&mut self) -> usize {
        self.input.offset(self.at)
    }

    /// The bytes matched since `start`.
    #[inline]
    pub fn span(&mut self, start: usize) -> Range<usize> {
        self.input.span(start, self.end)
    }

    #[inline]
    pub fn slice(&mut self, start: usize) -> &'input str {
        self.input.text().get(self.input.span(start, self.end)).unwrap_or("")
    }

    #[inline]
    pub fn node(&mut self, rule: u16, mark: usize) {
        let next = self.start();
        self.tree.node(rule, mark, self.end, next);
    }

    #[cold]
    #[inline(never)]
    fn fail_action(&mut self, error: ActionError, start: usize) -> Stop {
        self.failure = Some((Cause::Action(error), self.span(start)));
        Stop
    }

    #[cold]
    #[inline(never)]
    fn fail_here(&mut self, cause: Cause) -> Stop {
        self.failure = Some((cause, self.next_span()));
        Stop
    }

    /// Why the parse has stopped, if not for a syntax error. It may then go on.
    pub(crate) fn take_failure(&mut self) -> Option<(Cause, Range<usize>)> {
        self.failure.take()
    }

    fn next_span(&mut self) -> Range<usize> {
        let at = self.input.gap_end(self.at);
        let found = self.input.found(at);
        found.start..found.end
    }

    /// Stops the parse unless a test on what comes next holds.
    #[inline]
    pub fn test(&mut self, test: u32) -> Result<(), Stop> {
        if self.input.holds(TestIndex(test), self.at) { Ok(()) } else { Err(Stop) }
    }

    /// Which of `state`'s edges to take, by its lookahead automaton or else by the fallback.
    #[inline(never)]
    pub fn choose(&mut self, state: u32) -> Result<usize, Stop> {
        #[cfg(feature = "profile")]
        profile::add_cost(self.choices, state, Cost { times: 1, ..Cost::default() });
        if let Some(edge) = self.fallback.as_mut().and_then(|it| it.recall(state, self.at)) {
            return Ok(edge);
        }
        let outcome = match self.tables.automaton(StateIndex(state)).filter(|_| !I::IS_REPAIRED) {
            Some(first) => {
                let input = &mut self.input;
                #[cfg(feature = "profile")]
                let input = &mut Counted::new(input, self.choices, state, false);
                self.scans.run(self.tables, input, first, self.at).ok_or(Stop)?
            }
            None => Outcome::Fallback,
        };
        match outcome {
            Outcome::Edge(edge) => Ok(edge),
            Outcome::Probe(_) | Outcome::Fallback => self.fall_back(state),
        }
    }

    #[inline(never)]
    fn fall_back(&mut self, state: u32) -> Result<usize, Stop> {
        let fallback =
            self.fallback.get_or_insert_with(|| Self::new_fallback(self.tables, &mut self.input));
        let edge = {
            let input = &mut self.input;
            #[cfg(feature = "profile")]
            let input = &mut Counted::new(input, self.choices, state, true);
            fallback.choose(&mut self.context, input, state, self.at)
        };
        self.decided(edge)
    }

    fn new_fallback(tables: &'static Tables, input: &mut I) -> Box<Fallback> {
        Box::new(Fallback::new(tables, input.first(), I::IS_REPAIRED))
    }

    /// The reading of `token` to take in `state`. Only a loose raw terminal can have several.
    fn pick_among(
        &mut self,
        readings: &[Reading],
        token: u16,
        state: u32,
    ) -> Result<Reading, Stop> {
        let mut own = readings.iter().filter(|reading| reading.token == token);
        let best = *own.next().ok_or(Stop)?;
        if own.clone().all(|other| other.next == best.next) {
            return Ok(best);
        }
        let fallback =
            self.fallback.get_or_insert_with(|| Self::new_fallback(self.tables, &mut self.input));
        #[cfg(feature = "profile")]
        profile::add_cost(self.choices, state, Cost { times: 1, ..Cost::default() });
        let next = {
            let input = &mut self.input;
            #[cfg(feature = "profile")]
            let input = &mut Counted::new(input, self.choices, state, true);
            fallback.choose_reading(&mut self.context, input, state, self.at)
        };
        let next = self.decided(next)?;
        Ok(own.find(|reading| reading.next == next && next != best.next).copied().unwrap_or(best))
    }

    fn decided(&mut self, decision: Result<usize, Halt>) -> Result<usize, Stop> {
        match decision {
            Ok(decision) => Ok(decision),
            Err(Halt::Rejected) => Err(Stop),
            Err(Halt::TooComplex) => Err(self.fail_here(Cause::TooComplex)),
        }
    }

    /// Turns the result of the entry point `function` into the caller's.
    #[inline]
    pub fn finish<T>(&mut self, function: u32, result: Result<T, Stop>) -> Result<T, Error> {
        match result {
            Ok(value) if self.input.is_end(self.at) => Ok(value),
            _ => Err(self.error(function)),
        }
    }

    /// Whether [`Self::finish`] would look for a syntax error.
    #[inline]
    pub(crate) fn has_syntax_error<T>(&mut self, result: &Result<T, Stop>) -> bool {
        self.failure.is_none() && (result.is_err() || !self.input.is_end(self.at))
    }

    pub fn finish_tree<R>(
        mut self,
        function: u32,
        result: Result<(), Stop>,
        labels: &'static Labels<R>,
    ) -> Result<Tree<'input, R>, Error> {
        let text = self.input.text();
        let result =
            if self.tree.fits(text) { result } else { Err(self.fail_here(Cause::TooComplex)) };
        self.finish(function, result)?;
        Ok(self.tree.finish(self.input.matched_text(), labels, self.input.skips()))
    }

    /// The engine reads the input again to find where a syntax error is, and what could come there.
    #[cold]
    #[inline(never)]
    fn error(&mut self, function: u32) -> Error {
        let text = self.input.text();
        (self.fallback, self.tree) = (None, TreeBuilder::default());
        if let Some((cause, span)) = self.failure.take() {
            return Error::new(cause, text, span, Vec::new());
        }
        let start = (function, self.input.first());
        let reached = if self.input.has_plain_tokens() { self.at } else { start.1 };
        // The two disagree only if a token's callback is not pure.
        let diagnosis =
            diagnose(self.tables, &mut self.input, text, start, (self.waypoints.trusted, reached));
        diagnosis.unwrap_or_else(|| {
            Error::new(Cause::UnexpectedToken, text, self.next_span(), Vec::new())
        })
    }

    /// Has this parse counted, by these names for its choices.
    #[cfg(feature = "profile")]
    pub fn profile(&mut self, choices: Choices) {
        self.choices = choices;
        profile::add_input(self.input.text().len());
    }

    #[cfg(feature = "trace")]
    pub fn trace(&mut self, event: &str) {
        let span = self.next_span();
        let next = self.input.text().get(span.clone()).unwrap_or("");
        std::eprintln!("[leftward] byte {}, before {next:?}: {event}", span.start);
    }
}

/// An unoptimised build reuses the instances of generic functions that its dependencies hold. These
/// are the large ones, which each edit to a grammar would otherwise compile again.
#[cfg(debug_assertions)]
pub fn shared_instances() -> [*const (); 4] {
    [
        Parser::<Text>::drive as *const (),
        Parser::<Text>::error as *const (),
        Parser::<Text>::choose as *const (),
        core::mem::drop::<Parser<Text>> as *const (),
    ]
}
