//! Settling the choices that lookahead cannot.
//!
//! Takes the parser's open calls, and a state at which it is in doubt. Follows every parse from
//! there until one is left, and gives that parse's *decisions*: the edges that it takes at the states
//! where the parser may ask. They include those nested in the first, so no text is looked at twice.
//!
//! For `s = list "=" | set ";"`, where both rules can match `[a, b]`, it reads up to the `=` or `;`.

use alloc::vec::Vec;

use super::cursor::{Cursor, Progress};
use super::memory::{Grow, TooComplex};
use super::moves::{Event, Record};
use super::source::Source;
use super::stack::{CallStack, Head, TrailId};
use super::trails::{Segment, Stride};
use super::workspace::Engine;
use crate::tables::{EdgeIndex, Instruction, StateIndex, Tables};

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

/// Its positions count from the engine's origin.
#[derive(Clone, Copy)]
struct Decision {
    edge: EdgeIndex,
    at: u32,
    /// The position after the next token that the parse takes.
    next: u32,
}

pub(crate) struct Fallback {
    engine: Engine,
    cursor: Cursor,
    decisions: Vec<Decision>,
    /// So many decisions were given to the parser, or passed over.
    replayed: usize,
    /// Room for walking the survivor's path.
    roots: Vec<TrailId>,
    todo: Vec<Segment>,
}

impl Fallback {
    pub fn new(tables: &'static Tables) -> Self {
        Self {
            engine: Engine::new(tables, Record::Preferred),
            cursor: Cursor { heads: Vec::new() },
            decisions: Vec::new(),
            replayed: 0,
            roots: Vec::new(),
            todo: Vec::new(),
        }
    }

    /// One that can also settle the choices that have a lookahead automaton.
    pub fn for_any_choice(tables: &'static Tables) -> Self {
        let mut fallback = Self::new(tables);
        fallback.engine.moves.asks_anywhere = true;
        fallback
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
        self.engine.moves.tables.position(StateIndex(state), edge).ok_or(Halt::Rejected)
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
        let tables = self.engine.moves.tables;
        let last = self.decisions[..self.replayed].last().copied().filter(|&last| {
            matches!(tables.instruction(last.edge), Instruction::Token(_))
                && self.answers(last, StateIndex(state), at)
        });
        let decision = match last {
            Some(decision) => decision,
            None => self.decide(calls, source, StateIndex(state), at)?,
        };
        Ok(self.engine.origin + decision.next as usize)
    }

    fn decide(
        &mut self,
        calls: &mut CallStack,
        source: &mut dyn Source,
        state: StateIndex,
        at: usize,
    ) -> Result<Decision, Halt> {
        if let Some(decision) = self.replay(state, at) {
            return Ok(decision);
        }
        // The engine builds on the parser's own stack, and gives it back as it was.
        let top = calls.top();
        self.engine.lent_bytes = calls.cells.bytes();
        core::mem::swap(calls, &mut self.engine.stack);
        let outcome = self.look_ahead(source, state, at);
        core::mem::swap(calls, &mut self.engine.stack);
        calls.truncate(top);
        outcome?;
        self.replay(state, at).ok_or(Halt::Rejected)
    }

    fn answers(&self, decision: Decision, state: StateIndex, at: usize) -> bool {
        self.engine.origin + decision.at as usize == at
            && self.engine.moves.tables.position(state, decision.edge).is_some()
    }

    /// Passes over the decisions that the parser made without asking.
    fn replay(&mut self, state: StateIndex, at: usize) -> Option<Decision> {
        while let Some(&decision) = self.decisions.get(self.replayed) {
            self.replayed += 1;
            if self.answers(decision, state, at) {
                return Some(decision);
            }
        }
        None
    }

    fn look_ahead(
        &mut self,
        source: &mut dyn Source,
        state: StateIndex,
        at: usize,
    ) -> Result<(), Halt> {
        self.decisions.clear();
        self.replayed = 0;
        self.engine.restart(&mut self.cursor, state, at);
        loop {
            if self.engine.advance(&mut self.cursor, source)? == Progress::Rejected {
                return Err(Halt::Rejected);
            }
            if let Some(survivor) = self.engine.survivor(&self.cursor) {
                return Ok(self.note_decisions(survivor)?);
            }
        }
    }

    fn note_decisions(&mut self, survivor: Head) -> Result<(), TooComplex> {
        let Self { engine, decisions, roots, todo, .. } = self;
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
        engine.keep_preferred(roots)?;

        // The decisions from this one on are in the latest column.
        let mut column = 0;
        let mut note = |Stride { id, at }| {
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
                    Segment::Run(run) => {
                        let mut run = engine.trails.runs[run.index()].0;
                        core::iter::from_fn(|| engine.trails.unpack(&mut run))
                            .try_for_each(&mut note)?;
                    }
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
