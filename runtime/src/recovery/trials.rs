//! Making the candidates for a small repair.
//!
//! Takes some boundaries, each with what may be done there. Gives a race among the repairs after
//! which the next token can be taken. A repair is an *opening*, which is a boundary and the tokens
//! supplied there, and then the position up to which tokens are dropped.
//!
//! Before the `b` of `a b;`, one token gives two trials: to supply `+`, and to drop `b`.

use alloc::vec::Vec;
use core::ops::Range;

use super::explorer::Explorer;
use super::race::{Race, Trial};
use super::repair::Repair;
use crate::engine::{Cursor, Grain, Progress, Reading, TooComplex};

/// Past so many steps for one race, only the boundaries that allow two supplied tokens are tried.
const MOST_STEPS: u64 = 200_000;
/// Past so many steps at one boundary, no second token is supplied there.
const MOST_BOUNDARY_STEPS: u64 = 50_000;
/// The most openings of one boundary that later ones are compared with.
const MOST_SEEN: usize = 128;
/// The most tokens that are supplied to close what is open.
const MOST_CLOSED: usize = 6;

/// What may be done at one boundary. The greater allows all that the lesser does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reach {
    /// The most tokens that are supplied, the most that are dropped, and the most of both.
    pub supplies: usize,
    pub drops: usize,
    pub cost: usize,
    /// Whether more tokens may be supplied, if each is a step towards the end of the sentence.
    pub closes: bool,
}

impl Reach {
    pub const ONE: Self = Self { supplies: 1, drops: 1, cost: 1, closes: false };
    pub const REPLACEMENT: Self = Self { cost: 2, ..Self::ONE };
    pub const TWO: Self = Self { supplies: 2, drops: 2, ..Self::REPLACEMENT };
}

/// Where the input goes on after some tokens are dropped.
struct Landing {
    at: usize,
    dropped: usize,
    readings: Vec<Reading>,
}

/// The boundaries and the openings that trials refer to.
#[derive(Default)]
pub(super) struct Trials {
    boundaries: Vec<Cursor>,
    /// An index of `boundaries`, and a range of `supplied`.
    openings: Vec<(usize, Range<usize>)>,
    supplied: Vec<u16>,
}

impl Trials {
    pub fn boundary(&self, trial: Trial) -> &Cursor {
        &self.boundaries[self.openings[trial.opening].0]
    }

    pub fn repair(&self, explorer: &mut Explorer, trial: Trial) -> Repair {
        let supplied = self.supplied[self.openings[trial.opening].1.clone()].to_vec();
        explorer.repair(self.boundary(trial), supplied, trial.next)
    }

    /// Runs the trials of all the `places` up to the last of them.
    pub fn race(
        &mut self,
        explorer: &mut Explorer,
        mut places: Vec<(Cursor, Reach)>,
    ) -> Result<Race, TooComplex> {
        places.sort_unstable_by_key(|(cursor, reach)| {
            (cursor.position(), core::cmp::Reverse(*reach))
        });
        places.dedup_by_key(|(cursor, _)| cursor.position());
        let (mut race, last_step) = (Race::default(), explorer.engine.steps + MOST_STEPS);
        for (boundary, reach) in places {
            // A runner that is like the parse without any repair will fail as that does.
            let loser = explorer.fingerprint(&boundary);
            race.lap(explorer, boundary.position(), Some(loser))?;
            if explorer.engine.steps > last_step && reach < Reach::TWO {
                continue;
            }
            let (start, landings) =
                (boundary.earliest(), landings(explorer, &boundary, reach.drops));
            self.boundaries.push(boundary);
            let mut maker = Maker {
                trials: self,
                last_step: explorer.engine.steps + MOST_BOUNDARY_STEPS,
                explorer,
                race: &mut race,
                reach,
                landings: &landings,
                supplied: Vec::new(),
                seen: Vec::new(),
                scratch: start.clone(),
            };
            maker.extend(&start)?;
            if reach.closes {
                maker.close(&start)?;
            }
        }
        Ok(race)
    }
}

/// Where the input goes on after dropping no token, one, and so on up to `most`.
fn landings(explorer: &mut Explorer, boundary: &Cursor, most: usize) -> Vec<Landing> {
    let (grain, first) = (explorer.grain(boundary), boundary.position());
    let next = |&at: &usize| explorer.source.droppable(at, grain).map(|token| token.next);
    let mut places =
        Vec::from_iter(core::iter::successors(Some(first), next).take(most + 1).zip(0..));
    places.extend(explorer.past_gap(first, grain).map(|at| (at, 0)));
    let landing = |(at, dropped)| {
        let mut readings = Vec::new();
        explorer.source.read(at, &mut readings);
        Landing { at, dropped, readings }
    };
    places.into_iter().map(landing).collect()
}

/// Makes the trials of the latest boundary.
struct Maker<'a, 'b> {
    trials: &'a mut Trials,
    explorer: &'a mut Explorer<'b>,
    race: &'a mut Race,
    reach: Reach,
    last_step: u64,
    landings: &'a [Landing],
    supplied: Vec<u16>,
    /// The fingerprint and the number of tokens of each opening so far.
    seen: Vec<(u64, usize)>,
    scratch: Cursor,
}

