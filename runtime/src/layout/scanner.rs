//! Filling the list of tokens.
//!
//! Each step adds one token of the text, and then what the gap after it supplies. For `if a:⏎  b`, the
//! step for `:` adds that, the newline and the indent. Brackets and blocks are counted along the
//! lexer's own choice of tokens; the other readings of a soft token only get their newlines.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use leftward_tables::{Layout, Role};

use super::amend::Amendment;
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
    pub layout: &'static Layout,
    /// `None` if the layout has no `indent`.
    blocks: Option<Blocks<'input>>,
    state: State,
    /// Readings whose successor is not in the list yet. Only a soft token leaves any.
    loose_ends: Vec<LooseEnd>,
    /// The length of the list and the state at the start of each batch.
    checkpoints: Vec<(usize, State)>,
    /// Each by its byte, and then by its index in `amended`.
    amendments: BTreeMap<(usize, usize), Amendment>,
    /// The bytes of the amendments, in the order in which they were made.
    amended: Vec<usize>,
}

/// All that the next step needs to know of the text before it.
#[derive(Clone, Copy)]
pub(super) struct State {
    /// The gap before the next token.
    gap: Gap,
    /// How many brackets are open.
    pub depth: u32,
    block: BlockId,
    /// The start of the last token that follows a line break outside brackets.
    pub statement: usize,
}

