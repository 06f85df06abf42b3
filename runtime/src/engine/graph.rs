//! The [`Engine`], which moves heads over the input on a graph of stacks.
//!
//! For each token it fills a column, merges the heads that come out of it, and now and then forgets
//! the frames that none of them needs. Each of those steps has a block of methods below.

use alloc::vec::Vec;
use core::ops::Range;

use super::cursor::{Cursor, Progress, is_wanted};
use super::memory::{Grow, PairMap, TooComplex, filled};
use super::moves::{MoveEnd, MoveId, Moves, Record, TokenClass};
use super::shortcuts::Shortcuts;
use super::source::{Gap, Reading, Source};
use super::stack::{ACCEPTED, ACCEPTING, CallStack, Caller, FrameId, Head, RETURNING, TrailId};
use super::trails::{Segment, Stride, Trails};
use crate::tables::{ExitIndex, FunctionIndex, StateFlags, StateIndex, Tables, TestIndex};

/// The limit on all the engine's memory. A list can pass it by an eighth before that is seen.
pub(super) const MOST_BYTES: usize = 800 << 20;
/// The limit on the steps of one doubt, beyond `STEPS_PER_COLUMN` for each of its tokens.
const MOST_STEPS: u64 = 1 << 25;
const STEPS_PER_COLUMN: u64 = 1 << 10;
/// The limits are checked once in so many steps.
const STEPS_PER_CHECK: u64 = 1 << 10;
/// A column of more steps than this is likely to have unwound a deep stack.
const LONG_COLUMN: u64 = 512;
/// The second half of a key in `frame_index`: the first is a function, or a move that shifts.
const CALL: u32 = 0;
const SHIFT: u32 = 1;
/// The most memory that a pass takes for each frame.
const BYTES_PER_FRAME: usize = 16;

/// Where an item is in its function.
#[derive(Clone, Copy)]
enum ItemPlace {
    State(StateIndex),
    Returned(ExitIndex),
}

/// All the paths that reach one place of one frame in the current column.
#[derive(Clone, Copy)]
struct ColumnItem {
    pub place: ItemPlace,
    pub frame: FrameId,
    pub trail: TrailId,
}

/// How far a head got alone.
enum Alone {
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

/// The frames of such a state stay apart, since the parses of a greedy call find each other by theirs.
fn is_greedy(tables: &Tables, state: StateIndex) -> bool {
    state < RETURNING && tables.has(state, StateFlags::GREEDY)
}

/// What any number of cursors share.
pub(crate) struct Engine {
    pub moves: Moves,
    pub trails: Trails,
    pub stack: CallStack,
    /// This frame and those before it are neither moved nor forgotten.
    pub(super) pinned: FrameId,
    shortcuts: Shortcuts,
    /// The position from which trails count.
    pub(super) origin: usize,
    /// The number of frames at which to compact next.
    compact_at: usize,

    /// An error expects only tokens below this number. The others are stand-ins.
    pub expectable: u16,

    /// The readings of the latest column.
    pub readings: Vec<Reading>,
    items: Vec<ColumnItem>,
    /// From a place and a frame to the item's index.
    item_index: PairMap,
    /// From a function, or a shift with calls, to its frame in this column.
    frame_index: PairMap,
    /// The heads after this column.
    pub(super) moved: Vec<Head>,
    /// The callers of the frames that are being merged.
    merging: Vec<Caller>,

    /// A measure of all the work so far.
    pub steps: u64,
    step_limit: u64,
    /// Memory that is not the engine's own, but counts against its limit.
    pub other_bytes: usize,
    /// Memory of the stack that is the parser's own, and does not count.
    pub(super) lent_bytes: usize,
}

/// Memory and limits.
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

/// Running over the input.
impl Engine {
    /// A cursor at the start of a sentence of `function`.
    pub fn start(&mut self, function: FunctionIndex, at: usize) -> Cursor {
        let mut cursor = Cursor { heads: Vec::new() };
        self.stack.truncate(FrameId::ROOT);
        self.unpin_after(FrameId::ROOT);
        self.restart(&mut cursor, self.moves.tables.start(function), at);
        self.origin = 0;
        cursor
    }

    /// Forgets all trails, and puts `cursor` in `state` on top of the whole stack.
    pub(super) fn restart(&mut self, cursor: &mut Cursor, state: StateIndex, at: usize) {
        self.trails.clear();
        self.allow_steps(false);
        (self.pinned, self.origin, self.compact_at) = (self.stack.top(), at, 0);
        cursor.heads.clear();
        cursor.heads.push(Head { at, state, frame: self.pinned, trail: TrailId::EMPTY });
    }