impl Maker<'_, '_> {
    /// The cost of what is supplied so far with so many tokens `dropped`, if that is within reach.
    fn cost(&self, dropped: usize) -> Option<usize> {
        let cost = self.explorer.recovery.cost(&self.supplied, dropped);
        (1..=self.reach.cost).contains(&cost).then_some(cost)
    }

    /// Makes the trials that start with what is supplied so far, which has led to `cursor`.
    fn extend(&mut self, cursor: &Cursor) -> Result<(), TooComplex> {
        for landing in self.landings {
            if let Some(cost) = self.cost(landing.dropped) {
                self.enter(cursor, landing, cost)?;
            }
        }
        let is_spent = !self.supplied.is_empty() && self.explorer.engine.steps > self.last_step;
        if is_spent || self.supplied.len() == self.reach.supplies {
            return Ok(());
        }
        let mut next = cursor.clone();
        for token in self.explorer.suppliable(cursor) {
            self.supplied.push(token);
            next.clone_from(cursor);
            if self.may_lead_on(token)
                && self.explorer.supply(&mut next, token)?
                && self.is_new(&next)
            {
                self.extend(&next)?;
            }
            self.supplied.pop();
        }
        Ok(())
    }

    /// False if nothing that may come next can follow `token`, which is the last supplied.
    fn may_lead_on(&mut self, token: u16) -> bool {
        self.supplied.len() < self.reach.supplies
            || self.landings.iter().any(|landing| {
                self.cost(landing.dropped).is_some()
                    && self.explorer.may_precede(token, &landing.readings)
            })
    }

    fn is_new(&mut self, cursor: &Cursor) -> bool {
        let (fingerprint, count) = (self.explorer.fingerprint(cursor), self.supplied.len());
        let is_new = self.seen.iter().all(|&(other, fewer)| other != fingerprint || fewer > count);
        self.seen.extend((is_new && self.seen.len() < MOST_SEEN).then_some((fingerprint, count)));
        is_new
    }

    fn close(&mut self, start: &Cursor) -> Result<(), TooComplex> {
        for (token, cursor) in self.explorer.closing_steps(start, MOST_CLOSED)? {
            self.supplied.push(token);
            if self.supplied.len() > self.reach.supplies {
                self.enter(&cursor, &self.landings[0], self.supplied.len())?;
            }
        }
        Ok(())
    }

    /// Enters a trial in the race, if it can take its first token.
    fn enter(&mut self, cursor: &Cursor, landing: &Landing, cost: usize) -> Result<(), TooComplex> {
        if !self.explorer.wants_any(cursor, &landing.readings) {
            return Ok(());
        }
        self.scratch.clone_from(cursor);
        self.scratch.jump(landing.at);
        if self.explorer.advance(&mut self.scratch)? != Progress::Rejected {
            let Trials { boundaries, openings, supplied } = self.trials;
            let trial = Trial { opening: openings.len(), next: landing.at, cost };
            openings
                .push((boundaries.len() - 1, supplied.len()..supplied.len() + self.supplied.len()));
            supplied.extend_from_slice(&self.supplied);
            self.race.enter(self.explorer, &self.scratch, trial);
        }
        Ok(())
    }
}

impl Explorer<'_> {
    /// The repair that supplies tokens at `boundary`, and drops those up to the position `next`.
    pub(super) fn repair(&mut self, boundary: &Cursor, supplied: Vec<u16>, next: usize) -> Repair {
        let (grain, at, mut dropped) =
            (self.grain(boundary), boundary.position(), Vec::<Reading>::new());
        while let from = dropped.last().map_or(at, |last| last.next)
            && from < next
        {
            if grain == Grain::Token && self.source.gap_end(from) == next && !supplied.is_empty() {
                break;
            }
            dropped.push(self.token_within(from, next, grain));
        }
        Repair { at, supplied, dropped, next }
    }

    /// What to drop at `at`, so as not to pass the position `limit`. That may lie within a token which
    /// the parse has read as several.
    fn token_within(&mut self, at: usize, limit: usize, grain: Grain) -> Reading {
        let fits = |token: &Reading| (at + 1..=limit).contains(&token.next);
        let mut grains = [grain, Grain::Character].into_iter();
        grains.find_map(|grain| self.source.droppable(at, grain).filter(fits)).unwrap_or_else(
            || {
                let mut readings = Vec::new();
                self.source.read(at, &mut readings);
                let token = self.recovery.tables.token_names.len() as u16;
                readings.into_iter().find(fits).unwrap_or(Reading {
                    token,
                    rank: 0,
                    at,
                    next: limit,
                    start: at,
                    end: limit,
                })
            },
        )
    }

    /// The cursor after `repair`, which is made at `boundary`.
    pub(super) fn apply(
        &mut self,
        boundary: &Cursor,
        repair: &Repair,
    ) -> Result<Cursor, TooComplex> {
        let mut cursor = boundary.earliest();
        for &token in &repair.supplied {
            let is_taken = self.supply(&mut cursor, token)?;
            debug_assert!(is_taken);
        }
        cursor.jump(repair.next);
        Ok(cursor)
    }
}
