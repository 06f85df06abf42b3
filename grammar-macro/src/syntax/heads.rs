//! Looking ahead for the start of a declaration or a binding. No word is reserved, so only what
//! follows a word tells a keyword from a rule's name.

use proc_macro2::{Delimiter, Group, Ident, TokenStream};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, Result, Token};

/// Whether the next word is the name in a rule's head. Any word can be one.
pub fn names_rule(input: ParseStream) -> bool {
    let fork = input.fork();
    if fork.call(Ident::parse_any).is_err() || fork.peek(Token![<]) && parameters(&fork).is_err() {
        return false;
    }
    fork.peek(Token![=]) && !fork.peek(Token![=>]) || fork.peek(Token![->])
}

pub fn is_word(input: ParseStream, word: &str) -> bool {
    input.cursor().ident().is_some_and(|(ident, _)| ident == word) && !names_rule(input)
}

/// Whether a declaration begins here, so that a `;` is missing.
pub fn starts_declaration(input: ParseStream) -> bool {
    let fork = input.fork();
    let _ = fork.call(Attribute::parse_outer);
    if ["token", "skip", "pub"].iter().any(|word| is_word(&fork, word)) {
        let _ = fork.call(Ident::parse_any);
    }
    names_rule(&fork)
}

pub fn parameters(input: ParseStream) -> Result<Vec<Ident>> {
    input.parse::<Token![<]>()?;
    let mut names = vec![input.call(Ident::parse_any)?];
    while input.parse::<Option<Token![,]>>()?.is_some() && !input.peek(Token![>]) {
        names.push(input.call(Ident::parse_any)?);
    }
    input.parse::<Token![>]>()?;
    Ok(names)
}

pub fn ends_sequence(input: ParseStream) -> bool {
    input.is_empty() || input.peek(Token![|]) || input.peek(Token![>]) || input.peek(Token![;])
}

pub fn starts_binding(input: ParseStream) -> bool {
    input.peek(Token![mut])
        || input.peek(Ident::peek_any) && input.peek2(Token![:]) && !input.peek2(Token![::])
}

/// A block, unparsed, with its tokens passed through `adjust`.
pub fn braces(input: ParseStream, adjust: fn(TokenStream) -> TokenStream) -> Result<Group> {
    input.step(|cursor| {
        let (inside, span, rest) =
            cursor.group(Delimiter::Brace).ok_or_else(|| cursor.error("expected `{`"))?;
        let mut group = Group::new(Delimiter::Brace, adjust(inside.token_stream()));
        group.set_span(span.join());
        Ok((group, rest))
    })
}
