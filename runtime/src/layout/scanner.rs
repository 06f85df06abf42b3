//! Filling the list of tokens.
//!
//! Each step adds one token of the text, and then what the gap after it supplies. For `if a:⏎  b`, the
//! step for `:` adds that, the newline and the indent. Brackets and blocks are counted along the
//! lexer's own choice of tokens; the other readings of a soft token only get their newlines.

use alloc::vec::Vec;

use leftward_tables::{Layout, Role};

use super::blocks::{BlockId, Blocks, OUTERMOST, last_indentation};
use super::list::{List, Token};
use crate::engine::{Grain, Source};
use crate::lexer::{Lexeme, Lexicon};
use crate::parser::Text;
use crate::tables::END;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// How many tokens are read ahead at first, so that a short prefix is cheap, and at most.
const FIRST_BATCH: usize = 16;
const LARGEST_BATCH: usize = 256;

pub(super) struct Scanner<'input> {
    pub text: Text<'input>,
    pub list: List,
    /// The byte after a byte-order mark that nothing matches, or else 0.
    pub origin: usize,
    layout: &'static Layout,
    /// `None` if the layout has no `indent`.
    blocks: Option<Blocks<'input>>,
    state: State,
    /// Readings whose successor is not in the list yet. Only a soft token leaves any.
    loose_ends: Vec<LooseEnd>,
}

/// All that the next step needs to know of the text before it.
#[derive(Clone, Copy)]
struct State {
    /// The gap before the next token.
    gap: Gap,
    /// How many brackets are open.
    depth: u32,
    block: BlockId,
    /// The start of the last token whose indentation was looked at.
    indented: usize,
}

/// The skipped text after a token.
#[derive(Clone, Copy)]
struct Gap {
    start: usize,
    end: usize,
    /// Whether it has a line break, or reaches the end of the input.
    has_break: bool,
    /// What the contest finds at its end.
    next: Lexeme,
}

struct LooseEnd {
    index: usize,
    gap: Gap,
}

impl<'input> Scanner<'input> {
    pub fn new(text: &'input str, lexicon: &'static Lexicon, layout: &'static Layout) -> Self {
        let text = Text::new(text, lexicon);
        let has_mark =
            text.text.starts_with(BYTE_ORDER_MARK) && text.scan(0, lexicon.scan).end == 0;
        let origin = if has_mark { BYTE_ORDER_MARK.len_utf8() } else { 0 };
        let gap = Gap { start: 0, end: 0, has_break: true, next: Lexeme { kind: END, end: 0 } };
        let mut scanner = Self {
            text,
            list: List::default(),
            origin,
            layout,
            blocks: layout.indent.map(|kinds| Blocks::new(kinds, lexicon.invalid)),
            state: State { gap, depth: 0, block: OUTERMOST, indented: origin },
            loose_ends: Vec::new(),
        };
        if scanner.fits() {
            scanner.state.gap = scanner.gap(origin);
            scanner.indent(true);
        } else {
            scanner.list.push(lexicon.invalid, 0..0);
        }
        scanner
    }

    /// Whether 32 bits hold every offset and index. A byte rarely gives more than two tokens, and the
    /// list would take 64 GiB before an index overflowed.
    pub fn fits(&self) -> bool {
        u32::try_from(self.text.text.len()).is_ok()
    }

    /// Fills the list up to `at` and some way beyond. Gives the token there, or else the end of the input.
    #[cold]
    #[inline(never)]
    pub fn reach(&mut self, at: usize) -> Token {
        while self.list.len() <= at && !self.list.is_complete() {
            let enough = self.list.len() + self.list.len().clamp(FIRST_BATCH, LARGEST_BATCH);
            while self.step() && self.list.len() < enough || !self.loose_ends.is_empty() {}
        }
        self.list.readings(at)[0]
    }

    /// Adds the next token and what follows it. False if that was the end or invalid text, beyond
    /// which only recovery reads.
    #[inline(always)]
    fn step(&mut self) -> bool {
        let Gap { end: start, next: Lexeme { kind, end }, .. } = self.state.gap;
        if kind == END {
            self.list.push(END, start..start);
            self.list.end_at(self.list.len() - 1);
            return false;
        }
        let is_valid = kind != self.text.lexicon.invalid;
        let end = if is_valid { end } else { self.end_of_invalid(start) };
        self.list.push(kind, start..end);
        let (role, gap) = (self.layout.role(kind), self.gap(end));
        self.state.depth = self.state.depth.saturating_add_signed(role.nesting());
        self.state.gap = gap;
        if role.has(Role::SOFT) || !self.loose_ends.is_empty() {
            self.branch(start, Lexeme { kind, end });
        } else if self.ends_line(role, gap) {
            self.list.push(self.layout.newline, end..end);
        }
        if gap.has_break && self.state.depth == 0 {
            self.indent(false);
        }
        is_valid
    }

