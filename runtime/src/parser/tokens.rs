//! Input that the user's lexer reads. A position counts tokens.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Input, Parser, Stop};
use crate::engine::{END, Reading, Source};
use crate::error::{Cause, LexerError, clamp};
use crate::tree::{Piece, Skips};

type Lexed<T> = (Result<T, Box<dyn LexerError>>, Range<usize>);

/// An item of a lexer.
#[diagnostic::on_unimplemented(
    message = "a lexer must yield `({T}, Range<usize>)` or `(Result<{T}, E>, Range<usize>)`, not `{Self}`",
    note = "with logos, call `.spanned()`; `E` must be `Debug + Send + Sync + 'static`"
)]
pub trait IntoToken<T> {
    fn into_token(self) -> Lexed<T>;
}

impl<T> IntoToken<T> for (T, Range<usize>) {
    fn into_token(self) -> Lexed<T> {
        (Ok(self.0), self.1)
    }
}

impl<T, E: LexerError> IntoToken<T> for (Result<T, E>, Range<usize>) {
    fn into_token(self) -> Lexed<T> {
        (self.0.map_err(|error| Box::new(error) as _), self.1)
    }
}

pub fn lexed<T>(
    tokens: impl IntoIterator<Item = impl IntoToken<T>>,
) -> impl Iterator<Item = Lexed<T>> {
    tokens.into_iter().map(IntoToken::into_token)
}

/// The grammar's patterns.
pub struct TokenKinds<T> {
    /// The kind of the first pattern that matches, among those from the given one on; and that
    /// pattern's number.
    pub classify: fn(&T, u16) -> (u16, u16),
    /// The kind of a token that no pattern matches. Kinds of skipped tokens come after it.
    pub invalid: u16,
    /// Sorted.
    pub soft: &'static [u16],
    /// Whether skipped tokens are remembered, for a tree.
    pub keeps_skipped: bool,
}

/// What is remembered of every token, since an error is found by reading them all again.
struct Seen {
    kind: u16,
    span: Range<usize>,
}

pub struct Tokens<'lexer, 'input, T> {
    text: &'input str,
    lexer: &'lexer mut dyn Iterator<Item = Lexed<T>>,
    kinds: TokenKinds<T>,
    seen: Vec<Seen>,
    skipped: Vec<Piece>,
    /// The other kinds of soft tokens, by position.
    rereadings: Vec<(usize, u16)>,
    /// The tokens that were read but not yet taken.
    ahead: alloc::collections::VecDeque<T>,
    error: Option<Box<dyn LexerError>>,
}

impl<'lexer, 'input, T> Tokens<'lexer, 'input, T> {
    pub fn new(
        text: &'input str,
        lexer: &'lexer mut dyn Iterator<Item = Lexed<T>>,
        kinds: TokenKinds<T>,
    ) -> Self {
        Self {
            text,
            lexer,
            kinds,
            seen: Vec::new(),
            skipped: Vec::new(),
            rereadings: Vec::new(),
            ahead: Default::default(),
            error: None,
        }
    }

    /// The token at `at`, or the last one if the lexer stops before that.
    #[inline]
    fn get(&mut self, at: usize) -> &Seen {
        let is_last = |seen: &Seen, invalid| seen.kind == END || seen.kind == invalid;
        while self.seen.len() <= at
            && !self.seen.last().is_some_and(|seen| is_last(seen, self.kinds.invalid))
        {
            self.pull();
        }
        &self.seen[at.min(self.seen.len() - 1)]
    }

    fn pull(&mut self) {
        let TokenKinds { classify, invalid, soft, keeps_skipped } = self.kinds;
        let (kind, span) = match self.lexer.next() {
            None => (END, self.text.len()..self.text.len()),
            Some((Err(error), span)) => {
                self.error = Some(error);
                (invalid, span)
            }
            Some((Ok(token), span)) => {
                let (kind, mut pattern) = classify(&token, 0);
                if kind > invalid {
                    if keeps_skipped {
                        let span = clamp(self.text, span);
                        self.skipped.extend(
                            (!span.is_empty()).then_some(Piece { skip: kind - invalid - 1, span }),
                        );
                    }
                    return;
                }
                let mut other = kind;
                while soft.binary_search(&other).is_ok() {
                    (other, pattern) = classify(&token, pattern + 1);
                    self.rereadings.extend((other < invalid).then_some((self.seen.len(), other)));
                }
                self.ahead.push_back(token);
                (kind, span)
            }
        };
        self.seen.push(Seen { kind, span: clamp(self.text, span) });
    }

    fn other_kinds(&self, at: usize) -> impl Iterator<Item = u16> {
        let first = self.rereadings.partition_point(|&(other, _)| other < at);
        self.rereadings[first..]
            .iter()
            .take_while(move |&&(other, _)| other == at)
            .map(|&(_, kind)| kind)
    }
}

impl<T> Source for Tokens<'_, '_, T> {
    fn read(&mut self, at: usize, readings: &mut Vec<Reading>) {
        let &Seen { kind, span: Range { start, end } } = self.get(at);
        let kinds = (0..).zip(core::iter::once(kind).chain(self.other_kinds(at)));
        readings.extend(kinds.map(|(rank, token)| Reading {
            token,
            rank,
            at,
            next: at + 1,
            start,
            end,
        }));
    }

    fn fault(&mut self, _: usize) -> Cause {
        self.error.take().map_or(Cause::UnexpectedToken, Cause::Lexer)
    }
}

impl<'input, T> Input<'input> for Tokens<'_, 'input, T> {
    type Token = T;

    fn text(&self) -> &'input str {
        self.text
    }

    fn first(&mut self) -> usize {
        0
    }

    fn offset(&mut self, at: usize) -> usize {
        self.get(at).span.start
    }

    fn is_end(&mut self, at: usize) -> bool {
        self.get(at).kind == END
    }

    fn take(&mut self, _: &Reading) -> Option<T> {
        self.ahead.pop_front()
    }

    fn skips(&mut self) -> Skips {
        Skips::Listed(core::mem::take(&mut self.skipped))
    }
}

impl<T> Parser<Tokens<'_, '_, T>> {
    /// The kind of the token that comes `count` tokens after the next.
    #[inline]
    pub fn kind_after(&mut self, count: usize) -> u16 {
        self.input.get(self.at + count).kind
    }

    /// Takes the next token, if it can be read as `kind`.
    #[inline]
    pub fn take(&mut self, kind: u16) -> Result<T, Stop> {
        let seen = self.input.get(self.at);
        let end = seen.span.end;
        if seen.kind != kind && self.input.other_kinds(self.at).all(|other| other != kind) {
            return Err(Stop);
        }
        (self.at, self.end) = (self.at + 1, end);
        self.input.ahead.pop_front().ok_or(Stop)
    }
}
