//! Finding the repair for one error.
//!
//! Takes the history of the error. Gives a repair after which the parse gets past it. Trials race,
//! and the furthest wins, then the cheapest, then the best fit to the layout, then the nearest.
//!
//! 1. One token is supplied or dropped near the error, and wherever the layout looks wrong. If that
//!    makes the input a sentence, nothing can do better.
//! 2. Otherwise repairs of one or two tokens are tried at many more boundaries.
//! 3. If the winner gets hardly anywhere, `resync` drops tokens until some open rule can go on.
//!
//! For `let a = (b + c;` the first step supplies `)`. For `let a = b ) ) ) ) ;` the last drops four.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::explorer::Explorer;
use super::history::History;
use super::indentation::Fit;
use super::race::Trial;
use super::repair::Repair;
use super::trials::{Reach, Trials};
use crate::engine::{Cursor, Grain, TooComplex};

/// At how many boundaries before the error the first step tries repairs, and the second.
const NEAR: usize = 6;
pub(super) const WINDOW: usize = 50;
/// At how many of those the second step supplies or drops two tokens.
const NEAREST: usize = 3;
/// The most lines at which a block may have been opened by mistake, and likewise closed.
const MOST_SUSPECTS: usize = 3;
/// The layout is judged up to so many tokens past the error.
const JUDGED_RUN: usize = 32;
/// The most tied repairs whose layout is judged, from the nearest and from the farthest.
const MOST_JUDGED: usize = 24;

/// What the search has found.
pub(super) struct Found {
    pub repair: Repair,
    /// The cursor after the repair, unless the rest of the input is known to have no error.
    pub cursor: Option<Cursor>,
}

pub(super) struct RepairSearch<'a, 'b> {
    pub explorer: &'a mut Explorer<'b>,
    history: History,
    /// The last boundaries, up to that of the error.
    pub window: Vec<Cursor>,
    /// The position that a repair has to pass. Skipped text may lie between the error's and this.
    pub place: usize,
}

impl<'a, 'b> RepairSearch<'a, 'b> {
    pub fn new(
        explorer: &'a mut Explorer<'b>,
        history: History,
        place: usize,
    ) -> Result<Self, TooComplex> {
        let window = history.last_boundaries(explorer, WINDOW)?;
        Ok(Self { explorer, history, window, place })
    }

    /// A repair that leaves hope of a value, or else any. `None` if nothing helps.
    pub fn best_repair(&mut self) -> Result<Option<Found>, TooComplex> {
        let stops_short = self.explorer.source.droppable(self.place, Grain::Character).is_none();
        loop {
            let found = if stops_short { self.complete()? } else { self.mend()? };
            if found.is_some() || !self.explorer.relax() {
                return Ok(found);
            }
        }
    }

    /// The repair of input that stops short. It supplies tokens at the end, unless the indentation
    /// shows a better place for one.
    fn complete(&mut self) -> Result<Option<Found>, TooComplex> {
        let Some(at_end) = self.end_sentence(self.history.error)? else { return Ok(None) };
        let places = self.suspect_places(false)?;
        let mut trials = Trials::default();
        let winners =
            trials.race(self.explorer, places)?.finish_sentence(self.explorer, self.place)?;
        let better = self
            .best_fit(&trials, winners)?
            .filter(|(fit, ..)| fit.misfits < self.history.layout.fit().misfits);
        Ok(Some(better.map_or(at_end, |(_, _, repair)| Found { repair, cursor: None })))
    }

    fn mend(&mut self) -> Result<Option<Found>, TooComplex> {
        let suspects = self.suspect_places(true)?;
        let mut trials = Trials::default();
        let places = [suspects.clone(), self.last_places(NEAR, Reach::ONE)].concat();
        let winners =
            trials.race(self.explorer, places)?.finish_sentence(self.explorer, self.place)?;
        if let Some((_, _, repair)) = self.best_fit(&trials, winners)? {
            return Ok(Some(Found { repair, cursor: None }));
        }

        let places = [
            suspects,
            self.last_places(WINDOW, Reach::REPLACEMENT),
            self.last_places(NEAREST, Reach::TWO),
            self.last_places(1, Reach { closes: true, ..Reach::TWO }),
        ];
        let winners =
            trials.race(self.explorer, places.concat())?.finish(self.explorer, self.place)?;
        let mut small = None;
        if let Some((_, before, repair)) = self.best_fit(&trials, winners)? {
            let cursor = self.explorer.apply(&before, &repair)?;
            let is_sound = self.is_sound(cursor.clone())?;
            small = Some(Found { repair, cursor: Some(cursor) });
            if is_sound {
                return Ok(small);
            }
        }
        // To drop tokens fails only after reading all that is left, which must not recur often.
        let [last, beyond] =
            [WINDOW, WINDOW + 1].map(|count| self.explorer.after_tokens(self.place, count));
        Ok(self.resync()?.or(small.filter(|_| last == beyond)))
    }

    fn last_places(&self, count: usize, reach: Reach) -> Vec<(Cursor, Reach)> {
        self.window.iter().rev().take(count).map(|cursor| (cursor.clone(), reach)).collect()
    }

    /// The boundaries at which the layout hints at a mistake.
    fn suspect_places(&mut self, may_drop: bool) -> Result<Vec<(Cursor, Reach)>, TooComplex> {
        let (history, mut places) = (&self.history, Vec::new());
        let one = Reach { drops: may_drop.into(), ..Reach::ONE };
        // Lines are too deep after a lost closer at their start, or a stray opener in the line above.
        // They are too shallow after a stray closer or a lost opener, which may be anywhere in it.
        for (shift, above) in [(-1, Reach { supplies: 0, ..one }), (1, one)] {
            for line in history.layout.suspects(shift).into_iter().take(MOST_SUSPECTS) {
                places.push((history.line_start(line).clone(), one));
                let boundaries = history.boundaries_of(self.explorer, line - 1)?;
                places.extend(
                    boundaries.into_iter().rev().take(WINDOW).map(|cursor| (cursor, above)),
                );
            }
        }
        let first = self.window[0].position();
        let lines =
            history.layout.lines().enumerate().rev().take_while(|(_, line)| line.at >= first);
        let strangers = lines.filter(|(_, line)| line.is_stranger && may_drop);
        places.extend(strangers.map(|(index, _)| (history.line_start(index).clone(), one)));
        Ok(places)
    }

    /// Of the tied `winners`, the one that best fits the layout and then the nearest: its fit, its
    /// boundary and its repair.
    fn best_fit(
        &mut self,
        trials: &Trials,
        mut winners: Vec<Trial>,
    ) -> Result<Option<(Fit, Cursor, Repair)>, TooComplex> {
        if winners.is_empty() {
            return Ok(None);
        }
        winners.sort_unstable_by_key(|&trial| {
            (Reverse(trials.boundary(trial).position()), trial.next, trial.opening)
        });
        if winners.len() > 2 * MOST_JUDGED {
            winners.drain(MOST_JUDGED..winners.len() - MOST_JUDGED);
        }
        let end = self.explorer.after_tokens(self.history.error, JUDGED_RUN);
        let (mut best, mut layout) = (None, self.history.layout.clone());
        for trial in winners {
            let (before, repair) = (trials.boundary(trial), trials.repair(self.explorer, trial));
            let least = best.as_ref().map(|&(fit, _, _)| fit);
            let fit = self.explorer.fit(&mut layout, (before, &repair), end, least)?;
            if least.is_none_or(|least| fit < least) {
                best = Some((fit, before.clone(), repair));
            }
        }
        Ok(best)
    }
}
