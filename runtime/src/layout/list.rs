//! The tokens of a text, with those that its layout supplies.
//!
//! Most tokens are followed by the next in the list. But the other readings of a soft token stand
//! straight after it, and may lead to tokens of their own, so each token names its successor. With a
//! soft `>>`, the text `>> x` is:
//!
//! | Index | Token | Next |
//! |---|---|---|
//! | 0 | `>>` | 3 |
//! | 1 | `>`, as another reading | 2 |
//! | 2 | `>` | 3 |
//! | 3 | `x` | 4 |

use alloc::vec::Vec;
use core::ops::Range;

use crate::engine::Reading;
use crate::tables::END;

#[derive(Clone, Copy)]
pub(super) struct Token {
    /// If it is that of invalid text and the token is empty, a line's indentation is wrong.
    pub kind: u16,
    /// Whether the next entry is another reading of the same text.
    pub has_other: bool,
    pub start: u32,
    pub end: u32,
    /// The position after it. The end of the input has its own.
    pub next: u32,
}

impl Token {
    #[inline]
    pub fn reading(self, at: usize) -> Reading {
        let [start, end, next] = [self.start as usize, self.end as usize, self.next as usize];
        Reading { token: self.kind, rank: 0, at, next, start, end }
    }
}

#[derive(Default)]
pub(super) struct List {
    pub tokens: Vec<Token>,
}

impl List {
    #[inline(always)]
    pub fn get(&self, at: usize) -> Option<Token> {
        self.tokens.get(at).copied()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// Adds a token that is followed by whatever is added next.
    #[inline(always)]
    pub fn push(&mut self, kind: u16, bytes: Range<usize>) {
        let (start, end, next) = (bytes.start as u32, bytes.end as u32, self.len() as u32 + 1);
        self.tokens.push(Token { kind, has_other: false, start, end, next });
    }

    /// Makes `at` the end of the input.
    pub fn end_at(&mut self, at: usize) {
        self.tokens.truncate(at + 1);
        let last = &mut self.tokens[at];
        *last = Token { kind: END, has_other: false, end: last.start, next: at as u32, ..*last };
    }

    pub fn is_complete(&self) -> bool {
        self.tokens.last().is_some_and(|last| last.kind == END)
    }

    /// The readings at `at`, the best first. Past the end of the input, that is still the end.
    #[inline]
    pub fn readings(&self, at: usize) -> &[Token] {
        let rest = &self.tokens[at.min(self.len() - 1)..];
        &rest[..=rest.iter().take_while(|token| token.has_other).count()]
    }

    /// The byte at which the token ends that leads to `at`.
    pub fn end_before(&self, at: usize) -> Option<usize> {
        let before = self.tokens[..at].iter().rfind(|token| token.next as usize == at)?;
        Some(before.end as usize)
    }
}
