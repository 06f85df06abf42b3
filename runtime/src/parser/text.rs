//! Input that the grammar's own lexer reads. A position is the byte at which the next token starts.
//!
//! Skipped text is passed straight after each token, so in `a  b` the positions are 0, 3 and 4. Tokens
//! are not kept: but for a few recent ones, each is scanned again when it is asked for.

use alloc::vec::Vec;

use super::{Input, Parser, Stop, byte};
use crate::engine::{Gap, Grain, Reading, Source};
use crate::error::Cause;
use crate::lexer::{Lexeme, Lexicon, Memo};
use crate::tables::{END, TestIndex};
use crate::tree::{Piece, SkipScanner, Skips};

pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";

impl SkipScanner for Lexicon {
    fn skip_at(&self, text: &str, at: usize) -> Option<Piece> {
        let Lexeme { kind, end } = self.piece(text, at, &Memo::new(text))?;
        Some(Piece { skip: kind - self.invalid - 1, span: at..end })
    }
}

pub struct Text<'input> {
    pub text: &'input str,
    pub memo: Memo,
    pub(crate) lexicon: &'static Lexicon,
    /// Recent scans with their positions, so that lookahead and the steps after it share them.
    scanned: [(usize, Lexeme); SCANS_KEPT],
}

const SCANS_KEPT: usize = 16;

impl<'input> Text<'input> {
    #[inline]
    pub fn new(text: &'input str, lexicon: &'static Lexicon) -> Self {
        let scanned = [(usize::MAX, Lexeme { kind: END, end: 0 }); SCANS_KEPT];
        Self { text, memo: Memo::new(text), lexicon, scanned }
    }

    #[inline(always)]
    pub fn scan(&self, at: usize, scan: impl FnOnce(&str, usize, &Memo) -> Lexeme) -> Lexeme {
        scan(self.text, at, &self.memo)
    }

    /// The ordinary token at `at`, where its first byte does not tell.
    #[inline]
    pub fn lexeme(&mut self, at: usize, scan: impl FnOnce(&str, usize, &Memo) -> Lexeme) -> Lexeme {
        if self.scanned[at % SCANS_KEPT].0 != at {
            self.scanned[at % SCANS_KEPT] = (at, self.scan(at, scan));
        }
        self.scanned[at % SCANS_KEPT].1
    }

    /// Where the token at `at` ends when it is read as `token`, if it is a soft one that can be.
    #[inline(never)]
    pub fn reread(&self, at: usize, token: u16) -> Result<usize, Stop> {
        let mut end = Err(Stop);
        self.lexemes(at, &mut |lexeme| {
            if lexeme.kind == token {
                end = Ok(lexeme.end);
            }
        });
        end
    }

    /// Shows `visit` the ways to read the text at `at` by the contest, the best first.
    pub(super) fn lexemes(&self, at: usize, visit: &mut dyn FnMut(Lexeme)) {
        let winner = match self.scanned[at % SCANS_KEPT] {
            (known, lexeme) if known == at => lexeme,
            _ => self.scan(at, self.lexicon.scan),
        };
        visit(winner);
        self.lexicon.rereadings(self.text, (at, winner), &self.memo, visit);
    }

    /// The reading of `lexeme`, which starts at `at`. Text that is no token is at least a character.
    pub(super) fn reading(&self, at: usize, Lexeme { kind, mut end }: Lexeme) -> Reading {
        let next = end;
        if end == at {
            end += self.text[at..].chars().next().map_or(0, char::len_utf8);
        }
        Reading { token: kind.min(self.lexicon.invalid), rank: 0, at, next, start: at, end }
    }

    /// The ordinary token at `at`, or else the text up to the next that is a token or skipped.
    pub(super) fn token_or_invalid(&self, at: usize) -> Reading {
        let scan = |at| self.reading(at, self.scan(at, self.lexicon.scan));
        let mut reading = scan(at);
        let is_stray =
            |at| self.scan(at, self.lexicon.scan) == Lexeme { kind: self.lexicon.invalid, end: at };
        while reading.token == self.lexicon.invalid && is_stray(reading.end) {
            reading.end = scan(reading.end).end;
        }
        Reading { next: reading.end, ..reading }
    }

