//! Errors and warnings about a grammar's text.

use std::fmt;

/// An error or a warning about a grammar's text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The line, counted from 1.
    pub line: usize,
    /// The cause, and the mend if there is a likely one.
    pub message: String,
}

impl Diagnostic {
    pub(super) fn new(line: usize, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { line, message }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// `text` in backticks, on one line, and cut short if it is long.
pub(super) fn excerpt(text: &str) -> String {
    let mut shown = String::from('`');
    for (count, c) in text.chars().take(61).enumerate() {
        match c {
            _ if count == 60 => shown.push('…'),
            // Those that turn the direction of writing may not stand in a comment of Rust's.
            '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => shown.extend(c.escape_default()),
            _ if c.is_control() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown + "`"
}

/// The first few of `texts` as excerpts: `` `a`, `b` and 7 more``.
pub(super) fn excerpts(texts: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<String> = texts.iter().take(SHOWN).map(|text| excerpt(text.as_ref())).collect();
    match texts.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
