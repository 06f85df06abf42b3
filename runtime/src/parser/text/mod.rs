//! Input that the grammar's own lexer reads. A position is a byte. Tokens are not kept: but for a few
//! recent ones, each is scanned again when it is asked for.
//!
//! The *gap* after a token is the text that can be skipped there. Most grammars pass it straight
//! away, so in `a  b` the positions are 0, 3 and 4. One with raw rules, tests on skipped text or
//! prefixes is *lazy*: it passes a gap only for a terminal that allows it, and the positions are 0, 1
//! and 4.
//!
//! The contest cuts a gap into pieces. A tight terminal starts at the position, an ordinary one at
//! the end of the gap, and a loose one at any boundary between pieces.

mod matches;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use self::matches::ReadingOrder;
use super::prefix::Prefixed;
use super::{Input, Parser, Stop, byte};
use crate::engine::{Gap, Grain, Reading, Source, furthest};
use crate::error::Cause;
use crate::lexer::{Ends, Flaw, Lexeme, Lexicon, Memo, RawTerminal, Unfinished};
use crate::tables::{END, Tables, TestIndex};
use crate::tree::{Piece, SkipScanner, Skips};

const BYTE_ORDER_MARK: &str = "\u{feff}";
const SCANS_KEPT: usize = 16;
/// A scan reports how far it has read in vain only if that has no bound. The others stay within this.
const SHORT_OVERRUN: usize = 256;
/// So many pieces of a gap are looked at for one that is cut off. Raw tokens may start at each.
const MOST_PIECES: usize = 16;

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
    /// The latest text that recovery has found to be an unfinished token or skip.
    invalid: Range<usize>,
    /// What is known of the scans that run to the end of the text.
    ends: Option<Box<Ends>>,
    /// The other fields are only for lazy reading.
    is_lazy: bool,
    first: usize,
    /// The furthest position that the runtime has looked at.
    pub(super) horizon: usize,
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

impl<'input> Text<'input> {
    #[inline]
    pub fn new(text: &'input str, lexicon: &'static Lexicon) -> Self {
        Self {
            text,
            memo: Memo::new(text),
            lexicon,
            scanned: [(usize::MAX, Lexeme { kind: END, end: 0 }); SCANS_KEPT],
            invalid: usize::MAX..usize::MAX,
            ends: None,
            is_lazy: false,
            first: 0,
            horizon: 0,
            stop: None,
            gap: usize::MAX..usize::MAX,
            skipped: Vec::new(),
            ordinary_end: None,
            ranked: Vec::new(),
        }
    }