impl State {
    pub fn gap_start(&self) -> usize {
        self.gap.start
    }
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
            state: State { gap, depth: 0, block: OUTERMOST, statement: origin },
            loose_ends: Vec::new(),
            checkpoints: Vec::new(),
            amendments: BTreeMap::new(),
            amended: Vec::new(),
        };
        if scanner.fits() {
            scanner.begin();
        } else {
            scanner.list.push(lexicon.invalid, 0..0);
        }
        scanner
    }

    /// Adds what comes before the first token of the text.
    fn begin(&mut self) {
        self.state = State {
            gap: self.gap(self.origin),
            depth: 0,
            block: OUTERMOST,
            statement: self.origin,
        };
        self.apply_amendments();
        self.indent(true);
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
            self.checkpoints.push((self.list.len(), self.state));
            let enough = self.list.len() + self.list.len().clamp(FIRST_BATCH, LARGEST_BATCH);
            loop {
                if self.loose_ends.is_empty() && self.amended.is_empty() {
                    self.hurry(enough);
                }
                if (!self.step() || self.list.len() >= enough) && self.loose_ends.is_empty() {
                    break;
                }
            }
        }
        self.list.readings(at)[0]
    }

    /// Makes the steps that are most common and add only their token: it is not soft, and at most a
    /// space lies between it and the next. Stops once the list has `enough` tokens.
    #[inline(always)]
    fn hurry(&mut self, enough: usize) {
        let (Text { text, memo, lexicon, .. }, layout) = (&self.text, self.layout);
        let (scan, is_token) = (lexicon.scan, |kind: u16| kind != END && kind < lexicon.invalid);
        let State { mut gap, mut depth, .. } = self.state;
        while is_token(gap.next.kind) && self.list.len() < enough {
            let (Lexeme { kind, end }, role) = (gap.next, layout.role(gap.next.kind));
            let after = layout.past_space(text.as_bytes(), end);
            let next = scan(text, after, memo);
            if !is_token(next.kind) || role.has(Role::SOFT) {
                break;
            }
            self.list.push(kind, gap.end..end);
            depth = depth.saturating_add_signed(role.nesting());
            gap = Gap { start: end, end: after, has_break: false, next };
        }
        (self.state.gap, self.state.depth) = (gap, depth);
    }

    /// Adds the next token and what follows it. False if that was the end or invalid text, beyond
    /// which only recovery reads.
    #[inline(always)]
    fn step(&mut self) -> bool {
        let Gap { end: start, next: Lexeme { kind, end }, .. } = self.state.gap;
        if kind == END {
            // Only an amendment can end the input inside another reading, which then ends with it.
            for LooseEnd { index, .. } in self.loose_ends.drain(..) {
                self.list.tokens[index].next = self.list.len() as u32;
            }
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
        if !self.amended.is_empty() {
            self.apply_amendments();
        }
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
        let given = self.amendments_at(start).find_map(|amendment| match amendment {
            Amendment::Invalid(end) => Some(end),
            _ => None,
        });
        given.or_else(|| Some(self.text.droppable(start, Grain::Token)?.end)).unwrap_or(start)
    }

    /// Opens and closes blocks for the token after the state's gap, which is the first of a line.
    fn indent(&mut self, is_first: bool) {
        let State { gap, block, statement, .. } = self.state;
        self.state.statement = gap.end;
        let placement = self.amendments_at(gap.end).find_map(|amendment| match amendment {
            Amendment::Line(placement) => Some(placement),
            _ => None,
        });
        let Some(blocks) = &mut self.blocks else { return };
        // A line break need not hold a `\n`. If there is none since the last statement, this is its line.
        let since = &self.text.text.as_bytes()[statement..gap.end];
        if gap.next.kind == END {
            blocks.close(block, OUTERMOST, gap.start, &mut self.list);
        } else if let Some(indentation) = last_indentation(since, is_first) {
            self.state.block =
                blocks.enter(block, indentation, placement, gap.start..gap.end, &mut self.list);
        }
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

    /// Whether the gap that starts at this byte has a line break.
    pub fn has_break_after(&self, start: usize) -> bool {
        self.gap(start).has_break
    }

    /// A position that is not after `position`, if there is such a one, and the state there.
    pub fn checkpoint_before(&self, position: usize) -> (usize, State) {
        let count = self.checkpoints.partition_point(|&(length, _)| length <= position);
        self.checkpoints
            .get(count.saturating_sub(1))
            .copied()
            .unwrap_or((self.list.len(), self.state))
    }

    /// The latest comes first.
    #[inline]
    fn amendments_at(&self, at: usize) -> impl Iterator<Item = Amendment> {
        let all =
            (!self.amended.is_empty()).then(|| self.amendments.range((at, 0)..(at, usize::MAX)));
        all.into_iter().flatten().rev().map(|(_, &amendment)| amendment)
    }

    pub fn amended_depth(&self, at: usize) -> Option<u32> {
        self.amendments_at(at).find_map(|amendment| match amendment {
            Amendment::Depth(depth) => Some(depth),
            _ => None,
        })
    }

    /// Changes the state as the amendments at its next token say.
    #[cold]
    fn apply_amendments(&mut self) {
        let at = self.state.gap.end;
        let kind = self.amendments_at(at).find_map(|amendment| match amendment {
            Amendment::Invalid(_) => Some(self.text.lexicon.invalid),
            Amendment::End => Some(END),
            Amendment::Depth(_) | Amendment::Line(_) => None,
        });
        self.state.gap.next.kind = kind.unwrap_or(self.state.gap.next.kind);
        self.state.depth = self.amended_depth(at).unwrap_or(self.state.depth);
    }

    /// Gives the number of the amendments before it.
    pub fn amend(&mut self, at: usize, amendment: Amendment) -> usize {
        self.amendments.insert((at, self.amended.len()), amendment);
        self.amended.push(at);
        self.forget_from(at);
        self.amended.len() - 1
    }

    /// Takes back all amendments but the first `count`.
    pub fn undo(&mut self, count: usize) {
        while let Some(&at) = self.amended[count..].last() {
            self.amended.pop();
            self.amendments.remove(&(at, self.amended.len()));
            self.forget_from(at);
        }
    }

    pub fn undo_last(&mut self) {
        self.undo(self.amended.len().saturating_sub(1));
    }

    /// Goes back to a checkpoint from which the gap before the byte `at` is yet to be read. The tokens
    /// up to that gap will come out the same, at the same positions.
    fn forget_from(&mut self, at: usize) {
        if self.state.gap.end < at {
            return;
        }
        self.checkpoints
            .truncate(self.checkpoints.partition_point(|(_, state)| state.gap.end < at));
        let (length, state) = self.checkpoints.pop().unzip();
        self.list.tokens.truncate(length.unwrap_or(0));
        match state {
            Some(state) => self.state = state,
            None => self.begin(),
        }
    }
}
