//! The engine's memory, and its limits.

use alloc::vec::Vec;

use super::memory::{Grow, PairMap, TooComplex};
use super::moves::{Moves, Record};
use super::shortcuts::Shortcuts;
use super::source::Reading;
use super::stack::{CallStack, Caller, FrameId, Head, TrailId};
use super::trails::Trails;
use crate::tables::{ExitIndex, StateIndex, Tables};

/// The limit on all the engine's memory. A list can pass it by an eighth before that is seen.
pub(super) const MOST_BYTES: usize = 800 << 20;
/// The limit on the steps of one doubt, beyond `STEPS_PER_COLUMN` for each of its tokens.
const MOST_STEPS: u64 = 1 << 25;
const STEPS_PER_COLUMN: u64 = 1 << 10;
/// The limits are checked once in so many steps.
const STEPS_PER_CHECK: u64 = 1 << 10;

/// Where an item is in its function.
#[derive(Clone, Copy)]
pub(super) enum ItemPlace {
    State(StateIndex),
    Returned(ExitIndex),
}

/// All the paths that reach one place of one frame in the current column.
#[derive(Clone, Copy)]
pub(super) struct ColumnItem {
    pub place: ItemPlace,
    pub frame: FrameId,
    pub trail: TrailId,
}

/// What any number of cursors share.
pub(crate) struct Engine {
    pub moves: Moves,
    pub trails: Trails,
    pub stack: CallStack,
    /// This frame and those before it are neither moved nor forgotten.
    pub(super) pinned: FrameId,
    pub(super) shortcuts: Shortcuts,
    /// The position from which trails count.
    pub(super) origin: usize,
    /// The number of frames at which to compact next.
    pub(super) compact_at: usize,

    /// An error expects only tokens below this number. The others are stand-ins.
    pub expectable: u16,

    /// The readings of the latest column.
    pub readings: Vec<Reading>,
    pub(super) items: Vec<ColumnItem>,
    /// From a place and a frame to the item's index.
    pub(super) item_index: PairMap,
    /// From a function, or a shift with calls, to its frame in this column.
    pub(super) frame_index: PairMap,
    /// The heads after this column.
    pub(super) moved: Vec<Head>,
    /// The callers of the frames that are being merged.
    pub(super) merging: Vec<Caller>,

    /// A measure of all the work so far.
    pub steps: u64,
    step_limit: u64,
    /// Memory that is not the engine's own, but counts against its limit.
    pub other_bytes: usize,
    /// Memory of the stack that is the parser's own, and does not count.
    pub(super) lent_bytes: usize,
}

impl Engine {
    pub fn new(tables: &'static Tables, record: Record) -> Self {
        Self {
            moves: Moves::new(tables, record),
            trails: Trails::default(),
            stack: CallStack::default(),
            pinned: FrameId::ROOT,
            shortcuts: Shortcuts::default(),
            origin: 0,
            compact_at: 0,
            expectable: tables.token_names.len() as u16,
            readings: Vec::new(),
            items: Vec::new(),
            item_index: PairMap::default(),
            frame_index: PairMap::default(),
            moved: Vec::new(),
            merging: Vec::new(),
            steps: 0,
            step_limit: MOST_STEPS,
            other_bytes: 0,
            lent_bytes: 0,
        }
    }

    #[inline(always)]
    pub(super) fn records(&self) -> bool {
        self.moves.record != Record::Nothing
    }

    /// Lets the frames after `frame` move again.
    #[inline]
    pub(super) fn unpin_after(&mut self, frame: FrameId) {
        self.pinned = frame;
        self.shortcuts.forget_after(frame);
    }

    pub(super) fn bytes(&self) -> usize {
        let column = self.items.bytes() + self.item_index.bytes() + self.frame_index.bytes();
        let stack =
            self.stack.cells.bytes().saturating_sub(self.lent_bytes) + self.shortcuts.bytes();
        let heads = 2 * self.moved.bytes() + self.merging.bytes();
        self.moves.bytes() + self.trails.bytes() + stack + column + heads + self.other_bytes
    }

    /// Checks that a pass may take `scratch` bytes more.
    pub(super) fn check_memory(&self, scratch: usize) -> Result<(), TooComplex> {
        if self.bytes() + scratch > MOST_BYTES { Err(TooComplex) } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn count_step(&mut self) -> Result<(), TooComplex> {
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_PER_CHECK) { self.check_limits() } else { Ok(()) }
    }

    #[cold]
    fn check_limits(&self) -> Result<(), TooComplex> {
        if self.steps > self.step_limit { Err(TooComplex) } else { self.check_memory(0) }
    }

    /// Allows the steps of one more column, or those of a whole doubt if there is none open.
    #[inline(always)]
    pub(super) fn allow_steps(&mut self, is_in_doubt: bool) {
        let fresh = self.steps + MOST_STEPS;
        self.step_limit =
            if is_in_doubt { fresh.min(self.step_limit + STEPS_PER_COLUMN) } else { fresh };
    }
}
