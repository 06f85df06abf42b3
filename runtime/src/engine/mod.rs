//! The general engine: a recogniser for any grammar, with no actions and no recursion.
//!
//! It has three jobs: the choices that lookahead cannot settle, the place and the expected tokens
//! of a syntax error, and forests.

mod chart;
mod column;
mod context;
mod fallback;
mod index;
mod prefer;

use alloc::vec::Vec;

pub(crate) use self::chart::{Chart, FrameKind, ItemId, Link, NONE};
pub use self::context::Context;
pub(crate) use self::fallback::Fallback;
pub(crate) use self::prefer::{Keep, keep_best};
use crate::Error;
use crate::error::Cause;
use crate::tables::TestIndex;
pub use crate::tables::{END, Tables};

/// The limit on a chart's items, links and callers together: under 1 GiB.
const MOST_ENTRIES: usize = 1 << 25;
/// The limit on the work of choosing one tree from one chart.
const MOST_COMPARISON_STEPS: usize = 1 << 28;
/// While looking for an error, the chart is emptied whenever it can be and has this many items.
const COMPACT_AT: usize = 1 << 10;

/// One way to read the text at a position as a token.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    /// One past the last real token if there is no token here.
    pub(crate) token: u16,
    /// 0 for the lexer's own choice; more for each step away from a soft literal.
    pub(crate) rank: u16,
    pub(crate) at: usize,
    pub(crate) next: usize,
    /// The token's bytes.
    pub(crate) start: usize,
    pub(crate) end: usize,
}

/// Tokens by position. A later token has a greater position.
pub trait Source {
    /// Pushes the readings at `at`, the best first. There is at least one.
    fn read(&mut self, at: usize, readings: &mut Vec<Reading>);

    /// Why there is no token at `at`.
    fn fault(&mut self, at: usize) -> Cause;

    /// Whether a test on what comes next holds at `at`. Only a grammar with tests asks.
    fn holds(&mut self, _test: TestIndex, _at: usize) -> bool {
        true
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Halt {
    Rejected,
    TooComplex,
}

/// Runs `function` over the whole input. Unless it is to `keep` every reading, its memory grows
/// only with the nesting and with the longest doubt.
pub(crate) fn recognise(
    tables: &'static Tables,
    source: &mut dyn Source,
    text: &str,
    (function, at): (u32, usize),
    keep: bool,
) -> Result<(Chart, ItemId), Error> {
    let (mut chart, mut context) = (Chart::new(tables), Context::default());
    chart.restart(&context, tables.starts[function as usize], at);
    let halt = loop {
        if let Err(halt) = chart.advance(&context, source) {
            break halt;
        }
        if let Some(done) = chart.accepted {
            return Ok((chart, done));
        }
        if let Some(survivor) = chart.survivor().filter(|_| !keep && chart.items.len() > COMPACT_AT)
        {
            let calls: Vec<_> = chart.open_calls(survivor.frame).collect();
            let outer = calls.last().map_or(survivor.frame, |call| call.frame);
            if let FrameKind::Outer { depth, .. } = chart.frames[outer as usize].kind {
                context.calls.truncate(depth as usize);
            }
            calls.iter().rev().for_each(|call| context.push(tables, call.state));
            chart.restart(&context, survivor.state, survivor.at);
        }
    };

    let mut readings = Vec::new();
    source.read(chart.seeds[0].at, &mut readings);
    let found = readings[0];
    let too_complex = || Error::new(Cause::TooComplex, text, found.start..found.end, Vec::new());
    if let Halt::TooComplex = halt {
        return Err(too_complex());
    }
    let mut expected = Vec::new();
    for (token, &name) in (0..).zip(tables.token_names) {
        if chart.could_take(&context, source, token).map_err(|_| too_complex())? {
            expected.push(name);
        }
    }
    let cause = match tables.token_names.get(usize::from(found.token)) {
        Some(name) if found.start == found.end => Cause::UnexpectedMarker(name),
        Some(_) => Cause::UnexpectedToken,
        None => source.fault(found.at),
    };
    Err(Error::new(cause, text, found.start..found.end, expected))
}
