//! Input for a grammar with raw rules, tests on skipped text or prefixes. A position is the byte at
//! which the last token ended, and the *gap* after it is skipped only for a terminal that allows it.
//!
//! The contest cuts a gap into pieces. A tight terminal starts at the position, an ordinary one at
//! the end of the gap, and a loose one at any boundary between pieces.

mod matches;

use alloc::vec::Vec;
use core::ops::Range;

use self::matches::ReadingOrder;
use super::prefix::Prefixed;
use super::text::{BYTE_ORDER_MARK, Text};
use super::{Input, Parser, Stop, byte};
use crate::engine::{Gap, Grain, Reading, Source, furthest};
use crate::error::Cause;
use crate::lexer::{Lexeme, Lexicon, Memo, RawTerminal};
use crate::tables::{END, Tables, TestIndex};
use crate::tree::Skips;

pub struct LazyText<'input> {
    pub base: Text<'input>,
    first: usize,
    /// Where a prefix ends. The only reading there is the end of the input.
    stop: Option<usize>,
    /// The latest gap that was looked for.
    gap: Range<usize>,
    /// The text skipped before each token that was taken, if the grammar needs spans.
    skipped: Vec<Range<usize>>,
    /// Where the last ordinary token ended, if the grammar needs spans.
    ordinary_end: Option<usize>,
    /// Scratch space for sorting readings.
    ranked: Vec<(ReadingOrder, Reading)>,
}

impl<'input> LazyText<'input> {
    /// The input of the entry point `function`, whose rule may be raw.
    pub fn new(
        text: &'input str,
        lexicon: &'static Lexicon,
        tables: &'static Tables,
        function: u32,
        is_raw: bool,
    ) -> Self {
        let mut input = Self {
            base: Text::new(text, lexicon),
            first: 0,
            stop: None,
            gap: usize::MAX..usize::MAX,
            skipped: Vec::new(),
            ordinary_end: None,
            ranked: Vec::new(),
        };
        if lexicon.raw.is_empty() && !is_raw {
            input.first = input.base.unmatched_mark();
        } else if text.starts_with(BYTE_ORDER_MARK)
            && matches!(furthest(tables, &mut input, (function, 0), true), Ok(0))
        {
            input.first = BYTE_ORDER_MARK.len();
        }
        input.ordinary_end = (!is_raw).then_some(input.first);
        input
    }

    /// Notes for [`Input::span`] that a token which skipped text may precede was taken at `at`.
    #[inline]
    pub fn note_token(&mut self, at: usize, start: usize, end: usize, is_ordinary: bool) {
        if start > at {
            self.skipped.push(at..start);
        }
        if is_ordinary {
            self.ordinary_end = Some(end);
        }
    }
}

impl Source for LazyText<'_> {
    fn read(&mut self, at: usize, readings: &mut Vec<Reading>) {
        self.read_wanted(at, &|_| true, readings);
    }

    fn read_wanted(
        &mut self,
        at: usize,
        wanted: &dyn Fn(u16) -> bool,
        readings: &mut Vec<Reading>,
    ) {
        if self.stop == Some(at) {
            return readings.push(Reading {
                token: END,
                rank: 0,
                at,
                next: at,
                start: at,
                end: at,
            });
        }
        let (mut ranked, first) = (core::mem::take(&mut self.ranked), readings.len());
        let has_end = self.stop.is_none();
        let wanted = |token| if token == END { has_end } else { wanted(token) };
        self.matches(at, &wanted, &mut |preference, reading| {
            let index = ranked.partition_point(|&(other, _)| other <= preference);
            ranked.insert(index, (preference, reading));
        });
        for (rank, equals) in ranked.chunk_by(|one, other| one.0 == other.0).enumerate() {
            let rank = u16::try_from(rank).unwrap_or(u16::MAX);
            readings.extend(equals.iter().map(|&(_, reading)| Reading { rank, ..reading }));
        }
        if readings.len() == first {
            let (kind, end) = (self.base.lexicon.invalid, self.gap_end(at));
            readings.push(Reading { at, ..self.base.reading(end, Lexeme { kind, end }) });
        }
        ranked.clear();
        self.ranked = ranked;
    }

    /// The ordinary token at `at`, or else the character.
    fn found(&mut self, at: usize) -> Reading {
        let Text { text, memo, lexicon, .. } = &self.base;
        let lexeme = lexicon.probe(text, at, memo);
        let end = if lexeme.kind > lexicon.invalid { at } else { lexeme.end };
        self.base.reading(at, Lexeme { end, ..lexeme })
    }

    fn droppable(&mut self, at: usize, grain: Grain) -> Option<Reading> {
        let is_ordinary = self.base.lexicon.raw.is_empty();
        let start = if grain == Grain::Token || is_ordinary { self.gap_end(at) } else { at };
        if at >= self.stop.unwrap_or(usize::MAX) || start == self.base.text.len() {
            return None;
        }
        let Text { text, memo, lexicon, .. } = &self.base;
        let character = self.base.reading(start, Lexeme { kind: lexicon.invalid, end: start });
        let is_just_that = |raw: &&RawTerminal| {
            lexicon.longest(text, raw.start, start, memo)
                == Lexeme { kind: raw.tight, end: character.end }
        };
        let token = self.raw_at(start).find(is_just_that).map_or(character.token, |raw| raw.tight);
        let reading = match self.found(start) {
            _ if is_ordinary => self.base.token_or_invalid(start),
            found if grain == Grain::Token && found.token < character.token => found,
            _ => Reading { token, ..character },
        };
        Some(Reading { at, next: reading.end, ..reading })
            .filter(|it| it.next <= self.stop.unwrap_or(usize::MAX))
    }

    fn fault(&mut self, at: usize) -> Cause {
        if self.base.lexicon.raw.is_empty() { self.base.fault(at) } else { Cause::UnexpectedToken }
    }

    fn holds(&mut self, test: TestIndex, at: usize) -> bool {
        let test = &self.base.lexicon.tests[test.index()];
        let mut is_found = self.has_skip(test, at);
        if !is_found && !test.tokens.is_empty() {
            self.matches(at, &|token| test.tokens.contains(&token), &mut |_, reading| {
                is_found |= !test.is_tight || reading.token != END || reading.start == at;
            });
        }
        test.holds(is_found)
    }

    fn holds_before(&mut self, index: TestIndex, at: usize, token: u16, gap: Gap) -> bool {
        let test = &self.base.lexicon.tests[index.index()];
        match gap {
            Gap::None => test.holds_before(token, false),
            // It looks at the gap's own text.
            _ if test.is_tight && self.gap_end(at) > at => self.holds(index, at),
            Gap::Actual => {
                let (gap_end, mut is_in_gap) = (self.gap_end(at), self.has_skip(test, at));
                self.matches(at, &|token| test.tokens.contains(&token), &mut |_, reading| {
                    is_in_gap |= reading.start < gap_end;
                });
                test.holds_before(token, is_in_gap)
            }
            Gap::Any => true,
        }
    }

    fn gap_end(&mut self, at: usize) -> usize {
        if self.gap.start != at {
            self.gap = at..self.base.lexicon.probe_gap(self.base.text, at, &self.base.memo);
        }
        self.gap.end
    }

    fn letter(&mut self, at: usize) -> (u16, usize) {
        match self.stop == Some(at) {
            true => (END, at),
            false => self.base.lexicon.letters.at(self.base.text, at),
        }
    }

    fn may_end(&self, at: usize) -> bool {
        self.stop.is_none_or(|stop| stop == at)
    }

    fn is_tight(&self, token: u16) -> bool {
        self.base.lexicon.raw.binary_search_by_key(&token, |raw| raw.tight).is_ok()
    }
}

