//! Making the candidates for a small repair.
//!
//! Takes some boundaries, each with what may be done there. Gives a race among the repairs after
//! which the next token can be taken. A repair is an *insertion*, which is a boundary and the tokens
//! supplied there, and then the position up to which tokens are dropped.
//!
//! Before the `b` of `a b;`, one token gives two trials: to supply `+`, and to drop `b`.

use alloc::vec::Vec;
use core::ops::Range;

use super::explorer::Explorer;
use super::race::{Race, Trial};
use super::repair::Repair;
use crate::engine::{Cursor, Progress, Reading, TooComplex};

/// Past so many steps for one race, only the boundaries that allow two supplied tokens are tried.
const MOST_STEPS: u64 = 200_000;
/// Past so many steps at one boundary, no second token is supplied there.
const MOST_BOUNDARY_STEPS: u64 = 50_000;
/// The most insertions of one boundary that later ones are compared with.
const MOST_SEEN: usize = 128;
/// The most tokens that are supplied to close what is open: within a line, and at its end.
const MOST_CLOSED: usize = 6;
const MOST_CLOSED_AT_BREAK: usize = 24;

/// What may be done at one boundary.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// The most tokens that are supplied, the most that are dropped, and the most of both.
    pub supplies: usize,
    pub drops: usize,
    pub cost: usize,
    /// Whether more tokens may be supplied, if each is a step towards the end of the sentence.
    pub closes: bool,
}

impl Allowance {
    pub const ONE: Self = Self { supplies: 1, drops: 1, cost: 1, closes: false };
    pub const CLOSERS: Self = Self { supplies: 0, drops: 0, cost: 0, closes: true };
    pub const REPLACEMENT: Self = Self { cost: 2, ..Self::ONE };
    pub const TWO: Self = Self { supplies: 2, drops: 2, ..Self::REPLACEMENT };

    fn or(self, other: Self) -> Self {
        Self {
            supplies: self.supplies.max(other.supplies),
            drops: self.drops.max(other.drops),
            cost: self.cost.max(other.cost),
            closes: self.closes || other.closes,
        }
    }
}

/// Where the input goes on after some tokens are dropped.
struct Resumption {
    at: usize,
    dropped: usize,
    readings: Vec<Reading>,
}

/// The boundaries and the insertions that trials refer to.
#[derive(Default)]
pub(super) struct Trials {
    boundaries: Vec<Cursor>,
    /// An index of `boundaries`, and a range of `supplied`.
    insertions: Vec<(usize, Range<usize>)>,
    supplied: Vec<u16>,
}

impl Trials {
    pub fn boundary(&self, trial: Trial) -> &Cursor {
        &self.boundaries[self.insertions[trial.insertion].0]
    }

    pub fn supplied_count(&self, trial: Trial) -> usize {
        self.insertions[trial.insertion].1.len()
    }

    pub fn repair(&self, explorer: &mut Explorer, trial: Trial) -> Repair {
        let supplied = self.supplied[self.insertions[trial.insertion].1.clone()].to_vec();
        explorer.repair(self.boundary(trial), supplied, trial.next)
    }

    /// Runs the trials of all the `places` up to the last of them.
    pub fn race(
        &mut self,
        explorer: &mut Explorer,
        mut places: Vec<(Cursor, Allowance)>,
    ) -> Result<Race, TooComplex> {
        places.sort_by_key(|(cursor, _)| cursor.position());
        places.dedup_by(|(cursor, allowance), (kept, wider)| {
            let is_same = cursor.position() == kept.position();
            if is_same {
                *wider = wider.or(*allowance);
            }
            is_same
        });
        let (mut race, last_step) = (Race::default(), explorer.engine.steps + MOST_STEPS);
        for (boundary, allowance) in places {
            // A runner that is like the parse without any repair will fail as that does.
            let loser = explorer.fingerprint(&boundary);
            race.lap(explorer, boundary.position(), Some(loser))?;
            if explorer.engine.steps > last_step && allowance.supplies < 2 && !allowance.closes {
                continue;
            }
            let (start, resumptions) =
                (boundary.earliest(), resumptions(explorer, &boundary, allowance.drops));
            self.boundaries.push(boundary);
            let mut entrants = Entrants {
                trials: self,
                last_step: explorer.engine.steps + MOST_BOUNDARY_STEPS,
                explorer,
                race: &mut race,
                allowance,
                resumptions: &resumptions,
                supplied: Vec::new(),
                seen: Vec::new(),
                scratch: start.clone(),
            };
            entrants.extend(&start)?;
            if allowance.closes {
                entrants.close(&start)?;
            }
        }
        Ok(race)
    }
}

