//! The runtime's part of the built-in lexer.
//!
//! Generated code scans ordinary tokens directly. The same automaton also comes as a table, in
//! grammars that need one: to rank the readings of a soft token, to match raw terminals for the
//! engine, and to stay linear on input that direct scanning would read again and again.

mod lexicon;
mod memo;
mod predicate;
mod vocabulary;

pub use self::lexicon::{Lexicon, RawTerminal, callback};
pub use self::memo::{Lexeme, Memo};
pub use self::predicate::Predicate;
pub use self::vocabulary::Vocabulary;
pub use leftward_tables::{Automaton, Letters, wide_letter};
