//! Settling the choices that lookahead cannot.
//!
//! Takes the parser's open calls, and a state at which it is in doubt. Follows every parse from
//! there until one is left, and gives that parse's *decisions*: the edges that it takes at the states
//! where the parser may ask. They include those nested in the first, so no text is looked at twice.
//!
//! For `s = list "=" | set ";"`, where both rules can match `[a, b]`, it reads up to the `=` or `;`.
//!
//! The `scout` tries first, by the remembered steps of its `automaton`. Where the parses are too many
//! for that, the engine follows them on its graph of stacks. The `pool` keeps both for the next parse.

mod automaton;
#[cfg(target_has_atomic = "ptr")]
mod pool;
mod scout;

use alloc::boxed::Box;
use alloc::vec::Vec;

use self::scout::Scout;
use super::cursor::{Cursor, Progress};
use super::graph::Engine;
use super::memory::{Grow, TooComplex};
use super::moves::{Event, Record};
use super::source::Source;
use super::stack::{CallStack, FrameId, Head, TrailId};
use super::trails::{Segment, Stride};
use crate::tables::{EdgeIndex, FunctionIndex, Instruction, StateIndex, Tables};

/// The memory that single doubts needed is kept for the next parse up to this size.
const MOST_KEPT_SCRATCH: usize = 1 << 20;

/// Why the fallback has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Rejected,
    TooComplex,
}

impl From<TooComplex> for Halt {
    fn from(_: TooComplex) -> Self {
        Self::TooComplex
    }
}

/// Why one attempt has not settled a doubt.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Setback {
    Rejected,
    TooComplex,
    /// The scout cannot hold the parses.
    GaveUp,
    /// The choice between two ordered parses depends on a subtree from before the doubt.
    LacksHistory,
}

impl From<TooComplex> for Setback {
    fn from(_: TooComplex) -> Self {
        Self::TooComplex
    }
}

/// Where the parses begin that are to be followed.
#[derive(Clone, Copy)]
struct Doubt {
    state: StateIndex,
    at: usize,
    /// Whether that is the start of the input, with no calls open, and they go on to its end.
    is_whole_input: bool,
}

/// Its positions count from the doubt.
#[derive(Clone, Copy)]
struct Decision {
    edge: EdgeIndex,
    at: u32,
    /// The position after the next token that the parse takes.
    next: u32,
}

/// The fallback of one parse.
pub(crate) struct Fallback {
    /// `None` only while it is dropped.
    settler: Option<Box<Settler>>,
    tables: &'static Tables,
    /// The position of the input's first token.
    first: usize,
    /// The position of the latest doubt.
    origin: usize,
    decisions: Vec<Decision>,
    /// So many decisions were given to the parser, or passed over.
    replayed: usize,
}

impl Fallback {
    /// For an input that starts at `first`. If it `asks_anywhere`, it can also settle the choices that
    /// have a lookahead automaton.
    pub fn new(tables: &'static Tables, first: usize, asks_anywhere: bool) -> Self {
        #[cfg(target_has_atomic = "ptr")]
        let kept = pool::take(key(tables, asks_anywhere));
        #[cfg(not(target_has_atomic = "ptr"))]
        let kept = None;
        let settler = kept.or_else(|| Some(Box::new(Settler::new(tables, asks_anywhere))));
        Self { settler, tables, first, origin: 0, decisions: Vec::new(), replayed: 0 }
    }

    /// Which of `state`'s edges to take at `at`.
    pub fn choose(
        &mut self,
        calls: &mut CallStack,
        source: &mut dyn Source,
        state: u32,
        at: usize,
    ) -> Result<usize, Halt> {
        let edge = self.decide(calls, source, StateIndex(state), at)?.edge;
        self.tables.position(StateIndex(state), edge).ok_or(Halt::Rejected)
    }

    /// The same, if an earlier doubt has settled it already. That spares the parser its scan.
    #[inline]
    pub fn recall(&mut self, state: u32, at: usize) -> Option<usize> {
        let offset = at.checked_sub(self.origin)?;
        let later = self.decisions[self.replayed..].iter();
        self.replayed += later.take_while(|decision| (decision.at as usize) < offset).count();
        let here = self.decisions[self.replayed..].iter().take_while(|it| it.at as usize == offset);
        let (passed, position) = here.enumerate().find_map(|(index, it)| {
            Some((index, self.tables.position(StateIndex(state), it.edge)?))
        })?;
        self.replayed += passed + 1;
        Some(position)
    }

