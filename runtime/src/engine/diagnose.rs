//! Finding a syntax error.
//!
//! Takes input that a parser has failed on. Gives the furthest place that the start of a sentence
//! reaches, and exactly the tokens that could come there. Its memory grows only with the nesting.
//!
//! For `sum = "x" | sum "+" "x"` on `x+x x`, that is the last `x`, with `"+"` and the end of the input.

use alloc::vec::Vec;

use super::cursor::{Cursor, Progress};
use super::failure::Failure;
use super::fallback::Halt;
use super::graph::Engine;
use super::memory::TooComplex;
use super::moves::Record;
use super::naming::Namer;
use super::source::{Gap, Reading, Source};
use super::stack::{Caller, TrailId};
use crate::Error;
use crate::error::{Brackets, Cause, GapFault, Lines};
use crate::parser::Waypoint;
use crate::tables::{END, FunctionIndex, StateIndex, Tables};

impl Engine {
    /// Moves `cursor`, which has not moved yet, to a place that the parser has passed.
    fn go_to(
        &mut self,
        cursor: &mut Cursor,
        Waypoint { states, at }: Waypoint,
    ) -> Result<(), TooComplex> {
        let (head, (&state, calls)) =
            (&mut cursor.heads[0], states.split_last().expect("it has a state"));
        for &resume in calls {
            let (resume, frame) = (StateIndex(resume), head.frame);
            head.frame = self.stack.call(Caller { resume, frame, trail: TrailId::EMPTY })?;
        }
        (head.state, head.at) = (StateIndex(state), at);
        Ok(())
    }

    /// Runs `cursor` to the end of the input, or else to its failure.
    pub fn run_to_failure(
        &mut self,
        cursor: &mut Cursor,
        source: &mut dyn Source,
    ) -> Result<Option<Failure>, TooComplex> {
        let (tokens, pinned) = (0..self.moves.tables.token_names.len() as u16, self.pinned);
        // A raw token may take text that another parse would skip. That parse then fails later than
        // its column, so the columns are kept whose skipped text reaches as far as the cursor.
        let has_raw_tokens = tokens.clone().any(|token| source.is_tight(token));
        let mut columns: Vec<(usize, Cursor)> = Vec::new();
        let (first_unfinished, mut is_cut_off) = (source.first_unfinished(), false);
        loop {
            let at = cursor.position();
            is_cut_off = is_cut_off || at >= first_unfinished && self.is_cut_off(cursor, source)?;
            columns.retain(|&(gap_end, _)| gap_end >= at);
            if columns.is_empty() {
                self.unpin_after(pinned);
            }
            let gap_end = if has_raw_tokens { source.gap_end(at) } else { at };
            if gap_end > at {
                columns.push((gap_end, cursor.clone()));
                self.pin();
            }
            let until = if has_raw_tokens { at + 1 } else { first_unfinished.max(at + 1) };
            match self.run(cursor, source, until)? {
                Progress::Moved => {}
                Progress::Accepted => return Ok(None),
                Progress::Rejected => break,
            }
        }

        let (mut place, mut expected) = self.expectation(cursor, source)?;
        for (_, column) in
            columns.iter().filter(|(_, column)| column.position() < cursor.position())
        {
            let (other_place, more) = self.expectation(column, source)?;
            if other_place > place {
                (place, expected) = (other_place, more);
            } else if other_place == place {
                expected.extend(more);
            }
        }
        let (found, is_cut_off) =
            (source.found(place), is_cut_off || self.is_cut_off(cursor, source)?);
        let gap_fault = self.gap_fault(cursor, source, found)?;
        Ok(Some(Failure { found, expected, is_cut_off, gap_fault }))
    }

