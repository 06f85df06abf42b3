//! The input of a grammar with a `layout` block.
//!
//! Which tokens a line supplies depends on all the text before it, so this input keeps its tokens in a
//! list, which it fills a little ahead of the parser. A position is an index into that list, and to
//! look at a token again is one load.
//!
//! | File | Job |
//! |---|---|
//! | `list` | the tokens, and the order in which they follow one another |
//! | `scanner` | fills the list: reads the text, counts brackets and supplies newlines |
//! | `blocks` | compares each line's indentation with the open blocks |
//! | `amend` | what recovery may suppose of the layout |
//! | `steps` | what generated code calls |

mod amend;
mod blocks;
mod list;
mod scanner;
pub mod steps;

use alloc::vec::Vec;
use core::ops::Range;

use leftward_tables::Layout;

pub(crate) use self::amend::{Amend, Amendment, Candidates};
use self::list::Token;
use self::scanner::Scanner;
use crate::engine::{Gap, Grain, Reading, Source};
use crate::error::Cause;
use crate::lexer::{Lexicon, Predicate};
use crate::parser::{Input, Prefixed};
use crate::tables::{END, TestIndex};
use crate::tree::Skips;

pub struct Laid<'input> {
    scanner: Scanner<'input>,
    stop: Option<PrefixEnd>,
}

/// Where a prefix ends. The list has the end of the input there.
struct PrefixEnd {
    at: usize,
    /// The readings of the token that is really there, which tests and errors see.
    hidden: Vec<Token>,
}

impl<'input> Laid<'input> {
    pub fn new(text: &'input str, lexicon: &'static Lexicon, layout: &'static Layout) -> Self {
        Self { scanner: Scanner::new(text, lexicon, layout), stop: None }
    }

    fn lexicon(&self) -> &'static Lexicon {
        self.scanner.text.lexicon
    }

    /// The lexer's own choice at `at`.
    #[inline(always)]
    fn token(&mut self, at: usize) -> Token {
        match self.scanner.list.get(at) {
            Some(token) => token,
            None => self.scanner.reach(at),
        }
    }

    /// The readings at `at`, the best first.
    fn readings(&mut self, at: usize) -> &[Token] {
        self.token(at);
        self.scanner.list.readings(at)
    }

    /// The same, but looking past the end of a prefix.
    fn real_readings(&mut self, at: usize) -> &[Token] {
        self.token(at);
        match &self.stop {
            Some(stop) if stop.at == at => &stop.hidden,
            _ => self.scanner.list.readings(at),
        }
    }

    /// The reading of `token` at `at`. Of invalid text, it has only what an error quotes.
    #[inline]
    fn reading(&mut self, at: usize, token: Token) -> Reading {
        let mut reading = token.reading(at);
        if token.kind == self.lexicon().invalid && token.start < token.end {
            reading.end = self.scanner.text.found(reading.start).end;
        }
        reading
    }

    /// Whether one of the test's skips follows the token before `at`.
    fn has_skip(&mut self, test: &Predicate, at: usize) -> bool {
        if test.skips.is_empty() {
            return false;
        }
        self.token(at);
        let Scanner { text, list, origin, .. } = &self.scanner;
        let piece = |from| text.lexicon.piece(text.text, from, &text.memo);
        let first = piece(list.end_before(at).unwrap_or(*origin));
        core::iter::successors(first, |last| piece(last.end))
            .any(|it| test.skips.contains(&it.kind))
    }
}

