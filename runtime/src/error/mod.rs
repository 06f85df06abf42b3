//! Why a parse failed, and where.

mod cause;
mod lines;
mod notes;

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug, Display};
use core::ops::Range;

use self::cause::Shared;
pub use self::cause::{Cause, LexerError};
pub(crate) use self::lines::{Lines, clamp, line_around};
use crate::tables::Tables;

/// The most characters of the offending text that a message quotes.
const MOST_QUOTED: usize = 40;

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is not a sentence of the grammar, or your own lexer reported an error.
    Syntax,
    /// An action failed.
    Action,
    /// The input is nested more deeply than the stack limit allows.
    TooDeep,
    /// The input needs more work or memory than the stated limits allow.
    TooComplex,
}

/// A failed parse. It prints as one line; [`render`](Self::render) adds the source.
///
/// Two errors are equal if their kind, span and message are.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    cause: Shared,
    span: Range<usize>,
    line: usize,
    column: usize,
    /// The start of the text in `span`.
    found: String,
    expected: Vec<&'static str>,
    /// What the message lists in place of `expected`, if that has names of rules.
    listed: Option<Vec<&'static str>>,
    /// What recovery took to be wrong, and the byte at which it made that repair.
    repair: Option<(String, usize)>,
    /// The grammar's, for a syntax error.
    tables: Option<&'static Tables>,
    /// For an error at the end of the input, where miette would draw no label.
    #[cfg(feature = "miette")]
    last_character: Option<Range<usize>>,
}

impl Error {
    pub(crate) fn new(
        cause: Cause,
        text: &str,
        span: Range<usize>,
        expected: Vec<&'static str>,
    ) -> Self {
        Self::among(&mut Lines::new(text), cause, span, expected)
    }

    /// One of several errors in a text, which share the work of counting its lines.
    pub(crate) fn among(
        lines: &mut Lines,
        cause: Cause,
        span: Range<usize>,
        expected: Vec<&'static str>,
    ) -> Self {
        let text = lines.text;
        let Range { start, end } = clamp(text, span);
        let mut found: String = text[start..end].chars().take(MOST_QUOTED).collect();
        if found.len() < end - start {
            found.push('…');
        }
        let (line, column) = lines.place(start);
        Self(Box::new(Details {
            cause: Shared::new(cause),
            span: start..end,
            line,
            column,
            found,
            expected: sorted(expected),
            listed: None,
            repair: None,
            tables: None,
            #[cfg(feature = "miette")]
            last_character: (start == text.len()).then(|| last_character(text)).flatten(),
        }))
    }

    pub(crate) fn found_by(mut self, tables: &'static Tables) -> Self {
        self.0.tables = Some(tables);
        self
    }

    pub(crate) fn listing(mut self, names: Option<Vec<&'static str>>) -> Self {
        self.0.listed = names.map(sorted);
        self
    }

    pub(crate) fn note_repair(&mut self, fault: String, at: usize) {
        self.0.repair = Some((fault, at));
    }

    /// What recovery made of this error, and where.
    pub(crate) fn repair_note(&self, text: &str) -> Option<String> {
        let (fault, at) = self.0.repair.as_ref()?;
        let (at, start) = (clamp(text, *at..*at).start, clamp(text, self.span()).start);
        if at >= start {
            return Some(alloc::format!("{fault} here"));
        }
        // Only the lines from the repair on are counted, so that many errors take linear time.
        let first = line_around(text, at).start;
        let mut lines = Lines::new(&text[first..]);
        let ((_, column), (count, _)) = (lines.place(at - first), lines.place(start - first));
        let line = (self.line() + 1).saturating_sub(count);
        Some(alloc::format!("{fault} at line {line}, column {column}"))
    }

    /// Why the lexer read the offending text as it did, if that may be a surprise.
    pub(crate) fn lexer_note(&self, text: &str) -> Option<String> {
        notes::note(self.0.tables?, text, clamp(text, self.span()), &self.0.expected)
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        match *self.0.cause {
            Cause::UnexpectedToken
            | Cause::UnexpectedMarker(_)
            | Cause::InvalidText
            | Cause::UnskippedSpace
            | Cause::Indentation
            | Cause::Lexer(_) => ErrorKind::Syntax,
            Cause::Action(_) => ErrorKind::Action,
            Cause::TooDeep => ErrorKind::TooDeep,
            Cause::TooComplex => ErrorKind::TooComplex,
        }
    }

    /// The bytes of the offending token, or of the alternative whose action failed.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The line on which the span starts, from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column at which the span starts, from 1, in characters.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// The tokens that could have come here, sorted. Only a syntax error has any.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator + Clone {
        self.0.expected.iter().copied()
    }

    /// The error of the action or lexer that failed, if it is an `E`.
    pub fn downcast_ref<E: core::error::Error + 'static>(&self) -> Option<&E> {
        match &*self.0.cause {
            Cause::Action(error) => error.downcast_ref(),
            _ => self.lexer_error(),
        }
    }

    /// The error of your own lexer, if it is an `E`. That need not be an error type.
    pub fn lexer_error<E: 'static>(&self) -> Option<&E> {
        match &*self.0.cause {
            Cause::Lexer(error) => (&**error as &dyn Any).downcast_ref(),
            _ => None,
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: ", self.line(), self.column())?;
        let Details { cause, found, expected, listed, .. } = &*self.0;
        let expected = listed.as_ref().unwrap_or(expected);
        for (index, name) in expected.iter().enumerate() {
            let is_last = index + 1 == expected.len();
            let before = match index {
                0 => "expected ",
                _ if is_last => " or ",
                _ => ", ",
            };
            write!(f, "{before}{name}{}", if is_last { ", " } else { "" })?;
        }
        cause.write(f, found)
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind()
            && self.span() == other.span()
            && self.to_string() == other.to_string()
    }
}

impl Eq for Error {}

impl Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind())
            .field("span", &self.0.span)
            .field("message", &format_args!("{self}"))
            .finish()
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match &*self.0.cause {
            Cause::Action(error) => Some(&**error),
            _ => None,
        }
    }
}

fn sorted(mut names: Vec<&'static str>) -> Vec<&'static str> {
    names.sort_unstable();
    names.dedup();
    names
}

/// The last character that is not white space, or else the very last.
#[cfg(feature = "miette")]
fn last_character(text: &str) -> Option<Range<usize>> {
    let last = text.trim_end().char_indices().next_back().or(text.char_indices().next_back());
    last.map(|(at, c)| at..at + c.len_utf8())
}

#[cfg(feature = "miette")]
impl miette::Diagnostic for Error {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = miette::LabeledSpan> + '_>> {
        let label = match self.0.last_character.clone() {
            Some(last) => miette::LabeledSpan::at(last, "the input ends after this"),
            None => miette::LabeledSpan::at(self.span(), "here"),
        };
        Some(Box::new(core::iter::once(label)))
    }
}
