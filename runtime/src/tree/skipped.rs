//! The text between tokens, cut into the pieces that were skipped.

use alloc::vec::Vec;
use core::ops::Range;
use core::panic::RefUnwindSafe;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A piece of text that the parser passed over, such as white space or a comment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skipped<'input> {
    name: Option<&'static str>,
    start: usize,
    text: &'input str,
}

impl<'input> Skipped<'input> {
    /// The name in `skip NAME = ...;`. It is `None` for a skip without a name, for a byte-order
    /// mark, and for text that your own lexer gave no token for.
    pub fn name(&self) -> Option<&'static str> {
        self.name
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// The text in the span.
    pub fn text(&self) -> &'input str {
        self.text
    }
}

/// A match of one of the grammar's skips, which are numbered in the order of declaration.
#[derive(Clone)]
pub struct Piece {
    pub skip: u16,
    pub span: Range<usize>,
}

/// A lexer that can read skipped text again.
pub trait SkipScanner: Sync + RefUnwindSafe {
    /// The skip that wins at `at`, if one does.
    fn skip_at(&self, text: &str, at: usize) -> Option<Piece>;
}

/// Where a tree learns what was skipped.
#[derive(Clone)]
pub enum Skips {
    /// The built-in lexer is run again when asked, so the parse records nothing.
    Scanned(&'static dyn SkipScanner),
    /// The user's lexer runs once, so its skipped tokens are listed, in order.
    Listed(Vec<Piece>),
}

impl Skips {
    /// Pieces that together are exactly the text in `gap`.
    pub(super) fn within<'input>(
        &self,
        text: &'input str,
        mut gap: Range<usize>,
        names: &'static [Option<&'static str>],
    ) -> impl Iterator<Item = Skipped<'input>> {
        core::iter::from_fn(move || {
            let start = gap.start;
            let rest = text.get(gap.clone()).filter(|rest| !rest.is_empty())?;
            let (skip, end) = match self.next_from(text, start) {
                Some(Piece { skip, span }) if span.start == start => (Some(skip), span.end),
                _ if start == 0 && rest.starts_with(BYTE_ORDER_MARK) => {
                    (None, BYTE_ORDER_MARK.len())
                }
                next => (None, next.map_or(gap.end, |piece| piece.span.start)),
            };
            // Even a lexer whose spans are out of order loses no text.
            let text = text.get(start..end.min(gap.end)).filter(|text| !text.is_empty());
            let text = text.unwrap_or(rest);
            gap.start += text.len();
            Some(Skipped { name: skip.and_then(|skip| names[usize::from(skip)]), start, text })
        })
    }

    fn next_from(&self, text: &str, at: usize) -> Option<Piece> {
        match self {
            Self::Scanned(scanner) => scanner.skip_at(text, at),
            Self::Listed(pieces) => {
                pieces.get(pieces.partition_point(|piece| piece.span.start < at)).cloned()
            }
        }
    }
}
