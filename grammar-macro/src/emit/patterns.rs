//! Testing a borrowed token against the user's pattern, which was written for the token itself.
//!
//! Most patterns are matched against the place `*token`, where they mean what they would for the
//! value. The arm is never entered, since its guard returns, so nothing is moved:
//!
//! ```text
//! match *token { Token::Text(mut text) if return kind => {} _ => {} }
//! ```
//!
//! A guard of the user's sees its bindings by reference, so its pattern is matched against `token`.

use grammar_core::sorted::CollectVec;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote;

use crate::syntax::{is_punct, rebuild, with_stream};

/// A pattern and its guard; a further condition; and what to return if all three hold.
pub struct PatternCase<'a> {
    pub pattern: &'a TokenStream,
    pub guard: Option<&'a TokenStream>,
    pub condition: TokenStream,
    pub result: TokenStream,
}

/// Statements that return the result of the first case that holds for `token`, a reference.
pub fn first_match(token: &Ident, cases: &[PatternCase]) -> TokenStream {
    let arms: Vec<(bool, TokenStream)> = cases.iter().map(arm).collect_vec();
    let one_match = |arms: &[(bool, TokenStream)]| {
        let (star, arms) = (arms[0].0.then(|| quote!(*)), arms.iter().map(|(_, arm)| arm));
        quote!(match #star #token { #(#arms)* _ => {} })
    };
    arms.chunk_by(|one, other| one.0 == other.0).map(one_match).collect()
}

/// Whether the case is matched against the place, and its arm.
fn arm(PatternCase { pattern, guard, condition, result }: &PatternCase) -> (bool, TokenStream) {
    let tokens = flattened(pattern);
    // A pattern may also be written for the reference, as `&"go"` is for a `&str`.
    let takes_reference = tokens.first().is_some_and(|first| is_punct(first, "&"));
    let binds = (0..tokens.len()).any(|index| is_binding(&tokens, index));
    // Matching a reference implicitly does not work for these.
    let is_explicit = tokens.iter().any(|token| is_punct(token, "&")) || has_bare_string(pattern);
    let is_place = !takes_reference && (guard.is_none() || !binds || is_explicit);
    let pattern = with_modes(pattern, is_place && guard.is_some());
    let guard = guard.iter();
    (is_place, quote!(#pattern if #condition #(&& (#guard))* && return #result => {}))
}

/// The pattern without `mut` and `ref` on its bindings, or with `ref` on each.
fn with_modes(pattern: &TokenStream, by_reference: bool) -> TokenStream {
    let tokens: Vec<TokenTree> = pattern.clone().into_iter().collect_vec();
    let mut output = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let follows = |sign| index > 0 && is_punct(&tokens[index - 1], sign);
        match token {
            TokenTree::Ident(word) if word == "ref" || word == "mut" && !follows("&") => {}
            TokenTree::Ident(name) if by_reference && is_binding(&tokens, index) => {
                output.extend([Ident::new("ref", name.span()).into(), token.clone()]);
            }
            TokenTree::Group(group) if !follows("!") => {
                output.push(with_stream(group, with_modes(&group.stream(), by_reference)).into());
            }
            _ => output.push(token.clone()),
        }
    }
    rebuild(&output)
}

/// Whether the token is a name by itself, spelt as a variable is.
fn is_binding(tokens: &[TokenTree], index: usize) -> bool {
    let TokenTree::Ident(name) = &tokens[index] else { return false };
    let word = name.to_string();
    let is_in_path = matches!(&tokens[..index], [.., a, b] if is_punct(a, ":") && is_punct(b, ":"));
    let leads_on = tokens
        .get(index + 1)
        .is_some_and(|next| is_punct(next, ":!") || matches!(next, TokenTree::Group(_)));
    !word.starts_with(char::is_uppercase)
        && !matches!(&*word, "_" | "true" | "false" | "mut" | "ref")
        && !is_in_path
        && !leads_on
}

/// The tokens, with those of each group after it.
fn flattened(tokens: &TokenStream) -> Vec<TokenTree> {
    let open = |token: TokenTree| match &token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            flattened(&group.stream())
        }
        TokenTree::Group(group) => [vec![token.clone()], flattened(&group.stream())].concat(),
        _ => vec![token],
    };
    tokens.clone().into_iter().flat_map(open).collect_vec()
}

/// Whether a string stands for the whole token, as in `word @ ("a" | "b")`.
fn has_bare_string(pattern: &TokenStream) -> bool {
    let tokens: Vec<TokenTree> = pattern.clone().into_iter().collect_vec();
    tokens.iter().enumerate().any(|(index, token)| match token {
        TokenTree::Literal(literal) => {
            literal.to_string().contains('"') && !literal.to_string().ends_with('\'')
        }
        TokenTree::Group(group) if index == 0 || is_punct(&tokens[index - 1], "@|") => {
            group.stream().into_iter().all(|token| !is_punct(&token, ","))
                && has_bare_string(&group.stream())
        }
        _ => false,
    })
}
