//! A reader for each notation. Each takes text, and gives the grammar as written.

pub mod abnf;
pub mod antlr;
pub mod bnf;
pub mod ebnf;
pub mod ellipses;
mod prose;
pub mod yacc;