    /// The one head that is left, if it has one stack.
    #[inline]
    pub(super) fn survivor(&self, cursor: &Cursor) -> Option<Head> {
        match cursor.heads[..] {
            [only] if !self.stack.is_shared(only.frame) => Some(only),
            _ => None,
        }
    }

    /// Moves the earliest heads past one token.
    pub fn advance(
        &mut self,
        cursor: &mut Cursor,
        source: &mut dyn Source,
    ) -> Result<Progress, TooComplex> {
        self.read(&cursor.heads, cursor.position(), source);
        self.take_readings(cursor, source)
    }

    /// Advances until the cursor is at or past `until`, or can go no further. While there is one
    /// head and it has no choice, this is a deterministic parser on a plain stack.
    pub fn run(
        &mut self,
        cursor: &mut Cursor,
        source: &mut dyn Source,
        until: usize,
    ) -> Result<Progress, TooComplex> {
        debug_assert!(!self.records());
        while cursor.position() < until {
            let progress = match &mut cursor.heads[..] {
                [head] => {
                    self.run_alone(head, source, until)?;
                    if head.at >= until {
                        break;
                    }
                    self.take_readings(cursor, source)?
                }
                _ => self.advance(cursor, source)?,
            };
            if progress == Progress::Rejected {
                return Ok(progress);
            }
        }
        Ok(if cursor.position() == usize::MAX { Progress::Accepted } else { Progress::Moved })
    }

    /// Unless it reaches `until`, it leaves the readings of the column that it cannot pass.
    fn run_alone(
        &mut self,
        waiting: &mut Head,
        source: &mut dyn Source,
        until: usize,
    ) -> Result<(), TooComplex> {
        // The frames above this one are the head's own, and form a plain stack.
        let base = self.stack.top();
        while waiting.at < until {
            let mut head = *waiting;
            self.read(core::slice::from_ref(waiting), head.at, source);
            let class = self.moves.class_of(&self.readings)?;
            let Alone::Shifts { id, reading, to } = self.go_alone(&mut head, class)? else { break };
            self.stack.truncate(head.frame.max(base));
            *waiting = self.shift(head, id, reading, to)?;
            self.allow_steps(self.stack.is_shared(head.frame));
        }
        Ok(())
    }

    #[inline(always)]
    fn read(&mut self, heads: &[Head], at: usize, source: &mut dyn Source) {
        let tables = self.moves.tables;
        self.readings.clear();
        source.read_wanted(at, &|token| is_wanted(tables, heads, at, token), &mut self.readings);
    }

    fn take_readings(
        &mut self,
        cursor: &mut Cursor,
        source: &mut dyn Source,
    ) -> Result<Progress, TooComplex> {
        let at = cursor.position();
        let holds =
            &mut |test: TestIndex| test.verdict(true).unwrap_or_else(|| source.holds(test, at));
        self.take_column(cursor, at, holds)
    }

    pub(super) fn take_column(
        &mut self,
        cursor: &mut Cursor,
        at: usize,
        holds: &mut dyn FnMut(TestIndex) -> bool,
    ) -> Result<Progress, TooComplex> {
        let steps = self.steps;
        self.fill_column(&cursor.heads, at, usize::MAX, holds)?;
        // Only pinned frames remember where their returns end. Without that, a parse that dies at the
        // bottom of a deep stack would go all the way down again at each token, as in `a -> a -> …`.
        if self.steps - steps > LONG_COLUMN && !self.records() {
            self.pin();
        }
        if self.moved.is_empty() {
            return Ok(Progress::Rejected);
        }
        core::mem::swap(&mut cursor.heads, &mut self.moved);
        let is_accepted = cursor.heads.iter().all(|head| head.state == ACCEPTED);
        if cursor.heads.len() > 1 && (is_accepted || self.moves.record != Record::Everything) {
            self.merge(&mut cursor.heads)?;
        }
        self.compact_if_due(&mut cursor.heads)?;
        self.allow_steps(self.survivor(cursor).is_none());
        Ok(if is_accepted { Progress::Accepted } else { Progress::Moved })
    }

