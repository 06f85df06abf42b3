//! Finding the repair for one error.
//!
//! Takes a cursor some way before the error. Gives a repair after which the parse gets past it.
//!
//! 1. *Small repairs* of one or two tokens are tried at each of the last boundaries between tokens,
//!    and at those where the indentation first looks wrong. They race. The furthest wins, then the
//!    cheapest, then the best fit to the indentation, then the nearest.
//! 2. If the winner gets hardly anywhere, ever more tokens are dropped until some open rule can go on.
//!
//! For `let a = (b + c;` the first step supplies `)`. For `let a = b ) ) ) ) ;` the second drops four.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::explorer::Explorer;
use super::indentation::{Layout, indent_at};
use super::race::{Race, Trial};
use super::repair::{Repair, Supply};
use crate::engine::{Cursor, Grain, Progress, TooComplex};

/// How many positions before the error the indentation is studied.
const FARTHEST_BACK: usize = 1 << 15;
/// At how many boundaries before the error one token is supplied, dropped or replaced.
const WINDOW: usize = 50;
/// At how many of those two are supplied or dropped.
const NEAR: usize = 3;
/// Past so many steps for one error, only the near boundaries are tried.
const MOST_STEPS: u64 = 200_000;
/// The most tokens that a small repair, and a large one, supplies to close what is open.
const MOST_CLOSED: [usize; 2] = [6, 64];
/// A repair is *sound* if the parse then takes so many tokens past the error, or all that are left.
const SOUND_RUN: usize = 3;
/// The indentation is judged up to so many tokens past the error.
const JUDGED_RUN: usize = 32;
/// The most tied repairs whose indentation is judged, from the nearest and from the farthest.
const MOST_JUDGED: usize = 24;

/// The first half of a repair: a boundary, and the tokens that are supplied there.
struct Opening {
    boundary: usize,
    supplied: Vec<u16>,
    /// After those tokens.
    cursor: Cursor,
}

pub(super) struct Search<'a, 'b> {
    explorer: &'a mut Explorer<'b>,
    /// The cursor before each token. The last is the one that fails.
    boundaries: Vec<Cursor>,
    layout: Layout,
    openings: Vec<Opening>,
    /// The position of the last boundary.
    error: usize,
    /// The position that a repair has to pass. Skipped text may lie between the two.
    place: usize,
}

impl<'a, 'b> Search<'a, 'b> {
    /// `cursor` fails at the position `error`.
    pub fn new(
        explorer: &'a mut Explorer<'b>,
        mut cursor: Cursor,
        error: usize,
        place: usize,
    ) -> Result<Self, TooComplex> {
        explorer.run(&mut cursor, error.saturating_sub(FARTHEST_BACK))?;
        let mut search = Self {
            explorer,
            boundaries: Vec::new(),
            layout: Layout::default(),
            openings: Vec::new(),
            error,
            place,
        };
        let mut layout = Layout::default();
        while cursor.position() <= error {
            search.boundaries.push(cursor.clone());
            let before = search.boundaries.last().expect("it was just pushed");
            if step_and_measure(search.explorer, before, &mut cursor, &mut layout)?
                != Progress::Moved
            {
                break;
            }
        }
        Ok(Self { layout, ..search })
    }

    /// A repair that leaves hope of a value, or else any. `None` if nothing helps.
    pub fn best_repair(&mut self) -> Result<Option<Repair>, TooComplex> {
        let stops_short = self.explorer.source.droppable(self.place, Grain::Character).is_none();
        loop {
            let repair = if stops_short { self.complete()? } else { self.mend()? };
            if repair.is_some() || !core::mem::take(&mut self.explorer.is_strict) {
                return Ok(repair);
            }
        }
    }

    /// The repair of input that stops short. It drops nothing, and supplies tokens at the end unless
    /// the indentation shows a better place for one.
    fn complete(&mut self) -> Result<Option<Repair>, TooComplex> {
        let last = self.boundaries.len() - 1;
        let Some(supplied) = self.explorer.completion(&self.boundaries[last])? else {
            return Ok(None);
        };
        let mut best = Repair { at: self.error, supplied, dropped: Vec::new() };
        let misfits = self.layout.misfits();
        if misfits > 0 {
            let winners = self.small_repairs(false)?.finish_sentence(self.explorer)?;
            if let Some((fewer, repair)) = self.best_fit(winners)?
                && fewer < misfits
            {
                best = repair;
            }
        }
        Ok(Some(best))
    }

