//! Running over the input.
//!
//! A [`Cursor`] is a place in a parse: the heads that are waiting there. It can be copied, and each
//! copy moved on its own, as long as the frames that the others need are pinned.

use alloc::vec::Vec;

use super::column::Alone;
use super::memory::TooComplex;
use super::moves::Record;
use super::source::{Gap, Reading, Source};
use super::stack::{ACCEPTED, FrameId, Head, TrailId};
use super::workspace::Engine;
use crate::tables::{FunctionIndex, StateIndex, Tables, TestIndex};

/// A column of more steps than this is likely to have unwound a deep stack.
const LONG_COLUMN: u64 = 512;

#[derive(Debug)]
pub(crate) struct Cursor {
    /// There is at least one.
    pub heads: Vec<Head>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Moved,
    /// The input is a sentence.
    Accepted,
    /// No parse can take the next token. The cursor is left before it.
    Rejected,
}

impl Clone for Cursor {
    fn clone(&self) -> Self {
        Self { heads: self.heads.clone() }
    }

    #[inline]
    fn clone_from(&mut self, other: &Self) {
        self.heads.clone_from(&other.heads);
    }
}

impl Cursor {
    /// The position of the next column: past any other, once the input is accepted.
    #[inline]
    pub fn position(&self) -> usize {
        self.heads.iter().fold(usize::MAX, |at, head| at.min(head.at))
    }

    /// A copy with only the heads of the next column.
    pub fn earliest(&self) -> Self {
        let at = self.position();
        Self { heads: self.heads.iter().filter(|head| head.at == at).copied().collect() }
    }

    /// Passes over the input up to `at`. All the heads must be at one position.
    pub fn jump(&mut self, at: usize) {
        debug_assert!(self.heads.iter().all(|head| head.at == self.heads[0].at));
        self.heads.iter_mut().for_each(|head| head.at = at);
    }

    /// The paths of a cursor that has accepted.
    pub fn trail(&self) -> TrailId {
        debug_assert!(matches!(self.heads[..], [Head { state: ACCEPTED, .. }]));
        self.heads[0].trail
    }
}

/// Whether some head at `at` has an edge for `token`.
pub(crate) fn is_wanted(tables: &Tables, heads: &[Head], at: usize, token: u16) -> bool {
    let mut edges =
        heads.iter().filter(|head| head.at == at).flat_map(|head| tables.edges_of(head.state));
    edges.any(|edge| tables.contains(tables.lookahead(edge), token))
}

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
