//! Finding every error of an input, and a repair for each.
//!
//! The cursor runs to an error, takes the repair that the search finds, and runs on. A search never
//! looks back past the error before, so the work is linear however many there are.

use alloc::vec::Vec;

use super::explorer::Explorer;
use super::history::History;
use super::repair::{Entry, Repair, Supply};
use super::search::{Found, RepairSearch};
use crate::Error;
use crate::engine::{Cursor, Grain, Namer, Progress, Reading, Source, TooComplex, too_complex};
use crate::error::{Cause, Lines};
use crate::tables::FunctionIndex;

/// The limit on the steps of all the searches: a fixed sum, and more for each error and position.
/// Only a deep stack of open doubts, which every error has to go through again, comes near it.
const MOST_STEPS: u64 = 1 << 26;
const STEPS_PER_ERROR: u64 = 1 << 19;
const STEPS_PER_POSITION: u64 = 1 << 11;

pub(super) struct Survey {
    pub errors: Vec<Error>,
    pub remedy: Remedy,
}

pub(super) enum Remedy {
    /// They make the input a sentence.
    Repairs(Vec<Repair>),
    /// No repair gives a value. With all the tokens of the input.
    Nothing(Vec<Reading>),
    /// A limit was passed.
    Unknown,
}

/// `None` if no syntax error is found. If the plain parser has run, it has `reached` that position.
pub(super) fn survey(
    entry: &Entry,
    source: &mut dyn Source,
    text: &str,
    (first, reached): (usize, Option<usize>),
) -> Option<Survey> {
    let mut explorer = Explorer::new(entry.recovery, source, text);
    let mut cursor = explorer.engine.start(FunctionIndex(entry.function), first);
    let namer = Namer::new(entry.recovery.tables, FunctionIndex(entry.plain_function), first);
    let mut errors = Vec::new();
    let outcome = explorer.repair_all(&mut cursor, reached, namer, &mut errors);
    let last_start = errors.last()?.span().start;
    let is_given = |&token: &u16| entry.recovery.supply(token) != Supply::Forbidden;
    let remedy = match outcome {
        Ok(Some(repairs)) if repairs.iter().flat_map(|repair| &repair.supplied).all(is_given) => {
            Remedy::Repairs(repairs)
        }
        Ok(_) => {
            let dropped = all_tokens(source, first);
            match entry.stand_in {
                Some(token) => {
                    let next = source.gap_end(dropped.last().map_or(first, |last| last.next));
                    Remedy::Repairs(alloc::vec![Repair {
                        at: first,
                        supplied: alloc::vec![token],
                        dropped,
                        next
                    }])
                }
                None => Remedy::Nothing(dropped),
            }
        }
        Err(TooComplex) => {
            let error = too_complex(source, text, &cursor);
            let span =
                if error.span().start < last_start { last_start..last_start } else { error.span() };
            errors.push(Error::new(Cause::TooComplex, text, span, Vec::new()));
            Remedy::Unknown
        }
    };
    Some(Survey { errors, remedy })
}

fn all_tokens(source: &mut dyn Source, mut at: usize) -> Vec<Reading> {
    Vec::from_iter(core::iter::from_fn(|| {
        source.droppable(at, Grain::Token).inspect(|token| at = token.next)
    }))
}

impl Explorer<'_> {
    /// `None` if the last of the `errors` has no repair.
    pub(super) fn repair_all(
        &mut self,
        cursor: &mut Cursor,
        reached: Option<usize>,
        mut namer: Option<Namer>,
        errors: &mut Vec<Error>,
    ) -> Result<Option<Vec<Repair>>, TooComplex> {
        let (recovery, text) = (self.recovery, self.text);
        let (mut repairs, mut lines) = (Vec::new(), Lines::new(text));
        let mut reached = reached.map_or_else(|| self.scout(cursor), Ok)?;
        while reached < usize::MAX {
            let (mark, mut failing) = (self.engine.pin(), cursor.clone());
            self.replay(&mut failing, core::mem::take(&mut reached))?;
            let Some(failure) = self.engine.run_to_failure(&mut failing, self.source)? else {
                return Ok(Some(repairs));
            };
            self.engine.rewind(mark);
            let place = failure.found.at.max(failing.position());
            let names = namer.as_mut().and_then(|namer| namer.names(self.source, &failure));
            errors
                .push(failure.into_error(recovery.tables, self.source, &mut lines).listing(names));

            let allowance =
                STEPS_PER_ERROR * errors.len() as u64 + STEPS_PER_POSITION * place as u64;
            if self.engine.steps > MOST_STEPS + allowance {
                return Err(TooComplex);
            }
            let history = History::new(self, cursor.clone(), failing.position())?;
            let Some(Found { repair, cursor: after }) =
                RepairSearch::new(self, history, place)?.best_repair()?
            else {
                return Ok(None);
            };
            if let (Some(error), Some(note)) =
                (errors.last_mut(), repair.describe(recovery.tables, text))
            {
                let at = self.source.gap_end(repair.at);
                error.note_repair(note, self.source.found(at).start);
            }
            namer = namer.and_then(|namer| {
                namer.follow(self.source, repair.at, &repair.supplied, repair.next)
            });
            let passed = place.max(repair.next) + 1;
            repairs.push(repair);
            let Some(after) = after else { return Ok(Some(repairs)) };
            *cursor = after;
            match self.run(cursor, passed)? {
                Progress::Moved => self.keep_only(cursor, mark)?,
                Progress::Accepted => return Ok(Some(repairs)),
                Progress::Rejected => return Ok(None),
            }
        }
        Ok(Some(repairs))
    }

    /// A position that some parse reaches, found quickly. It is past all others if that parse is whole.
    fn scout(&mut self, start: &Cursor) -> Result<usize, TooComplex> {
        let (mark, mut cursor) = (self.engine.pin(), start.clone());
        self.replay(&mut cursor, usize::MAX)?;
        self.engine.rewind(mark);
        Ok(cursor.position())
    }
}
