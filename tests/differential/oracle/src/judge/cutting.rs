//! One way to cut the start of a text into tokens and skipped pieces.

use std::ops::Range;
use std::rc::Rc;

use crate::grammar::plain::Terminals;

/// All that the grammar can tell about a token or a skipped piece.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Piece {
    /// The terminals that can take it; none if it is skipped.
    pub tokens: Terminals,
    /// What a test in front of it finds.
    pub ahead: Terminals,
}

#[derive(Clone)]
pub struct Cutting {
    pub text: Rc<str>,
    /// Skipped pieces are left out if no rule is raw, since they may then stand anywhere.
    pub pieces: Vec<Piece>,
    pub spans: Vec<Range<usize>>,
    /// How far it reaches, in bytes.
    pub end: usize,
    /// The named skips since the last token.
    pub skipped: Terminals,
    /// What a test at its end finds.
    pub ahead: Terminals,
}

impl Cutting {
    /// The bytes of a run of pieces, without skipped text at its ends; `0..0` if it has no token.
    pub fn bytes(&self, pieces: Range<usize>) -> Range<usize> {
        let mut tokens = pieces.filter(|&index| self.pieces[index].tokens != 0);
        match (tokens.clone().next(), tokens.next_back()) {
            (Some(first), Some(last)) => self.spans[first].start..self.spans[last].end,
            _ => 0..0,
        }
    }

    /// The offset just past the last token.
    pub fn last_token_end(&self) -> usize {
        self.bytes(0..self.pieces.len()).end
    }
}