    fn mend(&mut self) -> Result<Option<Repair>, TooComplex> {
        let winners = self.small_repairs(true)?.finish(self.explorer, self.place)?;
        match self.best_fit(winners)? {
            Some((_, repair)) if self.is_sound(&repair)? => Ok(Some(repair)),
            // A large repair fails only after reading all that is left, which must not recur often.
            small => {
                let is_near_end = self.after_tokens(WINDOW) == self.after_tokens(WINDOW + 1);
                Ok(self.large_repair()?.or(small.filter(|_| is_near_end).map(|(_, repair)| repair)))
            }
        }
    }

    /// The position `count` tokens past the error, or that after the last token.
    fn after_tokens(&mut self, count: usize) -> usize {
        let mut next =
            |at| self.explorer.source.droppable(at, Grain::Token).map(|token| token.next);
        (0..count).try_fold(self.error, |at, _| next(at).ok_or(at)).unwrap_or_else(|last| last)
    }

    /// The cursor after `repair`.
    pub fn apply(&mut self, repair: &Repair) -> Result<Cursor, TooComplex> {
        let mut cursor = self.boundaries[self.boundary_at(repair.at)].earliest();
        for &token in &repair.supplied {
            let is_taken = self.explorer.supply(&mut cursor, token)?;
            debug_assert!(is_taken);
        }
        cursor.jump(repair.next());
        Ok(cursor)
    }

    fn boundary_at(&self, at: usize) -> usize {
        self.boundaries.partition_point(|cursor| cursor.position() < at)
    }

    fn small_repairs(&mut self, may_drop: bool) -> Result<Race, TooComplex> {
        let count = self.boundaries.len();
        let (window, near) = (count.saturating_sub(WINDOW), count.saturating_sub(NEAR));
        // Each boundary, and whether tokens are supplied there.
        let mut places = Vec::new();
        for suspect in [-1, 1].into_iter().filter_map(|shift| self.layout.suspect(shift)) {
            let [before, line] = suspect.map(|at| self.boundary_at(at));
            places.extend(
                (before.max(line.saturating_sub(WINDOW))..=line)
                    .map(|index| (index, index == line)),
            );
        }
        places.retain(|&(index, _)| index < window);
        places.extend((window..count).map(|index| (index, true)));
        places.sort_unstable_by_key(|&(index, supplies)| (index, !supplies));
        places.dedup_by_key(|&mut (index, _)| index);

        let (mut race, last_step) = (Race::default(), self.explorer.engine.steps + MOST_STEPS);
        for (boundary, supplies) in places {
            let unrepaired = &self.boundaries[boundary];
            let loser = self.explorer.fingerprint(unrepaired);
            race.lap(self.explorer, unrepaired.position(), Some(loser))?;
            if boundary < near && self.explorer.engine.steps > last_step {
                continue;
            }
            let (first, is_near) = (self.openings.len(), may_drop && boundary >= near);
            self.open(boundary, usize::from(supplies) + usize::from(is_near))?;
            if may_drop && boundary + 1 == count {
                self.open_by_closing(MOST_CLOSED[0])?;
            }
            let (grain, mut next) = (
                self.explorer.grain(&self.boundaries[boundary]),
                self.boundaries[boundary].position(),
            );
            for dropped in 0..=usize::from(may_drop) + usize::from(is_near) {
                for opening in first..self.openings.len() {
                    let supplied = self.openings[opening].supplied.len();
                    let most = if boundary < window { 1 } else { 2 };
                    let cost = self.cost(opening, dropped);
                    if cost > 0 && (cost <= most || dropped == 0 && supplied > 2) {
                        self.enter(&mut race, Trial { opening, next, cost })?;
                    }
                }
                let Some(token) = self.explorer.source.droppable(next, grain) else { break };
                next = token.next;
            }
        }
        Ok(race)
    }

