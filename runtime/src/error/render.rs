//! An error with its source line and an underline.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::{self, Display};

use unicode_width::UnicodeWidthStr;

use super::Error;
use super::lines::{Lines, clamp, line_around};

/// The most characters shown before the span, of the span, and after it.
const WINDOW: usize = 60;
/// So many bytes hold more than two windows. The rest of a long line is not even looked at.
const REACH: usize = 8 * (WINDOW + 1);

pub(super) struct Rendered<'a> {
    pub error: &'a Error,
    pub source: &'a str,
}

impl Display for Rendered<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (source, span) = (self.source, clamp(self.source, self.error.span()));
        let line = line_around(source, span.start, REACH);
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
        let last = if span.start == source.len() { source.trim_end().len() } else { 0 };
        let mut opener = self.error.open_bracket(source);
        if last > 0 && source[last..].contains(['\n', '\r']) {
            let text = tail(&source[line_around(source, last, REACH).start..last]);
            let (number, width) = (Lines::new(source).place(last).line, gutter.len());
            // A bracket in that text needs no note to show it.
            opener
                .take_if(|opener| opener.place.line == number && opener.span.start + WINDOW > last);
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
        let opener = opener.and_then(|opener| {
            Some(format!("the {:?} at {} is still open", source.get(opener.span)?, opener.place))
        });
        let repair = self.error.0.repair.as_ref().and_then(|repair| repair.note.clone());
        let notes = [self.error.lexer_note(source), opener, repair];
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
