//! The runtime's part of the built-in lexer.
//!
//! Generated code scans ordinary tokens directly. The same automaton also comes as a table: to rank
//! the readings of a soft token, to match raw terminals for the engine, to stay linear on input that
//! direct scanning would read again and again, and to see what an error has left unfinished.

mod lexicon;
mod memo;
mod predicate;
mod unfinished;
mod vocabulary;

pub use self::lexicon::{Lexicon, RawTerminal, callback};
pub use self::memo::{Lexeme, Memo};
pub use self::predicate::Predicate;
pub(crate) use self::unfinished::{Ends, Flaw, Unfinished, line_end};
pub use self::vocabulary::Vocabulary;
pub use leftward_tables::{Automaton, Letters, wide_letter};
