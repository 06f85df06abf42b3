//! Input that the user's lexer reads. A position counts tokens.
//!
//! The lexer is asked for a token only when the parser or its lookahead needs that one. A token is kept
//! until it is taken, and its kind and span until the end.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::prefix::Prefixed;
use super::{Input, Parser, Stop};
use crate::engine::{END, Gap, Grain, Reading, Source};
use crate::error::{Cause, LexerError, clamp, settle};
use crate::lexer::Predicate;
use crate::tables::TestIndex;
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
    pub tests: &'static [Predicate],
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
    /// The kinds of the skipped tokens that tests look for, by the position that follows them.
    tested_skips: Vec<(usize, u16)>,
    /// Where a prefix ends, and the kinds of the token that the end of the input stands in for.
    stop: Option<(usize, Vec<u16>)>,
    /// The tokens that were read but not yet taken.
    ahead: alloc::collections::VecDeque<T>,
    /// The lexer's errors by position, each until it is reported.
    errors: Vec<(usize, Option<Box<dyn LexerError>>)>,
    /// Whether the lexer is read on past a token that is not valid, as only recovery does.
    goes_on: bool,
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
            tested_skips: Vec::new(),
            stop: None,
            ahead: Default::default(),
            errors: Vec::new(),
            goes_on: false,
        }
    }

    /// The token at `at`, or the last one if the lexer stops before that.
    #[inline]
    fn get(&mut self, at: usize) -> &Seen {
        while self.seen.len() <= at && !self.has_ended() {
            self.pull();
        }
        &self.seen[at.min(self.seen.len() - 1)]
    }

    #[inline]
    fn has_ended(&self) -> bool {
        let is_last = |kind| kind == END || kind == self.kinds.invalid && !self.goes_on;
        self.seen.last().is_some_and(|seen| is_last(seen.kind))
    }

    /// Whether an error with this `span` only repeats the last, as a lexer may do for ever.
    fn is_stuck(&self, span: &Range<usize>) -> bool {
        self.errors.last().is_some_and(|&(at, _)| {
            at + 1 == self.seen.len() && self.seen[at].span == settle(self.text, span.clone())
        })
    }

    fn error_at(&mut self, at: usize) -> Option<&mut Option<Box<dyn LexerError>>> {
        let index = self.errors.binary_search_by_key(&at, |&(at, _)| at).ok()?;
        Some(&mut self.errors[index].1)
    }

    fn pull(&mut self) {
        let TokenKinds { classify, invalid, soft, tests, keeps_skipped } = self.kinds;
        let (kind, span) = match self.lexer.next() {
            Some((Err(error), span)) if !self.is_stuck(&span) => {
                self.errors.push((self.seen.len(), Some(error)));
                (invalid, span)
            }
            None | Some((Err(_), _)) => {
                let end = self.seen.last().map_or(0, |last| last.span.end).max(self.text.len());
                (END, end..end)
            }
            Some((Ok(token), span)) => {
                let (kind, mut pattern) = classify(&token, 0);
                if kind > invalid {
                    if tests.iter().any(|test| test.skips.contains(&kind)) {
                        self.tested_skips.push((self.seen.len(), kind));
                    }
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
        self.seen.push(Seen { kind, span: settle(self.text, span) });
    }

    fn other_kinds(&self, at: usize) -> impl Iterator<Item = u16> {
        listed_at(&self.rereadings, at)
    }

    /// The kinds of the token that is really at `at`, the best first.
    fn real_kinds(&mut self, at: usize) -> impl Iterator<Item = u16> {
        let kind = self.get(at).kind;
        let hidden = self.stop.as_ref().filter(|(stop, _)| *stop == at).map(|(_, kinds)| kinds);
        let own = hidden.is_none().then_some(kind);
        own.into_iter().chain(self.other_kinds(at)).chain(hidden.into_iter().flatten().copied())
    }

    fn has_skip(&mut self, test: &Predicate, at: usize) -> bool {
        self.get(at);
        listed_at(&self.tested_skips, at).any(|kind| test.skips.contains(&kind))
    }
}

/// The kinds that `list`, which is in order, has for the position `at`.
fn listed_at(list: &[(usize, u16)], at: usize) -> impl Iterator<Item = u16> {
    let first = list.partition_point(|&(other, _)| other < at);
    list[first..].iter().take_while(move |&&(other, _)| other == at).map(|&(_, kind)| kind)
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

    #[inline]
    fn peek(&mut self, at: usize) -> Option<(u16, usize)> {
        let kind = self.get(at).kind;
        Some((kind, at + usize::from(kind < self.kinds.invalid)))
    }

    fn droppable(&mut self, at: usize, _: Grain) -> Option<Reading> {
        self.goes_on = true;
        (self.get(at).kind != END).then(|| self.found(at))
    }

    fn only_token(&mut self, at: usize) -> Option<(u16, usize)> {
        let kind = self.get(at).kind;
        let is_real = kind != END && kind < self.kinds.invalid;
        (is_real && self.other_kinds(at).next().is_none()).then_some((kind, at + 1))
    }

    fn fault(&mut self, at: usize) -> Cause {
        self.error_at(at).and_then(Option::take).map_or(Cause::UnexpectedToken, Cause::Lexer)
    }

    fn found(&mut self, at: usize) -> Reading {
        let Range { start, end } = self.get(at).span;
        let token = self.real_kinds(at).next().unwrap_or(END);
        Reading { token, rank: 0, at, next: at + 1, start, end }
    }

    fn holds(&mut self, test: TestIndex, at: usize) -> bool {
        let test = &self.kinds.tests[test.index()];
        test.holds(
            self.has_skip(test, at) || self.real_kinds(at).any(|kind| test.tokens.contains(&kind)),
        )
    }

    fn holds_before(&mut self, test: TestIndex, at: usize, token: u16, _: Gap) -> bool {
        let test = &self.kinds.tests[test.index()];
        test.holds_before(token, self.has_skip(test, at))
    }
}

impl<'input, T> Prefixed<'input> for Tokens<'_, 'input, T> {
    fn stop_at(&mut self, at: usize) -> usize {
        self.stop = Some((at, self.real_kinds(at).collect()));
        self.rereadings.retain(|&(other, _)| other < at);
        self.seen.truncate(at + 1);
        self.seen[at].kind = END;
        self.seen[..at].last().map_or(0, |last| last.span.end)
    }
}

impl<'input, T> Input<'input> for Tokens<'_, 'input, T> {
    type Token = T;

    fn has_plain_tokens(&self) -> bool {
        true
    }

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

    fn take(&mut self, reading: &Reading) -> Option<T> {
        self.error_at(reading.at).is_none().then(|| self.ahead.pop_front())?
    }

    fn matched_text(&self) -> &'input str {
        let Some((stop, _)) = self.stop else { return self.text };
        let end = self.seen[..stop].iter().map(|seen| seen.span.end).max().unwrap_or(0);
        &self.text[..end.min(self.text.len())]
    }

    fn skips(&mut self) -> Skips {
        Skips::Listed(core::mem::take(&mut self.skipped))
    }
}

/// The steps of a parser over these tokens.
pub mod external {
    use super::{Parser, Stop, Tokens};

    /// The kind of the next token.
    #[inline]
    pub fn kind<T>(p: &mut Parser<Tokens<'_, '_, T>>) -> u16 {
        p.input.get(p.at).kind
    }

    /// Takes the next token, if it can be read as `kind`.
    #[inline]
    pub fn token<T>(p: &mut Parser<Tokens<'_, '_, T>>, kind: u16) -> Result<T, Stop> {
        let seen = p.input.get(p.at);
        let end = seen.span.end;
        if seen.kind != kind && p.input.other_kinds(p.at).all(|other| other != kind) {
            return Err(Stop);
        }
        (p.at, p.end) = (p.at + 1, end);
        p.input.ahead.pop_front().ok_or(Stop)
    }

    /// The same, and tells only whether it could.
    #[inline]
    pub fn pass<T>(p: &mut Parser<Tokens<'_, '_, T>>, kind: u16) -> bool {
        token(p, kind).is_ok()
    }

    /// The same, for the token's text.
    #[inline]
    pub fn take<'input, T>(
        p: &mut Parser<Tokens<'_, 'input, T>>,
        kind: u16,
    ) -> Result<&'input str, Stop> {
        let start = p.start();
        if pass(p, kind) { Ok(p.slice(start)) } else { Err(Stop) }
    }

    /// The same, and adds the token to the tree.
    #[inline]
    pub fn leaf<T>(p: &mut Parser<Tokens<'_, '_, T>>, kind: u16) -> bool {
        let start = p.start();
        pass(p, kind) && {
            p.tree.leaf(kind, start, p.end);
            true
        }
    }
}
