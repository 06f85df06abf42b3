//! The calls that a reading is inside of, as far as a finite automaton can know them.
//!
//! Two things are unknown. The callers beneath the choice may be any, so they are guessed when the
//! reading returns to one. And recursion may go to any depth, so once a call repeats, all the calls
//! since its first time are folded into a set.

use crate::intern::{FastMap, Interner};
use crate::machine::{FunctionId, StateId};
use grammar_core::id;
use grammar_core::sorted::Set;

id! { pub(super) StackId }

/// The top of a stack.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Frame {
    /// The outermost function that is known, and the return points that were guessed to reach it.
    /// Two readings are in the same call only if they guessed alike.
    Outermost {
        function: FunctionId,
        guesses: Vec<StateId>,
    },
    Call {
        point: StateId,
        below: StackId,
    },
    /// Any number of calls that return to these points, in any order.
    Folded {
        points: Set<StateId>,
        below: StackId,
    },
}

pub(super) struct Stacks {
    frames: Interner<StackId, Frame>,
    pushed: FastMap<(StateId, StackId), (StackId, bool)>,
}

impl Stacks {
    pub fn new() -> Self {
        Self { frames: Interner::new(), pushed: FastMap::default() }
    }

    pub fn top(&self, stack: StackId) -> &Frame {
        &self.frames.values[stack]
    }

    pub fn has_guesses(&self, mut stack: StackId) -> bool {
        loop {
            match self.top(stack) {
                Frame::Outermost { guesses, .. } => return !guesses.is_empty(),
                Frame::Call { below, .. } | Frame::Folded { below, .. } => stack = *below,
            }
        }
    }

    pub fn outermost(&mut self, function: FunctionId, guesses: Vec<StateId>) -> StackId {
        self.frames.intern(Frame::Outermost { function, guesses })
    }

    /// The stack with a call that returns to `point`, and whether it had to be folded.
    pub fn push(&mut self, point: StateId, below: StackId) -> (StackId, bool) {
        if let Some(&known) = self.pushed.get(&(point, below)) {
            return known;
        }
        let folded = self.fold(point, below);
        let stack = self.frames.intern(Frame::Call { point, below: folded.unwrap_or(below) });
        self.pushed.insert((point, below), (stack, folded.is_some()));
        (stack, folded.is_some())
    }

    /// `None` if `repeated` is not among the calls above the folded ones. A stack has at most one
    /// folded frame, and no call twice on either side of it.
    fn fold(&mut self, repeated: StateId, mut stack: StackId) -> Option<StackId> {
        let (mut passed, mut first_time) = (Set::new(), None);
        while let Frame::Call { point, below } = *self.top(stack) {
            passed.insert(point);
            if point == repeated {
                first_time = Some(Frame::Folded { points: passed.clone(), below });
            }
            stack = below;
        }
        let mut frame = first_time?;
        if let Frame::Folded { points, below } = self.top(stack) {
            passed.extend(points.iter().copied());
            frame = Frame::Folded { points: passed, below: *below };
        }
        Some(self.frames.intern(frame))
    }
}
