//! The repair of last resort.
//!
//! Takes an error that no small repair gets clear of. Drops ever more tokens, until the parse can go
//! on: from the error, with some of what is open there closed, or from a boundary before it.
//!
//! For `let a = (b ? ? ?; let c = d;` it supplies `)`, and drops the three `?`.

use alloc::vec::Vec;

use super::explorer::FORBIDDEN_COST;
use super::race::{Race, Trial};
use super::repair::Supply;
use super::search::{Found, RepairSearch};
use crate::engine::{Cursor, Grain, Progress, TooComplex};

/// The most tokens that are supplied to close what is open.
const MOST_CLOSED: usize = 64;
/// A repair is *sound* if the parse then takes so many tokens past the error, or all that are left.
const SOUND_RUN: usize = 3;

/// Tokens that are supplied at a boundary of the window.
struct Opening {
    boundary: usize,
    supplied: Vec<u16>,
    /// After those tokens.
    cursor: Cursor,
}

impl RepairSearch<'_, '_> {
    fn error(&self) -> &Cursor {
        &self.window[self.window.len() - 1]
    }

    /// Whether the repair that has led to `cursor` is sound.
    pub(super) fn is_sound(&mut self, mut cursor: Cursor) -> Result<bool, TooComplex> {
        let error = self.error().position();
        if self.explorer.run(&mut cursor, error)? == Progress::Rejected {
            return Ok(false);
        }
        for taken in 0..SOUND_RUN {
            if self.explorer.advance(&mut cursor)? == Progress::Rejected {
                let is_at_end =
                    self.explorer.source.droppable(cursor.position(), Grain::Token).is_none();
                return Ok(taken > 0 && is_at_end);
            }
        }
        Ok(true)
    }

    /// The cheapest sound repair that drops all tokens up to some place.
    pub(super) fn resync(&mut self) -> Result<Option<Found>, TooComplex> {
        let (openings, last) = (self.openings()?, self.window.len() - 1);
        let (grain, mut next) = (self.explorer.grain(self.error()), self.error().position());
        let (mut best, mut readings, mut cursor) =
            (None::<Trial>, Vec::new(), self.error().clone());
        for dropped in 0.. {
            let (mut race, limit) = (Race::default(), best.map_or(usize::MAX, |trial| trial.cost));
            let mark = self.explorer.engine.pin();
            readings.clear();
            self.explorer.source.read(next, &mut readings);
            for (index, opening) in openings.iter().enumerate() {
                let cost = self
                    .explorer
                    .recovery
                    .cost(&opening.supplied, last - opening.boundary + dropped);
                if cost < limit && self.explorer.wants_any(&opening.cursor, &readings) {
                    cursor.clone_from(&opening.cursor);
                    cursor.jump(next);
                    if self.explorer.advance(&mut cursor)? != Progress::Rejected {
                        race.enter(self.explorer, &cursor, Trial { opening: index, next, cost });
                    }
                }
            }
            let winners = race.finish(self.explorer, next.max(self.place))?;
            if let Some(trial) = winners.into_iter().min_by_key(|trial| trial.opening) {
                let mut cursor = openings[trial.opening].cursor.clone();
                cursor.jump(next);
                best = self.is_sound(cursor)?.then_some(trial).or(best);
            }
            self.explorer.rewind(mark);
            match self.explorer.source.droppable(next, grain) {
                Some(token) if dropped + 1 < limit => next = token.next,
                _ => break,
            }
        }
        let Some(trial) = best else { return self.end_sentence(next) };
        let Opening { boundary, supplied, .. } = &openings[trial.opening];
        let repair = self.explorer.repair(&self.window[*boundary], supplied.clone(), trial.next);
        Ok(Some(Found {
            cursor: Some(self.explorer.apply(&self.window[*boundary], &repair)?),
            repair,
        }))
    }

