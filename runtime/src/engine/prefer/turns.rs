//! Finding the path with the least turns, without comparing any two.
//!
//! The trails are a grammar, whose sentences are the paths. Its least sentence is written from left to
//! right, with Earley's sets for all that can follow the turns so far. Every trail is part of a whole
//! path, so the least next turn is never a dead end. Each link is begun about once, which keeps the
//! choice within the cubic cost of making the links.
//!
//! In `if if x else x`, two readers are left after `x`. One is about to shift and one to reduce, so the
//! second is dropped, and the first one's link is the first to be completed.

use alloc::vec::Vec;

use crate::engine::memory::{Grow, TooComplex, filled};
use crate::engine::moves::{Event, Moves};
use crate::engine::trails::{RivalId, Segment, TrailId, Trails};
use crate::tables::ids;

ids! {
    AttemptId;
    WaiterId;
}

const NO_ATTEMPT: AttemptId = AttemptId(u32::MAX);
const NO_WAITER: WaiterId = WaiterId(u32::MAX);

/// A trail that was begun after some turn.
struct Attempt {
    trail: TrailId,
    /// The latest of the readers that go on when it is complete.
    waiter: WaiterId,
    is_complete: bool,
}

/// A place in one link of an attempt.
#[derive(Clone, Copy)]
struct Reader {
    attempt: AttemptId,
    /// `NONE` for the trail's first link.
    link: RivalId,
    stage: Stage,
}

/// The part of its link that a reader is about to read.
#[derive(Clone, Copy)]
enum Stage {
    Before,
    Piece,
    End,
}

struct Search<'a> {
    trails: &'a Trails,
    moves: &'a Moves,
    attempts: Vec<Attempt>,
    /// The attempts from this one on were begun since the last turn.
    first_fresh: AttemptId,
    /// Each trail's latest attempt, and the link by which one was completed.
    latest: Vec<AttemptId>,
    chosen: Vec<RivalId>,
    /// Each with the one that began to wait for the same attempt before it.
    waiters: Vec<(Reader, WaiterId)>,
    /// The readers that can move without a turn.
    todo: Vec<Reader>,
    /// Those that are within a move, each with the events that are left.
    in_moves: Vec<(Reader, &'a [Event])>,
}

/// Puts the best link first in `roots` and their parts, in at most `room` bytes.
pub(super) fn keep_best(
    trails: &mut Trails,
    moves: &Moves,
    roots: &[TrailId],
    room: usize,
) -> Result<(), TooComplex> {
    let (latest, chosen) =
        (filled(trails.len(), NO_ATTEMPT)?, filled(trails.len(), RivalId::NONE)?);
    let (attempts, waiters, todo, in_moves) = Default::default();
    let first_fresh = AttemptId(0);
    let mut search =
        Search { trails, moves, attempts, first_fresh, latest, chosen, waiters, todo, in_moves };
    for &root in roots.iter().filter(|&&root| root != TrailId::EMPTY) {
        search.in_moves.clear();
        search.first_fresh = AttemptId::new(search.attempts.len());
        let whole = search.begin(root)?;
        search.close()?;
        while !search.attempts[whole.index()].is_complete {
            search.take_least_turn();
            search.close()?;
            if search.attempts.bytes() + search.waiters.bytes() > room {
                return Err(TooComplex);
            }
        }
    }
    for (index, link) in search.chosen.into_iter().enumerate() {
        trails.links[index] = *trails.link(TrailId::new(index), link);
    }
    Ok(())
}

impl Search<'_> {
    /// The attempt at `trail` that begins here.
    fn begin(&mut self, trail: TrailId) -> Result<AttemptId, TooComplex> {
        let latest = self.latest[trail.index()];
        if (self.first_fresh..NO_ATTEMPT).contains(&latest) {
            return Ok(latest);
        }
        let new = Attempt { trail, waiter: NO_WAITER, is_complete: false };
        let (attempt, mut link) = (AttemptId::new(self.attempts.try_push(new)?), RivalId::NONE);
        self.latest[trail.index()] = attempt;
        loop {
            self.todo.try_push(Reader { attempt, link, stage: Stage::Before })?;
            link = self.trails.link(trail, link).rival;
            if link == RivalId::NONE {
                return Ok(attempt);
            }
        }
    }

    /// Moves the readers on until each waits for a trail or stands before a turn.
    fn close(&mut self) -> Result<(), TooComplex> {
        while let Some(reader) = self.todo.pop() {
            let link = self.trails.link(self.attempts[reader.attempt.index()].trail, reader.link);
            let (part, stage) = match reader.stage {
                Stage::Before => (Segment::Trail(link.before), Stage::Piece),
                Stage::Piece => (link.piece, Stage::End),
                Stage::End => {
                    self.complete(reader)?;
                    continue;
                }
            };
            let after = Reader { stage, ..reader };
            match part {
                Segment::Nothing | Segment::Trail(TrailId::EMPTY) => {
                    _ = self.todo.try_push(after)?
                }
                Segment::Move(stride) => match to_turn(self.moves, self.moves.events(stride.id)) {
                    [] => _ = self.todo.try_push(after)?,
                    events => _ = self.in_moves.try_push((after, events))?,
                },
                Segment::Trail(trail) => {
                    let attempt = self.begin(trail)?;
                    let attempt = &mut self.attempts[attempt.index()];
                    if attempt.is_complete {
                        self.todo.try_push(after)?;
                    } else {
                        attempt.waiter =
                            WaiterId::new(self.waiters.try_push((after, attempt.waiter))?);
                    }
                }
            }
        }
        Ok(())
    }

    /// The first link to be read to its end has beaten the others at every turn.
    fn complete(&mut self, reader: Reader) -> Result<(), TooComplex> {
        let attempt = &mut self.attempts[reader.attempt.index()];
        if !core::mem::replace(&mut attempt.is_complete, true) {
            self.chosen[attempt.trail.index()] = reader.link;
            let mut next = attempt.waiter;
            while let Some(&(waiter, earlier)) = self.waiters.get(next.index()) {
                self.todo.try_push(waiter)?;
                next = earlier;
            }
        }
        Ok(())
    }

    fn take_least_turn(&mut self) {
        let Self { moves, in_moves, todo, .. } = self;
        let least = in_moves.iter().map(|(_, events)| events[0].turn(moves.tables)).min();
        let least = least.expect("a trail that is not complete has a reader");
        in_moves.retain_mut(|(reader, events)| {
            if events[0].turn(moves.tables) != least {
                return false;
            }
            *events = to_turn(moves, &events[1..]);
            todo.extend(events.is_empty().then_some(*reader));
            !events.is_empty()
        });
        self.first_fresh = AttemptId::new(self.attempts.len());
    }
}

/// The events from the first turn on.
fn to_turn<'a>(moves: &Moves, events: &'a [Event]) -> &'a [Event] {
    let first = events.iter().position(|event| event.turn(moves.tables).is_some());
    &events[first.unwrap_or(events.len())..]
}
