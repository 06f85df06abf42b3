//! Moving the heads past one token.
//!
//! Takes the heads at one position, and the readings there. Gives a head for each way to take one
//! of the readings.
//!
//! A head goes on alone while it has one move and its frame one caller. Past that point, paths that
//! reach the same state of the same frame share an *item*, and calls of the same function share a
//! frame. So the work is at most cubic, and left recursion needs no special care.
//!
//! For `s = a "x" | a "y" ; a = "(" | "(" a`, before `(`, the two calls of `a` share a frame, and
//! each alternative of `a` gives a head in it.

use alloc::vec::Vec;

use super::memory::{Grow, PairMap, TooComplex};
use super::moves::{MoveEnd, MoveId, Record, TokenClass};
use super::stack::{ACCEPTED, ACCEPTING, Caller, FrameId, Head, RETURNING, TrailId};
use super::trails::{Segment, Stride};
use super::workspace::{ColumnItem, Engine, ItemPlace};
use crate::tables::{ExitIndex, FunctionIndex, StateIndex, TestIndex};

/// The second half of a key in `frame_index`: the first is a function, or a move that shifts.
const CALL: u32 = 0;
const SHIFT: u32 = 1;

/// How far a head got alone.
pub(super) enum Alone {
    Shifts {
        id: MoveId,
        reading: u16,
        to: StateIndex,
    },
    Dies,
    /// It has several moves, or one that needs items.
    Forks,
}

/// What stays the same throughout a column.
struct Column<'a> {
    at: usize,
    class: TokenClass,
    holds: &'a mut dyn FnMut(TestIndex) -> bool,
    /// The items before this one have made their moves.
    done: usize,
    /// One more than the highest exit by which a frame has returned.
    exits: u32,
    /// So many of the items were in pinned frames.
    old_items: usize,
    /// The greedy returns that wait until all other moves are made, each with its head.
    waiting: Vec<(Head, MoveId)>,
}

impl ItemPlace {
    /// The states' numbers count up from 0, so those of the exits count down from near the top.
    fn key(self, frame: FrameId) -> [u32; 2] {
        match self {
            ItemPlace::State(state) => [state.0, frame.0],
            ItemPlace::Returned(exit) => [RETURNING.0 - 1 - exit.0, frame.0],
        }
    }
}

impl Engine {
    /// Fills `self.moved` with what becomes of `heads`. Those past `at` stay as they are. It may
    /// stop once it has `enough` heads.
    pub(super) fn fill_column(
        &mut self,
        heads: &[Head],
        at: usize,
        enough: usize,
        holds: &mut dyn FnMut(TestIndex) -> bool,
    ) -> Result<(), TooComplex> {
        if self.records() && u32::try_from(at - self.origin).is_err() {
            return Err(TooComplex);
        }
        let (class, oldest) = (self.moves.class_of(&self.readings)?, self.stack.top());
        self.moved.clear();
        self.items.clear();
        self.item_index.clear();
        self.frame_index.clear();
        for &head in heads.iter().filter(|head| head.at != at) {
            self.moved.try_push(head)?;
        }
        let later = self.moved.len();
        for &(mut head) in heads.iter().filter(|head| head.at == at) {
            // A forest has a node for each call and span, so none of its paths may skip an item.
            let goes_alone = self.moves.record != Record::Everything;
            match if goes_alone { self.go_alone(&mut head, class)? } else { Alone::Forks } {
                Alone::Shifts { id, reading, to } => {
                    let head = self.shift(head, id, reading, to)?;
                    self.moved.try_push(head)?;
                }
                Alone::Dies => {}
                Alone::Forks => self.reach(
                    ItemPlace::State(head.state),
                    head.frame,
                    head.trail,
                    Segment::Nothing,
                )?,
            }
        }
        if self.items.is_empty() {
            return Ok(());
        }

        let mut column =
            Column { at, class, holds, done: 0, exits: 0, old_items: 0, waiting: Vec::new() };
        while self.moved.len() < enough {
            let Some(&ColumnItem { place, frame, trail }) = self.items.get(column.done) else {
                if column.waiting.is_empty() {
                    break;
                }
                self.end_greedy(&mut column, later)?;
                continue;
            };
            match place {
                ItemPlace::State(state) => {
                    self.visit(&mut column, Head { at, state, frame, trail })?
                }
                ItemPlace::Returned(exit) => {
                    column.exits = column.exits.max(exit.0 + 1);
                    let mut callers = self.stack.callers(frame);
                    while let Some(caller) = callers.next(&self.stack) {
                        self.resume(caller, exit, trail)?;
                    }
                }
            }
            column.done += 1;
        }
        self.stack.spread_sharing(oldest);
        Ok(())
    }

