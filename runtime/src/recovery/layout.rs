//! Keeping a layout in step with the repairs.
//!
//! Takes an error in a grammar with a layout. Tries each amendment that the text suggests there, and
//! none: it lays the text out, finds the repair, and sees how far the parse then gets. The best stays.
//! Each trial sees only some hundreds of tokens, so many errors still take linear time.

use core::cmp::Reverse;

use super::explorer::Explorer;
use super::history::History;
use super::search::{Found, Search};
use crate::engine::{Cursor, Progress, TooComplex};
use crate::layout::{Amendment, Candidates};

/// How many positions before the first amended one a repair may lie.
const LEAD: usize = 100;
/// A repair that drops more than this gets far by its dropping alone.
const MOST_DROPPED: usize = 3;

/// What has come of an amendment that is kept.
pub(super) struct Amended {
    /// A position that the parse still reaches.
    pub reached: usize,
    /// If the parse fails by this byte, that is still the same mistake.
    pub reach: usize,
}

/// The greater is the better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    is_small: bool,
    /// Whether the repair opens and closes as many brackets as the amendment does.
    is_in_step: bool,
    /// The byte at which the parse stops after the repair.
    stop: usize,
    cost: Reverse<usize>,
}

/// The parse from `cursor` fails at the position `error`. `None` if the layout is best as it is.
pub(super) fn amend(
    explorer: &mut Explorer,
    cursor: &Cursor,
    error: usize,
) -> Result<Option<Amended>, TooComplex> {
    let Some(layout) = explorer.source.layout() else { return Ok(None) };
    let Candidates { all, unchanged, horizon } = layout.candidates(cursor.position(), error);
    if all.is_empty() {
        return Ok(None);
    }
    let error_byte = explorer.source.found(error).start;
    let (mark, mut start) = (explorer.engine.pin(), cursor.clone());
    explorer.run(&mut start, unchanged.saturating_sub(LEAD))?;

    let mut best = (Merit::default(), None);
    for candidate in [None].into_iter().chain(all.into_iter().map(Some)) {
        let Some(layout) = explorer.source.layout() else { break };
        let count = layout.amend(horizon.unwrap_or(usize::MAX), Amendment::End);
        candidate.iter().for_each(|it| _ = layout.amend(it.at, it.amendment));
        let (trial, reach) =
            (explorer.engine.pin(), candidate.map_or(0, |it| it.reach).max(error_byte));
        let merit = merit(explorer, &start, reach, candidate.map_or(0, |it| it.nesting));
        explorer.rewind(trial);
        explorer.source.layout().into_iter().for_each(|layout| layout.undo(count));
        let merit = merit?;
        if merit > best.0 && merit.stop > error_byte {
            best = (merit, candidate);
        }
    }
    explorer.rewind(mark);
    Ok(best.1.zip(explorer.source.layout()).map(|(candidate, layout)| {
        layout.amend(candidate.at, candidate.amendment);
        Amended { reached: start.position(), reach: candidate.reach.max(error_byte) }
    }))
}

/// How the parse from `start` fares, with one repair if it fails by the byte `reach`. The amendment
/// has changed the number of open brackets by `nesting`.
fn merit(
    explorer: &mut Explorer,
    start: &Cursor,
    reach: usize,
    nesting: i32,
) -> Result<Merit, TooComplex> {
    let mut failing = start.clone();
    let stop = run_on(explorer, &mut failing)?;
    if stop > reach {
        return Ok(Merit { is_small: true, is_in_step: nesting == 0, stop, cost: Reverse(0) });
    }
    let history = History::new(explorer, start.clone(), failing.position())?;
    let search = Search::new(explorer, history, failing.position(), false)?.best_repair()?;
    let Some(Found { repair, cursor }) = search else { return Ok(Merit::default()) };
    let is_in_step = explorer.source.layout().is_some_and(|layout| {
        let supplied = repair.supplied.iter().map(|&token| layout.nesting(token));
        let dropped = repair.dropped.iter().map(|it| -layout.nesting(it.token));
        supplied.chain(dropped).sum::<i32>() == nesting
    });
    Ok(Merit {
        is_small: repair.dropped.len() <= MOST_DROPPED,
        is_in_step,
        stop: cursor.map_or(Ok(usize::MAX), |mut cursor| run_on(explorer, &mut cursor))?,
        cost: Reverse(explorer.recovery.cost(&repair.supplied, repair.dropped.len())),
    })
}

/// Runs `cursor` until it fails, and gives the byte at which it does; `usize::MAX` if it never does.
fn run_on(explorer: &mut Explorer, cursor: &mut Cursor) -> Result<usize, TooComplex> {
    Ok(match explorer.run(cursor, usize::MAX)? {
        Progress::Rejected => explorer.source.found(cursor.position()).start,
        Progress::Moved | Progress::Accepted => usize::MAX,
    })
}
