//! How well a parse fits the indentation of its text.
//!
//! A line's *level* is how much it would take to end the sentence there, which grows with the
//! nesting in any language. A line should have the level of the last line that is indented alike,
//! or else a higher one than the last that is indented less. Each line that does not is a *misfit*.
//!
//! ```text
//! if a {      level 0
//!     b;      level 1
//! c;          level 1: a misfit, unless a "}" is supplied before it
//! ```

use alloc::vec::Vec;
use core::cmp::Ordering;

const TAB_WIDTH: usize = 8;

/// The indentation of the token at the byte `start`, if it is the first of its line.
pub(super) fn indent_at(text: &str, start: usize) -> Option<usize> {
    let before = text.get(..start)?;
    let line_start = before.trim_end_matches([' ', '\t']);
    let is_first = line_start.ends_with(['\n', '\r']) || matches!(line_start, "" | "\u{feff}");
    let widen = |width: usize, byte| {
        if byte == b'\t' { (width + 1).next_multiple_of(TAB_WIDTH) } else { width + 1 }
    };
    is_first.then(|| before[line_start.len()..].bytes().fold(0, widen))
}

#[derive(Clone, Copy)]
struct Line {
    /// The position of its first token.
    at: usize,
    indent: usize,
    level: u32,
    /// The last earlier line that is indented no more.
    model: Option<usize>,
    /// Among the lines up to and with this one.
    misfits: u32,
}

#[derive(Clone, Default)]
pub(super) struct Layout {
    lines: Vec<Line>,
}

impl Layout {
    pub fn add_line(&mut self, at: usize, indent: usize, level: u32) {
        let mut model = self.lines.len().checked_sub(1);
        while let Some(line) =
            model.map(|index| self.lines[index]).filter(|line| line.indent > indent)
        {
            model = line.model;
        }
        let line = Line { at, indent, level, model, misfits: self.misfits() };
        let misfits = line.misfits + u32::from(self.is_misfit(line, 0));
        self.lines.push(Line { misfits, ..line });
    }

    pub fn misfits(&self) -> u32 {
        self.lines.last().map_or(0, |line| line.misfits)
    }

    /// Forgets the lines from the position `at` on.
    pub fn truncate(&mut self, at: usize) {
        self.lines.truncate(self.lines.partition_point(|line| line.at < at));
    }

    /// Whether `line` would be a misfit if its level changed by `shift`, and its model's did not.
    fn is_misfit(&self, line: Line, shift: i64) -> bool {
        line.model.map(|index| self.lines[index]).is_some_and(|model| {
            let expected =
                if line.indent == model.indent { Ordering::Equal } else { Ordering::Greater };
            (i64::from(line.level) + shift).cmp(&model.level.into()) != expected
        })
    }

    /// The line from which on a change of all levels by `shift` would mend the most misfits, if any:
    /// the position of the line before it, and its own.
    pub fn suspect(&self, shift: i64) -> Option<[usize; 2]> {
        // A change that begins between a line and its model tells on that line alone.
        let mut changes = alloc::vec![0; self.lines.len() + 1];
        for (index, &line) in self.lines.iter().enumerate() {
            let gain = i32::from(self.is_misfit(line, 0)) - i32::from(self.is_misfit(line, shift));
            changes[line.model.map_or(0, |model| model + 1)] += gain;
            changes[index + 1] -= gain;
        }
        let gains = changes.iter().scan(0, |gain, change| {
            *gain += change;
            Some(*gain)
        });
        let (index, _) =
            gains.enumerate().filter(|&(_, gain)| gain > 0).max_by_key(|&(_, gain)| gain)?;
        Some([self.lines[index - 1].at, self.lines[index].at])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_first_token_of_a_line_has_an_indent() {
        let indents = [0, 2, 7, 10].map(|start| indent_at("a b\r\n \tc\rd", start));
        assert_eq!(indents, [Some(0), None, Some(8), None]);
    }

    #[test]
    fn a_lost_closer_is_suspected_where_the_text_steps_out() {
        // Two blocks, of which the inner one is not closed before the fifth line.
        let mut layout = Layout::default();
        for (at, (indent, level)) in
            [(0, 0), (2, 1), (4, 2), (4, 2), (2, 2), (2, 2), (0, 1)].into_iter().enumerate()
        {
            layout.add_line(at, indent, level);
        }
        assert_eq!(
            (layout.misfits(), layout.suspect(-1), layout.suspect(1)),
            (2, Some([3, 4]), None)
        );
    }
}
