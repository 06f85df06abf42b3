//! What a state does before a token, worked out once.
//!
//! Takes a state and the readings of the next token. Gives a *move* for each edge that they allow:
//! that edge, and all that follow it without a choice. Every path of the machine is a sequence of
//! moves, so the engine need not look at edges again.
//!
//! For `sum = product "+" product; product = atom "*" atom; atom = "x"`, the start of `sum` has one
//! move before `x`: push two calls, and shift.

use alloc::vec::Vec;

use super::memory::{Grow, PairMap, TooComplex};
use super::source::Reading;
use super::stack::{ACCEPTED, ACCEPTING};
use crate::tables::ids;
use crate::tables::{
    END, EdgeIndex, ExitIndex, FunctionIndex, Instruction, ProductionIndex, SetIndex, StateFlags,
    StateIndex, Tables, TestIndex, Turn,
};

ids! {
    pub(crate) MoveId;
    /// The tokens and ranks of one column's readings. That of a lone token is the token's number.
    pub(super) TokenClass;
}

/// What the engine notes of the paths that it follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Record {
    /// It only recognises, so it makes tail calls without a frame.
    Nothing,
    /// Enough to find the preferred path and its decisions.
    Preferred,
    /// Every path. Each move is one edge, and each frame is one call.
    Everything,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    /// The edge leaves a state at which the parser may ask the fallback.
    Decision(EdgeIndex),
    /// The next token is read in other than the best way, with this rank.
    Rereading(u16),
    Shift(u16),
    Reduce(ProductionIndex),
    /// See [`Instruction::Sink`]. It is noted only for an ordered grammar.
    Sink(u32),
}

impl Event {
    #[inline]
    pub(super) fn turn(self, tables: &Tables) -> Option<Turn> {
        match self {
            Self::Shift(_) => Some(Turn::Shift),
            Self::Reduce(production) => tables.turn(production),
            _ => None,
        }
    }

