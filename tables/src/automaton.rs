//! The lexer's automaton as arrays. The macro fills an
//! [`AutomatonWriter`], and prints it as the fields of a static [`Automaton`].

use alloc::vec::Vec;
use core::fmt::{self, Display};

/// Where a state's moves start, and where its accepted kinds do.
type Row = (u32, u32);
/// The letters from the first to the second, inclusive, lead to the third, a state.
type Transition = (u16, u16, u16);

/// The *letter* of each character: its class among those that no pattern tells apart. Letter 0 is
/// the end of the input.
pub struct Letters {
    pub ascii: &'static [u16],
    /// The first code point of each stretch of one letter beyond ASCII, in order, and that letter.
    pub wide: &'static [(u32, u16)],
}

impl Letters {
    /// The letter at `at`, and where it ends.
    #[inline]
    pub fn at(&self, text: &str, at: usize) -> (u16, usize) {
        match text.as_bytes().get(at) {
            None => (0, at),
            Some(&byte @ ..0x80) => (self.ascii[usize::from(byte)], at + 1),
            Some(_) => wide_letter(text, at, self.wide),
        }
    }
}

/// The letter of the character at `at`, which is not ASCII, and where it ends.
#[inline(never)]
pub fn wide_letter(text: &str, at: usize, wide: &[(u32, u16)]) -> (u16, usize) {
    let c = text[at..].chars().next().unwrap_or(char::MAX);
    let after = wide.partition_point(|&(first, _)| first <= u32::from(c));
    (wide[after - 1].1, at + c.len_utf8())
}

/// State 0 starts the contest among the ordinary tokens and skips.
pub struct Automaton {
    /// One more row ends the last state.
    pub rows: &'static [Row],
    pub moves: &'static [Transition],
    pub accepted: &'static [u16],
}

impl Automaton {
    #[inline]
    pub fn next(&self, state: u16, letter: u16) -> Option<u16> {
        let state = usize::from(state);
        let moves = &self.moves[self.rows[state].0 as usize..self.rows[state + 1].0 as usize];
        let &(low, _, target) = moves.get(moves.partition_point(|&(_, high, _)| high < letter))?;
        (low <= letter).then_some(target)
    }

    /// The states that one letter leads to from `state`.
    pub fn targets(&self, state: u16) -> impl Iterator<Item = u16> {
        let [start, end] = [0, 1].map(|row| self.rows[usize::from(state) + row].0 as usize);
        self.moves[start..end].iter().map(|&(_, _, target)| target)
    }

    /// The kind that wins at `state`, and for as long as they are soft the next best.
    #[inline]
    pub fn accepted(&self, state: u16) -> &'static [u16] {
        let state = usize::from(state);
        &self.accepted[self.rows[state].1 as usize..self.rows[state + 1].1 as usize]
    }
}

#[derive(Default)]
pub struct AutomatonWriter {
    rows: Vec<Row>,
    moves: Vec<Transition>,
    accepted: Vec<u16>,
}

impl AutomatonWriter {
    /// Adds the next state. Its `moves` are pairs of a letter and a state, in the letters' order.
    pub fn push_state(&mut self, moves: &[(u16, u16)], accepted: &[u16]) {
        debug_assert!(moves.is_sorted());
        if self.rows.is_empty() {
            self.rows.push((0, 0));
        }
        for run in moves.chunk_by(|one, next| (one.0 + 1, one.1) == *next) {
            self.moves.push((run[0].0, run[run.len() - 1].0, run[0].1));
        }
        self.accepted.extend(accepted);
        self.rows.push((self.moves.len() as u32, self.accepted.len() as u32));
    }

    /// An automaton for a test.
    pub fn leak(self) -> Automaton {
        Automaton {
            rows: self.rows.leak(),
            moves: self.moves.leak(),
            accepted: self.accepted.leak(),
        }
    }
}

impl Display for AutomatonWriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rows, moves, accepted } = self;
        write!(f, "rows: &{rows:?}, moves: &{moves:?}, accepted: &{accepted:?}")
    }
}