impl Source for Laid<'_> {
    #[inline]
    fn read(&mut self, at: usize, readings: &mut Vec<Reading>) {
        let best = self.token(at);
        readings.push(self.reading(at, best));
        if best.has_other {
            let others = self.scanner.list.readings(at)[1..].iter().zip(1..);
            readings.extend(others.map(|(token, rank)| Reading { rank, ..token.reading(at) }));
        }
    }

    #[inline]
    fn peek(&mut self, at: usize) -> Option<(u16, usize)> {
        let Token { kind, next, .. } = self.token(at);
        Some((kind, if kind < self.lexicon().invalid { next as usize } else { at }))
    }

    #[inline]
    fn only_token(&mut self, at: usize) -> Option<(u16, usize)> {
        let Token { kind, next, has_other, .. } = self.token(at);
        (kind != END && kind < self.lexicon().invalid && !has_other)
            .then_some((kind, next as usize))
    }

    fn found(&mut self, at: usize) -> Reading {
        let token = self.real_readings(at)[0];
        self.reading(at, token)
    }

    fn droppable(&mut self, at: usize, _: Grain) -> Option<Reading> {
        Some(self.token(at).reading(at)).filter(|reading| reading.token != END)
    }

    /// A prefix has its end at a position, which an amendment would move.
    fn layout(&mut self) -> Option<&mut dyn Amend> {
        if self.stop.is_none() && self.scanner.fits() { Some(self) } else { None }
    }

    fn set_invalid(&mut self, span: Range<usize>) {
        match self.layout() {
            Some(_) if span.is_empty() => self.scanner.undo_last(),
            Some(layout) => _ = layout.amend(span.start, Amendment::Invalid(span.end)),
            None => {}
        }
    }

    fn first_unfinished(&mut self) -> usize {
        let byte = self.scanner.text.first_unfinished();
        self.scanner.list.tokens.partition_point(|token| (token.end as usize) < byte)
    }

    fn if_continued(&mut self, at: usize) -> (Vec<u16>, Gap) {
        let Token { kind, start, end, .. } = self.token(at);
        if start < end {
            return self.scanner.text.if_continued(start as usize);
        }
        // More input takes back what only the end of the input has supplied.
        let is_at_end =
            kind != self.lexicon().invalid && self.scanner.is_due_to_end(kind, start as usize);
        (Vec::from_iter((0..self.lexicon().invalid).filter(|_| is_at_end)), Gap::Any)
    }

    fn fault(&mut self, at: usize) -> Cause {
        let token = self.real_readings(at)[0];
        match token {
            _ if !self.scanner.fits() => Cause::TooComplex,
            Token { start, end, .. } if start == end => Cause::Indentation,
            Token { start, .. } => self.scanner.text.fault(start as usize),
        }
    }

    #[inline]
    fn holds(&mut self, test: TestIndex, at: usize) -> bool {
        let test = &self.lexicon().tests[test.index()];
        let is_next = self.real_readings(at).iter().any(|token| test.tokens.contains(&token.kind));
        test.holds(is_next || self.has_skip(test, at))
    }

    fn holds_before(&mut self, test: TestIndex, at: usize, token: u16, gap: Gap) -> bool {
        let test = &self.lexicon().tests[test.index()];
        match gap {
            Gap::Any if !test.skips.is_empty() => true,
            _ => test.holds_before(token, gap == Gap::Actual && self.has_skip(test, at)),
        }
    }
}

impl<'input> Input<'input> for Laid<'input> {
    type Token = ();

    fn has_plain_tokens(&self) -> bool {
        true
    }

    #[inline]
    fn text(&self) -> &'input str {
        self.scanner.text.text
    }

    #[inline]
    fn first(&mut self) -> usize {
        0
    }

    #[inline]
    fn offset(&mut self, at: usize) -> usize {
        self.token(at).start as usize
    }

    fn is_end(&mut self, at: usize) -> bool {
        self.token(at).kind == END
    }

    fn matched_text(&self) -> &'input str {
        let Some(stop) = &self.stop else { return self.text() };
        &self.text()[..self.scanner.list.end_before(stop.at).unwrap_or(0)]
    }

    fn take(&mut self, _: &Reading) -> Option<()> {
        None
    }

    fn skips(&mut self) -> Skips {
        self.scanner.text.skips()
    }
}

impl<'input> Prefixed<'input> for Laid<'input> {
    fn stop_at(&mut self, at: usize) -> usize {
        self.stop = Some(PrefixEnd { at, hidden: self.readings(at).to_vec() });
        self.scanner.list.end_at(at);
        self.matched_text().len()
    }
}