    /// Adds the openings at `boundary` that supply up to `most` tokens, and differ in their effect.
    fn open(&mut self, boundary: usize, most: usize) -> Result<(), TooComplex> {
        let cursor = self.boundaries[boundary].earliest();
        let (mut next, mut seen) =
            (self.openings.len(), alloc::vec![self.explorer.fingerprint(&cursor)]);
        self.openings.push(Opening { boundary, supplied: Vec::new(), cursor });
        while self.openings.get(next).is_some_and(|opening| opening.supplied.len() < most) {
            for (token, cursor) in self.explorer.successors(&self.openings[next].cursor)? {
                let fingerprint = self.explorer.fingerprint(&cursor);
                if !seen.contains(&fingerprint) {
                    seen.push(fingerprint);
                    let supplied = [&self.openings[next].supplied[..], &[token]].concat();
                    self.openings.push(Opening { boundary, supplied, cursor });
                }
            }
            next += 1;
        }
        Ok(())
    }

    /// Adds the openings at the error that take up to `most` steps towards the end of the sentence.
    fn open_by_closing(&mut self, most: usize) -> Result<(), TooComplex> {
        let (boundary, mut supplied) = (self.boundaries.len() - 1, Vec::new());
        for (token, cursor) in self.explorer.closing_steps(&self.boundaries[boundary], most)? {
            supplied.push(token);
            self.openings.push(Opening { boundary, supplied: supplied.clone(), cursor });
        }
        Ok(())
    }

    /// A stand-in counts as one, together with the first token that it covers.
    fn cost(&self, opening: usize, dropped: usize) -> usize {
        let supplied = &self.openings[opening].supplied;
        let covers = supplied
            .last()
            .is_some_and(|&last| self.explorer.recovery.supply(last) == Supply::StandIn);
        supplied.len() + dropped.saturating_sub(usize::from(covers))
    }

    /// Enters `trial` in the race, if it can take its first token.
    fn enter(&mut self, race: &mut Race, trial: Trial) -> Result<(), TooComplex> {
        let mut cursor = self.openings[trial.opening].cursor.clone();
        cursor.jump(trial.next);
        if self.explorer.advance(&mut cursor)? != Progress::Rejected {
            race.enter(self.explorer, cursor, trial);
        }
        Ok(())
    }

    /// Drops tokens from the error on, and perhaps some before it, until the parse can go on.
    fn large_repair(&mut self) -> Result<Option<Repair>, TooComplex> {
        let (first, last) = (self.openings.len(), self.boundaries.len() - 1);
        self.open(last, 1)?;
        self.open_by_closing(MOST_CLOSED[1])?;
        self.open_earlier()?;
        let (grain, mut next) = (self.explorer.grain(&self.boundaries[last]), self.error);
        let mut best: Option<(usize, Repair)> = None;
        for dropped in 0.. {
            let (mut race, limit) =
                (Race::default(), best.as_ref().map_or(usize::MAX, |&(cost, _)| cost));
            let mark = self.explorer.engine.pin();
            for opening in first..self.openings.len() {
                let cost = self.cost(opening, last - self.openings[opening].boundary + dropped);
                if cost < limit {
                    self.enter(&mut race, Trial { opening, next, cost })?;
                }
            }
            if let Some(&trial) = race
                .finish(self.explorer, next.max(self.place))?
                .iter()
                .min_by_key(|trial| trial.opening)
            {
                let repair = self.repair(trial);
                if self.is_sound(&repair)? {
                    best = Some((trial.cost, repair));
                }
            }
            self.explorer.rewind(mark);
            match self.explorer.source.droppable(next, grain) {
                Some(token) if dropped + 1 < limit => next = token.next,
                _ => break,
            }
        }
        if let Some((_, repair)) = best {
            return Ok(Some(repair));
        }
        let mut cursor = self.boundaries[last].clone();
        cursor.jump(next);
        let Some(supplied) = self.explorer.completion(&cursor)? else { return Ok(None) };
        Ok(Some(Repair { supplied, ..self.repair(Trial { opening: first, next, cost: 0 }) }))
    }

