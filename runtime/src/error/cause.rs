//! Why a parse failed, and how a message says so.

use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug};

use crate::__private::ActionError;

/// What a lexer of the user's may fail with.
pub trait LexerError: Any + Debug + Send + Sync {}

impl<E: Any + Debug + Send + Sync> LexerError for E {}

#[derive(Debug)]
pub enum Cause {
    UnexpectedToken,
    /// A token with no text, by its name.
    UnexpectedMarker(&'static str),
    /// A literal that a layout has supplied, by its name.
    UnexpectedLineEnd(&'static str),
    /// The text is no token.
    InvalidText,
    /// The text is white space, and the grammar skips nothing.
    UnskippedSpace,
    /// A line is indented like no block that is open.
    Indentation,
    Lexer(Box<dyn LexerError>),
    Action(ActionError),
    TooDeep,
    TooComplex,
}

impl Cause {
    /// Writes the end of a message. `found` is the offending text.
    pub(super) fn write(&self, f: &mut fmt::Formatter<'_>, found: &str) -> fmt::Result {
        match self {
            Cause::UnexpectedToken => write!(f, "found {found:?}"),
            Cause::UnexpectedMarker(name) => write!(f, "found {name}"),
            Cause::UnexpectedLineEnd(name) => {
                write!(f, "found {name}, which the end of the line supplies")
            }
            Cause::Lexer(error) if !(&**error as &dyn Any).is::<()>() => {
                write!(f, "found {found:?}, which the lexer rejects: {error:?}")
            }
            Cause::InvalidText | Cause::Lexer(_) => {
                write!(f, "found {found:?}, which is not a valid token")
            }
            Cause::UnskippedSpace => {
                write!(f, "found {found:?}, and the grammar has no `skip` for white space")
            }
            Cause::Indentation => f.write_str("found an indentation that no open block has"),
            Cause::Action(error) => {
                let message = error.to_string();
                let lines = message.lines().flat_map(|line| line.split('\r'));
                f.write_str(&lines.collect::<Vec<_>>().join(" "))
            }
            Cause::TooDeep => f.write_str("the input is nested too deeply"),
            Cause::TooComplex => f.write_str(
                "the input is too complex: parsing it passes the limit on work, memory or size",
            ),
        }
    }
}

/// The user's errors need not be `Clone`, so the clones of an `Error` share its cause.
#[cfg(target_has_atomic = "ptr")]
pub(super) type Shared = alloc::sync::Arc<Cause>;

/// Without atomics there is no `Arc`, so a clone keeps only the text of the user's error.
#[cfg(not(target_has_atomic = "ptr"))]
pub(super) type Shared = Box<Cause>;

#[cfg(not(target_has_atomic = "ptr"))]
impl Clone for Cause {
    fn clone(&self) -> Self {
        struct Text(alloc::string::String);
        impl Debug for Text {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&self.0)
            }
        }
        match self {
            Cause::UnexpectedToken => Cause::UnexpectedToken,
            Cause::UnexpectedMarker(name) => Cause::UnexpectedMarker(name),
            Cause::UnexpectedLineEnd(name) => Cause::UnexpectedLineEnd(name),
            Cause::InvalidText => Cause::InvalidText,
            Cause::UnskippedSpace => Cause::UnskippedSpace,
            Cause::Indentation => Cause::Indentation,
            Cause::Lexer(error) if (&**error as &dyn Any).is::<()>() => Cause::Lexer(Box::new(())),
            Cause::Lexer(error) => Cause::Lexer(Box::new(Text(alloc::format!("{error:?}")))),
            Cause::Action(error) => Cause::Action(error.to_string().into()),
            Cause::TooDeep => Cause::TooDeep,
            Cause::TooComplex => Cause::TooComplex,
        }
    }
}
