//! Choosing among the paths that have met.
//!
//! Takes some trails. Leaves them and their parts with the preferred link alone; or, for a forest,
//! with all the links that read the tokens in the preferred way.
//!
//! [`leftward_tables`] defines the preference. Paths are read piece by piece, so that what two have in
//! common is passed in one step.

use alloc::vec::Vec;
use core::cmp::{Ordering, Reverse};

use super::memory::{Grow, TooComplex, filled};
use super::moves::{Moves, Record};
use super::subtrees::{Pending, Subtrees};
use super::trails::{Link, RivalId, Run, Segment, Stride, TrailId, Trails};
use super::workspace::{Engine, MOST_BYTES};
use crate::tables::{Rereading, Turn};

/// The limit on the work of one pass.
const MOST_COMPARISON_STEPS: usize = 1 << 28;
/// The most memory that a pass takes for each trail.
const BYTES_PER_TRAIL: usize = 36;
/// A comparison of more steps than this remembers its verdicts, and looks for earlier ones.
const LONG_COMPARISON: usize = 16;
const REMEMBERED_VERDICTS: usize = 1 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Criterion {
    Rereadings,
    Turns,
}

/// A part of a path that is still to be compared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unread {
    Trail(TrailId),
    Run(Run),
    Penalty(Penalty),
}

/// An event that counts. The lower one is preferred.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Penalty {
    Rereading(Rereading),
    Turn(Turn),
}

/// Two trails are equal, or differ before either ends.
#[derive(Clone, Copy)]
struct Verdict {
    trails: [TrailId; 2],
    criterion: Criterion,
    ordering: Ordering,
}

struct Ranking<'a> {
    trails: &'a mut Trails,
    moves: &'a Moves,
    /// Each settled trail's first rereading. Empty if no move has one.
    first_rereadings: Vec<Option<Penalty>>,
    /// The subtrees that each settled trail leaves. Empty unless the grammar is ordered.
    pending: Vec<Pending>,
    subtrees: Subtrees,
    /// How many bytes `subtrees` may take.
    room: usize,
    lacks_history: bool,
    /// For each of the two paths, with the earliest on top.
    unread: [Vec<Unread>; 2],
    /// The pairs of trails that the comparison is inside of, with how much is unread after each.
    entered: Vec<([TrailId; 2], [usize; 2])>,
    /// A cache. Paths that parted long ago meet again and again along a chain.
    verdicts: Vec<Option<Verdict>>,
    steps: usize,
}

impl Engine {
    /// Drops the losing links of `roots` and of all their parts.
    pub fn keep_preferred(&mut self, roots: &[TrailId]) -> Result<(), TooComplex> {
        let keeps_ties = self.moves.record == Record::Everything;
        if self.trails.rivals.is_empty() || keeps_ties && !self.moves.has_rereadings {
            return Ok(());
        }
        self.check_memory(self.trails.len() * BYTES_PER_TRAIL)?;
        let order = self.trails.bottom_up(roots)?;
        let is_ordered = self.moves.tables.is_ordered() && !keeps_ties;
        let mut judge = Ranking {
            first_rereadings: filled(
                if self.moves.has_rereadings { self.trails.len() } else { 0 },
                None,
            )?,
            pending: filled(if is_ordered { self.trails.len() } else { 0 }, Pending::NONE)?,
            subtrees: Subtrees::default(),
            room: MOST_BYTES.saturating_sub(self.bytes() + self.trails.len() * BYTES_PER_TRAIL),
            lacks_history: false,
            trails: &mut self.trails,
            moves: &self.moves,
            unread: [Vec::new(), Vec::new()],
            entered: Vec::new(),
            verdicts: Vec::new(),
            steps: 0,
        };
        order.into_iter().try_for_each(|trail| judge.settle(trail, keeps_ties))?;
        self.lacks_history |= judge.lacks_history;
        Ok(())
    }
}

