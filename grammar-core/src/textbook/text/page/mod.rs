//! From the bytes of a printed page to text that the lexer can read, with the same line numbers.

pub mod decode;
mod heads;
pub mod layout;
pub mod typeset;