    /// Whether the earliest heads could take `token`, after `gap`.
    pub fn could_take(
        &mut self,
        cursor: &Cursor,
        source: &mut dyn Source,
        token: u16,
        gap: Gap,
    ) -> Result<bool, TooComplex> {
        let (at, top) = (cursor.position(), self.stack.top());
        if !is_wanted(self.moves.tables, &cursor.heads, at, token) {
            return Ok(false);
        }
        self.allow_steps(false);
        self.readings.clear();
        self.readings.push(Reading { token, at, next: at, ..Reading::default() });
        let later = cursor.heads.iter().filter(|head| head.at != at).count();
        self.fill_column(&cursor.heads, at, later + 1, &mut |test| {
            test.verdict(false).unwrap_or_else(|| source.holds_before(test, at, token, gap))
        })?;
        self.stack.truncate(top);
        Ok(self.moved.len() > later)
    }

    /// Moves the earliest heads past a token that the input does not have. They stay at their position.
    pub fn supply(
        &mut self,
        cursor: &mut Cursor,
        source: &mut dyn Source,
        token: u16,
    ) -> Result<Progress, TooComplex> {
        let at = cursor.position();
        self.readings.clear();
        self.readings.push(Reading { token, at, next: at, ..Reading::default() });
        self.take_column(cursor, at, &mut |test| {
            test.verdict(true).unwrap_or_else(|| source.holds_before(test, at, token, Gap::Any))
        })
    }

    /// Keeps the frames of all cursors so far, however any one of them moves on.
    pub fn pin(&mut self) -> FrameId {
        self.pinned = self.stack.top();
        self.pinned
    }

    /// Gives up every cursor that has moved since `mark` was pinned.
    pub fn rewind(&mut self, mark: FrameId) {
        self.stack.truncate(mark);
        self.unpin_after(mark);
    }