impl Ranking<'_> {
    /// The parts of `trail` must be settled already.
    fn settle(&mut self, trail: TrailId, keeps_ties: bool) -> Result<(), TooComplex> {
        let first = self.trails.first_link(trail);
        let (mut best, mut rival) = (Link { rival: RivalId::NONE, ..first }, first.rival);
        while let Some(&link) = self.trails.rivals.get(rival.index()) {
            let mut ordering = match [link, best].map(|link| self.first_rereading(link)) {
                [a, b] if a == b && a.is_some() => {
                    self.compare([link, best], Criterion::Rereadings)?
                }
                [a, b] => a.cmp(&b),
            };
            if ordering.is_eq() && !keeps_ties {
                ordering = match self.pending.is_empty() {
                    true => self.compare([link, best], Criterion::Turns)?,
                    false => self.compare_trees([link, best])?,
                };
            }
            match ordering {
                Ordering::Less => best = Link { rival: RivalId::NONE, ..link },
                Ordering::Equal if keeps_ties => {
                    self.trails.rivals[rival.index()].rival =
                        core::mem::replace(&mut best.rival, rival);
                }
                Ordering::Equal | Ordering::Greater => {}
            }
            rival = link.rival;
        }
        self.trails.links[trail.index()] = best;
        if self.moves.has_rereadings {
            self.first_rereadings[trail.index()] = self.first_rereading(best);
        }
        if !self.pending.is_empty() {
            self.pending[trail.index()] = self.pending_after(best)?;
        }
        Ok(())
    }

    fn compare_trees(&mut self, [a, b]: [Link; 2]) -> Result<Ordering, TooComplex> {
        let stacks = [self.pending_after(a)?, self.pending_after(b)?];
        let ordering = self.subtrees.compare(self.moves.tables, stacks)?;
        self.lacks_history |= ordering.is_none();
        Ok(ordering.unwrap_or(Ordering::Equal))
    }

    /// The subtrees that the path of `link` leaves. Its parts must be settled.
    fn pending_after(&mut self, link: Link) -> Result<Pending, TooComplex> {
        if self.subtrees.steps > MOST_COMPARISON_STEPS || self.subtrees.bytes() > self.room {
            return Err(TooComplex);
        }
        let of = |trail: TrailId| self.pending.get(trail.index()).copied().unwrap_or(Pending::NONE);
        let (mut pending, mut next, mut later) = (of(link.before), Some(link.piece), Vec::new());
        while let Some(piece) = next.take().or_else(|| later.pop()) {
            match piece {
                Segment::Nothing => {}
                Segment::Move(Stride { id, .. }) => {
                    self.subtrees.apply(self.moves.tables, &mut pending, self.moves.events(id))?;
                }
                Segment::Trail(trail) if of(trail).is_whole() => {
                    self.subtrees.append(&mut pending, of(trail))?;
                }
                // It builds on the subtrees before it, so it is followed again with these.
                Segment::Trail(trail) => {
                    let Link { before, piece, .. } = self.trails.first_link(trail);
                    later.try_push(piece)?;
                    next = Some(Segment::Trail(before));
                }
                Segment::Run(_) => unreachable!("ordered trails are never packed"),
            }
        }
        Ok(pending)
    }

    fn first_rereading(&self, link: Link) -> Option<Penalty> {
        let stride = match (self.first_rereading_of(link.before), link.piece) {
            (None, Segment::Trail(trail)) => return self.first_rereading_of(trail),
            (None, Segment::Move(stride)) => Some(stride),
            (None, Segment::Run(run)) => self.trails.runs[run.index()].1,
            (penalty, _) => return penalty,
        };
        penalties(self.moves, stride?, Criterion::Rereadings).next()
    }

    fn first_rereading_of(&self, trail: TrailId) -> Option<Penalty> {
        self.first_rereadings.get(trail.index()).copied().flatten()
    }

    fn compare(&mut self, links: [Link; 2], criterion: Criterion) -> Result<Ordering, TooComplex> {
        self.entered.clear();
        for (side, link) in links.into_iter().enumerate() {
            self.unread[side].clear();
            self.open(side, link, criterion)?;
        }
        let long_from = self.steps + LONG_COMPARISON;
        let ordering = loop {
            self.steps += 1;
            if self.steps > MOST_COMPARISON_STEPS {
                return Err(TooComplex);
            }
            let (is_long, left) =
                (self.steps > long_from, [self.unread[0].len(), self.unread[1].len()]);
            while let Some((trails, after)) =
                self.entered.pop_if(|(_, after)| left[0] <= after[0] || left[1] <= after[1])
            {
                if is_long && after == left {
                    self.remember(Verdict { trails, criterion, ordering: Ordering::Equal })?;
                }
            }
            let side = match (self.unread[0].last().copied(), self.unread[1].last().copied()) {
                (Some(a), Some(b)) if a == b => None,
                (Some(Unread::Trail(a)), Some(Unread::Trail(b))) => {
                    match if is_long { self.recall([a, b], criterion) } else { None } {
                        Some(Ordering::Equal) => None,
                        Some(ordering) => break ordering,
                        None => {
                            if self.steps < long_from + LONG_COMPARISON {
                                self.entered.push(([a, b], left.map(|count| count - 1)));
                            }
                            // Opening the newer trail first lays bare what the two have in common.
                            Some(usize::from(a < b))
                        }
                    }
                }
                (Some(Unread::Trail(_)), _) => Some(0),
                (_, Some(Unread::Trail(_))) => Some(1),
                (Some(Unread::Run(_)), _) => Some(0),
                (_, Some(Unread::Run(_))) => Some(1),
                (Some(Unread::Penalty(a)), Some(Unread::Penalty(b))) => break a.cmp(&b),
                (a, b) => return Ok(a.is_some().cmp(&b.is_some())),
            };
            match side {
                Some(side) => self.open_next(side, criterion)?,
                None => self.unread.iter_mut().for_each(|unread| _ = unread.pop()),
            }
        };
        while let Some((trails, _)) = self.entered.pop().filter(|_| self.steps > long_from) {
            self.remember(Verdict { trails, criterion, ordering })?;
        }
        Ok(ordering)
    }

    fn recall(&self, trails: [TrailId; 2], criterion: Criterion) -> Option<Ordering> {
        let verdict = (*self.verdicts.get(cache_slot(trails, criterion))?)?;
        if verdict.criterion != criterion {
            None
        } else if verdict.trails == trails {
            Some(verdict.ordering)
        } else {
            (verdict.trails == [trails[1], trails[0]]).then_some(verdict.ordering.reverse())
        }
    }

    fn remember(&mut self, verdict: Verdict) -> Result<(), TooComplex> {
        if self.verdicts.is_empty() {
            self.verdicts = filled(REMEMBERED_VERDICTS, None)?;
        }
        self.verdicts[cache_slot(verdict.trails, verdict.criterion)] = Some(verdict);
        Ok(())
    }

    /// Replaces the earliest unread trail or run with its parts.
    fn open_next(&mut self, side: usize, criterion: Criterion) -> Result<(), TooComplex> {
        match self.unread[side].pop() {
            Some(Unread::Trail(trail)) => self.open(side, self.trails.first_link(trail), criterion),
            Some(Unread::Run(mut run)) => {
                let Some(stride) = self.trails.unpack(&mut run) else { return Ok(()) };
                self.unread[side].push(Unread::Run(run));
                self.push_events(side, stride, criterion)
            }
            _ => unreachable!("only trails and runs are opened"),
        }
    }

    fn open(&mut self, side: usize, link: Link, criterion: Criterion) -> Result<(), TooComplex> {
        match link.piece {
            Segment::Nothing => {}
            Segment::Move(stride) => self.push_events(side, stride, criterion)?,
            Segment::Trail(trail) => self.push_trail(side, trail, criterion)?,
            Segment::Run(run) => {
                let (run, rereading) = self.trails.runs[run.index()];
                if criterion != Criterion::Rereadings || rereading.is_some() {
                    self.unread[side].try_push(Unread::Run(run))?;
                }
            }
        }
        self.push_trail(side, link.before, criterion)
    }

    fn push_trail(
        &mut self,
        side: usize,
        trail: TrailId,
        criterion: Criterion,
    ) -> Result<(), TooComplex> {
        let has_events = match criterion {
            Criterion::Rereadings => self.first_rereading_of(trail).is_some(),
            Criterion::Turns => trail != TrailId::EMPTY,
        };
        if has_events {
            self.unread[side].try_push(Unread::Trail(trail))?;
        }
        Ok(())
    }

    fn push_events(
        &mut self,
        side: usize,
        stride: Stride,
        criterion: Criterion,
    ) -> Result<(), TooComplex> {
        for penalty in penalties(self.moves, stride, criterion).rev() {
            self.unread[side].try_push(Unread::Penalty(penalty))?;
        }
        Ok(())
    }
}

/// Those events of a move that count by `criterion`.
fn penalties(
    moves: &Moves,
    stride: Stride,
    criterion: Criterion,
) -> impl DoubleEndedIterator<Item = Penalty> {
    let rereading = move |rank| Penalty::Rereading(Rereading { at: Reverse(stride.at), rank });
    moves.events(stride.id).iter().filter_map(move |&event| match criterion {
        Criterion::Rereadings => event.rereading().map(rereading),
        Criterion::Turns => event.turn(moves.tables).map(Penalty::Turn),
    })
}

/// The same for either order of the trails.
fn cache_slot([a, b]: [TrailId; 2], criterion: Criterion) -> usize {
    (a.index() + b.index() + criterion as usize * REMEMBERED_VERDICTS / 2) % REMEMBERED_VERDICTS
}
