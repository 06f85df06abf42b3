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
use super::graph::Engine;
use super::lookahead::Scans;
use super::memory::{Grow, TooComplex, filled};
use super::moves::MoveEnd;
use super::source::{Reading, Source};
use super::stack::{Caller, Head, RETURNING, TrailId};
use crate::error::Cause;
use crate::tables::{ExitIndex, Instruction, Outcome, StateFlags, StateIndex, Tables, TestIndex};

/// The most moves that are kept at hand.
const MOST_RECENT: usize = 1 << 12;

/// The most calls in a [`Quick::Shift`].
const MOST_QUICK_CALLS: usize = 3;

/// What a state does before a token.
#[derive(Clone, Copy)]
struct Recent {
    /// The state above the token.
    key: u64,
    quick: Quick,
}

/// The common moves, in a form that needs no further look-up.
#[derive(Clone, Copy)]
enum Quick {
    /// Pushes the first `count` of the `calls`, and takes the token.
    Shift {
        to: StateIndex,
        calls: [StateIndex; MOST_QUICK_CALLS],
        count: u8,
    },
    Return(ExitIndex),
    Other,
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
    /// Moves `cursor` towards `until`, which some parse reaches. It may stop short. The grammar
    /// must have no raw rules.
    pub fn replay(
        &mut self,
        cursor: &mut Cursor,
        source: &mut dyn Source,
        until: usize,
    ) -> Result<(), TooComplex> {
        debug_assert!(!self.records());
        let tables = self.moves.tables;
        if until.saturating_sub(cursor.position()) < tables.limits.shortest_replay {
            return Ok(());
        }
        let count = tables.states.len().saturating_mul(tables.token_names.len()).min(MOST_RECENT);
        let unused = Recent { key: u64::MAX, quick: Quick::Other };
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
        let mut read = None;
        while let Some((token, next)) = self.run_quickly(tables, &mut head, read) {
            read = Some((token, next));
            let readings = &[Reading { token, ..Reading::default() }];
            let class = engine.moves.class_of(readings)?;
            let mut moves = engine.moves.of(head.state, class, readings)?;
            let (end, calls) = match moves.next().filter(|_| moves.len() == 0) {
                Some(id) => {
                    let (end, calls) = (engine.moves.end(id), engine.moves.pushes(id));
                    let (index, key) = place(tables, self.recent.len(), head.state, token);
                    self.recent[index] = Recent { key, quick: Quick::new(end, calls) };
                    (Some(end), calls)
                }
                None => (self.chosen_step(tables, head, token), &[][..]),
            };
            calls.iter().try_for_each(|&resume| self.calls.try_push(resume).map(drop))?;
            self.calls.try_reserve(MOST_QUICK_CALLS).map_err(|_| TooComplex)?;
            head.state = match end {
                Some(MoveEnd::Shift { to, .. }) => {
                    (head.at, read) = (next, None);
                    to
                }
                Some(MoveEnd::Return(exit)) => match self.calls.pop() {
                    Some(resume) => tables.resume(resume, exit),
                    None => match engine.stack.only_caller(head.frame) {
                        Some(caller) if caller.resume < RETURNING => {
                            head.frame = caller.frame;
                            tables.resume(caller.resume, exit)
                        }
                        _ => break,
                    },
                },
                Some(MoveEnd::Call { function, resume }) => {
                    if !tables.has(resume, StateFlags::ONLY_RETURNS)
                        || tables.has(tables.start(function), StateFlags::GREEDY)
                    {
                        self.calls.try_push(resume)?;
                    }
                    tables.start(function)
                }
                Some(MoveEnd::Goto(to)) => to,
                Some(MoveEnd::Test { test, to }) if self.input.holds(test, head.at) => to,
                Some(MoveEnd::Test { .. } | MoveEnd::GreedyReturn) | None => break,
            };
        }
        Ok(head)
    }

    /// Makes recent quick moves. Gives the token that needs another kind, and the position after it.
    /// The first token may have been `read` already.
    #[inline(never)]
    fn run_quickly(
        &mut self,
        tables: &Tables,
        head: &mut Head,
        mut read: Option<(u16, usize)>,
    ) -> Option<(u16, usize)> {
        let (recent, calls) = (&self.recent[..], &mut self.calls);
        let (mut at, mut state) = (head.at, head.state);
        let stop = 'tokens: loop {
            let only = match read.take() {
                None if at < self.until => self.input.source.only_token(at),
                read => read,
            };
            let Some((token, next)) = only else { break None };
            loop {
                let (index, key) = place(tables, recent.len(), state, token);
                let Some(known) = recent.get(index).filter(|known| known.key == key) else {
                    break 'tokens only;
                };
                let depth = calls.len();
                if let Quick::Shift { to, calls: more, count } = known.quick
                    && calls.capacity() - depth >= more.len()
                {
                    // Unlike a loop over `count`, this has no branch to mispredict.
                    calls.extend(more);
                    calls.truncate(depth + usize::from(count));
                    (at, state) = (next, to);
                    break;
                }
                let Quick::Return(exit) = known.quick else { break 'tokens only };
                let Some(resume) = calls.pop() else { break 'tokens only };
                state = tables.resume(resume, exit);
            }
        };
        (head.at, head.state) = (at, state);
        stop
    }

    /// The one edge that the state's automaton picks, as a move.
    #[inline(never)]
    fn chosen_step(&mut self, tables: &Tables, head: Head, token: u16) -> Option<MoveEnd> {
        // The notes of a scan that went too far would mislead later ones, so none is believed.
        let first = tables.automaton(head.state).filter(|_| self.input.furthest <= self.until)?;
        let outcome = self.scans.run(tables, &mut self.input, first, head.at);
        let Outcome::Edge(position) = outcome.filter(|_| self.input.furthest <= self.until)? else {
            return None;
        };
        let edge = tables.edge(head.state, position);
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

/// The index in a cache of `length` moves, and the key there.
#[inline(always)]
fn place(tables: &Tables, length: usize, state: StateIndex, token: u16) -> (usize, u64) {
    let index = state.index().wrapping_mul(tables.token_names.len() | 1).wrapping_add(token.into());
    (index & (length - 1), u64::from(state.0) << u16::BITS | u64::from(token))
}

impl Quick {
    fn new(end: MoveEnd, pushes: &[StateIndex]) -> Self {
        match end {
            MoveEnd::Shift { to, .. } if pushes.len() <= MOST_QUICK_CALLS => {
                let mut calls = [to; MOST_QUICK_CALLS];
                calls[..pushes.len()].copy_from_slice(pushes);
                Self::Shift { to, calls, count: pushes.len() as u8 }
            }
            MoveEnd::Return(exit) => Self::Return(exit),
            _ => Self::Other,
        }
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
