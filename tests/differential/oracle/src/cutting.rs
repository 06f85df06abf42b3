//! One way to cut the start of a text into tokens, with skipped text in the gaps between them.

use std::cmp::Reverse;
use std::ops::Range;
use std::rc::Rc;

use grammars::plain::Terminals;

use crate::layout::Lines;

/// All that the grammar can tell about a token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Piece {
    pub before: Gap,
    /// The terminals that can take it.
    pub tokens: Terminals,
}

/// The place before or after a token. It is *closed* until a match meets an ordinary rule there,
/// and *open* from then on. Only an open gap may hold skipped text.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gap {
    /// Left false if no rule is raw, since every gap is then open.
    pub skips: bool,
    /// The tests that are taken to hold if they look past the skipped text, one bit for each.
    pub waived: u128,
    /// What a test finds while it is closed.
    pub closed: Terminals,
    /// What a test finds once it is open.
    pub open: Terminals,
}

impl Gap {
    /// With no more findings than `terminals`.
    pub fn only(self, terminals: Terminals) -> Gap {
        Gap { closed: self.closed & terminals, open: self.open & terminals, ..self }
    }
}

/// An offset, and how many tokens a layout has still to supply there.
pub type Place = (usize, Reverse<usize>);

#[derive(Clone)]
pub struct Cutting {
    pub text: Rc<str>,
    pub pieces: Vec<Piece>,
    pub spans: Vec<Range<usize>>,
    /// After the last token.
    pub gap: Gap,
    /// The bytes that are skipped there. The cutting reaches to their end.
    pub skipped: Range<usize>,
    pub(crate) lines: Lines,
}

impl Cutting {
    /// The bytes of a run of tokens; `0..0` if there are none.
    pub fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        match &self.spans[tokens] {
            [] => 0..0,
            spans => spans[0].start..spans[spans.len() - 1].end,
        }
    }

    /// Adds a token after the skipped text.
    pub(crate) fn take(&mut self, tokens: Terminals, length: usize) {
        let end = self.skipped.end + length;
        self.pieces.push(Piece { before: self.gap, tokens });
        self.spans.push(self.skipped.end..end);
        self.skipped = end..end;
    }

    /// Whether this cutting has the tokens and the skipped text of `beginning`, and then any more.
    pub fn continues(&self, beginning: &Cutting) -> bool {
        let (end, next) = (beginning.skipped.end, self.spans.get(beginning.spans.len()));
        self.text.starts_with(&beginning.text[..end])
            && self.spans.starts_with(&beginning.spans)
            && self.pieces.starts_with(&beginning.pieces)
            && next.map_or(self.skipped.end, |next| next.start) >= end
    }

    /// How far it has come. Supplied tokens are progress that takes no text.
    pub(crate) fn place(&self) -> Place {
        (self.skipped.end, Reverse(self.lines.due.len()))
    }

    /// The same, but for the skipped text at its end.
    pub(crate) fn last_token_place(&self) -> Place {
        (self.last_token_end(), Reverse(self.lines.due.len()))
    }

    /// The offset just past the last token.
    pub fn last_token_end(&self) -> usize {
        self.bytes(0..self.pieces.len()).end
    }
}
