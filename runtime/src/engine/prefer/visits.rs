//! Finding the path whose tree has the least visits, as `#[ordered]` asks.
//!
//! Trails are settled from the parts to the wholes, and each keeps the subtrees that its best path
//! leaves. So to compare two links takes only their last pieces.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::MOST_STEPS;
use super::subtrees::{Pending, Subtrees};
use crate::engine::memory::{Grow, TooComplex, filled};
use crate::engine::moves::Moves;
use crate::engine::trails::{Link, Segment, TrailId, Trails};

struct Ranking<'a> {
    moves: &'a Moves,
    /// The subtrees that each settled trail leaves.
    pending: Vec<Pending>,
    subtrees: Subtrees,
    later: Vec<Segment>,
}

/// Puts the best link first in `roots` and their parts, in at most `room` bytes. Tells whether it
/// could, without the subtrees from before the roots.
pub(super) fn keep_best(
    trails: &mut Trails,
    moves: &Moves,
    roots: &[TrailId],
    room: usize,
) -> Result<bool, TooComplex> {
    let pending = filled(trails.len(), Pending::NONE)?;
    let mut ranking = Ranking { moves, pending, subtrees: Subtrees::default(), later: Vec::new() };
    for trail in trails.bottom_up(roots)? {
        let mut best = trails.first_link(trail);
        let mut left = ranking.pending_after(trails, best)?;
        for link in trails.links_of(trail).skip(1) {
            let rival = ranking.pending_after(trails, link)?;
            match ranking.subtrees.compare(moves.tables, [rival, left])? {
                Some(Ordering::Less) => (best, left) = (link, rival),
                Some(_) => {}
                None => return Ok(false),
            }
        }
        if ranking.subtrees.steps > MOST_STEPS || ranking.subtrees.bytes() > room {
            return Err(TooComplex);
        }
        (trails.links[trail.index()], ranking.pending[trail.index()]) = (best, left);
    }
    Ok(true)
}

impl Ranking<'_> {
    /// The subtrees that the path of `link` leaves. Its parts must be settled.
    fn pending_after(&mut self, trails: &Trails, link: Link) -> Result<Pending, TooComplex> {
        let of = |trail: TrailId| self.pending.get(trail.index()).copied().unwrap_or(Pending::NONE);
        let (mut pending, mut next) = (of(link.before), Some(link.piece));
        while let Some(piece) = next.take().or_else(|| self.later.pop()) {
            match piece {
                Segment::Nothing => {}
                Segment::Move(stride) => {
                    let events = self.moves.events(stride.id);
                    self.subtrees.apply(self.moves.tables, &mut pending, events)?;
                }
                Segment::Trail(trail) if of(trail).is_whole() => {
                    self.subtrees.append(&mut pending, of(trail))?;
                }
                // It builds on the subtrees before it, so it is followed again with these.
                Segment::Trail(trail) => {
                    let Link { before, piece, .. } = trails.first_link(trail);
                    self.later.try_push(piece)?;
                    next = Some(Segment::Trail(before));
                }
            }
        }
        Ok(pending)
    }
}
