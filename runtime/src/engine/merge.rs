//! Making one head of those that wait in the same state.
//!
//! Takes the heads after a column. Leaves at most one for each position and state, with the same
//! paths as before. Callers that resume in the same state are merged in turn, so parses with the
//! same future meet in one trail, where all but the preferred one can be dropped. That keeps a
//! chain of operators linear, even if its doubt never closes.
//!
//! In `a && b && c`, where `&&` may also be `&` and `&`, a right operand of `&` may have begun at
//! each operator. All those frames have the same caller, so they become one.
//!
//! Stacks are merged only down to where they recurse. There they get a common frame whose callers
//! return at once, which costs nothing until some parse returns that far.

use alloc::vec::Vec;
use core::ops::Range;

use super::memory::{Grow, TooComplex};
use super::stack::{Caller, FrameId, Head, RETURNING, TrailId};
use super::trails::Segment;
use super::workspace::Engine;
use crate::tables::{StateFlags, StateIndex, Tables};

/// The frames of such a state stay apart, since the parses of a greedy call find each other by theirs.
fn is_greedy(tables: &Tables, state: StateIndex) -> bool {
    state < RETURNING && tables.has(state, StateFlags::GREEDY)
}

impl Engine {
    pub(super) fn merge(&mut self, heads: &mut Vec<Head>) -> Result<(), TooComplex> {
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
