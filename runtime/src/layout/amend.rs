//! What recovery may suppose of the layout.
//!
//! One wrong bracket or indentation spoils the supplied tokens far beyond its line: after `f(x⏎`
//! there are none at all. No repair of a few tokens mends that. So recovery first *amends* the layout,
//! here by closing all brackets at the line break, and the text is laid out again from there. What is
//! left is an ordinary error, a `)` that is missing before a newline.
//!
//! This file finds the amendments that the text suggests at an error. `recovery::layout` tries them.

use alloc::vec::Vec;

use leftward_tables::Role;

use super::Laid;
use super::blocks::{Placement, last_indentation};
use crate::lexer::line_end;
use crate::tables::END;

/// How many tokens before an error are looked at, at least, and how many after it at most.
const BEHIND: usize = 64;
const AHEAD: usize = 2_000;
/// A bracket counts as lost if it is still open so many tokens after its statement seems to have ended.
const PATIENCE: usize = 200;
/// So many line breaks on each side of an error may be the one at which a lost bracket should have closed.
const NEAR_BREAKS: usize = 3;
/// Amendments are judged on so many tokens beyond the last of them.
const JUDGED: usize = 300;
/// A line's indentation is looked for within so many bytes before a token.
const WIDEST_MARGIN: usize = 256;

/// A change to the layout, at the start of some token of the text.
#[derive(Clone, Copy)]
pub enum Amendment {
    /// So many brackets are open in the gap before the token.
    Depth(u32),
    /// The token's line is in this block, whatever its indentation.
    Line(Placement),
    /// The text from the token up to this byte is one piece of invalid text.
    Invalid(usize),
    /// The input ends before the token.
    End,
}

#[derive(Clone, Copy)]
pub struct Candidate {
    /// The byte at which the token starts.
    pub at: usize,
    pub amendment: Amendment,
    /// By how much it changes the number of open brackets.
    pub nesting: i32,
    /// If the parse then fails by this byte, that is still the same mistake.
    pub reach: usize,
}

#[derive(Default)]
pub struct Candidates {
    pub all: Vec<Candidate>,
    /// No candidate changes a token before this position.
    pub unchanged: usize,
    /// The start of a token up to which they are to be judged; `None` for the whole input.
    pub horizon: Option<usize>,
}

/// An input whose layout can be amended. The positions from an amendment on get new meanings.
pub trait Amend {
    /// For an error at the position `error`. None changes a token before the position `floor`.
    fn candidates(&mut self, floor: usize, error: usize) -> Candidates;

    /// By how much `token` changes the number of open brackets.
    fn nesting(&self, token: u16) -> i32;

    /// Gives the number of the amendments before it.
    fn amend(&mut self, at: usize, amendment: Amendment) -> usize;

    /// Takes back all amendments but the first `count`.
    fn undo(&mut self, count: usize);
}

/// A token of the text or its end, as the search for candidates sees it.
#[derive(Clone, Copy)]
struct Word {
    position: usize,
    /// The position of the word before it.
    previous: usize,
    start: usize,
    closes: bool,
    /// The number of open brackets in the gap before it.
    depth: u32,
    /// The width of its indentation, if a line break comes before it.
    margin: Option<usize>,
}

/// A walk over the words of the text.
struct Words {
    position: usize,
    previous: usize,
    gap_start: usize,
    depth: u32,
    has_ended: bool,
}

impl Words {
    fn next(&mut self, input: &mut Laid) -> Option<Word> {
        let mut token = input.token(self.position);
        while token.start == token.end && token.kind != END {
            self.position = token.next as usize;
            token = input.token(self.position);
        }
        if token.kind == END && core::mem::replace(&mut self.has_ended, true) {
            return None;
        }
        let (scanner, start) = (&input.scanner, token.start as usize);
        let (role, depth) =
            (scanner.layout.role(token.kind), scanner.amended_depth(start).unwrap_or(self.depth));
        let margin = scanner.has_break_after(self.gap_start).then(|| input.margin(start));
        let Self { position, previous, .. } = *self;
        *self = Self {
            position: token.next as usize,
            previous: position,
            gap_start: token.end as usize,
            depth: depth.saturating_add_signed(role.nesting()),
            has_ended: self.has_ended,
        };
        Some(Word { position, previous, start, closes: role.has(Role::CLOSES), depth, margin })
    }
}

impl Word {
    fn starts_statement(&self) -> bool {
        self.depth == 0 && self.margin.is_some()
    }

    /// Whether it looks like the start of what follows a statement with this `margin`.
    fn steps_out(&self, margin: usize) -> bool {
        self.margin.is_some_and(|own| own <= margin) && !self.closes
    }
}

impl Laid<'_> {
    fn margin(&self, token_start: usize) -> usize {
        let before = &self.scanner.text.text.as_bytes()
            [token_start.saturating_sub(WIDEST_MARGIN)..token_start];
        last_indentation(before, true).map_or(0, <[u8]>::len)
    }
}

/// The words around an error.
struct Surroundings {
    /// From the first word of the error's statement, or from as near to that as the walk began.
    words: Vec<Word>,
    /// The index of the first word at or after the error.
    error: usize,
    /// The indentation of the error's statement.
    margin: usize,
    /// Whether a bracket of that statement seems never to close.
    is_unclosed: bool,
}

