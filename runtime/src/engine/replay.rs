//! Going quickly over input that a parser has already taken.
//!
//! Takes a cursor, and a position that some parse is known to reach. Moves the cursor up to there.
//! On the way no error can come, so a lone head need not be able to step back: it runs as a
//! deterministic parser on a plain stack, and lets the lookahead automata make its choices.
//!
//! An automaton is believed only if all that it read lies before that position. Then its choice
//! is right for every sentence that starts so, and no expected token is lost.

use alloc::vec::Vec;

use super::cursor::{Cursor, Progress};
use super::lookahead::Scans;
use super::memory::{Grow, TooComplex, filled};
use super::moves::{MoveEnd, MoveId};
use super::source::{Reading, Source};
use super::stack::{Caller, Head, RETURNING, TrailId};
use super::workspace::Engine;
use crate::error::Cause;
use crate::tables::{Instruction, Outcome, StateFlags, StateIndex, Tables, TestIndex};

/// The most moves that are kept at hand.
const MOST_RECENT: usize = 1 << 12;
/// Input with fewer positions is not worth setting up for. A debug build, and so each test, replays any.
const SHORTEST: usize = if cfg!(debug_assertions) { 1 } else { 256 };

/// The only move of a state before a token, or `None` if it has none or several.
#[derive(Clone, Copy)]
struct Recent {
    state: StateIndex,
    token: u16,
    only: Option<(MoveId, MoveEnd)>,
}

struct Replay<'a> {
    input: Watched<'a>,
    until: usize,
    scans: Scans,
    /// A cache in front of the engine's moves. Its length is a power of two.
    recent: Vec<Recent>,
    /// The calls on top of the head's frame, each as the state in which it goes on.
    calls: Vec<StateIndex>,
}

impl Engine {
    /// Moves `cursor` towards `until`, which some parse reaches. It may stop short. The grammar must have no raw rules.
    pub fn replay(
        &mut self,
        cursor: &mut Cursor,
        source: &mut dyn Source,
        until: usize,
    ) -> Result<(), TooComplex> {
        debug_assert!(!self.records());
        let tables = self.moves.tables;
        if until.saturating_sub(cursor.position()) < SHORTEST {
            return Ok(());
        }
        let count = tables.states.len().saturating_mul(tables.token_names.len()).min(MOST_RECENT);
        let unused = Recent { state: RETURNING, token: 0, only: None };
        let mut replay = Replay {
            input: Watched { source, furthest: 0 },
            until,
            scans: Scans::default(),
            recent: filled(count.next_power_of_two(), unused)?,
            calls: Vec::new(),
        };
        loop {
            if let [head] = &mut cursor.heads[..] {
                *head = replay.run(self, *head)?;
                for resume in replay.calls.drain(..) {
                    let caller = Caller { resume, frame: head.frame, trail: TrailId::EMPTY };
                    head.frame = self.stack.call(caller)?;
                }
            }
            if cursor.position() >= until
                || self.advance(cursor, replay.input.source)? != Progress::Moved
            {
                return Ok(());
            }
        }
    }
}

