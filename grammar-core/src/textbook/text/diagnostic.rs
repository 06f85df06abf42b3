//! Errors and warnings about a grammar's text.

use std::fmt;
use std::path::Path;

/// An error or a warning about a grammar's text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The name of the file, if the grammar was read from several.
    pub file: Option<String>,
    /// The line, counted from 1.
    pub line: usize,
    /// The cause, and the mend if there is a likely one.
    pub message: String,
}

impl Diagnostic {
    pub(super) fn new(line: usize, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { file: None, line, message }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            let name = Path::new(file).file_name().unwrap_or_default();
            write!(f, "{}, ", excerpt(&name.to_string_lossy()))?;
        }
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// The files that were joined to make a text, each with the number of lines before it.
#[derive(Clone, Debug, Default)]
pub(super) struct Files(pub(super) Vec<(String, usize)>);

impl Files {
    /// From a line of the whole text to a line of its file.
    pub(super) fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.0.iter().rfind(|(_, before)| *before < diagnostic.line) {
            Some((name, before)) if self.0.len() > 1 => Diagnostic {
                file: Some(name.clone()),
                line: diagnostic.line - before,
                ..diagnostic
            },
            _ => diagnostic,
        }
    }

    /// The same for several, which are put in order.
    pub(super) fn locate_all(&self, mut all: Vec<Diagnostic>) -> Vec<Diagnostic> {
        all.sort_by_key(|diagnostic| diagnostic.line);
        all.into_iter().map(|diagnostic| self.locate(diagnostic)).collect()
    }
}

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