    /// Moves `head` through its returns, up to its shift. It changes no frame.
    #[inline(always)]
    pub(super) fn go_alone(
        &mut self,
        head: &mut Head,
        class: TokenClass,
    ) -> Result<Alone, TooComplex> {
        let mut returns = 0;
        loop {
            if let Some(end) = self.step_alone(head, class, self.records())? {
                return Ok(end);
            }
            returns += 1;
            if returns == self.moves.tables.limits.shortcut_stride {
                *head = self.shortcut(*head, class)?;
            }
        }
    }

    /// Makes one return, or else says why `head` cannot.
    #[inline(always)]
    pub(super) fn step_alone(
        &mut self,
        head: &mut Head,
        class: TokenClass,
        keeps_trail: bool,
    ) -> Result<Option<Alone>, TooComplex> {
        self.count_step()?;
        let mut moves = self.moves.of(head.state, class, &self.readings)?;
        let id = match moves.len() {
            0 => return Ok(Some(Alone::Dies)),
            1 => moves.next().expect("there is one move"),
            _ => return Ok(Some(Alone::Forks)),
        };
        let exit = match self.moves.end(id) {
            MoveEnd::Shift { reading, to } => return Ok(Some(Alone::Shifts { id, reading, to })),
            MoveEnd::Return(exit) => exit,
            _ => return Ok(Some(Alone::Forks)),
        };
        let Some(caller) =
            self.stack.only_caller(head.frame).filter(|caller| caller.resume != RETURNING)
        else {
            return Ok(Some(Alone::Forks));
        };
        if keeps_trail {
            let trail = self.trail_after(*head, id)?;
            head.trail = self.trails.join(caller.trail, trail)?;
        }
        (head.state, head.frame) = (self.resumed_state(caller, exit), caller.frame);
        Ok(None)
    }

    #[inline(always)]
    fn resumed_state(&self, caller: Caller, exit: ExitIndex) -> StateIndex {
        match caller.resume {
            ACCEPTING => ACCEPTING,
            target => self.moves.tables.resume(target, exit),
        }
    }

    #[inline(always)]
    pub(super) fn shift(
        &mut self,
        mut head: Head,
        id: MoveId,
        reading: u16,
        to: StateIndex,
    ) -> Result<Head, TooComplex> {
        if self.records() {
            head.trail = self.trail_after(head, id)?;
        }
        for &resume in self.moves.pushes(id) {
            head.frame =
                self.stack.call(Caller { resume, frame: head.frame, trail: TrailId::EMPTY })?;
        }
        let at = if to == ACCEPTED { usize::MAX } else { self.readings[usize::from(reading)].next };
        Ok(Head { at, state: to, ..head })
    }

    #[inline(always)]
    fn piece(&self, at: usize, id: MoveId) -> Segment {
        Segment::Move(Stride { id, at: at.wrapping_sub(self.origin) as u32 })
    }

    #[inline(always)]
    fn trail_after(&mut self, head: Head, id: MoveId) -> Result<TrailId, TooComplex> {
        if self.moves.events(id).is_empty() && self.moves.record != Record::Everything {
            return Ok(head.trail);
        }
        self.trails.push(head.trail, self.piece(head.at, id))
    }

    /// Makes the moves of an item. Now and then, one in an old frame looks for a shortcut first.
    #[inline(always)]
    fn visit(&mut self, column: &mut Column, head: Head) -> Result<(), TooComplex> {
        if head.frame <= self.pinned {
            column.old_items += 1;
            if column.old_items.is_multiple_of(self.moves.tables.limits.shortcut_stride)
                && let end = self.shortcut(head, column.class)?
                && end.frame != head.frame
            {
                return self.reach(
                    ItemPlace::State(end.state),
                    end.frame,
                    end.trail,
                    Segment::Nothing,
                );
            }
        }
        self.make_moves(column, head)
    }

    fn make_moves(&mut self, column: &mut Column, head: Head) -> Result<(), TooComplex> {
        for id in self.moves.of(head.state, column.class, &self.readings)? {
            let place = match self.moves.end(id) {
                MoveEnd::Shift { reading, to } => {
                    self.count_step()?;
                    self.shift_together(head, id, reading, to)?;
                    continue;
                }
                MoveEnd::Call { function, resume } => {
                    let trail = self.trail_after(head, id)?;
                    self.call(column, function, Caller { resume, frame: head.frame, trail })?;
                    continue;
                }
                MoveEnd::Test { test, .. } if !(column.holds)(test) => continue,
                MoveEnd::Test { to, .. } | MoveEnd::Goto(to) => ItemPlace::State(to),
                MoveEnd::Return(exit) => ItemPlace::Returned(exit),
                MoveEnd::GreedyReturn => {
                    column.waiting.try_push((head, id))?;
                    continue;
                }
            };
            self.reach(place, head.frame, head.trail, self.piece(column.at, id))?;
        }
        Ok(())
    }

