//! How each head got where it is.
//!
//! A *trail* is a set of paths through the machine that begin and end alike. It has a *link* for
//! each way in which its paths end: an earlier trail, and one more piece. Trails share their parts,
//! so together they are a packed forest.

use alloc::vec::Vec;

use super::memory::{Grow, TooComplex, filled};
use super::moves::MoveId;
pub(crate) use super::stack::TrailId;
use crate::tables::ids;

ids! {
    /// A trail's link, other than its first.
    pub(crate) RivalId;
}

impl RivalId {
    pub const NONE: Self = Self(u32::MAX);
}

/// A move, and its position counted from where the engine started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stride {
    pub id: MoveId,
    pub at: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Segment {
    Nothing,
    Move(Stride),
    /// The paths of a callee.
    Trail(TrailId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub before: TrailId,
    pub piece: Segment,
    pub rival: RivalId,
}

#[derive(Default)]
pub(crate) struct Trails {
    /// The first link of each trail.
    pub(super) links: Vec<Link>,
    pub(super) rivals: Vec<Link>,
}

impl Trails {
    pub fn len(&self) -> usize {
        self.links.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.links.bytes() + self.rivals.bytes()
    }

    pub(super) fn clear(&mut self) {
        self.links.clear();
        self.rivals.clear();
    }

    #[inline(always)]
    pub(super) fn push(&mut self, before: TrailId, piece: Segment) -> Result<TrailId, TooComplex> {
        self.links.try_push(Link { before, piece, rival: RivalId::NONE }).map(TrailId::new)
    }

    /// One trail after another.
    #[inline(always)]
    pub(super) fn join(&mut self, before: TrailId, after: TrailId) -> Result<TrailId, TooComplex> {
        match (before, after) {
            (TrailId::EMPTY, only) | (only, TrailId::EMPTY) => Ok(only),
            _ => self.push(before, Segment::Trail(after)),
        }
    }

    /// Gives `trail` one more way to end.
    #[inline]
    pub(super) fn add_rival(
        &mut self,
        trail: TrailId,
        before: TrailId,
        piece: Segment,
    ) -> Result<(), TooComplex> {
        let first = &mut self.links[trail.index()];
        first.rival =
            RivalId::new(self.rivals.try_push(Link { before, piece, rival: first.rival })?);
        Ok(())
    }

    #[inline]
    pub fn first_link(&self, trail: TrailId) -> Link {
        self.links[trail.index()]
    }

    /// The next link of the same trail.
    #[inline]
    pub fn rival_of(&self, link: Link) -> Option<Link> {
        self.rivals.get(link.rival.index()).copied()
    }

    pub fn links_of(&self, trail: TrailId) -> impl Iterator<Item = Link> {
        core::iter::successors(Some(self.first_link(trail)), |&link| self.rival_of(link))
    }

    /// The trails that `roots` are built from, themselves included, each after all of its parts.
    pub fn bottom_up(&self, roots: &[TrailId]) -> Result<Vec<TrailId>, TooComplex> {
        let (mut order, mut is_entered) = (Vec::new(), filled(self.len(), false)?);
        // A trail, and the link whose parts come next: `None` for its first.
        let mut path: Vec<(TrailId, RivalId)> = Vec::new();
        for &root in roots {
            let mut parts = [root, TrailId::EMPTY];
            loop {
                if let Some(&part) =
                    parts.iter().find(|part| is_entered.get(part.index()) == Some(&false))
                {
                    is_entered[part.index()] = true;
                    path.try_push((part, RivalId::NONE))?;
                } else if let Some((trail, rival)) = path.last_mut() {
                    *rival = self.link(*trail, *rival).rival;
                    if *rival == RivalId::NONE {
                        order.try_push(*trail)?;
                        path.pop();
                    }
                }
                match path.last() {
                    Some(&(trail, rival)) => parts = self.link(trail, rival).parts(),
                    None => break,
                }
            }
        }
        Ok(order)
    }

    /// The link `rival` of `trail`, or its first for `NONE`.
    #[inline]
    pub(super) fn link(&self, trail: TrailId, rival: RivalId) -> &Link {
        self.rivals.get(rival.index()).unwrap_or(&self.links[trail.index()])
    }
}

impl Link {
    /// The trails that the link is made of, in order. Either may be empty.
    #[inline]
    pub fn parts(&self) -> [TrailId; 2] {
        match self.piece {
            Segment::Trail(after) => [self.before, after],
            _ => [self.before, TrailId::EMPTY],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_come_before_wholes_even_if_they_were_made_later() {
        let mut trails = Trails::default();
        let [whole, _unused, part] =
            [(); 3].map(|()| trails.push(TrailId::EMPTY, Segment::Nothing).unwrap());
        trails.add_rival(whole, TrailId::EMPTY, Segment::Trail(part)).unwrap();
        assert_eq!(trails.bottom_up(&[whole, part]).unwrap(), [part, whole]);
    }
}