    /// The rank of a rereading.
    #[inline]
    pub(super) fn rereading(self) -> Option<u16> {
        if let Self::Rereading(rank) = self { Some(rank) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MoveEnd {
    /// Pushes the move's calls, and takes the reading with this index.
    Shift {
        reading: u16,
        to: StateIndex,
    },
    Return(ExitIndex),
    /// Returns from a greedy function, unless another parse takes the token within that call.
    GreedyReturn,
    /// There is a choice within the callee, so its callers in one column share a frame.
    Call {
        function: FunctionIndex,
        resume: StateIndex,
    },
    /// Goes on if the test holds.
    Test {
        test: TestIndex,
        to: StateIndex,
    },
    /// Goes on from a state that has a choice.
    Goto(StateIndex),
}

#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub end: MoveEnd,
    /// Ranges of `Moves::pushes` and `Moves::events`.
    pushes: [u32; 2],
    events: [u32; 2],
}

pub(crate) struct Moves {
    pub tables: &'static Tables,
    pub record: Record,
    /// Whether the parser may ask the fallback at any choice, and not only where the tables say so.
    pub asks_anywhere: bool,
    /// Whether heads in different frames are never merged. Each trail then begins where a call does.
    pub(super) keeps_frames: bool,
    /// Whether any move has a rereading.
    pub has_rereadings: bool,
    /// From a state and a class to a range of `moves`.
    known: PairMap,
    /// From a class and one more token and rank to the longer class.
    classes: PairMap,
    class_count: u32,
    moves: Vec<Move>,
    pushes: Vec<StateIndex>,
    events: Vec<Event>,
    /// The open calls and the events of the move that is being worked out.
    path_calls: Vec<StateIndex>,
    path_events: Vec<Event>,
}

impl Moves {
    pub(super) fn new(tables: &'static Tables, record: Record) -> Self {
        Self {
            tables,
            record,
            asks_anywhere: false,
            keeps_frames: false,
            has_rereadings: false,
            known: PairMap::default(),
            classes: PairMap::default(),
            class_count: 1 << u16::BITS,
            moves: Vec::new(),
            pushes: Vec::new(),
            events: Vec::new(),
            path_calls: Vec::new(),
            path_events: Vec::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let lists = self.moves.bytes() + self.pushes.bytes() + self.events.bytes();
        lists + self.known.bytes() + self.classes.bytes()
    }

    #[inline(always)]
    pub fn end(&self, id: MoveId) -> MoveEnd {
        self.moves[id.index()].end
    }

    /// The states to which a shift's calls return, the outermost first.
    #[inline(always)]
    pub(super) fn pushes(&self, id: MoveId) -> &[StateIndex] {
        let [start, end] = self.moves[id.index()].pushes;
        &self.pushes[start as usize..end as usize]
    }

    #[inline(always)]
    pub fn events(&self, id: MoveId) -> &[Event] {
        let [start, end] = self.moves[id.index()].events;
        &self.events[start as usize..end as usize]
    }

    #[inline(always)]
    pub(super) fn class_of(&mut self, readings: &[Reading]) -> Result<TokenClass, TooComplex> {
        match readings {
            [Reading { token, rank: 0, .. }] => Ok(TokenClass(u32::from(*token))),
            _ => self.class_of_several(readings),
        }
    }

    fn class_of_several(&mut self, readings: &[Reading]) -> Result<TokenClass, TooComplex> {
        let mut class = u32::MAX;
        for reading in readings {
            let key = [class, u32::from(reading.rank) << u16::BITS | u32::from(reading.token)];
            class = match self.classes.get(key) {
                Some([longer, _]) => longer,
                None => {
                    self.class_count += 1;
                    self.classes.insert(key, [self.class_count, 0])?;
                    self.class_count
                }
            };
        }
        Ok(TokenClass(class))
    }

    /// The moves of `state` before `readings`, whose class is `class`.
    #[inline(always)]
    pub(super) fn of(
        &mut self,
        state: StateIndex,
        class: TokenClass,
        readings: &[Reading],
    ) -> Result<impl ExactSizeIterator<Item = MoveId> + use<>, TooComplex> {
        let [start, end] = match self.known.get([state.0, class.0]) {
            Some(range) => range,
            None => self.work_out(state, class, readings)?,
        };
        Ok((start..end).map(MoveId))
    }

    #[cold]
    fn work_out(
        &mut self,
        state: StateIndex,
        class: TokenClass,
        readings: &[Reading],
    ) -> Result<[u32; 2], TooComplex> {
        let (tables, start) = (self.tables, self.moves.len() as u32);
        if state == ACCEPTING {
            self.path_calls.clear();
            self.path_events.clear();
            self.add_shifts(END, ACCEPTED, readings)?;
        } else {
            for edge in allowed_edges(tables, state, readings) {
                self.add_moves_by(state, edge, readings)?;
            }
        }
        let range = [start, self.moves.len() as u32];
        self.known.insert([state.0, class.0], range)?;
        Ok(range)
    }

    /// Follows `edge` from `state` as far as there is no choice. A dead end adds no move.
    fn add_moves_by(
        &mut self,
        mut state: StateIndex,
        mut edge: EdgeIndex,
        readings: &[Reading],
    ) -> Result<(), TooComplex> {
        let tables = self.tables;
        self.path_calls.clear();
        self.path_events.clear();
        // The outermost open call, and the number of events before it.
        let mut outermost = (MoveEnd::Goto(state), 0);
        for _ in 0..tables.limits.move_edges {
            if tables.has(state, StateFlags::ASKS)
                || self.asks_anywhere && tables.edges_of(state).len() > 1
            {
                self.path_events.push(Event::Decision(edge));
            }
            state = tables.target(edge);
            let is_nested = !self.path_calls.is_empty();
            match tables.instruction(edge) {
                Instruction::Token(token) => return self.add_shifts(token, state, readings),
                Instruction::Call(function) => {
                    if !is_nested {
                        outermost =
                            (MoveEnd::Call { function, resume: state }, self.path_events.len());
                    }
                    self.path_calls.push(state);
                    state = tables.start(function);
                    // Frames that are never merged must be shared from the start, or they would double
                    // at each token.
                    if self.keeps_frames || tables.has(state, StateFlags::GREEDY) {
                        break;
                    }
                }
                Instruction::Return(exit) => match self.path_calls.pop() {
                    Some(target) => state = tables.resume(target, exit),
                    None if tables.has(state, StateFlags::GREEDY) => {
                        return self.add(MoveEnd::GreedyReturn);
                    }
                    None => return self.add(MoveEnd::Return(exit)),
                },
                Instruction::Test(_) if is_nested => break,
                Instruction::Test(test) => return self.add(MoveEnd::Test { test, to: state }),
                Instruction::Reduce(production) => self.path_events.push(Event::Reduce(production)),
                Instruction::Avoid(tokens) if has_any(tables, tokens, readings) => {
                    self.path_events.push(Event::Rereading(1));
                }
                Instruction::Sink(count) if tables.is_ordered() => {
                    self.path_events.push(Event::Sink(count));
                }
                Instruction::Avoid(_)
                | Instruction::Sink(_)
                | Instruction::Pass
                | Instruction::Resume(_) => {}
            }
            if self.record == Record::Everything {
                break;
            }
            let mut allowed = allowed_edges(tables, state, readings);
            match (allowed.next(), allowed.next()) {
                (None, _) => return Ok(()),
                (Some(only), None) => edge = only,
                (Some(_), Some(_)) => break,
            }
        }
        if self.path_calls.is_empty() {
            return self.add(MoveEnd::Goto(state));
        }
        self.path_calls.clear();
        self.path_events.truncate(outermost.1);
        self.add(outermost.0)
    }

    fn add_shifts(
        &mut self,
        token: u16,
        to: StateIndex,
        readings: &[Reading],
    ) -> Result<(), TooComplex> {
        let before = self.path_events.len();
        for (index, reading) in (0..).zip(readings).filter(|(_, reading)| reading.token == token) {
            self.path_events.truncate(before);
            self.path_events.extend((reading.rank > 0).then_some(Event::Rereading(reading.rank)));
            self.path_events.push(Event::Shift(token));
            self.add(MoveEnd::Shift { reading: index, to })?;
        }
        Ok(())
    }

    /// Adds the path so far as a move.
    fn add(&mut self, end: MoveEnd) -> Result<(), TooComplex> {
        let (first_push, first_event) = (self.pushes.len() as u32, self.events.len() as u32);
        let records = self.record != Record::Nothing;
        for &resume in &self.path_calls {
            if records || !self.tables.has(resume, StateFlags::ONLY_RETURNS) {
                self.pushes.try_push(resume)?;
            }
        }
        for &event in self.path_events.iter().filter(|_| records) {
            self.has_rereadings |= matches!(event, Event::Rereading(_));
            self.events.try_push(event)?;
        }
        let pushes = [first_push, self.pushes.len() as u32];
        self.moves.try_push(Move {
            end,
            pushes,
            events: [first_event, self.events.len() as u32],
        })?;
        Ok(())
    }
}

fn has_any(tables: &Tables, tokens: SetIndex, readings: &[Reading]) -> bool {
    readings.iter().any(|reading| tables.contains(tokens, reading.token))
}

fn allowed_edges(
    tables: &Tables,
    state: StateIndex,
    readings: &[Reading],
) -> impl Iterator<Item = EdgeIndex> {
    tables.edges_of(state).filter(move |&edge| has_any(tables, tables.lookahead(edge), readings))
}
