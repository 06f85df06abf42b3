//! Tokens from the user's own lexer.
//!
//! Its patterns become a function from a token to its kind, which the runtime calls for each token.
//! A token's value is made only when the parser takes it.

use grammar_core::sorted::CollectVec;
use grammar_core::{Symbol, TerminalId, TerminalSet};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::patterns::{PatternCase, first_match};
use super::{Context, lexicon, number, source};
use crate::lower::TerminalSource;
use crate::syntax::{Mode, TokenPattern};

/// A function that gives the runtime's `TokenKinds`.
pub fn kinds(cx: &Context) -> TokenStream {
    let Context { grammar, generics, bounds, .. } = cx;
    let [token, from] = ["__token", "__from"].map(|name| Ident::new(name, Span::mixed_site()));
    let (ty, invalid) = (&grammar.module.external, number(grammar.invalid_kind()));
    // Declared tokens are numbered in order, after the end of input, and skips after `invalid`.
    let (mut named, mut skips) = (0, grammar.invalid_kind());
    let cases = grammar.module.tokens.iter().enumerate().filter_map(|(index, declaration)| {
        let TokenPattern::Rust { pattern, guard } = &declaration.pattern else {
            return None;
        };
        let counter = if declaration.name.is_some() { &mut named } else { &mut skips };
        *counter += 1;
        let kind = number(*counter);
        let (index, guard) = (number(index), guard.as_ref());
        Some(PatternCase {
            pattern,
            guard,
            condition: quote!(#from <= #index),
            result: quote!((#kind, #index)),
        })
    });
    let tests = first_match(&token, &cases.collect_vec());
    let (soft, predicates) = (lexicon::soft(cx), lexicon::tests(cx, None));
    let keeps_skipped = grammar.module.options.mode != Mode::Values;
    quote! {
        fn __kinds #generics() -> __rt::TokenKinds<#ty> #bounds {
            // A pattern's bindings are for the token's value, which is not made here.
            #[allow(unused_variables, unreachable_code)]
            // Clippy would judge the patterns and guards as `patterns` has rewritten them.
            #[allow(clippy::diverging_sub_expression, clippy::needless_borrow, clippy::needless_borrowed_reference)]
            let __classify = |#token: &#ty, #from: __rt::u16| { #tests (#invalid, 0) };
            __rt::TokenKinds { classify: __classify, invalid: #invalid, soft: &#soft, tests: &#predicates, keeps_skipped: #keeps_skipped }
        }
    }
}

/// The pattern of a token that has a value of its own, and the expression for that value.
fn payload<'a>(cx: &Context<'a>, terminal: TerminalId) -> Option<(&'a TokenStream, TokenStream)> {
    let TerminalSource::Declared(declaration) = cx.grammar.terminals[terminal].source else {
        return None;
    };
    match (&declaration.pattern, &declaration.then) {
        (TokenPattern::Rust { pattern, .. }, Some(value)) => Some((pattern, quote!(#value))),
        _ => None,
    }
}

/// The function from the user's token to its value; `None` if its value is its text.
pub fn value_name(cx: &Context, terminal: TerminalId) -> Option<Ident> {
    payload(cx, terminal).map(|_| format_ident!("__value{}", terminal.index()))
}

/// The functions that [`value_name`] names, for the tokens whose value some production reads.
pub fn value_functions(cx: &Context) -> TokenStream {
    let mut read = TerminalSet::default();
    for (id, production) in cx.grammar.spec.productions.iter() {
        for child in source::build(cx.grammar, id).reads {
            if let Symbol::Terminal(terminal) = production.symbols[child] {
                read.insert(terminal);
            }
        }
    }
    read.iter().filter_map(|terminal| value_function(cx, terminal)).collect()
}

fn value_function(cx: &Context, terminal: TerminalId) -> Option<TokenStream> {
    let Context { grammar, generics, bounds, .. } = cx;
    let ((pattern, value), name) = (payload(cx, terminal)?, value_name(cx, terminal));
    let token = Ident::new("__token", Span::mixed_site());
    let (from, to) = (&grammar.module.external, &grammar.terminals[terminal].ty);
    Some(quote! {
        #[inline]
        fn #name #generics(#token: #from) -> #to #bounds {
            // A binding may be only for the guard, and `ref mut` needs a token that can change.
            match { #token } { #[allow(unused_variables)] #pattern => #value, _ => __rt::never() }
        }
    })
}