impl Replay<'_> {
    /// Moves `head` for as long as it has one way to go.
    fn run(&mut self, engine: &mut Engine, mut head: Head) -> Result<Head, TooComplex> {
        let tables = engine.moves.tables;
        while head.at < self.until {
            let Some((token, next)) = self.input.source.only_token(head.at) else { break };
            loop {
                let end = match self.only_move(engine, head.state, token)? {
                    Some((id, end)) => {
                        for &resume in engine.moves.pushes(id) {
                            self.calls.try_push(resume)?;
                        }
                        Some(end)
                    }
                    None => self.chosen_step(tables, head),
                };
                head.state = match end {
                    Some(MoveEnd::Shift { to, .. }) => {
                        (head.at, head.state) = (next, to);
                        break;
                    }
                    Some(MoveEnd::Return(exit)) => match self.calls.pop() {
                        Some(resume) => tables.resume(resume, exit),
                        None => match engine.stack.only_caller(head.frame) {
                            Some(caller) if caller.resume < RETURNING => {
                                head.frame = caller.frame;
                                tables.resume(caller.resume, exit)
                            }
                            _ => return Ok(head),
                        },
                    },
                    Some(MoveEnd::Call { function, resume }) => {
                        if !tables.has(resume, StateFlags::ONLY_RETURNS) {
                            self.calls.try_push(resume)?;
                        }
                        tables.start(function)
                    }
                    Some(MoveEnd::Goto(to)) => to,
                    Some(MoveEnd::Test { test, to }) if self.input.holds(test, head.at) => to,
                    Some(MoveEnd::Test { .. }) | None => return Ok(head),
                };
            }
        }
        Ok(head)
    }

    #[inline(always)]
    fn only_move(
        &mut self,
        engine: &mut Engine,
        state: StateIndex,
        token: u16,
    ) -> Result<Option<(MoveId, MoveEnd)>, TooComplex> {
        let stride = engine.moves.tables.token_names.len() | 1;
        let index = state.index().wrapping_mul(stride).wrapping_add(token.into());
        let index = index & (self.recent.len() - 1);
        let recent = &mut self.recent[index];
        if recent.state != state || recent.token != token {
            let readings = &[Reading { token, ..Reading::default() }];
            let class = engine.moves.class_of(readings)?;
            let mut moves = engine.moves.of(state, class, readings)?;
            let only = moves.next().filter(|_| moves.len() == 0);
            *recent = Recent { state, token, only: only.map(|id| (id, engine.moves.end(id))) };
        }
        Ok(recent.only)
    }

    /// The one edge that the state's automaton picks, as a move.
    #[inline(never)]
    fn chosen_step(&mut self, tables: &Tables, head: Head) -> Option<MoveEnd> {
        // The notes of a scan that went too far would mislead later ones, so none is believed.
        let first = tables.automaton(head.state).filter(|_| self.input.furthest <= self.until)?;
        let outcome = self.scans.run(tables, &mut self.input, first, head.at);
        let Outcome::Edge(position) = outcome.filter(|_| self.input.furthest <= self.until)? else {
            return None;
        };
        let edge = tables.edge(head.state, position);
        let (token, _) = self.input.source.only_token(head.at)?;
        let to = tables.target(edge);
        tables.contains(tables.lookahead(edge), token).then(|| match tables.instruction(edge) {
            Instruction::Token(_) => MoveEnd::Shift { reading: 0, to },
            Instruction::Call(function) => MoveEnd::Call { function, resume: to },
            Instruction::Return(exit) => MoveEnd::Return(exit),
            Instruction::Test(test) => MoveEnd::Test { test, to },
            Instruction::Reduce(_)
            | Instruction::Sink(_)
            | Instruction::Pass
            | Instruction::Avoid(_)
            | Instruction::Resume(_) => MoveEnd::Goto(to),
        })
    }
}

/// A source that notes how far the lookahead automata have read.
struct Watched<'a> {
    source: &'a mut dyn Source,
    /// The position after the furthest token.
    furthest: usize,
}

impl Watched<'_> {
    fn note(&mut self, at: usize, next: usize) {
        self.furthest = self.furthest.max(next).max(at + 1);
    }
}

impl Source for Watched<'_> {
    fn read(&mut self, at: usize, readings: &mut Vec<Reading>) {
        self.source.read(at, readings);
        readings.iter().for_each(|reading| self.note(at, reading.next));
    }

    fn peek(&mut self, at: usize) -> Option<(u16, usize)> {
        self.source.peek(at).inspect(|&(_, next)| self.note(at, next))
    }

    fn letter(&mut self, at: usize) -> (u16, usize) {
        let (letter, next) = self.source.letter(at);
        self.note(at, next);
        (letter, next)
    }

    fn fault(&mut self, at: usize) -> Cause {
        self.source.fault(at)
    }

    fn holds(&mut self, test: TestIndex, at: usize) -> bool {
        self.read(at, &mut Vec::new());
        test.verdict(true).unwrap_or_else(|| self.source.holds(test, at))
    }
}
