//! Why a parse failed, and where.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug, Display};
use core::ops::Range;

use crate::__private::ActionError;
use crate::render::{Rendered, line_start};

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
pub struct Error(Box<Details>);

struct Details {
    cause: Cause,
    span: Range<usize>,
    line: usize,
    column: usize,
    /// The start of the text in `span`.
    found: String,
    expected: Vec<&'static str>,
}

/// What a lexer of the user's may fail with.
pub trait LexerError: Any + Debug + Send + Sync {}

impl<E: Any + Debug + Send + Sync> LexerError for E {}

#[derive(Debug)]
pub enum Cause {
    UnexpectedToken,
    /// A token with no text, by its name.
    UnexpectedMarker(&'static str),
    /// The text is no token.
    InvalidText,
    /// The text is white space, and the grammar skips nothing.
    UnskippedSpace,
    Lexer(Box<dyn LexerError>),
    Action(ActionError),
    TooDeep,
    TooComplex,
}

impl Error {
    pub(crate) fn new(
        cause: Cause,
        text: &str,
        span: Range<usize>,
        mut expected: Vec<&'static str>,
    ) -> Self {
        let Range { start, end } = clamp(text, span);
        let mut found: String = text[start..end].chars().take(MOST_QUOTED).collect();
        if found.len() < end - start {
            found.push('…');
        }
        expected.sort_unstable();
        expected.dedup();
        Self(Box::new(Details {
            cause,
            span: start..end,
            line: 1 + text[..start].bytes().filter(|&byte| byte == b'\n').count(),
            column: 1 + text[line_start(text, start)..start].chars().count(),
            found,
            expected,
        }))
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        match self.0.cause {
            Cause::UnexpectedToken
            | Cause::UnexpectedMarker(_)
            | Cause::InvalidText
            | Cause::UnskippedSpace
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
        match &self.0.cause {
            Cause::Action(error) => error.downcast_ref(),
            _ => self.lexer_error(),
        }
    }

    /// The error of your own lexer, if it is an `E`. That need not be an error type.
    pub fn lexer_error<E: 'static>(&self) -> Option<&E> {
        match &self.0.cause {
            Cause::Lexer(error) => (&**error as &dyn Any).downcast_ref(),
            _ => None,
        }
    }

    /// The message, then the line of `source` with the span underlined. `source` is the text that
    /// was parsed.
    pub fn render<'a>(&'a self, source: &'a str) -> impl Display + 'a {
        Rendered { error: self, source }
    }

    fn write_cause(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { cause, found, expected, .. } = &*self.0;
        for (index, name) in expected.iter().enumerate() {
            let is_last = index + 1 == expected.len();
            let before = match index {
                0 => "expected ",
                _ if is_last => " or ",
                _ => ", ",
            };
            write!(f, "{before}{name}{}", if is_last { ", " } else { "" })?;
        }
        match cause {
            Cause::UnexpectedToken => write!(f, "found {found:?}"),
            Cause::UnexpectedMarker(name) => write!(f, "found {name}"),
            Cause::Lexer(error) if self.lexer_error::<()>().is_none() => {
                write!(f, "found {found:?}, which the lexer rejects: {error:?}")
            }
            Cause::InvalidText | Cause::Lexer(_) => {
                write!(f, "found {found:?}, which is not a valid token")
            }
            Cause::UnskippedSpace => {
                write!(f, "found {found:?}, and the grammar has no `skip` for white space")
            }
            Cause::Action(error) => {
                let message = alloc::format!("{error}");
                f.write_str(&message.lines().collect::<Vec<_>>().join(" "))
            }
            Cause::TooDeep => f.write_str("the input is nested too deeply"),
            Cause::TooComplex => f.write_str(
                "the input is too complex: parsing it passes the limit on work, memory or size",
            ),
        }
    }
}

/// The nearest span that lies on the characters of `text`. A user's lexer may give any.
pub(crate) fn clamp(text: &str, span: Range<usize>) -> Range<usize> {
    let floor =
        |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    floor(span.start)..floor(span.end.max(span.start))
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: ", self.line(), self.column())?;
        self.write_cause(f)
    }
}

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
        match &self.0.cause {
            Cause::Action(error) => Some(&**error),
            _ => None,
        }
    }
}

#[cfg(feature = "miette")]
impl miette::Diagnostic for Error {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = miette::LabeledSpan> + '_>> {
        Some(Box::new(core::iter::once(miette::LabeledSpan::at(self.span(), "here"))))
    }
}
