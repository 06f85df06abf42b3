//! The Rust types of values.

use grammar_core::sorted::CollectVec;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::syntax::{is_punct, rebuild, with_stream};

#[derive(Clone)]
pub struct Ty {
    tokens: TokenStream,
    /// Types with the same spelling are the same; others may be too.
    spelling: String,
}

impl Ty {
    pub fn new(tokens: impl ToTokens) -> Self {
        let tokens = tokens.into_token_stream();
        Self { spelling: tokens.to_string().replace(char::is_whitespace, ""), tokens }
    }

    pub fn unit() -> Self {
        Self::new(quote!(()))
    }

    pub fn text() -> Self {
        Self { tokens: quote!(&'input __rt::str), spelling: "&'inputstr".to_owned() }
    }

    pub fn is_unit(&self) -> bool {
        self.spelling == "()"
    }

    pub fn spelling(&self) -> &str {
        &self.spelling
    }
}

impl ToTokens for Ty {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

/// Replaces a template's parameters with the types of its arguments.
pub fn substitute(tokens: TokenStream, types: &[(&Ident, &Ty)]) -> TokenStream {
    substituted(&tokens, types).unwrap_or(tokens)
}

/// `None` if there is no parameter among the tokens, which are then best left untouched.
fn substituted(tokens: &TokenStream, types: &[(&Ident, &Ty)]) -> Option<TokenStream> {
    if types.is_empty() {
        return None;
    }
    let tokens: Vec<TokenTree> = tokens.clone().into_iter().collect_vec();
    let tokens: Vec<TokenTree> = rebuild(&tokens).into_iter().collect_vec();
    let is = |index: usize, sign| tokens.get(index).is_some_and(|token| is_punct(token, sign));
    let replacement = |index: usize| match &tokens[index] {
        TokenTree::Group(group) => {
            Some(with_stream(group, substituted(&group.stream(), types)?).into_token_stream())
        }
        TokenTree::Ident(name) => {
            let before = |back: usize, sign| is(index.wrapping_sub(back), sign);
            let is_member = before(1, ".'") || before(1, ":") && before(2, ":");
            let (_, ty) = types.iter().find(|(parameter, _)| *parameter == name && !is_member)?;
            Some(match is(index + 1, ":") && is(index + 2, ":") {
                true => quote!(<#ty>),
                false => Group::new(Delimiter::None, ty.to_token_stream()).into_token_stream(),
            })
        }
        _ => None,
    };
    let (mut output, mut is_changed) = (TokenStream::new(), false);
    for (index, token) in tokens.iter().enumerate() {
        let replacement = replacement(index);
        is_changed |= replacement.is_some();
        output.extend(replacement.unwrap_or_else(|| token.to_token_stream()));
    }
    is_changed.then_some(output)
}
