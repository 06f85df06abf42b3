//! How well a parse fits the indentation of its text.
//!
//! A line's *depth* is how much it would take to end the sentence there, which grows with the
//! nesting in any language. A line should have the depth of the last line that is indented alike,
//! or else a higher one than the last that is indented less. Each line that does not is a *misfit*.
//!
//! ```text
//! if a {      depth 0
//!     b;      depth 1
//! c;          depth 1: a misfit, unless a "}" is supplied before it
//! ```
//!
//! A lesser sign of a mistake is a *stranger*: a line whose first token has begun no line before.

use alloc::vec::Vec;
use core::cmp::{Ordering, Reverse};

const TAB_WIDTH: usize = 8;

/// The indentation of the token at the byte `start`, if it is the first of its line.
pub(super) fn indent_at(text: &str, start: usize) -> Option<usize> {
    // In a raw rule, the indentation itself may be tokens.
    let before =
        text.get(..start).filter(|_| !text[start..].starts_with([' ', '\t', '\r', '\n']))?;
    let line_start = before.trim_end_matches([' ', '\t']);
    let is_first = line_start.ends_with(['\n', '\r']) || matches!(line_start, "" | "\u{feff}");
    let widen = |width: usize, byte| match byte {
        b'\t' => (width + 1).next_multiple_of(TAB_WIDTH),
        _ => width + 1,
    };
    is_first.then(|| before[line_start.len()..].bytes().fold(0, widen))
}

/// For each token, the position of the first line that began with it.
#[derive(Default)]
pub(super) struct Starters(Vec<usize>);

impl Starters {
    pub fn note(&mut self, token: u16, at: usize) {
        let index = usize::from(token);
        self.0.resize(self.0.len().max(index + 1), usize::MAX);
        self.0[index] = self.0[index].min(at);
    }

    pub fn is_stranger(&self, token: u16, at: usize) -> bool {
        self.0.get(usize::from(token)).is_none_or(|&first| first >= at)
    }
}

/// The lower is the better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fit {
    pub misfits: u32,
    pub strangers: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Line {
    /// The position of its first token.
    pub at: usize,
    pub indent: usize,
    pub depth: u32,
    pub is_stranger: bool,
}

#[derive(Clone, Copy)]
struct Judged {
    line: Line,
    /// The last earlier line that is indented no more.
    model: Option<usize>,
    /// Of the lines up to and with this one.
    fit: Fit,
}

/// The lines of a text so far, each with its indentation and its depth.
#[derive(Clone, Default)]
pub(super) struct Outline {
    lines: Vec<Judged>,
}

impl Outline {
    pub fn add(&mut self, line: Line) {
        let mut model = self.lines.len().checked_sub(1);
        while let Some(deeper) =
            model.map(|index| self.lines[index]).filter(|it| it.line.indent > line.indent)
        {
            model = deeper.model;
        }
        let mut judged = Judged { line, model, fit: self.fit() };
        judged.fit.misfits += u32::from(self.is_misfit(judged, 0));
        judged.fit.strangers += u32::from(line.is_stranger);
        self.lines.push(judged);
    }

    pub fn fit(&self) -> Fit {
        self.lines.last().map_or(Fit::default(), |line| line.fit)
    }

    /// The fit of the lines before the position `at`.
    pub fn fit_before(&self, at: usize) -> Fit {
        let before = self.lines.iter().rfind(|judged| judged.line.at < at);
        before.map_or(Fit::default(), |judged| judged.fit)
    }

    pub fn lines(&self) -> impl DoubleEndedIterator<Item = Line> + ExactSizeIterator {
        self.lines.iter().map(|judged| judged.line)
    }

    /// Forgets the lines from the position `at` on.
    pub fn truncate(&mut self, at: usize) {
        self.lines.truncate(self.lines.partition_point(|judged| judged.line.at < at));
    }

    /// Whether the line would be a misfit if its depth changed by `shift`, and its model's did not.
    fn is_misfit(&self, Judged { line, model, .. }: Judged, shift: i64) -> bool {
        model.map(|index| self.lines[index].line).is_some_and(|model| {
            let expected =
                if line.indent == model.indent { Ordering::Equal } else { Ordering::Greater };
            (i64::from(line.depth) + shift).cmp(&model.depth.into()) != expected
        })
    }

    /// The lines from which on a change of all depths by `shift` would mend more misfits than it
    /// makes, the most gainful first. The first line is never among them.
    pub fn suspects(&self, shift: i64) -> Vec<usize> {
        // A change that begins after a line's model, and not after the line, moves the one and not the
        // other. So each line adds its gain to that range of starts, here as a difference at each end.
        let mut changes = alloc::vec![0; self.lines.len() + 1];
        for (index, &line) in self.lines.iter().enumerate() {
            let gain = i32::from(self.is_misfit(line, 0)) - i32::from(self.is_misfit(line, shift));
            changes[line.model.map_or(0, |model| model + 1)] += gain;
            changes[index + 1] -= gain;
        }
        let mut gain = 0;
        let gains = Vec::from_iter(changes.iter().map(|change| {
            gain += change;
            gain
        }));
        // Of a run of lines that gain alike, the last is where the text shows the change.
        let mut peaks = Vec::from_iter(
            (0..self.lines.len()).filter(|&index| gains[index] > gains[index + 1].max(0)),
        );
        peaks.sort_unstable_by_key(|&index| Reverse((gains[index], index)));
        peaks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_first_token_of_a_line_has_an_indent() {
        let indents = [0, 2, 5, 7, 9].map(|start| indent_at("a b\r\n \tc\rd", start));
        assert_eq!(indents, [Some(0), None, None, Some(8), Some(0)]);
    }

    #[test]
    fn a_lost_closer_is_suspected_where_the_text_steps_out() {
        // Two blocks, of which the inner one is not closed before the fifth line.
        let mut outline = Outline::default();
        let lines = [(0, 0), (2, 1), (4, 2), (4, 2), (2, 2), (2, 2), (0, 1)];
        for (at, (indent, depth)) in lines.into_iter().enumerate() {
            outline.add(Line { at, indent, depth, is_stranger: false });
        }
        assert_eq!((outline.fit().misfits, outline.suspects(-1)[0]), (2, 4));
        assert_eq!(outline.suspects(1), []);
    }
}
