//! What a tree knows of its grammar.

/// The names behind the numbers in a tree.
#[allow(missing_docs)]
pub struct Labels<R: 'static> {
    /// By the number of a node. Several numbers may be of one rule.
    pub rules: &'static [R],
    pub rule_names: &'static [&'static str],
    pub token_names: &'static [&'static str],
    /// For each `skip`, in the order of declaration.
    pub skip_names: &'static [Option<&'static str>],
    /// For each number of a node; or empty, if every node is kept.
    pub shapes: &'static [Shape],
    /// Whether the parser leaves the shaping to a pass over the whole tree.
    pub needs_pass: bool,
    /// Whether the parser adds an empty node before it knows where the next token starts.
    pub is_lazy: bool,
}

/// Whether a rule is `#[hidden]`, `#[collapse]` or `#[text]`.
#[allow(missing_docs)]
#[derive(Clone, Copy)]
pub struct Shape {
    pub is_hidden: bool,
    pub collapses: bool,
    /// For a `#[text]` rule, the token that stands for its match.
    pub leaf: Option<u16>,
}

impl<R> Labels<R> {
    /// Numbers past the grammar's tokens stand for text that is no token.
    pub(super) fn token_name(&self, token: u16) -> &'static str {
        self.token_names.get(usize::from(token)).unwrap_or(&"invalid text")
    }
}
