//! Keeping generated names apart from the user's.
//!
//! A module sees all that its parent does, and Rust's hygiene does not cover items: beside a
//! constant or a unit struct named `at`, `let at = 0` is a failed pattern. A function's name is
//! free to be bound, though. So the code is searched for the names that it binds, and each is
//! *reserved*, by importing a function under that name:
//!
//! ```text
//! const _: () = { use __rt::{reserved as at, reserved as p}; fn __parse_sum(p: ..) { let at = ..; } };
//! ```
//!
//! The user's code stays outside that block, and what we bind beside it starts with `__`.
//!
//! The rest is up to the code that writes Rust, and `tests/names.rs` checks it:
//! - Items start with `__`. All else is reached through `__rt`, even `usize` and `str`.
//! - A method's receiver has exactly the type of its `self`, as in `(&mut p.tree).leaf(..)`.
//!   Otherwise a method of a user's trait could come first.

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use crate::lower::PLAIN_MACROS;
use crate::syntax::{Module, is_punct, spelling};

/// The items of a module. `outer` holds all of the user's code but types. It reaches `inner` only
/// through `impl __Parser`. `more` is more of `inner`, which is too long to search, with the names
/// that it binds.
pub fn enclose(
    module: &Module,
    outer: &TokenStream,
    inner: &TokenStream,
    (more, bound): (&TokenStream, &Set<String>),
) -> TokenStream {
    let texts = [outer, inner].map(TokenStream::to_string);
    let [outside, inside] = texts.each_ref().map(|text| pieces(text));
    let beside =
        reserve(declared(&outside).into_iter().filter(|name| name.starts_with("__")).collect());
    let names = declared(&inside).into_iter().chain(matched(&inside));
    let names = names.chain(bound.iter().map(String::as_str));
    let called = in_constants(module);
    let within = reserve(
        names
            .filter(|name| !name.starts_with("__") && !called.contains(&name.to_string()))
            .collect(),
    );
    quote! {
        #beside
        #outer
        enum __Parser {}
        // Every function takes the grammar's arguments, whether or not it needs a whole `Vec`.
        #[allow(clippy::ptr_arg)]
        const _: () = { #within #inner #more };
    }
}

/// The name of a parameter that the documentation shows. It is the plain `word` unless the user's
/// code may mean something else by that, and then the result is `__word`.
pub fn parameter(module: &Module, word: &str) -> Ident {
    let prefix = if may_mention(module.body.stream(), word) { "__" } else { "" };
    Ident::new(&format!("{prefix}{word}"), Span::mixed_site())
}

/// Reserves those of the [`parameter`]s that have plain names.
pub fn reserve_parameters(parameters: &[Ident]) -> TokenStream {
    let names = parameters.iter().map(Ident::to_string).collect_vec();
    reserve(names.iter().map(String::as_str).filter(|name| !name.starts_with("__")).collect())
}

/// Whether `word` is among `tokens`, or a macro that could expand to it.
fn may_mention(tokens: TokenStream, word: &str) -> bool {
    let mut todo = vec![tokens];
    while let Some(tokens) = todo.pop() {
        let tokens = Vec::from_iter(tokens);
        for (index, token) in tokens.iter().enumerate() {
            let is_lifetime = index > 0 && is_punct(&tokens[index - 1], "'");
            match (token, &tokens[index + 1..]) {
                (TokenTree::Group(group), _) => todo.push(group.stream()),
                (TokenTree::Ident(name), [bang, TokenTree::Group(_), ..])
                    if is_punct(bang, "!") && !PLAIN_MACROS.iter().any(|plain| name == plain) =>
                {
                    return true;
                }
                (TokenTree::Ident(name), _) if !is_lifetime && spelling(name) == word => {
                    return true;
                }
                _ => {}
            }
        }
    }
    false
}

/// The words of the constant expressions in the user's types, which have to keep their meaning: the
/// function `len` of `[u8; len()]` or of `Buffer<{ len() }>`. The module's constant parameters are too.
pub fn in_constants(module: &Module) -> Set<String> {
    let rules = module.rules.iter().flat_map(|rule| &rule.ty);
    let tokens = module.tokens.iter().flat_map(|token| &token.ty);
    let arguments = module.arguments.iter().map(|argument| &argument.ty);
    let types = rules.chain(tokens).chain(arguments).chain(&module.external);
    let (mut todo, mut words) = (types.map(|ty| (quote!(#ty), false)).collect_vec(), Set::new());
    words.extend(module.generics.const_params().map(|parameter| spelling(&parameter.ident)));
    while let Some((tokens, mut is_constant)) = todo.pop() {
        for token in tokens {
            match token {
                TokenTree::Group(group) => {
                    todo.push((
                        group.stream(),
                        is_constant || group.delimiter() == Delimiter::Brace,
                    ));
                }
                TokenTree::Ident(word) if is_constant => _ = words.insert(spelling(&word)),
                other => is_constant |= is_punct(&other, ";"),
            }
        }
    }
    words
}

fn reserve(names: Set<&str>) -> TokenStream {
    let imports = names.iter().map(|name| format!("reserved as r#{name}")).collect_vec();
    match imports.is_empty() {
        true => TokenStream::new(),
        false => format!("use __rt::{{{}}};", imports.join(", ")).parse().expect("they are names"),
    }
}

/// The words and signs of `text`. Searching text is far quicker than walking tokens.
fn pieces(text: &str) -> Vec<&str> {
    let (bytes, mut pieces, mut end) = (text.as_bytes(), Vec::new(), 0);
    while end < bytes.len() {
        let start = end;
        while end < bytes.len()
            && matches!(bytes[end], b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | 0x80..)
        {
            end += 1;
        }
        if end == start {
            let is_pair = start + 1 < bytes.len()
                && matches!((bytes[start], bytes[start + 1]), (b':', b':') | (b'=', b'>'));
            end += 1 + is_pair as usize;
        }
        if bytes[start] > b' ' {
            pieces.push(&text[start..end]);
        }
    }
    pieces
}

/// The variables after `let`, before a type, and between the bars of a closure.
fn declared<'a>(pieces: &[&'a str]) -> Vec<&'a str> {
    let mut names = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        match piece.as_bytes() {
            b"let" => names.extend(pattern(pieces[index + 1..].iter())),
            b"|" => names.extend(pattern(pieces[index + 1..].iter())),
            b":" if index < 2 || !matches!(pieces[index - 2], "const" | "static" | "'") => {
                names.extend(pieces[..index].last().filter(|name| is_variable(name)));
            }
            _ => {}
        }
    }
    names
}

/// The variables before the `=>` of an arm.
fn matched<'a>(pieces: &[&'a str]) -> Vec<&'a str> {
    let arrows = (0..pieces.len()).filter(|&index| pieces[index] == "=>");
    arrows.flat_map(|index| pattern(pieces[..index].iter().rev())).collect_vec()
}

