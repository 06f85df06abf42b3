//! An error with its source line and an underline.

use alloc::string::{String, ToString};
use core::fmt::{self, Display};

use unicode_width::UnicodeWidthStr;

use crate::Error;
use crate::error::clamp;

/// The most characters shown before the span, of the span, and after it.
const WINDOW: usize = 60;

pub(crate) struct Rendered<'a> {
    pub error: &'a Error,
    pub source: &'a str,
}

/// Where the line that holds `at` starts. A byte-order mark is not part of the first line.
pub(crate) fn line_start(text: &str, at: usize) -> usize {
    let mark = if text[..at].starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
    text[..at].rfind('\n').map_or(mark, |newline| newline + 1)
}

impl Display for Rendered<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (source, span) = (self.source, clamp(self.source, self.error.span()));
        let before = &source[line_start(source, span.start)..span.start];
        let rest = source[span.start..].lines().next().unwrap_or("");
        let (marked, after) = rest.split_at(span.len().min(rest.len()));

        let before = match before.char_indices().nth_back(WINDOW) {
            Some((cut, _)) => String::from("…") + &printable(&before[cut..]),
            None => printable(before),
        };
        let (marked, after) = match head(marked) {
            (marked, true) => (marked, String::new()),
            (marked, false) => (marked, head(after).0),
        };
        let number = self.error.line().to_string();
        let gutter = " ".repeat(number.len());
        writeln!(f, "error: {}", self.error)?;
        writeln!(f, "{gutter} |")?;
        writeln!(f, "{number} | {before}{marked}{after}")?;
        write!(f, "{gutter} | {}{}", " ".repeat(before.width()), "^".repeat(marked.width().max(1)))
    }
}

/// The start of `text`, and whether some was cut.
fn head(text: &str) -> (String, bool) {
    match text.char_indices().nth(WINDOW) {
        Some((cut, _)) => (printable(&text[..cut]) + "…", true),
        None => (printable(text), false),
    }
}

/// Text whose width is known, and which cannot steer a terminal.
fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        match c {
            '\t' => shown.push_str("    "),
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => shown.push('\u{fffd}'),
            _ if c.is_control() => shown.push('\u{fffd}'),
            _ => shown.push(c),
        }
    }
    shown
}
