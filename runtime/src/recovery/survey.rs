//! Finding every error of an input, and a repair for each.
//!
//! The cursor runs to an error, takes the repair that the search finds, and runs on. A search never
//! looks back past the error before, so the work is linear however many there are.

use alloc::format;
use alloc::vec::Vec;

use super::edit::edit;
use super::explorer::Explorer;
use super::history::History;
use super::layout;
use super::repair::{Entry, Recovery, Repair, Supply};
use super::search::{Found, Search};
use crate::Error;
use crate::engine::{Cursor, Grain, Namer, Progress, Reading, Source, TooComplex, too_complex};
use crate::error::{Brackets, Cause, Diagnosis, Lines, clamp};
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
    let mut surveyor =
        Surveyor::new(entry.recovery, source, text, (FunctionIndex(entry.function), first));
    surveyor.namer = Namer::new(entry.recovery.tables, FunctionIndex(entry.plain_function), first);
    let outcome = surveyor.repair_all(reached);
    let Surveyor { cursor, mut errors, repairs, .. } = surveyor;
    let last_start = errors.last()?.span().start;
    let is_given = |&token: &u16| entry.recovery.supply(token) != Supply::Forbidden;
    let remedy = match outcome {
        Ok(true) if repairs.iter().flat_map(|repair| &repair.supplied).all(is_given) => {
            Remedy::Repairs(repairs)
        }
        Ok(_) => {
            let dropped = all_tokens(source, first);
            match entry.stand_in {
                Some(token) => {
                    // A prefix ends straight after its last token, and any other input after its gap.
                    let last = dropped.last().map_or(first, |last| last.next);
                    let next = Some(source.gap_end(last))
                        .filter(|&end| source.may_end(end))
                        .unwrap_or(last);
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

/// A parse that goes from error to error.
pub(super) struct Surveyor<'a> {
    pub explorer: Explorer<'a>,
    /// Just past the last repair.
    cursor: Cursor,
    pub errors: Vec<Error>,
    /// One for each error, but perhaps the last, and those that an amended layout has mended.
    pub repairs: Vec<Repair>,
    namer: Option<Namer>,
    /// Errors come in the order of the text, and so do repairs. But a repair may lie before its error,
    /// so each has a count of lines of its own.
    error_lines: Lines<'a>,
    repair_lines: Lines<'a>,
    /// It has followed so many of the repairs, and goes on only when an error needs it.
    brackets: (Brackets<'a>, usize),
}

impl<'a> Surveyor<'a> {
    pub fn new(
        recovery: &'a Recovery,
        source: &'a mut dyn Source,
        text: &'a str,
        (function, first): (FunctionIndex, usize),
    ) -> Self {
        let mut explorer = Explorer::new(recovery, source, text);
        Self {
            cursor: explorer.engine.start(function, first),
            explorer,
            errors: Vec::new(),
            repairs: Vec::new(),
            namer: None,
            error_lines: Lines::new(text),
            repair_lines: Lines::new(text),
            brackets: (Brackets::new(text, first), 0),
        }
    }

    /// False if the last error has no repair. Some parse is known to have `reached` that position.
    pub fn repair_all(&mut self, reached: Option<usize>) -> Result<bool, TooComplex> {
        let mut reached = reached.map_or_else(|| self.explorer.scout(&self.cursor), Ok)?;
        // After the layout is amended, a failure by this byte is the error that led to that.
        let mut amended_until = None;
        while reached < usize::MAX {
            let explorer = &mut self.explorer;
            let (mark, mut failing) = (explorer.engine.pin(), self.cursor.clone());
            let until = core::mem::take(&mut reached).min(explorer.source.first_unfinished());
            explorer.replay(&mut failing, until)?;
            let Some(failure) = explorer.engine.run_to_failure(&mut failing, explorer.source)?
            else {
                break;
            };
            explorer.rewind(mark);
            let (place, is_cut_off) =
                (failure.found.at.max(failing.position()), failure.is_cut_off);
            let names =
                self.namer.as_mut().and_then(|namer| namer.names(explorer.source, &failure));
            let error = failure.into_error(
                explorer.recovery.tables,
                explorer.source,
                &mut self.error_lines,
            );
            let start = error.span().start;
            let is_new = amended_until.take().is_none_or(|until| start > until)
                && self.errors.last().is_none_or(|last| start >= last.span().start);
            if is_new {
                self.add_error(error.listing(names), place);
            }

            let allowance =
                STEPS_PER_ERROR * self.errors.len() as u64 + STEPS_PER_POSITION * place as u64;
            if self.explorer.engine.steps > MOST_STEPS + allowance {
                return Err(TooComplex);
            }
            if is_new && let Some(amended) = layout::amend(&mut self.explorer, &self.cursor, place)?
            {
                (reached, amended_until) = (amended.reached, Some(amended.reach));
                continue;
            }
            let history =
                History::new(&mut self.explorer, self.cursor.clone(), failing.position())?;
            let mut search = Search::new(&mut self.explorer, history, place, is_cut_off)?;
            let Some(Found { repair, cursor: after }) = search.best_repair()? else {
                return Ok(false);
            };
            let (history, passed) = (search.history, search.place.max(repair.next) + 1);
            self.add_repair(repair, &history);

            let Some(after) = after else { break };
            self.cursor = after;
            match self.explorer.run(&mut self.cursor, passed)? {
                Progress::Moved => self.explorer.keep_only(&mut self.cursor, mark)?,
                Progress::Accepted => break,
                Progress::Rejected => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Adds the `error` at the position `at`.
    fn add_error(&mut self, mut error: Error, at: usize) {
        // For a lone error, `render` can find the bracket later. For many, that would be quadratic.
        if error.needs_bracket_now() || error.lacks_bracket() && !self.repairs.is_empty() {
            let Explorer { recovery, source, .. } = &mut self.explorer;
            let (brackets, followed) = &mut self.brackets;
            for repair in &self.repairs[core::mem::replace(followed, self.repairs.len())..] {
                brackets.advance(*source, repair.at);
                let supplied = repair.supplied.iter().filter_map(|&token| recovery.spelling(token));
                brackets.follow_repair(supplied, repair.next);
            }
            error.find_bracket(brackets, *source, at);
        }
        self.errors.push(error);
    }

    /// Adds the `repair` of the last error, and tells that error of it.
    fn add_repair(&mut self, repair: Repair, history: &History) {
        let previous = history.end_before(&mut self.explorer, repair.at);
        let edit = edit(&mut self.explorer, &repair, previous);
        let Explorer { recovery, source, text, .. } = &mut self.explorer;
        if let Some(error) = self.errors.last_mut() {
            let at = source.gap_end(repair.at);
            let start = source.found(at).start;
            let note = repair.describe(recovery.tables, text).map(|fault| {
                match start < error.span().start {
                    true => format!(
                        "{fault} at {}",
                        self.repair_lines.place(clamp(text, start..start).start)
                    ),
                    false => format!("{fault} here"),
                }
            });
            error.set_diagnosis(Diagnosis { note, dropped: repair.dropped_span(), edit });
        }
        let follow = |namer: Namer| namer.follow(*source, repair.at, &repair.supplied, repair.next);
        self.namer = self.namer.take().and_then(follow);
        self.repairs.push(repair);
    }
}
