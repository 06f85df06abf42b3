//! What a proof may assume about the lexer.

use crate::spec::TestId;
use grammar_core::TerminalId;

/// Some text of `token` can also be read as the tokens `instead`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rereading {
    pub token: TerminalId,
    pub instead: Vec<TerminalId>,
}

/// What is certain about the tokens. Unlike an [`Alphabet`](crate::Alphabet), it may leave things
/// out, but must add nothing.
pub struct Certainties<'a> {
    pub rereadings: &'a [Rereading],
    /// Whether text can be written in which the second token comes after the first.
    pub can_follow: &'a dyn Fn(TerminalId, TerminalId) -> bool,
    /// Whether a test holds before a token, if every named skip stands there, or if none does.
    pub holds: &'a dyn Fn(TestId, TerminalId, bool) -> bool,
    /// Whether the parser gives a `Tree`, which shows neither groups nor which alternative matched.
    pub is_tree: bool,
}