impl Surroundings {
    /// Reads on to the end of the error's statement, as far as indentation and brackets show it.
    fn new(input: &mut Laid, walk: &mut Words, statement: usize, error: usize) -> Option<Self> {
        let (mut words, mut margin) = (Vec::new(), input.margin(statement));
        let first = loop {
            let word = walk.next(input)?;
            if word.position >= error {
                break word;
            }
            if word.starts_statement() {
                words.clear();
                margin = word.margin?;
            }
            words.push(word);
        };
        let (error, mut limit, mut has_ended) = (words.len(), words.len() + AHEAD, false);
        words.push(first);
        let is_open = loop {
            let Some(word) = (words.len() < limit).then(|| walk.next(input)).flatten() else {
                break walk.depth > 0;
            };
            has_ended |= word.starts_statement();
            if word.steps_out(margin) {
                if word.depth == 0 {
                    break false;
                }
                limit = limit.min(words.len() + PATIENCE);
            }
            words.push(word);
        };
        Some(Self { words, error, margin, is_unclosed: is_open && !has_ended })
    }

    /// The first words of the lines before which a lost bracket may have closed.
    fn closings(&self) -> Vec<Word> {
        let is_inner_break =
            |word: &&Word| self.is_unclosed && word.margin.is_some() && word.depth > 0;
        // A later line than one that steps out would take that statement into the bracket, mistakes and all.
        let last = self.words[self.error..].iter().position(|word| word.steps_out(self.margin));
        let words = &self.words[..last.map_or(self.words.len(), |last| self.error + last + 1)];
        let (before, after) = words.split_at(self.error + 1);
        let before = before.iter().rev().filter(is_inner_break).take(NEAR_BREAKS);
        let after = after.iter().filter(is_inner_break).take(NEAR_BREAKS);
        let outer =
            self.words.iter().filter(is_inner_break).find(|word| word.steps_out(self.margin));
        let mut found = Vec::from_iter(before.chain(after).chain(outer).copied());
        found.sort_unstable_by_key(|word| word.start);
        found.dedup_by_key(|word| word.start);
        found
    }

    /// Opens a bracket at the error for each one that closes nothing, if that joins any lines.
    fn opening(&self) -> Option<Candidate> {
        let (words, is_stray) =
            (&self.words[self.error..], |word: &Word| word.closes && word.depth == 0);
        let last = words.iter().rposition(is_stray)?;
        let depth = words[0].depth + words.iter().filter(|word| is_stray(word)).count() as u32;
        let candidate = Candidate {
            at: words[0].start,
            amendment: Amendment::Depth(depth),
            nesting: (depth - words[0].depth) as i32,
            reach: words[last].start,
        };
        words[..=last].iter().any(Word::starts_statement).then_some(candidate)
    }
}

impl Amend for Laid<'_> {
    fn candidates(&mut self, floor: usize, error: usize) -> Candidates {
        let (found, layout) = (self.token(error), self.scanner.layout);
        let has_brackets = layout.roles.iter().any(|&role| Role(role).has(Role::OPENS));
        // Input that only stops short is finished at its end.
        if found.kind == END || layout.indent.is_none() && !has_brackets {
            return Candidates::default();
        }
        let (position, state) = self.scanner.checkpoint_before(error.saturating_sub(BEHIND));
        let mut walk = Words {
            position,
            previous: 0,
            gap_start: state.gap_start(),
            depth: state.depth,
            has_ended: false,
        };
        let Some(around) = Surroundings::new(self, &mut walk, state.statement, error) else {
            return Candidates::default();
        };

        // A change of depth may add or remove the newline, which follows the word before.
        let (first, mut all, mut unchanged) = (around.words[around.error], Vec::new(), error);
        let closing = |word: Word| {
            (
                word,
                Candidate {
                    at: word.start,
                    amendment: Amendment::Depth(0),
                    nesting: -(word.depth as i32),
                    reach: word.start,
                },
            )
        };
        for (word, candidate) in
            around.closings().into_iter().map(closing).chain(around.opening().map(|it| (first, it)))
        {
            if word.previous >= floor {
                all.push(candidate);
                unchanged = unchanged.min(word.previous);
            }
        }
        let placements: &[Placement] = match found.kind {
            _ if found.start < found.end => &[],
            kind if kind == self.lexicon().invalid => {
                &[Placement::Outer, Placement::Inner, Placement::InnerFromNowOn]
            }
            kind if layout.indent.is_some_and(|[indent, _]| kind == indent) => &[Placement::Outer],
            _ => &[],
        };
        for &placement in placements {
            let reach = line_end(self.scanner.text.text, first.start);
            all.push(Candidate {
                at: first.start,
                amendment: Amendment::Line(placement),
                nesting: 0,
                reach,
            });
        }
        let horizon =
            (!all.is_empty()).then(|| core::iter::from_fn(|| walk.next(self)).nth(JUDGED));
        Candidates { all, unchanged, horizon: horizon.flatten().map(|word| word.start) }
    }

    fn nesting(&self, token: u16) -> i32 {
        self.scanner.layout.role(token).nesting()
    }

    fn amend(&mut self, at: usize, amendment: Amendment) -> usize {
        self.scanner.amend(at, amendment)
    }

    fn undo(&mut self, count: usize) {
        self.scanner.undo(count);
    }
}
