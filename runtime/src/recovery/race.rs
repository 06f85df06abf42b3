//! Running candidate repairs side by side.
//!
//! Takes the cursors that some repairs lead to. Gives the cheapest of the repairs that get furthest.
//! Cursors that come to have the same stacks run as one, so a race is soon down to a few.
//!
//! In `(a + b;`, supplying `)` and dropping `(` lead to the same stack after the `;`, and tie.

use alloc::vec::Vec;

use super::explorer::Explorer;
use crate::engine::{Cursor, Progress, TooComplex};

/// The most runners that go on from one lap to the next. The cheapest are kept.
const MOST_RUNNERS: usize = 128;
/// The same, once the laps are long.
const MOST_LONG_RUNNERS: usize = 16;
const LONG_LAP: usize = 256;

/// A repair that is being tried.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial {
    /// Which insertion of the search it starts with.
    pub insertion: usize,
    /// The position after the tokens that it drops.
    pub next: usize,
    pub cost: usize,
}

/// A cursor, and the cheapest trials that lead to it.
struct Runner {
    cursor: Cursor,
    fingerprint: u64,
    trials: Vec<Trial>,
}

#[derive(Default)]
pub(super) struct Race {
    runners: Vec<Runner>,
    /// The furthest position at which a runner has stopped, and the cheapest trials that did.
    furthest: usize,
    winners: Vec<Trial>,
}

/// Keeps the cheapest of both lists in `trials`. All in one list cost the same.
fn keep_cheapest(trials: &mut Vec<Trial>, others: &[Trial]) {
    match (trials.first(), others.first()) {
        (Some(kept), Some(other)) if kept.cost < other.cost => return,
        (Some(kept), Some(other)) if kept.cost > other.cost => trials.clear(),
        _ => {}
    }
    trials.extend_from_slice(others);
}

impl Race {
    pub fn enter(&mut self, explorer: &mut Explorer, cursor: &Cursor, trial: Trial) {
        let fingerprint = explorer.fingerprint(cursor);
        match self.runners.iter_mut().rfind(|runner| runner.fingerprint == fingerprint) {
            Some(runner) => keep_cheapest(&mut runner.trials, &[trial]),
            None => self.runners.push(Runner {
                fingerprint,
                cursor: cursor.clone(),
                trials: alloc::vec![trial],
            }),
        }
    }

    /// Runs each runner up to the position `until`. One that is like the `loser` is given up.
    pub fn lap(
        &mut self,
        explorer: &mut Explorer,
        until: usize,
        loser: Option<u64>,
    ) -> Result<(), TooComplex> {
        for runner in self.runners.iter_mut().filter(|runner| runner.cursor.position() < until) {
            if explorer.run(&mut runner.cursor, until)? != Progress::Rejected {
                runner.fingerprint = explorer.fingerprint(&runner.cursor);
                continue;
            }
            // A runner that has stopped is left with no trials, and is removed below.
            let (at, trials) = (runner.cursor.position(), core::mem::take(&mut runner.trials));
            if at > self.furthest {
                (self.furthest, self.winners) = (at, trials);
            } else if at == self.furthest {
                keep_cheapest(&mut self.winners, &trials);
            }
        }
        self.runners
            .retain(|runner| !runner.trials.is_empty() && Some(runner.fingerprint) != loser);
        // Runners with the same stacks have the same future, so one of them runs for all.
        self.runners.sort_unstable_by_key(|runner| runner.fingerprint);
        self.runners.dedup_by(|runner, kept| {
            let is_same = runner.fingerprint == kept.fingerprint;
            if is_same {
                keep_cheapest(&mut kept.trials, &runner.trials);
            }
            is_same
        });
        self.keep_at_most(MOST_RUNNERS);
        Ok(())
    }

    fn keep_at_most(&mut self, count: usize) {
        if self.runners.len() > count {
            // Trials that drop up to a later position are nearer to the error.
            let rank = |trial: &Trial| (trial.cost, usize::MAX - trial.next);
            self.runners.sort_by_cached_key(|runner| runner.trials.iter().map(rank).min());
            self.runners.truncate(count);
        }
    }

    /// Runs laps of growing length past the position `error`, until at most one runner is left.
    fn thin_out(&mut self, explorer: &mut Explorer, error: usize) -> Result<(), TooComplex> {
        let (mut until, mut length) = (error + 1, 1_usize);
        loop {
            self.lap(explorer, until, None)?;
            if self.runners.len() <= 1 {
                return Ok(());
            }
            if length > LONG_LAP {
                self.keep_at_most(MOST_LONG_RUNNERS);
            }
            (until, length) = (until.saturating_add(length), length.saturating_mul(2));
        }
    }

    /// The trials that are still running.
    pub fn survivors(self) -> Vec<Trial> {
        self.runners.into_iter().flat_map(|runner| runner.trials).collect()
    }

    /// The winners, if they get past the position `error`.
    pub fn finish(
        mut self,
        explorer: &mut Explorer,
        error: usize,
    ) -> Result<Vec<Trial>, TooComplex> {
        self.thin_out(explorer, error)?;
        Ok(match self.runners.pop() {
            Some(last) => last.trials,
            None if self.furthest > error => self.winners,
            None => Vec::new(),
        })
    }

    /// The winners, if they make the input a sentence.
    pub fn finish_sentence(
        mut self,
        explorer: &mut Explorer,
        error: usize,
    ) -> Result<Vec<Trial>, TooComplex> {
        self.thin_out(explorer, error)?;
        let Some(last) = self.runners.pop() else { return Ok(Vec::new()) };
        Ok(if explorer.scout(&last.cursor)? == usize::MAX { last.trials } else { Vec::new() })
    }
}