    /// The position after the token that `state` takes at `at`, where it has several readings. This
    /// may follow [`Self::choose`] for the same state and position.
    pub fn choose_reading(
        &mut self,
        calls: &mut CallStack,
        source: &mut dyn Source,
        state: u32,
        at: usize,
    ) -> Result<usize, Halt> {
        let last = self.decisions[..self.replayed].last().copied().filter(|&last| {
            matches!(self.tables.instruction(last.edge), Instruction::Token(_))
                && self.origin + last.at as usize == at
                && self.tables.position(StateIndex(state), last.edge).is_some()
        });
        let decision = match last {
            Some(decision) => decision,
            None => self.decide(calls, source, StateIndex(state), at)?,
        };
        Ok(self.origin + decision.next as usize)
    }

    fn decide(
        &mut self,
        calls: &mut CallStack,
        source: &mut dyn Source,
        state: StateIndex,
        at: usize,
    ) -> Result<Decision, Halt> {
        if self.recall(state.0, at).is_none() {
            let settler = self.settler.as_mut().expect("it is not being dropped");
            let mut doubt = Doubt { state, at, is_whole_input: false };
            let mut outcome = settler.settle(calls, source, doubt, &mut self.decisions);
            if outcome == Err(Setback::LacksHistory) {
                // The parser keeps no record of its subtrees, so all of the input is followed, once.
                let state = settler.start_of(calls.outermost().unwrap_or(state));
                doubt = Doubt { state, at: self.first, is_whole_input: true };
                outcome = settler.settle(calls, source, doubt, &mut self.decisions);
            }
            (self.origin, self.replayed) = (doubt.at, 0);
            match outcome {
                Ok(()) => _ = self.recall(state.0, at).ok_or(Halt::Rejected)?,
                Err(Setback::Rejected) => return Err(Halt::Rejected),
                Err(_) => return Err(Halt::TooComplex),
            }
        }
        Ok(self.decisions[self.replayed - 1])
    }
}

#[cfg(target_has_atomic = "ptr")]
impl Drop for Fallback {
    fn drop(&mut self) {
        if let Some(mut settler) = self.settler.take() {
            settler.forget_input();
            pool::keep(settler);
        }
    }
}

/// What tells the settlers in the pool apart. Tables are aligned, so their lowest bit is free.
#[cfg(target_has_atomic = "ptr")]
fn key(tables: &'static Tables, asks_anywhere: bool) -> usize {
    core::ptr::from_ref(tables).addr() | usize::from(asks_anywhere)
}

/// The part of the fallback that holds for any input.
struct Settler {
    scout: Scout,
    engine: Engine,
    cursor: Cursor,
    /// For each state, the first state of its function. Empty until it is needed.
    starts: Vec<StateIndex>,
    /// Room for walking the survivor's path.
    roots: Vec<TrailId>,
    todo: Vec<Segment>,
}

impl Settler {
    fn new(tables: &'static Tables, asks_anywhere: bool) -> Self {
        let mut engine = Engine::new(tables, Record::Preferred);
        engine.moves.asks_anywhere = asks_anywhere;
        let (cursor, scout) = (Cursor { heads: Vec::new() }, Scout::default());
        Self { scout, engine, cursor, starts: Vec::new(), roots: Vec::new(), todo: Vec::new() }
    }

    #[cfg(target_has_atomic = "ptr")]
    fn key(&self) -> usize {
        key(self.engine.moves.tables, self.engine.moves.asks_anywhere)
    }

    #[cfg(target_has_atomic = "ptr")]
    fn forget_input(&mut self) {
        self.scout.is_beam_spent = false;
        self.engine.unpin_after(FrameId::ROOT);
        if self.scout.scratch_bytes() > MOST_KEPT_SCRATCH {
            self.scout.forget_scratch();
        }
        if self.engine.bytes() - self.engine.moves.bytes() + self.todo.bytes() > MOST_KEPT_SCRATCH {
            let mut fresh = Engine::new(self.engine.moves.tables, Record::Preferred);
            core::mem::swap(&mut fresh.moves, &mut self.engine.moves);
            (self.engine, self.roots, self.todo) = (fresh, Vec::new(), Vec::new());
        }
    }

