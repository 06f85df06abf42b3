//! Braces that were meant as EBNF's or pest's, and that are valid as an action too: `list = { item };`.

use proc_macro2::TokenTree;

use crate::syntax::{Alternative, Module, Rule, is_punct, spelling};

pub const BRACES: &str =
    "braces hold an action; to repeat something write `( ... )*`, and to group it `( ... )`";

/// Whether the action is only symbols of the grammar, in a rule that has no use for a value.
pub fn braces_hold_symbols(module: &Module, rule: &Rule, alternative: &Alternative) -> bool {
    let is_symbol = |token: &TokenTree| match token {
        TokenTree::Literal(literal) => literal.to_string().ends_with('"'),
        TokenTree::Ident(name) => {
            let (word, mut tokens) = (spelling(name), module.tokens.iter().flat_map(|it| &it.name));
            module.rules.iter().any(|rule| spelling(&rule.name) == word)
                || tokens.any(|token| token.spelling() == word)
        }
        _ => false,
    };
    let has_values =
        rule.ty.is_some() || alternative.items.iter().any(|item| item.binding.is_some());
    alternative.action.as_ref().filter(|_| !has_values).is_some_and(|action| {
        let tokens = Vec::from_iter(action.stream());
        tokens.first().is_some_and(is_symbol)
            && tokens.iter().all(|token| is_symbol(token) || is_punct(token, "|*+"))
    })
}