    /// All the items that make one shift share the frames of its calls. With frames of their own, each
    /// old frame would leave a new one, and their number would multiply at each token.
    fn shift_together(
        &mut self,
        mut head: Head,
        id: MoveId,
        reading: u16,
        to: StateIndex,
    ) -> Result<(), TooComplex> {
        let outermost = self.stack.top().index() + 1;
        let caller = self.moves.pushes(id).first().map(|&resume| {
            let trail = core::mem::replace(&mut head.trail, TrailId::EMPTY);
            Caller { resume, frame: head.frame, trail }
        });
        let key = [id.0, SHIFT];
        if let (Some(caller), Some([frame, _])) = (caller, self.frame_index.get(key)) {
            return self.stack.add_caller(FrameId(frame), caller);
        }
        let head = self.shift(head, id, reading, to)?;
        if let Some(caller) = caller {
            self.stack.cells[outermost - 1].caller = caller;
            self.frame_index.insert(key, [outermost as u32, 0])?;
        }
        self.moved.try_push(head).map(drop)
    }

    /// Makes one of the waiting returns, unless a head has taken the token within its call. The
    /// first `later` of the moved heads belong to later columns.
    fn end_greedy(&mut self, column: &mut Column, later: usize) -> Result<(), TooComplex> {
        // An inner match must end first, since what follows it may carry the outer one on.
        let mut index = column.waiting.len() - 1;
        for other in (0..index).rev() {
            let [inner, outer] = [other, index].map(|it| column.waiting[it].0.frame);
            if self.is_within(alloc::vec![inner], outer)? {
                index = other;
            }
        }
        let (head, id) = column.waiting.swap_remove(index);
        let takers = self.moved[later..].iter().map(|it| it.frame).collect();
        if self.is_within(takers, head.frame)? {
            return Ok(());
        }
        let place = ItemPlace::Returned(ExitIndex(0));
        self.reach(place, head.frame, head.trail, self.piece(column.at, id))
    }

    /// Whether one of `frames` is `outer`, or was called from it at any depth.
    fn is_within(&mut self, mut frames: Vec<FrameId>, outer: FrameId) -> Result<bool, TooComplex> {
        let mut seen = PairMap::default();
        while let Some(frame) = frames.pop() {
            if frame == outer {
                return Ok(true);
            }
            // A plain stack was built in order, so it has nothing newer below.
            let is_past = frame < outer && !self.stack.is_shared(frame);
            if !is_past && seen.get([frame.0, 0]).is_none() {
                self.count_step()?;
                seen.insert([frame.0, 0], [0, 0])?;
                frames.extend(self.stack.callers_of(frame).map(|caller| caller.frame));
            }
        }
        Ok(false)
    }

    fn call(
        &mut self,
        column: &Column,
        function: FunctionIndex,
        caller: Caller,
    ) -> Result<(), TooComplex> {
        let Some([frame, _]) = self.frame_index.get([function.0, CALL]) else {
            let frame = self.stack.call(caller)?;
            self.frame_index.insert([function.0, CALL], [frame.0, 0])?;
            let start = ItemPlace::State(self.moves.tables.start(function));
            return self.reach(start, frame, TrailId::EMPTY, Segment::Nothing);
        };
        self.count_step()?;
        self.stack.add_caller(FrameId(frame), caller)?;
        // The callee may have matched nothing, and resumed its other callers already.
        for exit in (0..column.exits).map(ExitIndex) {
            match self.item_index.get(ItemPlace::Returned(exit).key(FrameId(frame))) {
                Some([index, trail]) if (index as usize) < column.done => {
                    self.resume(caller, exit, TrailId(trail))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    #[inline]
    fn resume(
        &mut self,
        caller: Caller,
        exit: ExitIndex,
        callee: TrailId,
    ) -> Result<(), TooComplex> {
        let place = match caller.resume {
            RETURNING => ItemPlace::Returned(exit),
            _ => ItemPlace::State(self.resumed_state(caller, exit)),
        };
        self.reach(place, caller.frame, caller.trail, Segment::Trail(callee))
    }

    /// Adds the paths of `before` and then `piece` to an item, which may be new.
    fn reach(
        &mut self,
        place: ItemPlace,
        frame: FrameId,
        before: TrailId,
        piece: Segment,
    ) -> Result<(), TooComplex> {
        self.count_step()?;
        match (self.item_index.get(place.key(frame)), self.records()) {
            (Some([_, trail]), true) => self.trails.add_rival(TrailId(trail), before, piece),
            (Some(_), false) => Ok(()),
            (None, records) => {
                let trail = if records { self.trails.push(before, piece)? } else { TrailId::EMPTY };
                let index = self.items.try_push(ColumnItem { place, frame, trail })?;
                self.item_index.insert(place.key(frame), [index as u32, trail.0])
            }
        }
    }
}
