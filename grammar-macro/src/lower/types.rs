//! The Rust types of values.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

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
        Self::new(quote!(&'input str))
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
    if types.is_empty() {
        return tokens;
    }
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let is = |index: usize, c: char| matches!(tokens.get(index), Some(TokenTree::Punct(p)) if p.as_char() == c);
    let replace = |(index, token): (usize, &TokenTree)| match token {
        TokenTree::Group(group) => {
            let mut inner = Group::new(group.delimiter(), substitute(group.stream(), types));
            inner.set_span(group.span());
            inner.into_token_stream()
        }
        TokenTree::Ident(name) => {
            let before = |back: usize, c| is(index.wrapping_sub(back), c);
            let is_member = before(1, '.') || before(1, '\'') || before(1, ':') && before(2, ':');
            match types.iter().find(|(parameter, _)| *parameter == name).filter(|_| !is_member) {
                Some((_, ty)) if is(index + 1, ':') && is(index + 2, ':') => quote!(<#ty>),
                Some((_, ty)) => {
                    Group::new(Delimiter::None, ty.to_token_stream()).into_token_stream()
                }
                None => token.to_token_stream(),
            }
        }
        _ => token.to_token_stream(),
    };
    tokens.iter().enumerate().map(replace).collect()
}