    fn start_of(&mut self, state: StateIndex) -> StateIndex {
        let tables = self.engine.moves.tables;
        if self.starts.is_empty() {
            let unknown = StateIndex(u32::MAX);
            self.starts.resize(tables.states.len(), unknown);
            for start in (0..tables.starts.len()).map(|it| tables.start(FunctionIndex::new(it))) {
                let mut todo = alloc::vec![start];
                while let Some(state) = todo.pop() {
                    if core::mem::replace(&mut self.starts[state.index()], start) == unknown {
                        todo.extend(tables.edges_of(state).map(|edge| tables.target(edge)));
                    }
                }
            }
        }
        self.starts[state.index()]
    }

    fn settle(
        &mut self,
        calls: &mut CallStack,
        source: &mut dyn Source,
        doubt: Doubt,
        decisions: &mut Vec<Decision>,
    ) -> Result<(), Setback> {
        decisions.clear();
        match self.scout.settle(&mut self.engine.moves, calls, source, doubt, decisions) {
            Err(Setback::GaveUp) => {}
            outcome => return outcome,
        }
        if doubt.is_whole_input {
            // A merged frame would hide from its trails the subtrees that came before it.
            let moves = &self.engine.moves;
            let mut settler = Self::new(moves.tables, moves.asks_anywhere);
            settler.engine.moves.keeps_frames = true;
            return settler.follow_all(source, doubt, decisions);
        }
        // The engine builds on the parser's own stack, and gives it back as it was.
        let top = calls.top();
        self.engine.lent_bytes = calls.cells.bytes();
        core::mem::swap(calls, &mut self.engine.stack);
        let outcome = self.follow_all(source, doubt, decisions);
        core::mem::swap(calls, &mut self.engine.stack);
        calls.truncate(top);
        outcome
    }

    fn follow_all(
        &mut self,
        source: &mut dyn Source,
        doubt: Doubt,
        decisions: &mut Vec<Decision>,
    ) -> Result<(), Setback> {
        self.engine.restart(&mut self.cursor, doubt.state, doubt.at);
        loop {
            let may_stop = match self.engine.advance(&mut self.cursor, source)? {
                Progress::Rejected => return Err(Setback::Rejected),
                Progress::Moved => !doubt.is_whole_input,
                Progress::Accepted => true,
            };
            if let Some(survivor) = self.engine.survivor(&self.cursor).filter(|_| may_stop) {
                return self.note_decisions(survivor, decisions);
            }
        }
    }

    fn note_decisions(
        &mut self,
        survivor: Head,
        decisions: &mut Vec<Decision>,
    ) -> Result<(), Setback> {
        let Self { engine, roots, todo, .. } = self;
        roots.clear();
        roots.push(survivor.trail);
        let mut frame = survivor.frame;
        while frame > engine.pinned {
            let caller = engine.stack.cell(frame).caller;
            if caller.trail != TrailId::EMPTY {
                roots.try_push(caller.trail)?;
            }
            frame = caller.frame;
        }
        if !engine.keep_preferred(roots)? {
            return Err(Setback::LacksHistory);
        }

        // The decisions from this one on are in the latest column.
        let mut column = 0;
        let mut note = |Stride { id, at }| -> Result<(), TooComplex> {
            if decisions.get(column).is_some_and(|decision: &Decision| decision.at < at) {
                decisions[column..].iter_mut().for_each(|decision| decision.next = at);
                column = decisions.len();
            }
            for &event in engine.moves.events(id) {
                if let Event::Decision(edge) = event {
                    if decisions.len() == decisions.capacity() {
                        engine.check_memory(decisions.bytes())?;
                    }
                    decisions.try_push(Decision {
                        edge,
                        at,
                        next: (survivor.at - engine.origin) as u32,
                    })?;
                }
            }
            Ok(())
        };
        todo.clear();
        for &root in roots.iter().rev() {
            let mut next = Some(Segment::Trail(root));
            while let Some(piece) = next.take().or_else(|| todo.pop()) {
                match piece {
                    Segment::Nothing | Segment::Trail(TrailId::EMPTY) => {}
                    Segment::Move(stride) => note(stride)?,
                    Segment::Trail(trail) => {
                        let link = engine.trails.first_link(trail);
                        todo.try_push(link.piece)?;
                        next = Some(Segment::Trail(link.before));
                    }
                }
            }
        }
        Ok(())
    }
}
