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
//! That is the *plain* notation, which has the other usual spellings too:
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
//! undefined name gets a warning and derives nothing.
//!
//! [`read`] and [`Source`] also take a grammar as books print it, EBNF, ABNF, yacc and ANTLR: see
//! [`Notation`]. A [`Source`] can be written as a `leftward::grammar!` module as well.
//!
//! [`Grammar`]: crate::Grammar

// Text flows through these rooms in turn. `infer` chooses the way.
//
//     page -> lexer -> readers -> written -> Grammar -> print
//                                         -> module

mod diagnostic;
mod infer;
mod lexer;
mod module;
mod notation;
mod page;
mod print;
mod readers;
mod source;
mod written;

pub use diagnostic::Diagnostic;
pub use module::MacroModule;
pub use notation::{Notation, NotationError};
pub(crate) use print::{PrintedNames, name_new_rules};
pub use source::{Parsed, Source, read};
