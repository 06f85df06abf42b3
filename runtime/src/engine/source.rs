//! Where the engine gets its tokens.

use alloc::vec::Vec;
use core::ops::Range;

use crate::error::Cause;
use crate::layout::Amend;
use crate::tables::{END, TestIndex};

/// One way to read the text at a position as a token.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    /// One past the last real token if there is no token here.
    pub(crate) token: u16,
    /// 0 for the lexer's own choice; more for each step away from it.
    pub(crate) rank: u16,
    pub(crate) at: usize,
    /// The position after the token. It is greater than `at`, unless the token is `END`.
    pub(crate) next: usize,
    /// The token's bytes.
    pub(crate) start: usize,
    pub(crate) end: usize,
}

/// The skipped text that is taken to stand before a token that is only supposed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    None,
    /// That which the input has there.
    Actual,
    /// Whichever suits.
    Any,
}

/// How much input recovery drops at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grain {
    Token,
    /// For the text of a raw rule, which no contest cuts into tokens.
    Character,
}

/// Tokens by position. A later token has a greater position.
///
/// The provided methods suit a grammar with no tests and no raw rules.
pub trait Source {
    /// Pushes the readings at `at`, the best first. There is at least one.
    fn read(&mut self, at: usize, readings: &mut Vec<Reading>);

    /// Like [`Self::read`], with those raw tokens that are `wanted`. A token may have several
    /// readings, and ranks may be equal.
    fn read_wanted(
        &mut self,
        at: usize,
        _wanted: &dyn Fn(u16) -> bool,
        readings: &mut Vec<Reading>,
    ) {
        self.read(at, readings);
    }

    /// The token and the next position of the first reading, if this source has a quick way to tell.
    fn peek(&mut self, _at: usize) -> Option<(u16, usize)> {
        None
    }

    /// The token and the next position, if there is one reading, it is a real token, and this source
    /// has a quick way to tell.
    fn only_token(&mut self, _at: usize) -> Option<(u16, usize)> {
        None
    }

    /// The token that an error at `at` names.
    fn found(&mut self, at: usize) -> Reading {
        let mut readings = Vec::new();
        self.read(at, &mut readings);
        readings[0]
    }

    /// What recovery would drop to get past `at`, or `None` at the end of the input. Text that is
    /// no token has a position after it too.
    fn droppable(&mut self, at: usize, _grain: Grain) -> Option<Reading> {
        Some(self.found(at)).filter(|found| found.token != END)
    }

    /// A position after `at` and up to `limit`, such that no token between the two starts a line.
    fn line_end(&mut self, at: usize, _limit: usize) -> usize {
        at + 1
    }

    /// From now on, reads the bytes of `span` as one piece of invalid text. They start a token or a skip.
    /// The span `usize::MAX..usize::MAX` takes the last one back.
    fn set_invalid(&mut self, _span: Range<usize>) {}

    /// The source as one whose layout recovery can amend, if it is one.
    fn layout(&mut self) -> Option<&mut dyn Amend> {
        None
    }

    /// A position before which no token or skip has been read that the end of the input cuts off.
    fn first_unfinished(&mut self) -> usize {
        usize::MAX
    }

    /// If the input ends inside a token or a skip at `at`: the tokens that could be next once it goes
    /// on, and the gap before them. That can still change only if the input ends in the gap itself.
    fn if_continued(&mut self, _at: usize) -> (Vec<u16>, Gap) {
        (Vec::new(), Gap::Actual)
    }

    /// Why there is no token at `at`.
    fn fault(&mut self, at: usize) -> Cause;

    /// Whether a test on what comes next holds at `at`.
    fn holds(&mut self, _test: TestIndex, _at: usize) -> bool {
        true
    }

    /// Whether the test would hold at `at` if `token` came next, after `gap`.
    fn holds_before(&mut self, _test: TestIndex, _at: usize, _token: u16, _gap: Gap) -> bool {
        true
    }

    /// The letter of the character at `at`, and the position after it. Letter 0 is the end.
    fn letter(&mut self, at: usize) -> (u16, usize) {
        (0, at)
    }

    /// The position after all the text at `at` that can be skipped.
    fn gap_end(&mut self, at: usize) -> usize {
        at
    }

    /// Whether a sentence may end at `at`. A prefix cannot end before its last token.
    fn may_end(&self, _at: usize) -> bool {
        true
    }

    /// Whether no skipped text may stand before `token`.
    fn is_tight(&self, _token: u16) -> bool {
        false
    }
}
