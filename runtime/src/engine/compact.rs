//! Forgetting the frames that no head needs. Trails are kept, until their doubt is settled.

use alloc::vec::Vec;

use super::memory::{Grow, TooComplex, filled};
use super::moves::Record;
use super::stack::{FrameId, Head};
use super::workspace::Engine;

/// The most memory that a pass takes for each frame.
const BYTES_PER_FRAME: usize = 16;

impl Engine {
    fn loose_frames(&self) -> usize {
        self.stack.top().index() - self.pinned.index()
    }

    #[inline]
    pub(super) fn compact_if_due(&mut self, heads: &mut [Head]) -> Result<(), TooComplex> {
        let due = self.compact_at.max(self.moves.tables.limits.least_compacted);
        match self.loose_frames() >= due && self.moves.record != Record::Everything {
            true => self.compact(heads),
            false => Ok(()),
        }
    }

    /// The frames of any other cursor must be pinned.
    pub(super) fn compact(&mut self, heads: &mut [Head]) -> Result<(), TooComplex> {
        self.check_memory(self.loose_frames() * BYTES_PER_FRAME)?;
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
        self.compact_at = 2 * self.loose_frames();
        Ok(())
    }
}
