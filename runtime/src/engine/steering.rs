//! Steering cursors off the input, as recovery does: supplying tokens, passing over others, and
//! keeping several cursors at once.

use alloc::vec::Vec;

use super::cursor::{Cursor, Progress, is_wanted};
use super::memory::TooComplex;
use super::source::{Gap, Reading, Source};
use super::stack::FrameId;
use super::workspace::Engine;

impl Cursor {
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
}

impl Engine {
    /// The tokens for which some head of the next column has an edge.
    pub fn wanted(&self, cursor: &Cursor) -> Vec<u16> {
        let (tables, at) = (self.moves.tables, cursor.position());
        let (count, mut tokens) = (tables.token_names.len(), Vec::with_capacity(32));
        for index in 0..count.div_ceil(32) {
            let edges = cursor
                .heads
                .iter()
                .filter(|head| head.at == at)
                .flat_map(|head| tables.edges_of(head.state));
            let mut word =
                edges.fold(0, |word, edge| word | tables.words(tables.lookahead(edge))[index]);
            while word != 0 {
                tokens.push(index as u16 * 32 + word.trailing_zeros() as u16);
                word &= word - 1;
            }
        }
        tokens.retain(|&token| usize::from(token) < count);
        tokens
    }

    /// Whether some head of the next column has an edge for one of the `readings`.
    pub fn wants_any(&self, cursor: &Cursor, readings: &[Reading]) -> bool {
        let at = cursor.position();
        readings
            .iter()
            .any(|reading| is_wanted(self.moves.tables, &cursor.heads, at, reading.token))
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