    /// Like [`Self::rewind`], but keeps `cursor`.
    pub fn keep_only(&mut self, cursor: &mut Cursor, mark: FrameId) -> Result<(), TooComplex> {
        self.unpin_after(mark);
        self.compact(&mut cursor.heads)
    }
}

/// Moving the heads past one token.
///
/// Takes the heads at one position, and the readings there. Gives a head for each way to take one
/// of the readings.
///
/// A head goes on alone while it has one move and its frame one caller. Past that point, paths that
/// reach the same state of the same frame share an *item*, and calls of the same function share a
/// frame. So the work is at most cubic, and left recursion needs no special care.
///
/// For `s = a "x" | a "y" ; a = "(" | "(" a`, before `(`, the two calls of `a` share a frame, and
/// each alternative of `a` gives a head in it.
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
    fn go_alone(&mut self, head: &mut Head, class: TokenClass) -> Result<Alone, TooComplex> {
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
    fn step_alone(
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
    fn shift(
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

/// Returning through many frames at once.
///
/// Takes a head that keeps returning before one token. Finds where it would stop. The same deep stack
/// would otherwise be walked again and again: by recovery, which offers the same tokens at every error;
/// and by the fallback, where a losing parse returns through all the parser's open calls before it dies.
///
/// After `a ^ a ^ … ^ a`, each `^` has a frame that may still take an operator. The first `;` that is
/// offered returns through all of them, and notes on its way where it ended. A later one stops at the
/// first note.
impl Engine {
    /// `head` after all the returns that it can make alone; or as it is, if it needs their trail.
    #[cold]
    fn shortcut(&mut self, head: Head, class: TokenClass) -> Result<Head, TooComplex> {
        let mut end = self.unwind(head, class)?;
        let dies = matches!(self.step_alone(&mut end, class, false)?, Some(Alone::Dies));
        Ok(if dies || !self.records() { end } else { head })
    }

    fn unwind(&mut self, mut head: Head, class: TokenClass) -> Result<Head, TooComplex> {
        let mut passed = Vec::new();
        for count in 0.. {
            let key = (head.frame, head.state, class);
            if head.frame <= self.pinned && head.frame != FrameId::ROOT {
                if self.stack.cell(head.frame).has_notes
                    && let Some(end) = self.shortcuts.end(key)
                {
                    (head.frame, head.state) = end;
                    break;
                }
                if count % self.moves.tables.limits.shortcut_stride == 0 {
                    passed.try_push(key)?;
                }
            }
            if self.step_alone(&mut head, class, false)?.is_some() {
                break;
            }
        }
        for key @ (frame, ..) in passed {
            if !core::mem::replace(&mut self.stack.cells[frame.index() - 1].has_notes, true) {
                self.shortcuts.forget(frame);
            }
            self.shortcuts.note(key, (head.frame, head.state));
        }
        Ok(head)
    }
}

/// Making one head of those that wait in the same state.
///
/// Takes the heads after a column. Leaves at most one for each position and state, with the same
/// paths as before. Callers that resume in the same state are merged in turn, so parses with the
/// same future meet in one trail, where all but the preferred one can be dropped. That keeps a
/// chain of operators linear, even if its doubt never closes.
///
/// In `a && b && c`, where `&&` may also be `&` and `&`, a right operand of `&` may have begun at
/// each operator. All those frames have the same caller, so they become one.
///
/// Stacks are merged only down to where they recurse. There they get a common frame whose callers
/// return at once, which costs nothing until some parse returns that far.
impl Engine {
    fn merge(&mut self, heads: &mut Vec<Head>) -> Result<(), TooComplex> {
        let (tables, keeps_frames) = (self.moves.tables, self.moves.keeps_frames);
        let place = |head: &Head| {
            let is_apart = keeps_frames || is_greedy(tables, head.state);
            (head.at, head.state, is_apart.then_some(head.frame))
        };
        heads.sort_unstable_by_key(place);
        let (mut first, mut kept) = (0, 0);
        while let Some(&(mut head)) = heads.get(first) {
            let count =
                heads[first..].iter().take_while(|other| place(other) == place(&head)).count();
            if count > 1 {
                (head.frame, head.trail) = self.merge_heads(&heads[first..first + count])?;
            }
            heads[kept] = head;
            (first, kept) = (first + count, kept + 1);
        }
        heads.truncate(kept);
        Ok(())
    }

    fn merge_heads(&mut self, heads: &[Head]) -> Result<(FrameId, TrailId), TooComplex> {
        self.merging.clear();
        for &Head { frame, trail, .. } in heads {
            self.merging.try_push(Caller { resume: RETURNING, frame, trail })?;
        }
        self.sort_callers(0);
        self.merge_frames(0..heads.len(), &mut { self.moves.tables.limits.merged_callers }, &|_| {
            false
        })
    }

    /// One frame and trail that stand for those of a sorted `group` of `self.merging`. It looks at
    /// no more callers than are `left`, and at none below a state that is also one `above`.
    fn merge_frames(
        &mut self,
        group: Range<usize>,
        left: &mut usize,
        is_above: &dyn Fn(StateIndex) -> bool,
    ) -> Result<(FrameId, TrailId), TooComplex> {
        let Caller { resume: state, frame, .. } = self.merging[group.start];
        if self.merging[group.end - 1].frame == frame {
            return Ok((frame, self.any_trail(group)?));
        }
        let first = self.merging.len();
        for index in group {
            self.merging.try_push(Caller { resume: RETURNING, ..self.merging[index] })?;
        }
        if !is_above(state) {
            self.look_through_returns(first, left)?;
        }
        self.sort_callers(first);

        let (mut rest, mut merged) = (first..self.merging.len(), None);
        while let Some(group) = self.next_group(&mut rest) {
            let resume = self.merging[group.start].resume;
            let (frame, trail) =
                self.merge_frames(group, left, &|other| other == state || is_above(other))?;
            let caller = Caller { resume, frame, trail };
            match merged {
                Some(frame) => self.stack.add_caller(frame, caller)?,
                None => merged = Some(self.stack.call(caller)?),
            }
        }
        Ok((merged.expect("every frame has a caller"), TrailId::EMPTY))
    }

    /// Replaces each caller from `next` on that returns at once with the callers of its own frame.
    fn look_through_returns(
        &mut self,
        mut next: usize,
        left: &mut usize,
    ) -> Result<(), TooComplex> {
        while let Some(&Caller { resume, frame, trail }) = self.merging.get(next) {
            let mut callers = self.stack.callers(frame);
            let mut callers = core::iter::from_fn(|| callers.next(&self.stack));
            if resume != RETURNING || callers.nth(*left).is_some() {
                next += 1;
                continue;
            }
            self.merging.swap_remove(next);
            let mut callers = self.stack.callers(frame);
            while let Some(caller) = callers.next(&self.stack) {
                *left -= 1;
                self.count_step()?;
                let trail = self.trails.join(caller.trail, trail)?;
                self.merging.try_push(Caller { trail, ..caller })?;
            }
        }
        Ok(())
    }

    fn sort_callers(&mut self, first: usize) {
        self.merging[first..].sort_unstable_by_key(|caller| (caller.resume, caller.frame));
    }

    /// Takes the leading callers that can be merged off `rest`.
    fn next_group(&self, rest: &mut Range<usize>) -> Option<Range<usize>> {
        let alike = |a: &Caller, b: &Caller| {
            let is_apart = a.resume == RETURNING || is_greedy(self.moves.tables, a.resume);
            a.resume == b.resume && (!is_apart || a.frame == b.frame)
        };
        let count = self.merging[rest.clone()].chunk_by(alike).next()?.len();
        rest.start += count;
        Some(rest.start - count..rest.start)
    }

    /// A trail with the paths of all the callers in `group`.
    fn any_trail(&mut self, group: Range<usize>) -> Result<TrailId, TooComplex> {
        let first = self.merging[group.start].trail;
        if group.len() == 1 || !self.records() {
            return Ok(first);
        }
        let trail = self.trails.push(first, Segment::Nothing)?;
        for caller in &self.merging[group][1..] {
            self.trails.add_rival(trail, caller.trail, Segment::Nothing)?;
        }
        Ok(trail)
    }
}

/// Forgetting the frames that no head needs. Trails are kept, until their doubt is settled.
impl Engine {
    fn loose_frames(&self) -> usize {
        self.stack.top().index() - self.pinned.index()
    }

    #[inline]
    fn compact_if_due(&mut self, heads: &mut [Head]) -> Result<(), TooComplex> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::testing::{LetterSource, tables, token};
    use crate::engine::{Cursor, Gap, Record};
    use crate::tables::{FunctionIndex, StateIndex};

    #[test]
    fn a_deep_stack_is_walked_once_for_each_token() {
        let (mut engine, source) = (
            Engine::new(tables(&["B:", "a|-B|*+"]), Record::Nothing),
            &mut LetterSource("-".repeat(1000) + "a"),
        );
        let mut cursor = engine.start(FunctionIndex(0), 0);
        engine.run(&mut cursor, source, 1001).unwrap();
        engine.pin();
        let [first, second] = [(); 2].map(|()| {
            let before = engine.steps;
            assert_eq!(engine.could_take(&cursor, source, token(':'), Gap::None), Ok(true));
            engine.steps - before
        });
        assert!(first > 1000 && second < 100, "{first} and {second} steps");
    }

    /// The steps of the fallback's engine on `text` within `depth` open calls of the parser's, and how
    /// many heads are left. The parse that ends before the `:` returns through all those calls.
    fn doubt(engine: &mut Engine, text: &str, depth: usize, outermost: StateIndex) -> (u64, usize) {
        let tables = engine.moves.tables;
        let start = tables.start(FunctionIndex(1));
        let after_operand = tables.target(tables.edge(tables.target(tables.edge(start, 0)), 0));
        while engine.stack.top().index() < depth {
            let resume =
                if engine.stack.top() == FrameId::ROOT { outermost } else { after_operand };
            engine.stack.push(tables, resume.0);
        }
        let (mut cursor, before, top) =
            (Cursor { heads: Vec::new() }, engine.steps, engine.stack.top());
        engine.restart(&mut cursor, start, 0);
        (0..2)
            .for_each(|_| _ = engine.advance(&mut cursor, &mut LetterSource(text.into())).unwrap());
        engine.stack.truncate(top);
        (engine.steps - before, cursor.heads.len())
    }

    #[test]
    fn the_fallback_learns_which_parses_die_until_the_parser_leaves_those_calls() {
        let tables = tables(&["Bc|(B:", "-B|a|a:B|C|*+", "b|*:b"]);
        let (start, after_call) =
            (tables.start(FunctionIndex(0)), |state| tables.target(tables.edge(state, 0)));
        let (before_c, before_colon) =
            (after_call(start), after_call(tables.target(tables.edge(start, 1))));
        // The two parses part before the `a`, and so are two heads; or after the `b`, as items.
        for text in ["a:", "b:"] {
            let mut engine = Engine::new(tables, Record::Preferred);
            for depth in 1..1000 {
                let (steps, heads) = doubt(&mut engine, text, depth, before_c);
                assert!(
                    steps < 200 && heads == 1,
                    "{text} at {depth}: {steps} steps, {heads} heads"
                );
            }
            engine.stack.truncate(FrameId::ROOT);
            assert_eq!(doubt(&mut engine, text, 1000, before_colon).1, 2);
        }
    }
}