    /// Whether the token of this `kind` at the byte `at` is supplied only because the input ends.
    pub fn is_due_to_end(&self, kind: u16, at: usize) -> bool {
        let Gap { end, next, .. } = self.gap(at);
        let has_line_break = self.text.text[at..end].contains(['\n', '\r']);
        next.kind == END && (kind != self.layout.newline || !has_line_break)
    }

    #[inline(always)]
    fn gap(&self, start: usize) -> Gap {
        let (mut end, mut has_break, lexicon) = (start, false, self.text.lexicon);
        loop {
            let next = self.text.scan(end, lexicon.scan);
            if next.kind <= lexicon.invalid {
                return Gap { start, end, has_break: has_break | (next.kind == END), next };
            }
            has_break |= self.layout.role(next.kind).has(Role::BREAK);
            end = next.end;
        }
    }

    #[inline(always)]
    fn ends_line(&self, role: Role, gap: Gap) -> bool {
        gap.has_break && self.state.depth == 0 && role.has(Role::ENDS_LINE)
    }

    #[cold]
    fn end_of_invalid(&mut self, start: usize) -> usize {
        self.text.droppable(start, Grain::Token).map_or(start, |invalid| invalid.end)
    }

    /// Opens and closes blocks for the token after the state's gap, which is the first of a line.
    fn indent(&mut self, is_first: bool) {
        let (Some(blocks), State { gap, block, indented, .. }) = (&mut self.blocks, self.state)
        else {
            return;
        };
        let since = &self.text.text.as_bytes()[indented..gap.end];
        if gap.next.kind == END {
            blocks.close(block, OUTERMOST, gap.start, &mut self.list);
        } else if let Some(indentation) = last_indentation(since, is_first) {
            self.state.block = blocks.enter(block, indentation, gap.start..gap.end, &mut self.list);
        }
        self.state.indented = gap.end;
    }

    /// Ends a step in which there are other readings than the `winner`, which was just added. Each is
    /// followed until it gets to the end of the winner's gap, or past that. All that reach one byte go
    /// on as one, so a byte starts at most one token with its readings.
    #[inline(never)]
    fn branch(&mut self, start: usize, winner: Lexeme) {
        self.add_readings(start, winner);
        while let Some(start) = self.loose_ends.iter().map(|it| it.gap.end).min() {
            let Lexeme { kind, end } = self.join(start);
            if start == self.state.gap.end {
                break;
            }
            let is_valid = kind != self.text.lexicon.invalid;
            let end = if is_valid { end } else { self.end_of_invalid(start) };
            self.text.memo.spend(end - start);
            self.list.push(kind, start..end);
            self.add_readings(start, Lexeme { kind, end });
        }
    }

    /// Adds the other readings of `winner`, which is the last in the list. All become loose ends.
    fn add_readings(&mut self, start: usize, winner: Lexeme) {
        let (first, list, text) = (self.list.len() - 1, &mut self.list, &self.text);
        text.lexicon.rereadings(text.text, (start, winner), &text.memo, &mut |other| {
            list.tokens.last_mut().expect("the winner is there").has_other = true;
            list.push(other.kind, start..other.end);
        });
        for index in first..self.list.len() {
            let end = self.list.tokens[index].end as usize;
            let gap = if end == self.state.gap.start { self.state.gap } else { self.gap(end) };
            self.loose_ends.push(LooseEnd { index, gap });
        }
    }

    /// Leads the loose ends whose gaps end at `start` to whatever is added next, each by way of its
    /// newline if it has one. Gives what the contest finds there.
    fn join(&mut self, start: usize) -> Lexeme {
        let arriving = Vec::from_iter(self.loose_ends.extract_if(.., |it| it.gap.end == start));
        let (first_newline, mut direct) = (self.list.len(), Vec::new());
        for &LooseEnd { index, gap } in &arriving {
            if !self.ends_line(self.layout.role(self.list.tokens[index].kind), gap) {
                direct.push(index);
                continue;
            }
            // Readings of one length share a newline, so that they have one successor.
            let newlines = &self.list.tokens[first_newline..];
            let known = newlines.iter().position(|newline| newline.start as usize == gap.start);
            self.list.tokens[index].next = (first_newline + known.unwrap_or(newlines.len())) as u32;
            if known.is_none() {
                self.list.push(self.layout.newline, gap.start..gap.start);
            }
        }
        for index in direct.into_iter().chain(first_newline..self.list.len()) {
            self.list.tokens[index].next = self.list.len() as u32;
        }
        arriving[0].gap.next
    }
}
