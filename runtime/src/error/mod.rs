//! Why a parse failed, and where.

mod brackets;
mod cause;
mod lines;
mod notes;
mod render;

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug, Display};
use core::ops::Range;

pub(crate) use self::brackets::Brackets;
use self::brackets::Opener;
use self::cause::Shared;
pub use self::cause::{Cause, LexerError};
pub(crate) use self::lines::{Lines, Place, clamp, settle};
pub(crate) use self::notes::GapFault;
use self::notes::Notes;
use crate::engine::Source;
use crate::parser::{Input, Text};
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
    place: Place,
    /// The start of the text in `span`.
    found: String,
    expected: Vec<&'static str>,
    /// What the message lists in place of `expected`, if that has names of rules.
    listed: Option<Vec<&'static str>>,
    is_incomplete: bool,
    gap_fault: Option<GapFault>,
    bracket: OpenBracket,
    repair: Option<Diagnosis>,
    /// The grammar's, for a syntax error.
    tables: Option<&'static Tables>,
    /// For an error at the end of the input, where miette would draw no label.
    #[cfg(feature = "miette")]
    last_character: Option<Range<usize>>,
}

/// The opening bracket that an error shows.
#[derive(Clone)]
enum OpenBracket {
    None,
    /// There may be one. To find it means to read all the tokens again, so that waits for `render`.
    NotSought,
    Found(Opener),
}

/// What recovery has made of an error.
#[derive(Clone)]
pub(crate) struct Diagnosis {
    /// What seems to be wrong and where, as a sentence.
    pub note: Option<String>,
    /// The bytes of the dropped tokens.
    pub dropped: Option<Range<usize>>,
    pub edit: Option<(Range<usize>, String)>,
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
        let Range { start, end } = clamp(text, span.clone());
        let mut found: String = text[start..end].chars().take(MOST_QUOTED).collect();
        if found.len() < end - start {
            found.push('…');
        }
        Self(Box::new(Details {
            cause: Shared::new(cause),
            span: settle(text, span),
            place: lines.place(start),
            found,
            expected: sorted(expected),
            listed: None,
            is_incomplete: false,
            gap_fault: None,
            bracket: OpenBracket::None,
            repair: None,
            tables: None,
            #[cfg(feature = "miette")]
            last_character: (start == text.len()).then(|| last_character(text)).flatten(),
        }))
    }

    /// Makes this a syntax error of the grammar with these `tables`.
    pub(crate) fn of_syntax(
        mut self,
        tables: &'static Tables,
        is_at_end: bool,
        is_incomplete: bool,
        gap_fault: Option<GapFault>,
    ) -> Self {
        let details = &mut *self.0;
        (details.tables, details.gap_fault) = (Some(tables), gap_fault);
        details.is_incomplete = is_at_end || is_incomplete;
        if brackets::lacks_closer(&details.found, is_at_end, &details.expected) {
            details.bracket = OpenBracket::NotSought;
        }
        self
    }

    pub(crate) fn listing(mut self, names: Option<Vec<&'static str>>) -> Self {
        self.0.listed = names.map(sorted);
        self
    }

    pub(crate) fn set_diagnosis(&mut self, diagnosis: Diagnosis) {
        self.0.repair = Some(diagnosis);
    }

    /// Whether the opening bracket has to be found while the input is at hand. `render` can find it
    /// only by the built-in lexer, and miette does not show us the text.
    pub(crate) fn needs_bracket_now(&self) -> bool {
        let has_lexer = self.0.tables.is_some_and(|tables| tables.vocabulary.is_some());
        self.lacks_bracket() && (cfg!(feature = "miette") || !has_lexer)
    }

    pub(crate) fn lacks_bracket(&self) -> bool {
        matches!(self.0.bracket, OpenBracket::NotSought)
    }

    /// Notes the bracket that is open at the position `at` of this error.
    pub(crate) fn find_bracket(&mut self, brackets: &Brackets, source: &mut dyn Source, at: usize) {
        let opener = brackets.open_at(source, at, &self.0.expected);
        self.0.bracket = opener.map_or(OpenBracket::None, OpenBracket::Found);
    }

    fn open_bracket(&self, text: &str) -> Option<Opener> {
        match &self.0.bracket {
            OpenBracket::None => None,
            OpenBracket::Found(opener) => Some(opener.clone()),
            OpenBracket::NotSought => {
                let before = text.get(..self.0.span.start)?;
                let mut source = Text::new(before, self.0.tables?.vocabulary?.lexicon);
                Brackets::new(before, source.first()).open_at(
                    &mut source,
                    usize::MAX,
                    &self.0.expected,
                )
            }
        }
    }

    /// Why the lexer read the offending text as it did, if that may be a surprise.
    fn lexer_note(&self, text: &str) -> Option<String> {
        let span = clamp(text, self.span());
        let notes = Notes::new(self.0.tables?, text, span.clone(), &self.0.expected)?;
        let tested_skip = || notes.tested_skip(self.0.gap_fault.as_ref()?);
        let Some(repair) = &self.0.repair else {
            return notes.unclosed_nearby().or_else(tested_skip).or_else(|| notes.misread());
        };
        // If the repair keeps the offending token, then that was read as its author meant.
        let dropped = repair.dropped.as_ref().filter(|dropped| dropped.contains(&span.start));
        let about_dropped =
            |dropped: &Range<usize>| notes.unclosed(dropped.start).or_else(|| notes.misread());
        tested_skip().or_else(|| about_dropped(dropped?))
    }

    /// The message, then the line of `source` with the span underlined, and notes on what may have
    /// gone wrong. `source` is the text that was parsed.
    pub fn render<'a>(&'a self, source: &'a str) -> impl Display + 'a {
        render::Rendered { error: self, source }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        match *self.0.cause {
            Cause::UnexpectedToken
            | Cause::UnexpectedMarker(_)
            | Cause::UnexpectedLineEnd(_)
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
        self.0.place.line
    }

    /// The column at which the span starts, from 1, in characters.
    pub fn column(&self) -> usize {
        self.0.place.column
    }

    /// The tokens that could have come here, sorted. Only a syntax error has any.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator + Clone {
        self.0.expected.iter().copied()
    }

    /// Whether the input could go on to be a sentence, as when a prompt should ask for another line.
    ///
    /// That is so for a syntax error at the end of the input, and if the input ends inside a token or
    /// a skip that could stand there.
    pub fn is_incomplete(&self) -> bool {
        self.0.is_incomplete
    }

    /// The repair that recovery made for this error, as replacements in the order of the input.
    ///
    /// There are none if the repair needs text that is not known, such as a name, and none for the
    /// error of a plain function. Apply those of several errors from the last to the first.
    pub fn edits(
        &self,
    ) -> impl DoubleEndedIterator<Item = (Range<usize>, &str)> + ExactSizeIterator + Clone {
        let edit = self.0.repair.as_ref().and_then(|repair| repair.edit.as_ref());
        edit.map(|(span, text)| (span.clone(), text.as_str())).into_iter()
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
        write!(f, "{}: ", self.0.place)?;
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
        let opener = match &self.0.bracket {
            OpenBracket::Found(opener) => Some(opener.span.clone()),
            OpenBracket::None | OpenBracket::NotSought => None,
        };
        let opener = opener.map(|span| miette::LabeledSpan::at(span, "this is still open"));
        Some(Box::new(core::iter::once(label).chain(opener)))
    }
}
