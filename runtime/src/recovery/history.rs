//! The parse on its way to an error.
//!
//! Takes a cursor that fails further on. Gives the layout of the lines up to there, and a cursor at
//! any *boundary*: the place before a token. Only those that start lines are kept.

use alloc::vec::Vec;

use super::explorer::Explorer;
use super::indentation::{Fit, Layout, Line, indent_at};
use super::repair::Repair;
use crate::engine::{Cursor, Grain, Progress, TooComplex};

/// How many positions before the error the layout is studied.
const FARTHEST_BACK: usize = 1 << 20;

pub(super) struct History {
    pub layout: Layout,
    /// The earliest cursor, and then the one before each line.
    cursors: Vec<Cursor>,
    /// The position of the boundary at which the parse fails.
    pub error: usize,
}

impl History {
    pub fn new(
        explorer: &mut Explorer,
        mut cursor: Cursor,
        error: usize,
    ) -> Result<Self, TooComplex> {
        explorer.run(&mut cursor, error.saturating_sub(FARTHEST_BACK))?;
        let (mut layout, mut cursors) = (Layout::default(), alloc::vec![cursor.clone()]);
        while let at = cursor.position()
            && at < error
        {
            if let Some((token, indent)) = explorer.line_at(at) {
                explorer.starters.note(token, at);
                cursors.push(cursor.clone());
                let is_stranger = explorer.starters.is_stranger(token, at);
                let line = Line { at, indent, level: explorer.distance(&cursor), is_stranger };
                let is_added = explorer.begin_line(&mut cursor, line, &mut layout)?;
                debug_assert!(is_added);
            }
            let until = explorer.source.line_end(at, error);
            if explorer.run(&mut cursor, until)? != Progress::Moved {
                break;
            }
        }
        Ok(Self { layout, cursors, error })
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

impl Explorer<'_> {
    /// The token at `at` and its indentation, if it starts a line.
    fn line_at(&mut self, at: usize) -> Option<(u16, usize)> {
        let token = self.source.droppable(at, Grain::Token)?;
        Some((token.token, indent_at(self.text, token.start)?))
    }

    /// Moves `cursor` past the first token of `line`, and adds that line unless it fails. A closing
    /// token belongs to the outer level, and so does an opening one.
    fn begin_line(
        &mut self,
        cursor: &mut Cursor,
        line: Line,
        layout: &mut Layout,
    ) -> Result<bool, TooComplex> {
        let has_moved = self.advance(cursor)? == Progress::Moved;
        if has_moved {
            layout.add(Line { level: line.level.min(self.distance(cursor)), ..line });
        }
        Ok(has_moved)
    }

    /// The fit of the text up to the position `end`, with `repair` made at the boundary `before`.
    /// It gives up once the fit is no better than `best`.
    pub(super) fn fit(
        &mut self,
        layout: &mut Layout,
        (before, repair): (&Cursor, &Repair),
        end: usize,
        best: Option<Fit>,
    ) -> Result<Fit, TooComplex> {
        layout.truncate(repair.at);
        let (mut cursor, broken) = (self.apply(before, repair)?, self.line_at(repair.at));
        let mut is_first = true;
        while let at = cursor.position()
            && at < end
            && best.is_none_or(|best| layout.fit() < best)
        {
            let Some(token) = self.source.droppable(at, Grain::Token) else { break };
            let own_indent = indent_at(self.text, token.start);
            if let Some(indent) =
                own_indent.or(broken.filter(|_| is_first).map(|(_, indent)| indent))
            {
                let is_stranger = self.starters.is_stranger(token.token, at);
                let mut line = Line { at, indent, level: self.distance(&cursor), is_stranger };
                if is_first {
                    // What is supplied before a line may be its start, or the end of the line above.
                    let mut firsts = repair.supplied.iter().take(1).chain([&token.token]);
                    line.is_stranger =
                        firsts.all(|&first| self.starters.is_stranger(first, repair.at));
                    line.level = line.level.min(self.distance(before));
                }
                if !self.begin_line(&mut cursor, line, layout)? {
                    break;
                }
            }
            is_first = false;
            let until = self.source.line_end(at, end);
            if self.run(&mut cursor, until)? != Progress::Moved {
                break;
            }
        }
        // To drop a whole line does not make it less strange.
        let is_lost = !repair.dropped.is_empty() && self.line_at(repair.next).is_some();
        let was_stranger =
            broken.is_some_and(|(token, _)| self.starters.is_stranger(token, repair.at));
        Ok(Fit {
            strangers: layout.fit().strangers + u32::from(is_lost && was_stranger),
            ..layout.fit()
        })
    }
}
