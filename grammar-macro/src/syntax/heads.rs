//! Looking ahead for the start of a declaration or a binding. No word is reserved, so only what
//! follows a word tells a keyword from a rule's name.

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, Error, Result, Token};

use super::fragments::{is_punct, rebuild};

/// Whether the next word is the name in a rule's head. Any word can be one.
pub fn names_rule(input: ParseStream) -> bool {
    let fork = input.fork();
    if fork.call(Ident::parse_any).is_err() || fork.peek(Token![<]) && parameters(&fork).is_err() {
        return false;
    }
    // The first alternative's attributes may stand before its `=`.
    let has_attributes = fork.call(Attribute::parse_outer).is_ok_and(|all| !all.is_empty());
    fork.peek(Token![=]) && !fork.peek(Token![=>])
        || fork.peek(Token![|=])
        || fork.peek(Token![->]) && !has_attributes
}

pub fn is_word(input: ParseStream, word: &str) -> bool {
    input.cursor().ident().is_some_and(|(ident, _)| ident == word) && !names_rule(input)
}

/// Whether a declaration begins here, so that a `;` is missing.
pub fn starts_declaration(input: ParseStream) -> bool {
    let fork = input.fork();
    let _ = fork.call(Attribute::parse_outer);
    if ["token", "skip", "pattern", "pub"].iter().any(|word| is_word(&fork, word)) {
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

/// Whether attributes come next, and then the `|` or `>` of the alternative that they are for.
pub fn starts_next_alternative(input: ParseStream) -> bool {
    let fork = input.fork();
    fork.call(Attribute::parse_outer).is_ok() && (fork.peek(Token![|]) || fork.peek(Token![>]))
}

/// The number of token trees in the pattern, if a binding begins here: `x:`, `mut x:`, `(a, b):`
/// or `Point { x, y }:`.
pub fn binding_length(input: ParseStream) -> Option<usize> {
    let (mut cursor, mut tokens) = (input.cursor(), Vec::new());
    loop {
        let (token, rest) = cursor.token_tree()?;
        let is_colon = |token: &TokenTree| is_punct(token, ":");
        let starts_path_separator = matches!(&token, TokenTree::Punct(p) if p.spacing() == Spacing::Joint)
            && rest.token_tree().is_some_and(|(next, _)| is_colon(&next));
        let is_in_path = tokens.iter().any(is_colon);
        let goes_on = match (tokens.last(), &token) {
            (Some(TokenTree::Ident(_) | TokenTree::Group(_)), _)
                if is_colon(&token) && !starts_path_separator =>
            {
                let is_bare_path = is_in_path && matches!(tokens.last(), Some(TokenTree::Ident(_)));
                return (!is_bare_path).then_some(tokens.len());
            }
            (None, TokenTree::Group(group)) => group.delimiter() != Delimiter::Brace,
            (None | Some(TokenTree::Punct(_)), TokenTree::Ident(_)) => true,
            (Some(TokenTree::Ident(word)), TokenTree::Ident(_)) => word == "mut",
            (Some(TokenTree::Ident(_) | TokenTree::Group(_)), TokenTree::Group(group)) => {
                group.delimiter() == Delimiter::Brace
            }
            _ => is_colon(&token),
        };
        if !goes_on {
            return None;
        }
        tokens.push(token);
        cursor = rest;
    }
}

/// A block, untouched, so that fragments in it keep their meaning.
pub fn braces(input: ParseStream) -> Result<Group> {
    let mut token = input.parse::<TokenTree>().ok();
    loop {
        match token {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
                return Ok(group);
            }
            // The block may itself be a fragment.
            Some(TokenTree::Group(group))
                if group.delimiter() == Delimiter::None
                    && group.stream().into_iter().count() == 1 =>
            {
                token = group.stream().into_iter().next();
            }
            Some(other) => return Err(Error::new(other.span(), "expected `{`")),
            None => return Err(input.error("expected `{`")),
        }
    }
}

/// The tokens before the next `;`, or before the place where `stop` holds.
pub fn until(input: ParseStream, stop: impl Fn(ParseStream) -> bool) -> Result<TokenStream> {
    let mut tokens = Vec::new();
    while !input.is_empty() && !input.peek(Token![;]) && !stop(input) {
        tokens.push(input.parse::<TokenTree>()?);
    }
    Ok(rebuild(&tokens))
}
