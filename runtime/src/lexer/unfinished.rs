//! Tokens and skips that were begun and not finished.
//!
//! A string or a comment is known by the automaton alone: it has an *inside*, a state that matches
//! nothing yet and that spaces and letters lead back to. For `"[^"\n]*"`, the text `"one two⏎` gets
//! there and then stops, so it is a string that is open up to the end of its line.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::lexicon::Lexicon;
use super::memo::{Lexeme, Memo};

/// The state in which the contest among the ordinary tokens and skips starts.
const CONTEST: u16 = 0;
/// The opening of a string or a comment is no longer than this, in bytes.
const LONGEST_OPENING: usize = 300;
/// The distance between two notes in [`Ends`], in bytes.
const STRIDE: usize = 32;

/// For a position and a state, the state at the end of the text if the automaton gets there.
pub(crate) type Ends = BTreeMap<(usize, u16), Option<u16>>;

/// Text that starts like a token or a skip, and is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unfinished {
    /// What it would have been.
    pub kind: u16,
    pub end: usize,
    pub flaw: Flaw,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// It has to end on its line, and does not.
    OpenLine,
    /// It may span lines, and the input ends inside it.
    OpenInput,
    /// It ends, but holds something that it must not, such as a bad escape.
    BadContent,
    /// It has no inside, and is only a first part: `<=` of `<=>`.
    Stump,
}

/// How far the automaton gets from some place.
struct Run {
    state: u16,
    end: usize,
    longest: Option<Lexeme>,
    /// The inside that it has passed since the longest match.
    inside: Option<u16>,
}

impl Lexicon {
    /// What was begun at `at`, if it cannot be finished. A shorter token may match there all the
    /// same, as `/` does at the start of an open `/*`.
    pub(crate) fn unfinished(&self, text: &str, at: usize) -> Option<Unfinished> {
        let run = self.run(text, CONTEST, at);
        if let Some(inside) = run.inside {
            return self.past_flaws(text, inside, run);
        }
        match run.longest {
            Some(longest) => self.refused(text, at, longest),
            None if run.end > at => Some(Unfinished {
                kind: self.nearest_kind(run.state)?,
                end: run.end,
                flaw: Flaw::Stump,
            }),
            None => None,
        }
    }

    /// Like [`Self::unfinished`], but for strings and comments alone. It soon gives up on anything else.
    pub(crate) fn left_open(&self, text: &str, at: usize) -> Option<Unfinished> {
        let is_open = |it: &Unfinished| it.flaw != Flaw::Stump;
        let near =
            (at..=text.len().min(at + LONGEST_OPENING)).rfind(|&end| text.is_char_boundary(end))?;
        self.unfinished(&text[..near], at).filter(is_open)?;
        self.unfinished(text, at).filter(is_open)
    }

    /// The kinds that all the text from `at` on could become if the input went on, by the contest or
    /// from the first `state` of a raw terminal.
    pub(crate) fn endings(
        &self,
        text: &str,
        (state, at): (Option<u16>, usize),
        memo: &Memo,
        ends: &mut Ends,
    ) -> Vec<u16> {
        let first = state.unwrap_or(CONTEST);
        let last = self.state_at_end(text, first, at, ends).filter(|_| at < text.len());
        let mut kinds = last.map_or(Vec::new(), |last| self.kinds_after(last));
        // Invalid text with a length is a match that a callback has refused.
        let Lexeme { kind, end } = match state {
            Some(state) => self.longest(text, state, at, memo),
            None => self.probe(text, at, memo),
        };
        if kind == self.invalid && end > at {
            let refused =
                self.run(text, first, at).longest.and_then(|it| self.refused(text, at, it));
            let open = refused.filter(|it| it.end == text.len() && it.flaw != Flaw::BadContent);
            kinds.extend(open.map(|it| it.kind));
        }
        kinds
    }

    /// The state in which a run is at the end of the text, if it gets there. Runs that meet in one state
    /// end alike, so each notes its way, and all of them together take linear time.
    fn state_at_end(
        &self,
        text: &str,
        mut state: u16,
        mut at: usize,
        ends: &mut Ends,
    ) -> Option<u16> {
        let mut passed = Vec::new();
        let last = loop {
            let Some((next, end)) = self.step(text, state, at) else {
                break (at == text.len()).then_some(state);
            };
            if end / STRIDE != at / STRIDE {
                if let Some(&known) = ends.get(&(end, next)) {
                    break known;
                }
                passed.push((end, next));
            }
            (state, at) = (next, end);
        };
        ends.extend(passed.into_iter().map(|place| (place, last)));
        last
    }

