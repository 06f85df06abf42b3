//! Finding the bracket that is still open at an error.
//!
//! A bracket is a token whose text is `)`, `]` or `}`, or that ends in `(`, `[` or `{`, as `${` does.
//! At the end of `(a [b] c`, the open one is the `(`.

use alloc::vec::Vec;
use core::ops::Range;

use super::lines::{Lines, Place};
use crate::engine::{Grain, Source};

const OPENERS: [char; 3] = ['(', '[', '{'];
const CLOSERS: [&str; 3] = [")", "]", "}"];
/// The longest token that counts as an opening bracket, in bytes.
const LONGEST_OPENER: usize = 3;

#[derive(Clone)]
pub(crate) struct Opener {
    pub span: Range<usize>,
    pub place: Place,
    closer: &'static str,
}

/// The brackets that are open at a position, which only moves forward.
pub(crate) struct Brackets<'a> {
    lines: Lines<'a>,
    at: usize,
    /// The innermost is the last. One that recovery has supplied has an empty span.
    open: Vec<Opener>,
}

/// Whether an error that has `found` this text and `expected` these tokens is about an open bracket.
pub(super) fn lacks_closer(found: &str, is_at_end: bool, expected: &[&str]) -> bool {
    (is_at_end || CLOSERS.contains(&found)) && CLOSERS.iter().any(|it| is_among(it, expected))
}

fn is_among(closer: &str, names: &[&str]) -> bool {
    names
        .iter()
        .any(|name| name.strip_prefix('"').and_then(|it| it.strip_suffix('"')) == Some(closer))
}

impl<'a> Brackets<'a> {
    pub fn new(text: &'a str, first: usize) -> Self {
        Self { lines: Lines::new(text), at: first, open: Vec::new() }
    }

    /// Reads the tokens before the position `until`.
    pub fn advance(&mut self, source: &mut dyn Source, until: usize) {
        while let Some(token) = self.token_before(source, until) {
            self.see(self.lines.text.get(token.clone()).unwrap_or(""), token);
        }
    }

    /// Takes the `supplied` tokens, and passes over the input up to the position `next`.
    pub fn follow_repair(&mut self, supplied: impl Iterator<Item = &'static str>, next: usize) {
        supplied.for_each(|text| self.see(text, 0..0));
        self.at = next;
    }

    /// The innermost bracket that is open at the position `error`, if its closer is `expected`. It
    /// moves nothing, since a repair may yet be made before the error.
    pub fn open_at(
        &self,
        source: &mut dyn Source,
        error: usize,
        expected: &[&str],
    ) -> Option<Opener> {
        let mut ahead = Self { lines: self.lines.clone(), at: self.at, open: Vec::new() };
        // The brackets of `self` are lent to `ahead` one at a time, so that a deep nest is not copied.
        let mut outer = self.open.iter().rev().cloned();
        loop {
            if ahead.open.is_empty() {
                ahead.open.extend(outer.next());
            }
            let Some(token) = ahead.token_before(source, error) else { break };
            ahead.see(self.lines.text.get(token.clone()).unwrap_or(""), token);
        }
        ahead.open.pop().filter(|it| !it.span.is_empty() && is_among(it.closer, expected))
    }

    fn token_before(&mut self, source: &mut dyn Source, until: usize) -> Option<Range<usize>> {
        let token = (self.at < until).then(|| source.droppable(self.at, Grain::Token))??;
        self.at = token.next;
        (token.next <= until).then_some(token.start..token.end)
    }

    fn see(&mut self, text: &str, span: Range<usize>) {
        if self.open.last().is_some_and(|innermost| innermost.closer == text) {
            self.open.pop();
        } else if text.len() <= LONGEST_OPENER
            && let Some(index) = OPENERS.iter().position(|&opener| text.ends_with(opener))
        {
            let place = if span.is_empty() { Place::FIRST } else { self.lines.place(span.start) };
            self.open.push(Opener { span, place, closer: CLOSERS[index] });
        }
    }
}