    /// Adds openings before the error that supply nothing or a stand-in, the nearest of each kind.
    fn open_earlier(&mut self) -> Result<(), TooComplex> {
        let (last, mut seen) = (self.boundaries.len() - 1, Vec::new());
        for boundary in (last.saturating_sub(WINDOW)..last).rev() {
            let cursor = self.boundaries[boundary].earliest();
            let mut openings = alloc::vec![(Vec::new(), cursor.clone())];
            if self.explorer.recovery.supplies.contains(&Supply::StandIn) {
                let successors = self.explorer.successors(&cursor)?.into_iter();
                let stand_ins = successors
                    .filter(|&(token, _)| self.explorer.recovery.supply(token) == Supply::StandIn);
                openings.extend(stand_ins.map(|(token, cursor)| (alloc::vec![token], cursor)));
            }
            for (supplied, mut cursor) in openings {
                cursor.jump(self.error);
                let fingerprint = self.explorer.fingerprint(&cursor);
                if !seen.contains(&fingerprint) {
                    seen.push(fingerprint);
                    self.openings.push(Opening { boundary, supplied, cursor });
                }
            }
        }
        Ok(())
    }

    fn repair(&mut self, trial: Trial) -> Repair {
        let Opening { boundary, supplied, .. } = &self.openings[trial.opening];
        let start = &self.boundaries[*boundary];
        let mut repair =
            Repair { at: start.position(), supplied: supplied.clone(), dropped: Vec::new() };
        let grain = self.explorer.grain(start);
        while repair.next() < trial.next {
            let mut token = |grain| {
                self.explorer
                    .source
                    .droppable(repair.next(), grain)
                    .filter(|token| token.next <= trial.next)
            };
            let Some(token) = token(grain).or_else(|| token(Grain::Character)) else { break };
            repair.dropped.push(token);
        }
        repair
    }

    fn is_sound(&mut self, repair: &Repair) -> Result<bool, TooComplex> {
        let mut cursor = self.apply(repair)?;
        if self.explorer.run(&mut cursor, self.error)? == Progress::Rejected {
            return Ok(false);
        }
        for taken in 0..SOUND_RUN {
            if self.explorer.advance(&mut cursor)? == Progress::Rejected {
                return Ok(taken > 0
                    && self.explorer.source.droppable(cursor.position(), Grain::Token).is_none());
            }
        }
        Ok(true)
    }

    /// Of tied trials, the one with the fewest misfits and then the nearest; and its misfits.
    fn best_fit(&mut self, mut trials: Vec<Trial>) -> Result<Option<(u32, Repair)>, TooComplex> {
        trials.sort_unstable_by_key(|trial| {
            (Reverse(self.openings[trial.opening].boundary), trial.next, trial.opening)
        });
        if trials.len() > 2 * MOST_JUDGED {
            trials.drain(MOST_JUDGED..trials.len() - MOST_JUDGED);
        }
        let end = self.after_tokens(JUDGED_RUN);
        let (mut best, mut layout): (Option<(u32, Repair)>, _) = (None, self.layout.clone());
        for trial in trials {
            let repair = self.repair(trial);
            let least = best.as_ref().map_or(u32::MAX, |&(misfits, _)| misfits);
            layout.truncate(repair.at);
            let mut before = self.boundaries[self.openings[trial.opening].boundary].clone();
            let mut cursor = self.apply(&repair)?;
            while cursor.position() < end
                && layout.misfits() < least
                && step_and_measure(self.explorer, &before, &mut cursor, &mut layout)?
                    == Progress::Moved
            {
                before.clone_from(&cursor);
            }
            if layout.misfits() < least {
                best = Some((layout.misfits(), repair));
            }
        }
        Ok(best)
    }
}

/// Advances `cursor`, and adds a line if its token starts one. A closing token belongs to the outer
/// level, and so does an opening one: the level is the least since `before`.
fn step_and_measure(
    explorer: &mut Explorer,
    before: &Cursor,
    cursor: &mut Cursor,
    layout: &mut Layout,
) -> Result<Progress, TooComplex> {
    let at = cursor.position();
    let progress = explorer.advance(cursor)?;
    if progress == Progress::Moved
        && let Some(indent) = indent_at(explorer.text, explorer.engine.readings[0].start)
    {
        layout.add_line(at, indent, explorer.distance(before).min(explorer.distance(cursor)));
    }
    Ok(progress)
}
