//! The parse on its way to an error.
//!
//! Takes a cursor that fails further on. Gives the outline of the lines up to there, and a cursor at
//! any *boundary*: the place before a token. Only those that start lines are kept.

use alloc::vec::Vec;

use super::explorer::Explorer;
use super::indentation::{Fit, Line, Outline, indent_at};
use super::repair::Repair;
use crate::engine::{Cursor, Grain, Progress, TooComplex};

/// How many positions before the error the indentation is studied: at first, and if need be.
const NEAR_BACK: usize = 1 << 11;
const FARTHEST_BACK: usize = 1 << 20;

pub(super) struct History {
    pub outline: Outline,
    /// The earliest cursor, and then the one before each line.
    cursors: Vec<Cursor>,
    /// The position of the boundary at which the parse fails.
    pub error: usize,
    /// The cursor that the parse started from, if the lines straight after it were left out.
    origin: Option<Cursor>,
}

impl History {
    /// The last lines before the position `error`, at which `start` fails.
    pub fn new(explorer: &mut Explorer, start: Cursor, error: usize) -> Result<Self, TooComplex> {
        let from = error.saturating_sub(NEAR_BACK);
        let origin = (start.position() < from).then(|| start.clone());
        Ok(Self { origin, ..Self::between(explorer, start, from, error)? })
    }

    /// Adds the earlier lines. False if there are none.
    pub fn extend(&mut self, explorer: &mut Explorer) -> Result<bool, TooComplex> {
        let Some(start) = self.origin.take() else { return Ok(false) };
        *self =
            Self::between(explorer, start, self.error.saturating_sub(FARTHEST_BACK), self.error)?;
        Ok(true)
    }

    fn between(
        explorer: &mut Explorer,
        mut cursor: Cursor,
        from: usize,
        error: usize,
    ) -> Result<Self, TooComplex> {
        explorer.hurry(&mut cursor, from)?;
        let (mut outline, mut cursors) = (Outline::default(), alloc::vec![cursor.clone()]);
        while let at = cursor.position()
            && at < error
        {
            if let Some((token, indent)) = explorer.line_at(at) {
                explorer.starters.note(token, at);
                cursors.push(cursor.clone());
                let is_stranger = explorer.starters.is_stranger(token, at);
                let line = Line { at, indent, depth: explorer.distance(&cursor), is_stranger };
                let is_added = begin_line(explorer, &mut cursor, line, &mut outline)?;
                debug_assert!(is_added);
            }
            let until = explorer.source.line_end(at, error);
            if explorer.run(&mut cursor, until)? != Progress::Moved {
                break;
            }
        }
        Ok(Self { outline, cursors, error, origin: None })
    }

    /// The boundaries of the line with this index.
    pub fn boundaries_of(
        &self,
        explorer: &mut Explorer,
        line: usize,
    ) -> Result<Vec<Cursor>, TooComplex> {
        let end = self.cursors.get(line + 2).map_or(self.error, Cursor::position);
        boundaries(explorer, self.line_start(line).clone(), end - 1)
    }

    /// Makes the earlier boundary at the position `error` that of the error.
    pub fn truncate(&mut self, error: usize) {
        self.outline.truncate(error);
        self.cursors.truncate(self.outline.lines().len() + 1);
        self.error = error;
    }

    /// Where the token before the boundary `at` ends, if that token is in the history.
    pub fn end_before(&self, explorer: &mut Explorer, at: usize) -> Option<usize> {
        let mut from = self.cursors.iter().map(Cursor::position).rfind(|&start| start < at)?;
        loop {
            let token = explorer.source.droppable(from, Grain::Token)?;
            if token.next >= at {
                return (token.next == at).then_some(token.end);
            }
            from = token.next;
        }
    }

    pub fn line_start(&self, line: usize) -> &Cursor {
        &self.cursors[line + 1]
    }

    /// The last `count` boundaries, or all. The very last is that of the error.
    pub fn last_boundaries(
        &self,
        explorer: &mut Explorer,
        count: usize,
    ) -> Result<Vec<Cursor>, TooComplex> {
        let (mut found, mut end) = (Vec::new(), Some(self.error));
        for start in self.cursors.iter().rev() {
            let Some(last) = end.filter(|_| found.len() < count) else { break };
            found.splice(..0, boundaries(explorer, start.clone(), last)?);
            end = start.position().checked_sub(1);
        }
        found.drain(..found.len().saturating_sub(count));
        Ok(found)
    }
}

/// The boundaries from `cursor` up to and with the position `last`.
fn boundaries(
    explorer: &mut Explorer,
    mut cursor: Cursor,
    last: usize,
) -> Result<Vec<Cursor>, TooComplex> {
    let mut found = Vec::new();
    while cursor.position() <= last {
        found.push(cursor.clone());
        if explorer.advance(&mut cursor)? != Progress::Moved {
            break;
        }
    }
    Ok(found)
}

/// Moves `cursor` past the first token of `line`, and adds that line unless it fails. The line has the
/// lesser of the depths before and after that token, so both `{` and `}` count as outside their block.
fn begin_line(
    explorer: &mut Explorer,
    cursor: &mut Cursor,
    line: Line,
    outline: &mut Outline,
) -> Result<bool, TooComplex> {
    let has_moved = explorer.advance(cursor)? == Progress::Moved;
    if has_moved {
        outline.add(Line { depth: line.depth.min(explorer.distance(cursor)), ..line });
    }
    Ok(has_moved)
}

/// The fit of the text up to the position `end`, with `repair` made at the boundary `before`. It gives
/// up once the fit is no better than `best`. `outline` must hold all the lines before the repair.
pub(super) fn fit(
    explorer: &mut Explorer,
    outline: &mut Outline,
    (before, repair): (&Cursor, &Repair),
    end: usize,
    best: Option<Fit>,
) -> Result<Fit, TooComplex> {
    outline.truncate(repair.at);
    let (mut cursor, broken) = (explorer.apply(before, repair)?, explorer.line_at(repair.at));
    let mut is_first = true;
    while let at = cursor.position()
        && at < end
        && best.is_none_or(|best| outline.fit() < best)
    {
        let Some(token) = explorer.source.droppable(at, Grain::Token) else { break };
        // If the repair drops the start of a line, the token after it starts that line instead.
        let inherited = broken.filter(|_| is_first).map(|(_, indent)| indent);
        if let Some(indent) = indent_at(explorer.text, token.start).or(inherited) {
            let is_stranger = explorer.starters.is_stranger(token.token, at);
            let mut line = Line { at, indent, depth: explorer.distance(&cursor), is_stranger };
            if is_first {
                // What is supplied before a line may be its start, or the end of the line above.
                let mut firsts = repair.supplied.iter().take(1).chain([&token.token]);
                line.is_stranger =
                    firsts.all(|&first| explorer.starters.is_stranger(first, repair.at));
                line.depth = line.depth.min(explorer.distance(before));
            }
            if !begin_line(explorer, &mut cursor, line, outline)? {
                break;
            }
        }
        is_first = false;
        let until = explorer.source.line_end(at, end);
        if explorer.run(&mut cursor, until)? != Progress::Moved {
            break;
        }
    }
    // A stranger that is dropped whole still counts. Otherwise dropping it would always beat mending it.
    let is_lost = !repair.dropped.is_empty() && explorer.line_at(repair.next).is_some();
    let was_stranger =
        broken.is_some_and(|(token, _)| explorer.starters.is_stranger(token, repair.at));
    let strangers = outline.fit().strangers + u32::from(is_lost && was_stranger);
    Ok(Fit { strangers, ..outline.fit() })
}
