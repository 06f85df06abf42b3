//! The graph-structured stack.
//!
//! A *frame* is a function's activation, and has one or more callers, each in a frame of its own.
//! While there is no doubt every frame has one caller, and this is a plain stack. The parser keeps
//! its own open calls in one, and the fallback builds on top of them.

use alloc::vec::Vec;

use super::memory::{Grow, TooComplex};
use crate::tables::ids;
use crate::tables::{StateFlags, StateIndex, Tables};

/// The state of a head whose start rule has returned. Only the end of the input can come next.
pub(crate) const ACCEPTING: StateIndex = StateIndex(u32::MAX);
/// The state of a head that has read a sentence.
pub(crate) const ACCEPTED: StateIndex = StateIndex(u32::MAX - 1);
/// The state of a caller that returns at once, by the same exit as its callee.
pub(crate) const RETURNING: StateIndex = StateIndex(u32::MAX - 2);

ids! {
    /// A frame is known by its first caller: the one before this index.
    pub(crate) FrameId;
    /// A set of paths through the machine, kept in `Trails`.
    pub(crate) TrailId;
}

impl FrameId {
    /// The frame of the start rule.
    pub(super) const ROOT: Self = Self(0);
}

impl TrailId {
    pub const EMPTY: Self = Self(u32::MAX);
}

/// The top of one or more parses, waiting at a position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Head {
    pub at: usize,
    pub state: StateIndex,
    pub frame: FrameId,
    /// A whole path is the trails of the callers down the stack, the outermost first, and then this.
    pub trail: TrailId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Caller {
    /// Where it goes on after the call.
    pub resume: StateIndex,
    pub frame: FrameId,
    pub trail: TrailId,
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub caller: Caller,
    /// The cell of another caller of the same frame, or `ROOT` if there is none.
    pub other: FrameId,
    /// Whether this frame or any below it has several callers.
    is_shared: bool,
    /// Whether the engine's shortcuts from this frame are for this very call.
    pub has_notes: bool,
}

const ROOT_CELL: Cell = Cell {
    caller: Caller { resume: ACCEPTING, frame: FrameId::ROOT, trail: TrailId::EMPTY },
    other: FrameId::ROOT,
    is_shared: false,
    has_notes: false,
};

#[derive(Default)]
pub struct CallStack {
    pub(super) cells: Vec<Cell>,
}

impl CallStack {
    /// Notes a call of the parser's own, which will go on in `state`.
    ///
    /// Callers that only return can tell no two parses apart, beyond the first that reduces. They
    /// are stepped over, so that a long right recursion is left at once. An ordered grammar needs
    /// them all, since it compares whole trees.
    #[inline]
    pub fn push(&mut self, tables: &Tables, state: u32) {
        let (resume, mut frame) = (StateIndex(state), self.top());
        if tables.has(resume, StateFlags::ONLY_RETURNS) && !tables.is_ordered() {
            frame = self.past_returns(tables, tables.has(resume, StateFlags::REDUCES));
        }
        self.cells
            .push(Cell { caller: Caller { resume, frame, trail: TrailId::EMPTY }, ..ROOT_CELL });
    }

    fn past_returns(&self, tables: &Tables, has_reduced: bool) -> FrameId {
        let mut frame = self.top();
        while frame != FrameId::ROOT {
            let Caller { resume, frame: below, .. } = self.cell(frame).caller;
            let counts = !has_reduced && tables.has(resume, StateFlags::REDUCES);
            if counts || !tables.has(resume, StateFlags::ONLY_RETURNS) {
                break;
            }
            frame = below;
        }
        frame
    }

    #[inline]
    pub fn pop(&mut self) {
        self.cells.pop();
    }

    /// The state in which the outermost call goes on, if one is open.
    pub(super) fn outermost(&self) -> Option<StateIndex> {
        self.cells.first().map(|cell| cell.caller.resume)
    }

    /// The newest frame.
    #[inline(always)]
    pub(crate) fn top(&self) -> FrameId {
        FrameId::new(self.cells.len())
    }

    /// Forgets the frames that are newer than `frame`.
    #[inline(always)]
    pub(super) fn truncate(&mut self, frame: FrameId) {
        self.cells.truncate(frame.index());
    }

    #[inline(always)]
    pub(super) fn cell(&self, frame: FrameId) -> &Cell {
        debug_assert!(frame <= self.top());
        self.cells.get(frame.index().wrapping_sub(1)).unwrap_or(&ROOT_CELL)
    }

    #[inline(always)]
    pub(super) fn is_shared(&self, frame: FrameId) -> bool {
        self.cell(frame).is_shared
    }

    #[inline(always)]
    pub(super) fn only_caller(&self, frame: FrameId) -> Option<Caller> {
        let cell = self.cell(frame);
        (cell.other == FrameId::ROOT).then_some(cell.caller)
    }

    /// Steps through the callers of a frame, the newest first, without borrowing the stack.
    #[inline]
    pub(super) fn callers(&self, frame: FrameId) -> Callers {
        Callers { first: Some(frame), other: self.cell(frame).other }
    }

    /// The callers of a frame, the newest first.
    pub(crate) fn callers_of(&self, frame: FrameId) -> impl Iterator<Item = Caller> {
        let mut callers = self.callers(frame);
        core::iter::from_fn(move || callers.next(self))
    }

    /// Makes a frame with one caller.
    #[inline(always)]
    pub(super) fn call(&mut self, caller: Caller) -> Result<FrameId, TooComplex> {
        let is_shared = self.is_shared(caller.frame);
        self.cells.try_push(Cell { caller, is_shared, ..ROOT_CELL })?;
        Ok(self.top())
    }

    /// The frames that were made on top of `frame` then need [`Self::spread_sharing`].
    pub(super) fn add_caller(&mut self, frame: FrameId, caller: Caller) -> Result<(), TooComplex> {
        self.cells.try_push(Cell {
            caller,
            other: self.cell(frame).other,
            is_shared: true,
            ..ROOT_CELL
        })?;
        let other = self.top();
        let first = &mut self.cells[frame.index() - 1];
        (first.other, first.is_shared) = (other, true);
        Ok(())
    }

    /// Brings up to date whether each frame newer than `oldest` is shared.
    pub(super) fn spread_sharing(&mut self, oldest: FrameId) {
        for index in oldest.index()..self.cells.len() {
            self.cells[index].is_shared |= self.is_shared(self.cells[index].caller.frame);
        }
    }
}

pub(super) struct Callers {
    first: Option<FrameId>,
    other: FrameId,
}

impl Callers {
    #[inline]
    pub fn next(&mut self, stack: &CallStack) -> Option<Caller> {
        if self.other == FrameId::ROOT {
            return self.first.take().map(|frame| stack.cell(frame).caller);
        }
        let cell = stack.cell(self.other);
        self.other = cell.other;
        Some(cell.caller)
    }
}
