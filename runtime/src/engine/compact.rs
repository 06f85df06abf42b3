//! Forgetting what no head needs.
//!
//! Takes the heads. Keeps the frames below them, and the preferred path of each trail that those
//! hold. A stretch of path that nothing else refers into is packed as a run. So a long doubt costs a
//! few bytes for each token and open parse, and a stretch that all parses share is held once.
//!
//! If two heads have gone side by side through a thousand tokens, two links are left.

use alloc::vec::Vec;

use super::memory::{Grow, TooComplex, filled};
use super::moves::{Event, Moves, Record};
use super::stack::{FrameId, Head, TrailId};
use super::trails::{Link, Run, RunId, Segment, Stride, Trails};
use super::workspace::Engine;

/// The most memory that a pass takes for each trail and each frame.
const BYTES_PER_ENTRY: usize = 40;

impl Engine {
    fn entries(&self) -> usize {
        let frames = self.stack.top().index() - self.pinned.index();
        frames + self.trails.len() + self.trails.rivals.len()
    }

    #[inline]
    pub(super) fn compact_if_due(&mut self, heads: &mut [Head]) -> Result<(), TooComplex> {
        let is_due =
            self.entries() >= self.compact_at.max(self.moves.tables.limits.least_compacted);
        // Where most links are rivals, choosing among them is dear, and most will die unchosen.
        let is_dense = self.trails.rivals.len() > self.trails.len();
        // Ordered parses are compared by their subtrees, which each pass would have to build anew.
        let keeps_all = self.moves.record == Record::Everything
            || self.records() && self.moves.tables.is_ordered();
        if is_due && !is_dense && !keeps_all { self.compact(heads) } else { Ok(()) }
    }

    /// The frames of any other cursor must be pinned.
    pub(super) fn compact(&mut self, heads: &mut [Head]) -> Result<(), TooComplex> {
        self.check_memory((self.entries() - self.trails.rivals.len()) * BYTES_PER_ENTRY)?;
        self.compact_frames(heads)?;
        if self.records() {
            let mut roots = Vec::new();
            self.each_root(heads, &mut |trail| roots.try_push(*trail).map(drop))?;
            self.keep_preferred(&roots)?;
            self.trails.rivals.clear();
            let renamed = compact_trails(&mut self.trails, &self.moves, &roots)?;
            self.each_root(heads, &mut |trail| {
                *trail = renamed.get(trail.index()).copied().unwrap_or(TrailId::EMPTY);
                Ok(())
            })?;
        }
        self.compact_at = 2 * self.entries();
        Ok(())
    }

    fn each_root(
        &mut self,
        heads: &mut [Head],
        visit: &mut dyn FnMut(&mut TrailId) -> Result<(), TooComplex>,
    ) -> Result<(), TooComplex> {
        let callers = self.stack.cells[self.pinned.index()..].iter_mut();
        let heads = heads.iter_mut().map(|head| &mut head.trail);
        callers.map(|cell| &mut cell.caller.trail).chain(heads).try_for_each(visit)
    }

    fn compact_frames(&mut self, heads: &mut [Head]) -> Result<(), TooComplex> {
        let pinned = self.pinned.index();
        let cells = &mut self.stack.cells[pinned..];
        let slot = |frame: FrameId| frame.index().checked_sub(pinned + 1);

        let (mut renamed, mut todo) = (filled(cells.len(), None)?, Vec::new());
        for head in heads.iter() {
            todo.try_push(head.frame)?;
        }
        while let Some(frame) = todo.pop() {
            if let Some(index) = slot(frame).filter(|&index| renamed[index].is_none()) {
                renamed[index] = Some(frame);
                todo.try_push(cells[index].other)?;
                todo.try_push(cells[index].caller.frame)?;
            }
        }
        let mut kept = 0;
        for (index, name) in renamed.iter_mut().enumerate().filter(|(_, name)| name.is_some()) {
            cells[kept] = cells[index];
            kept += 1;
            *name = Some(FrameId::new(pinned + kept));
        }

        let rename = |frame: &mut FrameId| {
            if let Some(index) = slot(*frame) {
                *frame = renamed[index].expect("all that a kept frame refers to is kept");
            }
        };
        for cell in &mut cells[..kept] {
            rename(&mut cell.other);
            rename(&mut cell.caller.frame);
        }
        heads.iter_mut().for_each(|head| rename(&mut head.frame));
        self.stack.truncate(FrameId::new(pinned + kept));
        Ok(())
    }
}