/// The variables of the pattern that `pieces` start or end with. A few words more do no harm.
fn pattern<'a: 'b, 'b>(pieces: impl Iterator<Item = &'b &'a str>) -> Vec<&'a str> {
    let mut names = Vec::new();
    for &piece in pieces {
        match piece.as_bytes()[0] {
            _ if is_variable(piece) => names.push(piece),
            b'(' | b')' | b',' | b'_' | b'A'..=b'Z' | b'0'..=b'9' => {}
            _ if piece == "::" => {}
            _ => break,
        }
    }
    names
}

fn is_variable(word: &str) -> bool {
    word.trim_start_matches('_').starts_with(|c: char| c.is_ascii_lowercase())
        && word.is_ascii()
        && !matches!(word, "self" | "super" | "crate" | "__rt")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_binding_is_found() {
        let code = "fn f(a: u8) { let (b, mut c) = g(|d, e| 0); match h { __rt::Some(X::Y(i)) => { j } } }";
        let pieces = pieces(code);
        let names = Set::from_iter(declared(&pieces).into_iter().chain(matched(&pieces)));
        assert_eq!(Vec::from_iter(names), ["a", "b", "c", "d", "e", "i", "mut"]);
    }

    #[test]
    fn a_macro_may_mention_any_word_but_a_lifetime_does_not() {
        assert!(may_mention(quote!({ f(input) }), "input"));
        assert!(may_mention(quote!({ ask!() }), "input"));
        assert!(!may_mention(quote!(&'input str { vec![] }), "input"));
    }
}
