//! Keeping the paths that read the tokens in the preferred way.
//!
//! The rereadings of a path are few, and the first of them mostly decides. Where two paths have the
//! same first one, both are read piece by piece, so that what they share is passed in one step.

use alloc::vec::Vec;
use core::cmp::{Ordering, Reverse};

use super::MOST_STEPS;
use crate::engine::memory::{Grow, TooComplex, filled};
use crate::engine::moves::Moves;
use crate::engine::trails::{Link, RivalId, Segment, Stride, TrailId, Trails};
use crate::tables::Rereading;

/// A comparison of more steps than this remembers its verdicts, and looks for earlier ones.
const LONG_COMPARISON: usize = 16;
const REMEMBERED_VERDICTS: usize = 1 << 10;

/// A part of a path that is still to be compared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unread {
    Trail(TrailId),
    Rereading(Rereading),
}

struct Ranking<'a> {
    trails: &'a mut Trails,
    moves: &'a Moves,
    /// Each settled trail's first rereading.
    firsts: Vec<Option<Rereading>>,
    /// For each of the two paths, with the earliest on top.
    unread: [Vec<Unread>; 2],
    /// The pairs of trails that the comparison is inside of, with how much is unread after each.
    entered: Vec<([TrailId; 2], [usize; 2])>,
    /// Pairs of trails that are equal, or that differ before either ends. Paths that parted long ago
    /// meet again and again along a chain of operators.
    verdicts: Vec<Option<([TrailId; 2], Ordering)>>,
    steps: usize,
}

/// Drops the links of `roots` and their parts that have worse rereadings than a rival.
pub(super) fn keep_best(
    trails: &mut Trails,
    moves: &Moves,
    roots: &[TrailId],
) -> Result<(), TooComplex> {
    let (order, firsts) = (trails.bottom_up(roots)?, filled(trails.len(), None)?);
    let (unread, entered, verdicts) = Default::default();
    let mut ranking = Ranking { trails, moves, firsts, unread, entered, verdicts, steps: 0 };
    order.into_iter().try_for_each(|trail| ranking.settle(trail))
}

impl Ranking<'_> {
    /// The parts of `trail` must be settled already.
    fn settle(&mut self, trail: TrailId) -> Result<(), TooComplex> {
        let first = self.trails.first_link(trail);
        let (mut best, mut rival) = (Link { rival: RivalId::NONE, ..first }, first.rival);
        while let Some(&link) = self.trails.rivals.get(rival.index()) {
            let ordering = match [self.first(link), self.first(best)] {
                [a, b] if a == b && a.is_some() => self.compare([link, best])?,
                [a, b] => a.cmp(&b),
            };
            match ordering {
                Ordering::Less => best = Link { rival: RivalId::NONE, ..link },
                Ordering::Equal => {
                    self.trails.rivals[rival.index()].rival =
                        core::mem::replace(&mut best.rival, rival);
                }
                Ordering::Greater => {}
            }
            rival = link.rival;
        }
        self.trails.links[trail.index()] = best;
        self.firsts[trail.index()] = self.first(best);
        Ok(())
    }

    fn first(&self, link: Link) -> Option<Rereading> {
        self.first_of(link.before).or_else(|| match link.piece {
            Segment::Nothing => None,
            Segment::Move(stride) => rereadings(self.moves, stride).next(),
            Segment::Trail(trail) => self.first_of(trail),
        })
    }

    fn first_of(&self, trail: TrailId) -> Option<Rereading> {
        self.firsts.get(trail.index()).copied().flatten()
    }

    fn compare(&mut self, links: [Link; 2]) -> Result<Ordering, TooComplex> {
        self.entered.clear();
        for (side, link) in links.into_iter().enumerate() {
            self.unread[side].clear();
            self.open(side, link)?;
        }
        let long_from = self.steps + LONG_COMPARISON;
        let ordering = loop {
            self.steps += 1;
            if self.steps > MOST_STEPS {
                return Err(TooComplex);
            }
            let (is_long, left) =
                (self.steps > long_from, [self.unread[0].len(), self.unread[1].len()]);
            // Two trails that end together with no difference are equal.
            while let Some((trails, after)) =
                self.entered.pop_if(|(_, after)| left[0] <= after[0] || left[1] <= after[1])
            {
                if is_long && after == left {
                    self.remember(trails, Ordering::Equal)?;
                }
            }
            let opened = match (self.unread[0].last().copied(), self.unread[1].last().copied()) {
                (Some(a), Some(b)) if a == b => None,
                (Some(Unread::Trail(a)), Some(Unread::Trail(b))) => {
                    match if is_long { self.recall([a, b]) } else { None } {
                        Some(Ordering::Equal) => None,
                        Some(ordering) => break ordering,
                        None => {
                            if self.steps < long_from + LONG_COMPARISON {
                                self.entered.push(([a, b], left.map(|count| count - 1)));
                            }
                            // Opening the newer trail first lays bare what the two have in common.
                            Some(if a < b { (1, b) } else { (0, a) })
                        }
                    }
                }
                (Some(Unread::Trail(a)), _) => Some((0, a)),
                (_, Some(Unread::Trail(b))) => Some((1, b)),
                (Some(Unread::Rereading(a)), Some(Unread::Rereading(b))) => break a.cmp(&b),
                (a, b) => return Ok(a.is_some().cmp(&b.is_some())),
            };
            match opened {
                Some((side, trail)) => {
                    self.unread[side].pop();
                    self.open(side, self.trails.first_link(trail))?;
                }
                None => self.unread.iter_mut().for_each(|unread| _ = unread.pop()),
            }
        };
        while let Some((trails, _)) = self.entered.pop().filter(|_| self.steps > long_from) {
            self.remember(trails, ordering)?;
        }
        Ok(ordering)
    }

    fn recall(&self, [a, b]: [TrailId; 2]) -> Option<Ordering> {
        match (*self.verdicts.get(slot([a, b]))?)? {
            (trails, ordering) if trails == [a, b] => Some(ordering),
            (trails, ordering) => (trails == [b, a]).then_some(ordering.reverse()),
        }
    }

    fn remember(&mut self, trails: [TrailId; 2], ordering: Ordering) -> Result<(), TooComplex> {
        if self.verdicts.is_empty() {
            self.verdicts = filled(REMEMBERED_VERDICTS, None)?;
        }
        self.verdicts[slot(trails)] = Some((trails, ordering));
        Ok(())
    }

    /// Puts the parts of `link` that have rereadings in front of what is unread.
    fn open(&mut self, side: usize, link: Link) -> Result<(), TooComplex> {
        if let Segment::Move(stride) = link.piece {
            self.unread[side].extend(rereadings(self.moves, stride).rev().map(Unread::Rereading));
        }
        for part in link.parts().into_iter().rev() {
            if self.first_of(part).is_some() {
                self.unread[side].try_push(Unread::Trail(part))?;
            }
        }
        Ok(())
    }
}

fn rereadings(moves: &Moves, stride: Stride) -> impl DoubleEndedIterator<Item = Rereading> {
    let ranks = moves.events(stride.id).iter().filter_map(|event| event.rereading());
    ranks.map(move |rank| Rereading { at: Reverse(stride.at), rank })
}

/// The same for either order of the trails.
fn slot([a, b]: [TrailId; 2]) -> usize {
    (a.index() + b.index()) % REMEMBERED_VERDICTS
}