impl<'input> Input<'input> for LazyText<'input> {
    type Token = ();

    #[inline]
    fn text(&self) -> &'input str {
        self.base.text
    }

    #[inline]
    fn first(&mut self) -> usize {
        self.first
    }

    /// Where the next token starts is not known until it is taken, so `span` moves this on.
    #[inline]
    fn offset(&mut self, at: usize) -> usize {
        at
    }

    /// An empty match lies at the next token; but after a raw token, straight after that.
    #[inline]
    fn span(&self, mut start: usize, end: usize) -> Range<usize> {
        let Text { text, memo, lexicon, .. } = &self.base;
        if start >= end && self.ordinary_end == Some(start) {
            start = lexicon.probe_gap(text, start, memo);
        } else if let Some(last) = self.skipped.last().filter(|last| last.start >= start) {
            let gap = match last.start == start {
                true => last,
                false => &self.skipped[self.skipped.partition_point(|gap| gap.start < start)],
            };
            start = if gap.start == start { gap.end } else { start };
        }
        start..end.max(start)
    }

    fn is_end(&mut self, at: usize) -> bool {
        self.stop.map_or_else(|| self.gap_end(at) == self.base.text.len(), |stop| stop == at)
    }

    fn take(&mut self, reading: &Reading) -> Option<()> {
        let is_own =
            |raw: &RawTerminal| [Some(raw.tight), raw.loose].contains(&Some(reading.token));
        let is_ordinary = !self.raw_at(reading.start).any(is_own);
        self.note_token(reading.at, reading.start, reading.end, is_ordinary);
        None
    }

    fn matched_text(&self) -> &'input str {
        &self.base.text[..self.stop.unwrap_or(self.base.text.len())]
    }

    fn skips(&mut self) -> Skips {
        self.base.skips()
    }
}

impl<'input> Prefixed<'input> for LazyText<'input> {
    fn stop_at(&mut self, at: usize) -> usize {
        self.stop = Some(at);
        at
    }
}

impl Parser<LazyText<'_>> {
    #[inline]
    pub fn byte(&mut self) -> u8 {
        byte(self.input.base.text, self.at)
    }

    #[inline]
    pub fn gap_end(&mut self, skip: impl FnOnce(&str, usize, &Memo) -> usize) -> usize {
        let input = &mut self.input;
        if !input.base.lexicon.skips {
            return self.at;
        }
        if input.gap.start != self.at {
            input.gap = self.at..skip(input.base.text, self.at, &input.base.memo);
        }
        input.gap.end
    }

    #[inline]
    pub fn byte_after_gap(&mut self, skip: impl FnOnce(&str, usize, &Memo) -> usize) -> u8 {
        byte(self.input.base.text, self.gap_end(skip))
    }

    #[inline]
    pub fn is_at_stop(&mut self) -> bool {
        self.input.stop == Some(self.at)
    }

    #[inline(never)]
    pub fn can_take(&mut self, token: u16) -> bool {
        let mut is_found = false;
        self.input.matches(self.at, &|other| other == token, &mut |_, _| is_found = true);
        is_found
    }

    /// The bytes to take as `token` in `state`, where it may have several readings.
    #[inline(never)]
    pub fn pick_reading(&mut self, token: u16, state: u32) -> Result<(usize, usize), Stop> {
        let mut readings = Vec::new();
        self.input.read_wanted(self.at, &|other| other == token, &mut readings);
        let reading = self.pick_among(&readings, token, state)?;
        Ok((reading.start, reading.end))
    }
}