    /// Whether the input ends inside a token or a skip that could come next.
    fn is_cut_off(&mut self, cursor: &Cursor, source: &mut dyn Source) -> Result<bool, TooComplex> {
        let (tokens, gap) = source.if_continued(cursor.position());
        for token in tokens {
            if token < self.expectable && self.could_take(cursor, source, token, gap)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Why `cursor` cannot take the token that it has `found`, if only the skipped text is to blame.
    fn gap_fault(
        &mut self,
        cursor: &Cursor,
        source: &mut dyn Source,
        found: Reading,
    ) -> Result<Option<GapFault>, TooComplex> {
        let mut takes = |gap| self.could_take(cursor, source, found.token, gap);
        Ok(if !takes(Gap::Any)? || takes(Gap::Actual)? {
            None
        } else if takes(Gap::None)? {
            Some(GapFault::Unwanted(cursor.position()..found.start))
        } else {
            Some(GapFault::Lacking)
        })
    }

    /// Where the earliest heads of `cursor` want a token, and which.
    fn expectation(
        &mut self,
        cursor: &Cursor,
        source: &mut dyn Source,
    ) -> Result<(usize, Vec<u16>), TooComplex> {
        let at = cursor.position();
        let gap_end = source.gap_end(at);
        let mut takers = |gap: Gap, is_after_gap: bool| {
            let mut tokens = Vec::new();
            for token in 0..self.expectable {
                if !(is_after_gap && source.is_tight(token))
                    && (token != END || source.may_end(at))
                    && self.could_take(cursor, source, token, gap)?
                {
                    tokens.push(token);
                }
            }
            Ok(tokens)
        };
        Ok(if gap_end == at {
            (at, takers(Gap::Actual, false)?)
        } else if takers(Gap::Any, true)?.is_empty() {
            (at, takers(Gap::None, false)?)
        } else {
            (gap_end, takers(Gap::Actual, true)?)
        })
    }
}

/// The syntax error in what should be a sentence of `function` from `at` on, if there is one. Some
/// parse is known to get as far as the position `reached`, and all that matter pass the `waypoint`.
pub(crate) fn diagnose(
    tables: &'static Tables,
    source: &mut dyn Source,
    text: &str,
    (function, at): (u32, usize),
    (waypoint, reached): (Option<Waypoint>, usize),
) -> Option<Error> {
    let mut engine = Engine::new(tables, Record::Nothing);
    let mut cursor = engine.start(FunctionIndex(function), at);
    let reached = reached.min(source.first_unfinished());
    let replayed = match waypoint {
        Some(waypoint) => engine.go_to(&mut cursor, waypoint),
        None => engine.replay(&mut cursor, source, reached),
    };
    match replayed.and_then(|()| engine.run_to_failure(&mut cursor, source)) {
        Ok(None) => None,
        Ok(Some(failure)) => {
            drop(engine);
            let namer = Namer::new(tables, FunctionIndex(function), at);
            let names =
                namer.and_then(|namer| namer.replay(source, reached)?.names(source, &failure));
            let place = failure.found.at;
            let mut error =
                failure.into_error(tables, source, &mut Lines::new(text)).listing(names);
            if error.needs_bracket_now() {
                error.find_bracket(&Brackets::new(text, at), source, place);
            }
            Some(error)
        }
        Err(TooComplex) => Some(too_complex(source, text, &cursor)),
    }
}

/// The error for passing a limit, at the cursor's next token.
pub(crate) fn too_complex(source: &mut dyn Source, text: &str, cursor: &Cursor) -> Error {
    let span = match cursor.position() {
        usize::MAX => text.len()..text.len(),
        at => {
            let found = source.found(at);
            found.start..found.end
        }
    };
    Error::new(Cause::TooComplex, text, span, Vec::new())
}

/// The position of the last column that any parse of `function` from `at` reaches.
pub(crate) fn furthest(
    tables: &'static Tables,
    source: &mut dyn Source,
    (function, mut at): (u32, usize),
    stop_after_first_token: bool,
) -> Result<usize, Halt> {
    let mut engine = Engine::new(tables, Record::Nothing);
    let mut cursor = engine.start(FunctionIndex(function), at);
    while engine.run(&mut cursor, source, at + 1)? == Progress::Moved {
        at = cursor.position();
        if stop_after_first_token {
            break;
        }
    }
    Ok(at)
}
