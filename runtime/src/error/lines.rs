//! Lines and columns. A line ends at `\n`, `\r\n` or a lone `\r`.

use core::fmt::{self, Display};
use core::ops::Range;

use crate::lexer::line_end;

/// Line breaks are counted in blocks of so many bytes, whose sum fits a byte.
const BLOCK: usize = if cfg!(test) { 3 } else { 224 };

/// A line and a column, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub line: usize,
    pub column: usize,
}

impl Place {
    pub const FIRST: Self = Self { line: 1, column: 1 };
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// Finds the lines and columns of places in a text. Places that are asked for in order cost one
/// pass over the text between them.
#[derive(Clone)]
pub(crate) struct Lines<'a> {
    pub text: &'a str,
    /// The byte last asked for, with its line and column.
    at: usize,
    line: usize,
    column: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, line: 1, column: 1 }
    }

    pub fn place(&mut self, at: usize) -> Place {
        if at < self.at {
            *self = Self::new(self.text);
        }
        let mut counted = self.at.max(first_line_start(self.text).min(at));
        let mut last_with_break = 0..0;
        for start in (self.at..at).step_by(BLOCK) {
            let block = start..at.min(start + BLOCK);
            let breaks = count_breaks(self.text, block.clone());
            self.line += breaks;
            last_with_break = if breaks > 0 { block } else { last_with_break };
        }
        if let Some(index) = last_with_break.rfind(|&index| ends_line(self.text, index)) {
            (self.column, counted) = (1, index + 1);
        }
        self.column += self.text[counted..at].chars().count();
        self.at = at;
        Place { line: self.line, column: self.column }
    }
}

/// The line breaks that end within `block`, in a form that the compiler turns into vector code.
fn count_breaks(text: &str, block: Range<usize>) -> usize {
    let Some(nexts) = text.as_bytes().get(block.start + 1..block.end + 1) else {
        return block.filter(|&index| ends_line(text, index)).count();
    };
    let pairs = text.as_bytes()[block].iter().zip(nexts);
    let ends = pairs.map(|(&byte, &next)| (byte == b'\n') | (byte == b'\r') & (next != b'\n'));
    ends.map(u8::from).sum::<u8>().into()
}

/// Whether the byte at `index` is the last of a line break.
fn ends_line(text: &str, index: usize) -> bool {
    match text.as_bytes()[index] {
        b'\r' => text.as_bytes().get(index + 1) != Some(&b'\n'),
        byte => byte == b'\n',
    }
}

/// A byte-order mark is not part of the first line.
fn first_line_start(text: &str) -> usize {
    if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 }
}

/// The bytes of the line that holds `at`, without its break, as far as they lie within about `reach`
/// bytes of `at`.
pub(crate) fn line_around(text: &str, at: usize, reach: usize) -> Range<usize> {
    let near = clamp(text, at.saturating_sub(reach)..at.saturating_add(reach));
    let last_break = (near.start..at).rfind(|&index| ends_line(text, index));
    let first = first_line_start(text).min(at).max(near.start);
    let start = last_break.map_or(first, |index| index + 1);
    start..line_end(&text[..near.end], start)
}

/// The nearest span that lies on the characters of `text`. A user's lexer may give any.
pub(crate) fn clamp(text: &str, span: Range<usize>) -> Range<usize> {
    let floor =
        |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    floor(span.start)..floor(span.end.max(span.start))
}

/// Like [`clamp`], but keeps a span that lies wholly past the text: tokens may come with no text at all.
pub(crate) fn settle(text: &str, span: Range<usize>) -> Range<usize> {
    if span.start >= text.len() { span.start..span.end.max(span.start) } else { clamp(text, span) }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::*;

    /// Rewrites every break as `\n`, and then counts.
    fn plainly(text: &str, at: usize) -> Place {
        let is_within_break = text[..at].ends_with('\r') && text[at..].starts_with('\n');
        let before = &text[..at - usize::from(is_within_break)];
        let before = before.strip_prefix('\u{feff}').unwrap_or(before);
        let before = before.replace("\r\n", "\n").replace('\r', "\n");
        let column = before.split('\n').next_back().unwrap().chars().count();
        Place {
            line: before.split('\n').count(),
            column: 1 + column + usize::from(is_within_break),
        }
    }

    #[test]
    fn places_asked_for_in_any_order_are_right() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            let letters = ['\r', '\n', 'a', 'é', '\u{feff}'];
            let text: String = (0..rng.usize(..8)).map(|_| letters[rng.usize(..5)]).collect();
            let mut lines = Lines::new(&text);
            for _ in 0..5 {
                let at = clamp(&text, rng.usize(..=text.len())..0).start;
                assert_eq!(lines.place(at), plainly(&text, at), "{text:?} at {at}");
                assert!(!text[line_around(&text, at, 5)].contains(['\r', '\n']));
            }
        }
    }
}
