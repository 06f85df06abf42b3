//! What can be told of an action from its tokens.

use grammar_core::sorted::CollectVec;
use proc_macro2::{TokenStream, TokenTree};

/// Macros that are known not to return from the action.
pub const PLAIN_MACROS: [&str; 9] =
    ["vec", "format", "matches", "panic", "unreachable", "todo", "assert", "assert_eq", "println"];

/// Whether the action may hold a `?` or a `return`.
pub(super) fn can_fail(body: TokenStream) -> bool {
    let mut todo = vec![body];
    while let Some(tokens) = todo.pop() {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect_vec();
        for (index, token) in tokens.iter().enumerate() {
            match (token, &tokens[index + 1..]) {
                (TokenTree::Group(group), _) => todo.push(group.stream()),
                (TokenTree::Punct(punct), _) if punct.as_char() == '?' => return true,
                (TokenTree::Ident(word), _) if word == "return" => return true,
                (TokenTree::Ident(word), [TokenTree::Punct(bang), TokenTree::Group(_), ..])
                    if bang.as_char() == '!' && !PLAIN_MACROS.iter().any(|name| word == name) =>
                {
                    return true;
                }
                _ => {}
            }
        }
    }
    false
}
