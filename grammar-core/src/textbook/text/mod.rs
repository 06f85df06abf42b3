//! Grammars as text.
//!
//! A [`Grammar`] prints like this, the start rule first, and reads that back:
//!
//! ```text
//! E -> T E'
//! E' -> "+" T E' | ε
//! T -> "id"
//! ```
//!
//! The reader also takes the other usual spellings:
//!
//! | | |
//! |---|---|
//! | arrow | `->`, `→`, `::=`, `-->`, `⟶` |
//! | empty string | `ε`, `ϵ`, `epsilon`, `%empty`, `""`, or an empty alternative |
//! | name | a word, or `<any words>` |
//! | terminal | `"x"` or `'x'`, with `\\`, `\"`, `\'`, `\n`, `\r`, `\t` and `\u{…}`; curly quotes |
//! | bare terminal | any undefined word, if the file quotes no terminal |
//! | continuation | a line that starts with `\|`, is indented further than its rule, or follows an arrow, `\|` or `\` |
//! | comment | `# …`, `// …`, `/* … */` |
//! | start rules | `%start A B`; otherwise the first rule |
//!
//! Spaces separate symbols, and a rule may be defined in several places. In a file that quotes, an
//! undefined name gets a warning and derives nothing. There are no EBNF operators.

mod decode;
mod lex;
mod names;
mod print;
mod resolve;
mod syntax;

use std::fmt;
use std::str::FromStr;

pub(crate) use names::name_new_rules;
pub(crate) use print::Printer;

use crate::ids::IdVec;
use crate::{Grammar, RuleId};

/// An error or a warning about a grammar's text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The line, counted from 1.
    pub line: usize,
    /// The cause, and the mend if there is a likely one.
    pub message: String,
}

/// A grammar that was read from text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed {
    /// The grammar. Its rules are in the order of their first definitions.
    pub grammar: Grammar,
    /// What may not mean what its author meant, in the order of the lines.
    pub warnings: Vec<Diagnostic>,
    lines: IdVec<RuleId, usize>,
}

impl Parsed {
    /// The line that first defines `rule` or, if none does, first uses it. `None` for a rule that
    /// was added later.
    pub fn line(&self, rule: RuleId) -> Option<usize> {
        self.lines.get(rule).copied()
    }
}

/// Reads a grammar from a string or from a file's bytes: UTF-8, UTF-16 or, failing those, Latin-1
/// with the additions of Windows-1252. To ignore the warnings, use [`str::parse`].
///
/// # Errors
/// The first place that has no reading, or two likely ones.
pub fn read(source: impl AsRef<[u8]>) -> Result<Parsed, Diagnostic> {
    read_bytes(source.as_ref())
}

fn read_bytes(bytes: &[u8]) -> Result<Parsed, Diagnostic> {
    let (text, is_guess) = decode::decode(bytes)?;
    let blame_encoding = |mut error: Diagnostic| {
        let line = text.lines().nth(error.line - 1).unwrap_or_default();
        if is_guess && !line.is_ascii() {
            let shown = excerpt(line);
            error.message = format!(
                "the file is not UTF-8, and as Latin-1 this line is {shown}: {}",
                error.message
            );
        }
        error
    };
    let tokens = lex::tokens(&text).map_err(blame_encoding)?;
    let parsed = syntax::parse(&tokens).and_then(resolve::resolve);
    let mut parsed = parsed.map_err(blame_encoding)?;
    if is_guess && let Some(token) = tokens.iter().find(|t| t.is_symbol() && !t.text.is_ascii()) {
        let shown = excerpt(&token.text);
        let message = format!("the file is not UTF-8; as Latin-1, this symbol is {shown}");
        parsed.warnings.push(Diagnostic::new(token.line, message));
    }
    parsed.warnings.sort_by_key(|warning| warning.line);
    Ok(parsed)
}

/// `text` in backticks, cut short if it is long.
fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

impl FromStr for Grammar {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        read(text).map(|parsed| parsed.grammar)
    }
}

impl Diagnostic {
    fn new(line: usize, message: impl Into<String>) -> Self {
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
