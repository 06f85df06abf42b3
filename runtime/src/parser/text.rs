//! Input that the grammar's own lexer reads. A position is a byte offset.

use alloc::vec::Vec;

use super::{Input, Parser, Stop, byte};
use crate::engine::{END, Reading, Source};
use crate::error::Cause;
use crate::tree::{Piece, SkipScanner, Skips};

/// A token, or text to skip, and where it ends.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub kind: u16,
    pub end: usize,
}

/// The generated lexer.
pub struct Lexicon {
    /// The longest match at a position. Soft literals count only if they end before the limit.
    pub scan: fn(&str, usize, usize) -> Lexeme,
    /// The first position that does not start skipped text.
    pub skip: fn(&str, usize) -> usize,
    /// The kind of text that is no token. Kinds of skipped text come after it.
    pub invalid: u16,
    /// Whether any text is skipped.
    pub skips: bool,
    /// Sorted.
    pub soft: &'static [u16],
}

impl SkipScanner for Lexicon {
    fn skip_at(&self, text: &str, at: usize) -> Option<Piece> {
        let Lexeme { kind, end } = (self.scan)(text, at, usize::MAX);
        Some(Piece { skip: kind.checked_sub(self.invalid + 1)?, span: at..end })
    }
}

pub struct Text<'input> {
    pub text: &'input str,
    lexicon: &'static Lexicon,
    /// The latest scan, so that a choice among keywords and the step after it share one.
    scanned_at: usize,
    scanned: Lexeme,
}

impl<'input> Text<'input> {
    #[inline]
    pub fn new(text: &'input str, lexicon: &'static Lexicon) -> Self {
        Self { text, lexicon, scanned_at: usize::MAX, scanned: Lexeme { kind: END, end: 0 } }
    }

    /// The ways to read the text at `at`, the best first.
    fn lexemes(&self, at: usize) -> impl Iterator<Item = Lexeme> {
        let scan = move |limit| (self.lexicon.scan)(self.text, at, limit);
        core::iter::successors(Some(scan(usize::MAX)), move |last| {
            self.lexicon.soft.binary_search(&last.kind).ok()?;
            Some(scan(last.end)).filter(|next| next.kind < self.lexicon.invalid)
        })
    }
}

impl Source for Text<'_> {
    fn read(&mut self, at: usize, readings: &mut Vec<Reading>) {
        for (rank, Lexeme { kind, mut end }) in (0..).zip(self.lexemes(at)) {
            let mut next = end;
            if kind < self.lexicon.invalid {
                next = (self.lexicon.skip)(self.text, end);
            } else if end == at {
                end += self.text[at..].chars().next().map_or(0, char::len_utf8);
            }
            readings.push(Reading {
                token: kind.min(self.lexicon.invalid),
                rank,
                at,
                next,
                start: at,
                end,
            });
        }
    }

    fn fault(&mut self, at: usize) -> Cause {
        if !self.lexicon.skips && self.text[at..].starts_with(char::is_whitespace) {
            Cause::UnskippedSpace
        } else {
            Cause::InvalidText
        }
    }
}

impl<'input> Input<'input> for Text<'input> {
    type Token = ();

    #[inline]
    fn text(&self) -> &'input str {
        self.text
    }

    #[inline]
    fn first(&mut self) -> usize {
        const MARK: &str = "\u{feff}";
        let has_mark =
            self.text.starts_with(MARK) && (self.lexicon.scan)(self.text, 0, usize::MAX).end == 0;
        (self.lexicon.skip)(self.text, if has_mark { MARK.len() } else { 0 })
    }

    #[inline]
    fn offset(&mut self, at: usize) -> usize {
        at
    }

    #[inline]
    fn is_end(&mut self, at: usize) -> bool {
        at == self.text.len()
    }

    fn take(&mut self, _: &Reading) -> Option<()> {
        None
    }

    fn skips(&mut self) -> Skips {
        Skips::Scanned(self.lexicon)
    }
}

impl Parser<Text<'_>> {
    #[inline]
    pub fn byte(&self) -> u8 {
        byte(self.input.text, self.at)
    }

    /// The next token, where its first byte does not tell.
    #[inline]
    pub fn lexeme(&mut self, scan: impl FnOnce(&str, usize, usize) -> Lexeme) -> Lexeme {
        if self.input.scanned_at != self.at {
            self.input.scanned = scan(self.input.text, self.at, usize::MAX);
            self.input.scanned_at = self.at;
        }
        self.input.scanned
    }

    /// The kind of the token that comes `count` tokens after the next.
    pub fn kind_after(&mut self, count: usize) -> u16 {
        let Text { text, lexicon, .. } = self.input;
        let mut lexeme = self.lexeme(lexicon.scan);
        for _ in 0..count {
            lexeme = (lexicon.scan)(text, (lexicon.skip)(text, lexeme.end), usize::MAX);
        }
        lexeme.kind
    }

    /// Where the next token ends when it is read as `token`, if it is a soft literal that can be.
    #[inline(never)]
    pub fn reread(&self, token: u16) -> Result<usize, Stop> {
        self.input
            .lexemes(self.at)
            .find(|lexeme| lexeme.kind == token)
            .map(|lexeme| lexeme.end)
            .ok_or(Stop)
    }
}

/// Lets a token's callback extend `lexeme`. If it refuses, or asks for bytes that are not whole
/// characters of the text, the result is of the kind `invalid`.
#[inline]
pub fn callback(
    text: &str,
    at: usize,
    lexeme: Lexeme,
    invalid: u16,
    extend: impl FnOnce(&str, &str) -> Option<usize>,
) -> Lexeme {
    let rest = &text[lexeme.end..];
    match extend(&text[at..lexeme.end], rest) {
        Some(more) if rest.is_char_boundary(more) => Lexeme { end: lexeme.end + more, ..lexeme },
        _ => Lexeme { kind: invalid, ..lexeme },
    }
}

/// The class of the character at `at`, and where it ends. `starts` holds the first character of
/// each stretch of one class, in order, above 11 bits of class.
#[inline(never)]
pub fn char_class(text: &str, at: usize, starts: &[u32]) -> (u32, usize) {
    let c = text[at..].chars().next().unwrap_or(char::MAX);
    let index = starts.partition_point(|&entry| entry >> 11 <= u32::from(c));
    (starts[index - 1] & 0x7ff, at + c.len_utf8())
}
