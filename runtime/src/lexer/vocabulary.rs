//! The lexer as error messages see it.

use super::lexicon::Lexicon;

/// What the notes of an error need to know of a generated lexer.
pub struct Vocabulary {
    /// The lexer itself.
    pub lexicon: &'static Lexicon,
    /// What a note calls each skip.
    pub skip_names: &'static [&'static str],
    /// The kind of a literal, and that of a token whose pattern matches it and loses.
    pub reserved: &'static [(u16, u16)],
}