    /// The repair that drops the tokens from the error up to the `end` of the input, and finishes the
    /// sentence. If it cannot be finished from there, a stand-in covers earlier tokens too. Where a test
    /// or a greedy rule is in the way, or tokens are dropped anyhow, those may also just be dropped.
    pub(super) fn end_sentence(&mut self, end: usize) -> Result<Option<Found>, TooComplex> {
        let (boundary, cursor) = (self.window.len() - 1, self.error().earliest());
        let may_drop = end > cursor.position() || self.explorer.distance(&cursor) < FORBIDDEN_COST;
        if let Some(found) =
            self.end_after(Opening { boundary, supplied: Vec::new(), cursor }, end)?
        {
            return Ok(Some(found));
        }
        for opening in self.earlier_openings()? {
            if (may_drop || !opening.supplied.is_empty())
                && let Some(found) = self.end_after(opening, end)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn end_after(
        &mut self,
        Opening { boundary, supplied, mut cursor }: Opening,
        end: usize,
    ) -> Result<Option<Found>, TooComplex> {
        let at = self.window[boundary].position();
        cursor.jump(at);
        let gap_ends =
            [end, at].map(|at| self.explorer.past_gap(at, Grain::Token).filter(|&it| it > end));
        let (gap_end, mut nexts) = (self.explorer.source.gap_end(at), alloc::vec![end]);
        nexts.extend(gap_ends.into_iter().flatten());
        nexts.sort_by_key(|&next| gap_end < next);
        for next in nexts {
            let drops_any = gap_end < next;
            if let Some(rest) = self.explorer.completion(&cursor, next, drops_any)? {
                let repair =
                    self.explorer.repair(&self.window[boundary], [supplied, rest].concat(), next);
                return Ok(Some(Found { repair, cursor: None }));
            }
        }
        Ok(None)
    }

    /// In the order of preference among equals.
    fn openings(&mut self) -> Result<Vec<Opening>, TooComplex> {
        let (boundary, start) = (self.window.len() - 1, self.error().earliest());
        let mut openings =
            alloc::vec![Opening { boundary, supplied: Vec::new(), cursor: start.clone() }];
        for (token, cursor) in self.explorer.successors(&start)? {
            openings.push(Opening { boundary, supplied: alloc::vec![token], cursor });
        }
        let mut supplied = Vec::new();
        for (token, cursor) in self.explorer.closing_steps(&start, MOST_CLOSED)? {
            supplied.push(token);
            openings.push(Opening { boundary, supplied: supplied.clone(), cursor });
        }
        self.keep_distinct(&mut openings);
        openings.extend(self.earlier_openings()?);
        Ok(openings)
    }

    /// The openings before the error that supply nothing or a stand-in, the nearest first.
    fn earlier_openings(&mut self) -> Result<Vec<Opening>, TooComplex> {
        let mut openings = Vec::new();
        for boundary in (0..self.window.len() - 1).rev() {
            let start = self.window[boundary].earliest();
            for token in self.explorer.suppliable(&start) {
                let (is_stand_in, mut cursor) =
                    (self.explorer.recovery.supply(token) == Supply::StandIn, start.clone());
                if !is_stand_in {
                    break;
                } else if self.explorer.supply(&mut cursor, token)? {
                    openings.push(Opening { boundary, supplied: alloc::vec![token], cursor });
                }
            }
            openings.push(Opening { boundary, supplied: Vec::new(), cursor: start });
        }
        self.keep_distinct(&mut openings);
        Ok(openings)
    }

    /// Keeps the first of those openings that have the same stacks and cover tokens alike.
    fn keep_distinct(&mut self, openings: &mut Vec<Opening>) {
        let (error, mut seen) = (self.error().position(), Vec::new());
        openings.retain_mut(|Opening { supplied, cursor, .. }| {
            cursor.jump(error);
            let effect = (
                self.explorer.fingerprint(cursor),
                self.explorer.recovery.cover(supplied).is_some(),
            );
            let is_new = !seen.contains(&effect);
            seen.push(effect);
            is_new
        });
    }
}