/// Every trail under `roots` must have one link. Gives the new id of each root.
fn compact_trails(
    trails: &mut Trails,
    moves: &Moves,
    roots: &[TrailId],
) -> Result<Vec<TrailId>, TooComplex> {
    let order = trails.bottom_up(roots)?;
    // A trail stays if it is a root, or a part of two others.
    let mut uses = filled(trails.len(), 0_u8)?;
    let mut count = |trail: TrailId, more| {
        if let Some(uses) = uses.get_mut(trail.index()) {
            *uses = uses.saturating_add(more);
        }
    };
    roots.iter().for_each(|&root| count(root, 2));
    order
        .iter()
        .flat_map(|&trail| trails.first_link(trail).parts())
        .for_each(|part| count(part, 1));

    let old: Vec<Link> = core::mem::take(&mut trails.links);
    let (mut renamed, mut todo) = (filled(old.len(), TrailId::EMPTY)?, Vec::new());
    for trail in order.into_iter().filter(|trail| uses[trail.index()] > 1) {
        let mut packer = Packer { trails, moves, trail: TrailId::EMPTY, open: None };
        todo.push(Segment::Trail(trail));
        while let Some(piece) = todo.pop() {
            match piece {
                Segment::Nothing | Segment::Trail(TrailId::EMPTY) => {}
                Segment::Move(stride) => packer.add_move(stride)?,
                Segment::Run(_) => packer.add(piece)?,
                Segment::Trail(part) if part != trail && uses[part.index()] > 1 => {
                    packer.add(Segment::Trail(renamed[part.index()]))?;
                }
                Segment::Trail(part) => {
                    todo.try_push(old[part.index()].piece)?;
                    todo.try_push(Segment::Trail(old[part.index()].before))?;
                }
            }
        }
        packer.close_run()?;
        renamed[trail.index()] = packer.trail;
    }
    Ok(renamed)
}

/// Builds one trail from its pieces in order.
struct Packer<'a> {
    trails: &'a mut Trails,
    moves: &'a Moves,
    trail: TrailId,
    open: Option<OpenRun>,
}

struct OpenRun {
    run: Run,
    last_position: u32,
    first_rereading: Option<Stride>,
}

impl Packer<'_> {
    fn add_move(&mut self, stride: Stride) -> Result<(), TooComplex> {
        let events = self.moves.events(stride.id);
        if events.is_empty() {
            return Ok(());
        }
        let open = self.open.get_or_insert_with(|| OpenRun {
            run: self.trails.new_run(stride.at),
            last_position: stride.at,
            first_rereading: None,
        });
        if self.moves.has_rereadings
            && events.iter().any(|event| matches!(event, Event::Rereading(_)))
        {
            open.first_rereading.get_or_insert(stride);
        }
        let last = core::mem::replace(&mut open.last_position, stride.at);
        self.trails.pack(&mut open.run, last, stride)
    }

    fn close_run(&mut self) -> Result<(), TooComplex> {
        if let Some(OpenRun { run, first_rereading, .. }) = self.open.take() {
            let run = RunId::new(self.trails.runs.try_push((run, first_rereading))?);
            self.trail = self.trails.push(self.trail, Segment::Run(run))?;
        }
        Ok(())
    }

    fn add(&mut self, piece: Segment) -> Result<(), TooComplex> {
        self.close_run()?;
        self.trail = match piece {
            Segment::Trail(after) => self.trails.join(self.trail, after)?,
            _ => self.trails.push(self.trail, piece)?,
        };
        Ok(())
    }
}