    fn run(&self, text: &str, state: u16, at: usize) -> Run {
        let mut run = Run { state, end: at, longest: None, inside: None };
        while let Some((state, end)) = self.step(text, run.state, run.end) {
            if let Some(&kind) = self.automaton.accepted(state).first() {
                (run.longest, run.inside) = (Some(Lexeme { kind, end }), None);
            } else if state != run.state || run.inside.is_none() {
                run.inside = self.inside_after(state).or(run.inside);
            }
            (run.state, run.end) = (state, end);
        }
        run
    }

    fn step(&self, text: &str, state: u16, at: usize) -> Option<(u16, usize)> {
        let (letter, end) = self.letters.at(text, at);
        Some((self.automaton.next(state, letter)?, end))
    }

    fn after(&self, state: u16, character: &str) -> Option<u16> {
        self.step(character, state, 0).map(|(next, _)| next)
    }

    /// The inside that a space leads to from `state`, if it leads to one.
    fn inside_after(&self, state: u16) -> Option<u16> {
        let inside = self.after(state, " ")?;
        let stays = |character| self.after(inside, character) == Some(inside);
        (stays(" ") && stays("x") && self.automaton.accepted(inside).is_empty()).then_some(inside)
    }

    /// Reads on from a `run` that has stopped in a string or comment, as if each flaw were not there.
    fn past_flaws(&self, text: &str, inside: u16, mut run: Run) -> Option<Unfinished> {
        let kind = self.nearest_kind(inside)?;
        loop {
            // The character that stopped the run may be fine in the inside itself, as the quote is
            // after the short escape of `"\u12"`. If not, it is passed over.
            let stop = run.end;
            run = self.run(text, inside, stop);
            if let Some(Lexeme { end, .. }) = run.longest {
                return Some(Unfinished { kind, end, flaw: Flaw::BadContent });
            }
            match text[run.end..].chars().next() {
                Some(_) if run.end > stop => {}
                Some(flaw) if !matches!(flaw, '\n' | '\r') => run.end += flaw.len_utf8(),
                None if self.after(inside, "\n").is_some() => {
                    return Some(Unfinished { kind, end: run.end, flaw: Flaw::OpenInput });
                }
                _ => return Some(Unfinished { kind, end: run.end, flaw: Flaw::OpenLine }),
            }
        }
    }

    /// What the `matched` text at `at` is the start of, if its callback refuses it.
    fn refused(&self, text: &str, at: usize, matched: Lexeme) -> Option<Unfinished> {
        let extended = (self.extend)(text, at, matched);
        if extended.kind != self.invalid {
            return None;
        }
        let (opening, kind) = (&text[at..matched.end], matched.kind);
        // The callback is shown the opening with some text after it. Does it want any of that?
        let takes = |rest: &str| {
            let opening_alone = Lexeme { kind, end: opening.len() };
            (self.extend)(&format!("{opening}{rest}"), 0, opening_alone).end > opening.len()
        };
        // A closing is likely to be the mirror image of its opening.
        let closes_after = |space| {
            opening.len() <= LONGEST_OPENING && takes(&format!("{space}{}", mirrored(opening)))
        };
        let (end, flaw) = if extended.end > matched.end || closes_after('\n') {
            (text.len(), Flaw::OpenInput)
        } else if closes_after(' ') {
            (line_end(text, at), Flaw::OpenLine)
        } else {
            (matched.end, Flaw::BadContent)
        };
        Some(Unfinished { kind, end, flaw })
    }

    /// The kinds that one character or more lead to from `state`, the nearest first.
    fn kinds_after(&self, state: u16) -> Vec<u16> {
        let mut is_reached = alloc::vec![false; self.automaton.rows.len()];
        let (mut reached, mut done, mut kinds) = (alloc::vec![state], 0, Vec::new());
        while let Some(&from) = reached.get(done) {
            for to in self.automaton.targets(from) {
                if !core::mem::replace(&mut is_reached[usize::from(to)], true) {
                    reached.push(to);
                    kinds.extend(self.automaton.accepted(to));
                }
            }
            done += 1;
        }
        kinds
    }

    fn nearest_kind(&self, state: u16) -> Option<u16> {
        self.kinds_after(state).first().copied()
    }

    /// The winner of the contest at `at`, for a caller that has no parse under way.
    pub(crate) fn scan_once(&self, text: &str, at: usize) -> Lexeme {
        (self.scan)(text, at, &Memo::new(text))
    }
}

/// Where the line break after `at` starts, or else the end of the text.
pub(crate) fn line_end(text: &str, at: usize) -> usize {
    text[at..].find(['\n', '\r']).map_or(text.len(), |length| at + length)
}

/// `]==]` for `[==[`.
fn mirrored(opening: &str) -> String {
    let mirror = |c| "([{<".find(c).map_or(c, |index| char::from(b")]}>"[index]));
    opening.chars().rev().map(mirror).collect()
}