/// Where the input goes on after dropping no token, one, and so on up to `most`.
fn resumptions(explorer: &mut Explorer, boundary: &Cursor, most: usize) -> Vec<Resumption> {
    let (grain, first) = (explorer.grain(boundary), boundary.position());
    let next = |&at: &usize| explorer.source.droppable(at, grain).map(|token| token.next);
    let mut places =
        Vec::from_iter(core::iter::successors(Some(first), next).take(most + 1).zip(0..));
    places.extend(explorer.past_gap(first, grain).map(|at| (at, 0)));
    let resumption = |(at, dropped)| {
        let mut readings = Vec::new();
        explorer.source.read(at, &mut readings);
        Resumption { at, dropped, readings }
    };
    places.into_iter().map(resumption).collect()
}

/// Makes the trials of the latest boundary.
struct Entrants<'a, 'b> {
    trials: &'a mut Trials,
    explorer: &'a mut Explorer<'b>,
    race: &'a mut Race,
    allowance: Allowance,
    last_step: u64,
    resumptions: &'a [Resumption],
    supplied: Vec<u16>,
    /// The fingerprint and the number of tokens of each insertion so far.
    seen: Vec<(u64, usize)>,
    scratch: Cursor,
}

impl Entrants<'_, '_> {
    /// The cost of what is supplied so far with so many tokens `dropped`, if that is allowed.
    fn cost(&self, dropped: usize) -> Option<usize> {
        let cost = self.explorer.recovery.cost(&self.supplied, dropped);
        (1..=self.allowance.cost).contains(&cost).then_some(cost)
    }

    /// Makes the trials that start with what is supplied so far, which has led to `cursor`.
    fn extend(&mut self, cursor: &Cursor) -> Result<(), TooComplex> {
        for resumption in self.resumptions {
            if let Some(cost) = self.cost(resumption.dropped) {
                self.enter(cursor, resumption, cost)?;
            }
        }
        let is_spent = !self.supplied.is_empty() && self.explorer.engine.steps > self.last_step;
        if is_spent || self.supplied.len() == self.allowance.supplies {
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
        self.supplied.len() < self.allowance.supplies
            || self.resumptions.iter().any(|resumption| {
                self.cost(resumption.dropped).is_some()
                    && self.explorer.may_precede(token, &resumption.readings)
            })
    }

    fn is_new(&mut self, cursor: &Cursor) -> bool {
        let (fingerprint, count) = (self.explorer.fingerprint(cursor), self.supplied.len());
        let is_new = self.seen.iter().all(|&(other, fewer)| other != fingerprint || fewer > count);
        self.seen.extend((is_new && self.seen.len() < MOST_SEEN).then_some((fingerprint, count)));
        is_new
    }

    /// Makes the trials that close what is open, one for each number of tokens. If the input then goes
    /// on with a new line, they cost as much as one token: a half-typed line is one mistake, however
    /// much it lacks. Its last tokens may be half typed too, and are then dropped.
    fn close(&mut self, start: &Cursor) -> Result<(), TooComplex> {
        let new_line = self.resumptions.iter().find(|it| self.explorer.is_at_break(it.at));
        let most = if new_line.is_some() { MOST_CLOSED_AT_BREAK } else { MOST_CLOSED };
        for (token, cursor) in self.explorer.closing_steps(start, most)? {
            self.supplied.push(token);
            if let Some(resumption) = new_line {
                self.enter(&cursor, resumption, 1 + resumption.dropped)?;
                self.separate(&cursor, resumption)?;
            }
            if self.supplied.len() <= MOST_CLOSED && new_line.is_none_or(|it| it.dropped > 0) {
                self.enter(&cursor, &self.resumptions[0], self.supplied.len())?;
            }
        }
        Ok(())
    }

    /// Makes the trials that add one separator after what is closed. A `;` that could be left out at the
    /// end of a sentence brings that end no closer, and yet the next line may need it.
    fn separate(&mut self, cursor: &Cursor, resumption: &Resumption) -> Result<(), TooComplex> {
        let (distance, mut next) = (self.explorer.distance(cursor), cursor.clone());
        for token in self.explorer.suppliable(cursor) {
            next.clone_from(cursor);
            if self.explorer.may_precede(token, &resumption.readings)
                && self.explorer.supply(&mut next, token)?
                && self.explorer.distance(&next) == distance
            {
                self.supplied.push(token);
                self.enter(&next, resumption, 1 + resumption.dropped)?;
                self.supplied.pop();
            }
        }
        Ok(())
    }

    /// Enters a trial in the race, if it can take its first token.
    fn enter(
        &mut self,
        cursor: &Cursor,
        resumption: &Resumption,
        cost: usize,
    ) -> Result<(), TooComplex> {
        if !self.explorer.wants_any(cursor, &resumption.readings) {
            return Ok(());
        }
        self.scratch.clone_from(cursor);
        self.scratch.jump(resumption.at);
        if self.explorer.advance(&mut self.scratch)? != Progress::Rejected {
            let Trials { boundaries, insertions, supplied } = self.trials;
            let trial = Trial { insertion: insertions.len(), next: resumption.at, cost };
            insertions
                .push((boundaries.len() - 1, supplied.len()..supplied.len() + self.supplied.len()));
            supplied.extend_from_slice(&self.supplied);
            self.race.enter(self.explorer, &self.scratch, trial);
        }
        Ok(())
    }
}