    /// The length of a leading byte-order mark that no ordinary token or skip matches.
    #[inline]
    pub(super) fn unmatched_mark(&self) -> usize {
        let has_mark =
            self.text.starts_with(BYTE_ORDER_MARK) && self.scan(0, self.lexicon.scan).end == 0;
        if has_mark { BYTE_ORDER_MARK.len() } else { 0 }
    }

    /// Whether `kind` is a token that cannot be read as another.
    #[inline]
    fn is_plain(&self, kind: u16) -> bool {
        kind != END && kind < self.lexicon.invalid && !self.lexicon.is_soft(kind)
    }

    #[inline]
    pub(crate) fn skip(&self, at: usize) -> usize {
        (self.lexicon.skip)(self.text, at, &self.memo)
    }
}

impl Source for Text<'_> {
    fn read(&mut self, at: usize, readings: &mut Vec<Reading>) {
        let Lexeme { kind, end } = self.lexeme(at, self.lexicon.scan);
        if self.is_plain(kind) {
            let next = self.skip(end);
            return readings.push(Reading { token: kind, rank: 0, at, next, start: at, end });
        }
        let mut rank = 0;
        self.lexemes(at, &mut |lexeme| {
            let mut reading = Reading { rank, ..self.reading(at, lexeme) };
            if lexeme.kind < self.lexicon.invalid {
                reading.next = self.skip(lexeme.end);
            }
            readings.push(reading);
            rank += 1;
        });
    }

    #[inline]
    fn peek(&mut self, at: usize) -> Option<(u16, usize)> {
        let Lexeme { kind, end } = self.lexeme(at, self.lexicon.scan);
        Some(if kind < self.lexicon.invalid {
            (kind, self.skip(end))
        } else {
            (self.lexicon.invalid, at)
        })
    }

    fn only_token(&mut self, at: usize) -> Option<(u16, usize)> {
        let Lexeme { kind, end } = self.scan(at, self.lexicon.scan);
        self.is_plain(kind).then(|| (kind, self.skip(end)))
    }

    fn droppable(&mut self, at: usize, _: Grain) -> Option<Reading> {
        let reading = (at < self.text.len()).then(|| self.token_or_invalid(at))?;
        Some(Reading { next: self.skip(reading.end), ..reading })
    }

    fn line_end(&mut self, at: usize, limit: usize) -> usize {
        let rest = &self.text.as_bytes()[at + 1..limit];
        rest.iter()
            .position(|byte| matches!(byte, b'\n' | b'\r'))
            .map_or(limit, |length| at + 1 + length)
    }

    fn fault(&mut self, at: usize) -> Cause {
        if !self.lexicon.skips && self.text[at..].starts_with(char::is_whitespace) {
            Cause::UnskippedSpace
        } else {
            Cause::InvalidText
        }
    }

    fn holds(&mut self, test: TestIndex, at: usize) -> bool {
        let (test, mut is_found) = (&self.lexicon.tests[test.index()], false);
        self.lexemes(at, &mut |lexeme| is_found |= test.tokens.contains(&lexeme.kind));
        test.holds(is_found)
    }

    fn holds_before(&mut self, test: TestIndex, _: usize, token: u16, _: Gap) -> bool {
        self.lexicon.tests[test.index()].holds_before(token, false)
    }
}

impl<'input> Input<'input> for Text<'input> {
    type Token = ();

    const HAS_PLAIN_TOKENS: bool = true;

    #[inline]
    fn text(&self) -> &'input str {
        self.text
    }

    #[inline]
    fn first(&mut self) -> usize {
        self.skip(self.unmatched_mark())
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
}
