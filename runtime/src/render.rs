//! An error with its source line and an underline.

use alloc::string::{String, ToString};
use core::fmt::{self, Display};

use unicode_width::UnicodeWidthStr;

use crate::Error;
use crate::error::{Lines, clamp, line_around};

/// The most characters shown before the span, of the span, and after it.
const WINDOW: usize = 60;

impl Error {
    /// The message, then the line of `source` with the span underlined, and a note if the lexer
    /// read the text there in a way that may surprise. `source` is the text that was parsed.
    pub fn render<'a>(&'a self, source: &'a str) -> impl Display + 'a {
        Rendered { error: self, source }
    }
}

struct Rendered<'a> {
    error: &'a Error,
    source: &'a str,
}

impl Display for Rendered<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (source, span) = (self.source, clamp(self.source, self.error.span()));
        let line = line_around(source, span.start);
        let (before, rest) = source[line.clone()].split_at(span.start.min(line.end) - line.start);
        let (marked, after) = rest.split_at(span.len().min(rest.len()));

        let before = tail(before);
        let (marked, after) = match head(marked) {
            (marked, true) => (marked, String::new()),
            (marked, false) => (marked, head(after).0),
        };
        let number = self.error.line().to_string();
        let gutter = " ".repeat(number.len());
        writeln!(f, "error: {}", self.error)?;
        // The line of an error at the very end may be blank, so the last text stands above it.
        let last = source.trim_end().len();
        if span.start == source.len() && (1..line.start).contains(&last) {
            let text = tail(&source[line_around(source, last).start..last]);
            let (number, width) = (Lines::new(source).place(last).0, gutter.len());
            writeln!(f, "{number:width$} | {text} <-- the input ends after this")?;
        } else {
            writeln!(f, "{gutter} |")?;
        }
        writeln!(f, "{number} | {before}{marked}{after}")?;
        write!(
            f,
            "{gutter} | {}{}",
            " ".repeat(before.width()),
            "^".repeat(marked.width().max(1))
        )?;
        let notes = [self.error.lexer_note(source), self.error.repair_note(source)];
        notes.iter().flatten().try_for_each(|note| write!(f, "\n{gutter} = note: {note}"))
    }
}

/// The start of `text`, and whether some was cut.
fn head(text: &str) -> (String, bool) {
    match text.char_indices().nth(WINDOW) {
        Some((cut, _)) => (printable(&text[..cut]) + "…", true),
        None => (printable(text), false),
    }
}

/// The end of `text`.
fn tail(text: &str) -> String {
    match text.char_indices().nth_back(WINDOW) {
        Some((cut, _)) => String::from("…") + &printable(&text[cut..]),
        None => printable(text),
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