    /// The input of a lazy grammar's entry point `function`, whose rule may be raw.
    #[inline]
    pub fn lazy(
        text: &'input str,
        lexicon: &'static Lexicon,
        tables: &'static Tables,
        function: u32,
        is_raw: bool,
    ) -> Self {
        let mut input = Self::new(text, lexicon);
        input.is_lazy = true;
        if lexicon.raw.is_empty() && !is_raw {
            input.first = input.unmatched_mark();
        } else if text.starts_with(BYTE_ORDER_MARK)
            && matches!(furthest(tables, &mut input, (function, 0), true), Ok(0))
        {
            input.first = BYTE_ORDER_MARK.len();
        }
        input.ordinary_end = (!is_raw).then_some(input.first);
        input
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
    fn lexemes(&self, at: usize, visit: &mut dyn FnMut(Lexeme)) {
        let winner = match self.scanned[at % SCANS_KEPT] {
            (known, lexeme) if known == at => lexeme,
            _ => self.scan(at, self.lexicon.scan),
        };
        visit(winner);
        self.lexicon.rereadings(self.text, (at, winner), &self.memo, visit);
    }

    /// The reading of `lexeme`, which starts at `at`. Text that is no token is at least a character.
    fn reading(&self, at: usize, Lexeme { kind, mut end }: Lexeme) -> Reading {
        let next = end;
        if end == at {
            end += self.text[at..].chars().next().map_or(0, char::len_utf8);
        }
        Reading { token: kind.min(self.lexicon.invalid), rank: 0, at, next, start: at, end }
    }

    /// The ordinary token at `at`, or else the text up to the next that is a token or skipped.
    fn token_or_invalid(&self, at: usize) -> Reading {
        let scan = |at| self.reading(at, self.scan(at, self.lexicon.scan));
        let mut reading = scan(at);
        let is_stray = |at| {
            // The character that marks the cursor for completion stands by itself.
            self.text.get(at..) != Some("\0")
                && self.scan(at, self.lexicon.scan)
                    == Lexeme { kind: self.lexicon.invalid, end: at }
                && self.lexicon.left_open(self.text, at).is_none()
        };
        while reading.token == self.lexicon.invalid && is_stray(reading.end) {
            reading.end = scan(reading.end).end;
        }
        Reading { next: reading.end, ..reading }
    }

    /// The piece of invalid text at `at`, if a token or a skip is begun there and cannot be finished.
    fn unfinished(&self, at: usize) -> Option<Reading> {
        let token = self.lexicon.invalid;
        let end = if at == self.invalid.start {
            self.invalid.end
        } else {
            (self.lexicon.probe(self.text, at, &self.memo).kind == token).then_some(())?;
            // Some raw token may match the text of a stump.
            let is_whole = |it: &Unfinished| it.flaw != Flaw::Stump || self.lexicon.raw.is_empty();
            self.lexicon.unfinished(self.text, at).filter(is_whole)?.end
        };
        Some(Reading { token, rank: 0, at, next: end, start: at, end })
    }

    /// The ordinary token at `at` if `grain` allows it, or else the character.
    fn raw_piece(&mut self, at: usize, grain: Grain) -> Reading {
        let (found, Text { text, memo, lexicon, .. }) = (self.found(at), &*self);
        if grain == Grain::Token && found.token < lexicon.invalid {
            return found;
        }
        let character = self.reading(at, Lexeme { kind: lexicon.invalid, end: at });
        let is_just_that = |raw: &&RawTerminal| {
            lexicon.longest(text, raw.start, at, memo)
                == Lexeme { kind: raw.tight, end: character.end }
        };
        let token = self.raw_at(at).find(is_just_that).map_or(character.token, |raw| raw.tight);
        Reading { token, ..character }
    }

    /// The length of a leading byte-order mark that no ordinary token or skip matches.
    #[inline]
    fn unmatched_mark(&self) -> usize {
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

    /// Where the next token starts, if only the contest has a say in what it is.
    #[inline]
    fn contest_at(&mut self, at: usize) -> Option<usize> {
        let has_others = self.is_lazy && (!self.lexicon.raw.is_empty() || self.stop == Some(at));
        (!has_others).then(|| self.gap_end(at))
    }

    /// The readings of the token that wins at `at`, which is past any gap.
    fn read_winner(&mut self, at: usize, readings: &mut Vec<Reading>) {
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

    /// The position after a token that ends at `end`.
    #[inline]
    fn after(&self, end: usize) -> usize {
        if self.is_lazy { end } else { self.skip(end) }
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

impl Source for Text<'_> {
    fn read(&mut self, at: usize, readings: &mut Vec<Reading>) {
        self.read_wanted(at, &|_| true, readings);
    }

    fn read_wanted(
        &mut self,
        at: usize,
        wanted: &dyn Fn(u16) -> bool,
        readings: &mut Vec<Reading>,
    ) {
        if self.invalid.start < usize::MAX && self.gap_end(at) == self.invalid.start {
            let (kind, Range { start, end }) = (self.lexicon.invalid, self.invalid.clone());
            return readings.push(Reading { at, ..self.reading(start, Lexeme { kind, end }) });
        }
        if !self.is_lazy {
            return self.read_winner(at, readings);
        }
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
            let (kind, end) = (self.lexicon.invalid, self.gap_end(at));
            readings.push(Reading { at, ..self.reading(end, Lexeme { kind, end }) });
        }
        ranked.clear();
        self.ranked = ranked;
    }

    #[inline]
    fn peek(&mut self, at: usize) -> Option<(u16, usize)> {
        let start = self.contest_at(at)?;
        let Lexeme { kind, end } = self.lexeme(start, self.lexicon.scan);
        let invalid = self.lexicon.invalid;
        Some(if kind < invalid { (kind, self.after(end)) } else { (invalid, at) })
    }

    fn only_token(&mut self, at: usize) -> Option<(u16, usize)> {
        let start = self.contest_at(at)?;
        let Lexeme { kind, end } = self.scan(start, self.lexicon.scan);
        self.is_plain(kind).then(|| (kind, self.after(end)))
    }

    /// The ordinary token at `at`, or else the character.
    fn found(&mut self, at: usize) -> Reading {
        self.horizon = self.horizon.max(at);
        let lexeme = match self.is_lazy {
            true => self.lexicon.probe(self.text, at, &self.memo),
            false => self.lexeme(at, self.lexicon.scan),
        };
        let end = if lexeme.kind > self.lexicon.invalid { at } else { lexeme.end };
        let reading = self.reading(at, Lexeme { end, ..lexeme });
        match lexeme.kind < self.lexicon.invalid {
            true => Reading { next: self.after(end), ..reading },
            false => reading,
        }
    }

    fn droppable(&mut self, at: usize, grain: Grain) -> Option<Reading> {
        let is_ordinary = self.lexicon.raw.is_empty();
        let start = if grain == Grain::Token || is_ordinary { self.gap_end(at) } else { at };
        if at >= self.stop.unwrap_or(usize::MAX) || start == self.text.len() {
            return None;
        }
        let mut reading =
            if is_ordinary { self.token_or_invalid(start) } else { self.raw_piece(start, grain) };
        let is_suspect = reading.token == self.lexicon.invalid || start == self.invalid.start;
        if is_suspect && (is_ordinary || grain == Grain::Token) {
            reading = self.unfinished(start).unwrap_or(reading);
        }
        Some(Reading { at, next: self.after(reading.end), ..reading })
            .filter(|it| it.next <= self.stop.unwrap_or(usize::MAX))
    }

    fn line_end(&mut self, at: usize, limit: usize) -> usize {
        if self.is_lazy {
            return at + 1;
        }
        let rest = &self.text.as_bytes()[at + 1..limit];
        rest.iter()
            .position(|byte| matches!(byte, b'\n' | b'\r'))
            .map_or(limit, |length| at + 1 + length)
    }

    fn set_invalid(&mut self, span: Range<usize>) {
        self.invalid = span;
    }

    fn first_unfinished(&mut self) -> usize {
        // A scan that has run to the end of the input was at most the longest that was reported.
        self.text.len().saturating_sub(self.memo.longest_spent() + SHORT_OVERRUN)
    }

    fn if_continued(&mut self, at: usize) -> (Vec<u16>, Gap) {
        let (text, lexicon, mut tokens) = (self.text, self.lexicon, Vec::new());
        // A lazy reader has the gap still before it. Any other has that after the next token to look
        // at, since no position lies within a gap.
        let (start, own) = (self.gap_end(at), self.found(at));
        let mut piece = if self.is_lazy { at } else { own.end };
        let mut ends = self.ends.take().unwrap_or_default();
        let mut endings = |state, at| lexicon.endings(text, (state, at), &self.memo, &mut ends);
        for _ in 0..MOST_PIECES {
            let Some(Lexeme { end, .. }) = lexicon.piece(text, piece, &self.memo) else { break };
            if endings(None, piece).iter().any(|&kind| kind > lexicon.invalid) {
                tokens.push(if self.is_lazy { lexicon.invalid + 1 } else { own.token });
            }
            piece = end;
        }
        tokens.extend(endings(None, start));
        let is_in_gap = tokens.iter().any(|&kind| kind > lexicon.invalid);
        if is_in_gap {
            tokens.extend((0..lexicon.invalid).filter(|&token| !self.is_tight(token)));
        }
        let tight = self.raw_at(at).map(|raw| (raw, Some(raw.tight), at));
        for (raw, token, from) in tight.chain(self.raw_at(start).map(|raw| (raw, raw.loose, start)))
        {
            tokens.extend(token.filter(|_| !endings(Some(raw.start), from).is_empty()));
        }
        self.ends = Some(ends);
        tokens.retain(|&kind| kind < lexicon.invalid);
        (tokens, if is_in_gap { Gap::Any } else { Gap::Actual })
    }

    fn fault(&mut self, at: usize) -> Cause {
        if !self.lexicon.raw.is_empty() {
            Cause::UnexpectedToken
        } else if !self.lexicon.skips && self.text[at..].starts_with(char::is_whitespace) {
            Cause::UnskippedSpace
        } else {
            Cause::InvalidText
        }
    }

    fn holds(&mut self, test: TestIndex, at: usize) -> bool {
        let test = &self.lexicon.tests[test.index()];
        let mut is_found = self.has_skip(test, at);
        if !self.is_lazy {
            self.lexemes(at, &mut |lexeme| is_found |= test.tokens.contains(&lexeme.kind));
        } else if !is_found && !test.tokens.is_empty() {
            self.matches(at, &|token| test.tokens.contains(&token), &mut |_, reading| {
                is_found |= !test.is_tight || reading.token != END || reading.start == at;
            });
        }
        test.holds(is_found)
    }

    fn holds_before(&mut self, index: TestIndex, at: usize, token: u16, gap: Gap) -> bool {
        let test = &self.lexicon.tests[index.index()];
        match if self.is_lazy { gap } else { Gap::None } {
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
        if !self.is_lazy {
            return at;
        }
        if self.gap.start != at {
            self.gap = at..self.lexicon.probe_gap(self.text, at, &self.memo);
        }
        self.gap.end
    }

    fn letter(&mut self, at: usize) -> (u16, usize) {
        self.horizon = self.horizon.max(at);
        match self.stop == Some(at) {
            true => (END, at),
            false => self.lexicon.letters.at(self.text, at),
        }
    }

    fn may_end(&self, at: usize) -> bool {
        self.stop.is_none_or(|stop| stop == at)
    }

    fn is_tight(&self, token: u16) -> bool {
        self.lexicon.raw.binary_search_by_key(&token, |raw| raw.tight).is_ok()
    }
}

impl<'input> Input<'input> for Text<'input> {
    type Token = ();

    fn has_plain_tokens(&self) -> bool {
        self.lexicon.raw.is_empty()
    }

    #[inline]
    fn text(&self) -> &'input str {
        self.text
    }

    #[inline]
    fn first(&mut self) -> usize {
        if self.is_lazy { self.first } else { self.skip(self.unmatched_mark()) }
    }

    /// A lazy reader does not know where the next token starts until it is taken, so `span` moves this on.
    #[inline]
    fn offset(&mut self, at: usize) -> usize {
        at
    }

    /// An empty match lies at the next token; but after a raw token, straight after that.
    #[inline]
    fn span(&self, mut start: usize, end: usize) -> Range<usize> {
        let Text { text, memo, lexicon, .. } = self;
        if !self.is_lazy {
            // The start is that of a token already.
        } else if start >= end && self.ordinary_end == Some(start) {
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

    #[inline]
    fn is_end(&mut self, at: usize) -> bool {
        self.stop.map_or_else(|| self.gap_end(at) == self.text.len(), |stop| stop == at)
    }

    fn take(&mut self, reading: &Reading) -> Option<()> {
        let is_own =
            |raw: &RawTerminal| [Some(raw.tight), raw.loose].contains(&Some(reading.token));
        if self.is_lazy {
            let is_ordinary = !self.raw_at(reading.start).any(is_own);
            self.note_token(reading.at, reading.start, reading.end, is_ordinary);
        }
        None
    }

    fn matched_text(&self) -> &'input str {
        &self.text[..self.stop.unwrap_or(self.text.len())]
    }

    fn skips(&mut self) -> Skips {
        Skips::Scanned(self.lexicon)
    }
}

impl<'input> Prefixed<'input> for Text<'input> {
    fn stop_at(&mut self, at: usize) -> usize {
        self.stop = Some(at);
        at
    }
}

impl Parser<Text<'_>> {
    #[inline]
    pub fn byte(&mut self) -> u8 {
        byte(self.input.text, self.at)
    }

    #[inline]
    pub fn gap_end(&mut self, skip: impl FnOnce(&str, usize, &Memo) -> usize) -> usize {
        let input = &mut self.input;
        if !input.lexicon.skips {
            return self.at;
        }
        if input.gap.start != self.at {
            input.gap = self.at..skip(input.text, self.at, &input.memo);
        }
        input.gap.end
    }

    #[inline]
    pub fn byte_after_gap(&mut self, skip: impl FnOnce(&str, usize, &Memo) -> usize) -> u8 {
        byte(self.input.text, self.gap_end(skip))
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
