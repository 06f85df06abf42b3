//! Tokens from the user's own lexer.

use grammar_core::TerminalId;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::{Context, number};
use crate::lower::TerminalSource;
use crate::syntax::{Mode, Pattern};

/// A function that gives the runtime's `TokenKinds`.
pub fn kinds(cx: &Context, soft: &TokenStream) -> TokenStream {
    let Context { grammar, generics, bounds, .. } = cx;
    let [token, from] = ["token", "from"].map(|name| Ident::new(name, Span::mixed_site()));
    let (ty, invalid) = (&grammar.module.external, number(grammar.invalid_kind()));
    // Declared tokens are numbered in order, after the end of input, and skips after `invalid`.
    let (mut named, mut skips) = (0, grammar.invalid_kind());
    let arms = grammar.module.tokens.iter().enumerate().filter_map(|(index, declaration)| {
        let Pattern::Rust { pattern, guard } = &declaration.pattern else {
            return None;
        };
        let counter = if declaration.name.is_some() { &mut named } else { &mut skips };
        *counter += 1;
        let kind = number(*counter);
        let (index, guard) = (number(index), guard.iter());
        Some(quote!(#pattern if #from <= #index #(&& (#guard))* => (#kind, #index),))
    });
    let keeps_skipped = grammar.module.options.mode != Mode::Values;
    quote! {
        fn __kinds #generics() -> __rt::TokenKinds<#ty> #bounds {
            // A pattern's bindings are for the token's value, which is not made here.
            #[allow(unused_variables)]
            let classify = |#token: &#ty, #from: u16| match #token { #(#arms)* _ => (#invalid, 0) };
            __rt::TokenKinds { classify, invalid: #invalid, soft: &#soft, keeps_skipped: #keeps_skipped }
        }
    }
}

pub fn taker(cx: &Context, name: &Ident, terminal: TerminalId, with_value: bool) -> TokenStream {
    let Context { grammar, generics, bounds, parser, .. } = cx;
    let [p, start] = ["p", "start"].map(|name| Ident::new(name, Span::mixed_site()));
    let (kind, info) = (number(terminal.index()), &grammar.terminals[terminal]);
    let payload = match info.source {
        TerminalSource::Declared(declaration) => {
            declaration.then.as_ref().map(|value| (&declaration.pattern, value))
        }
        _ => None,
    };
    let body = match payload {
        Some((Pattern::Rust { pattern, .. }, value)) if with_value => {
            quote!(match #p.take(#kind)? { #pattern => __rt::Ok(#value), _ => __rt::Err(__rt::Stop) })
        }
        _ => {
            let leaf = (grammar.module.options.mode == Mode::Tree)
                .then(|| quote!(#p.tree.leaf(#kind, #start, #p.end);));
            let value = if with_value { quote!(#p.slice(#start)) } else { quote!(()) };
            quote!(let #start = #p.start(); #p.take(#kind)?; #leaf __rt::Ok(#value))
        }
    };
    let ty = &info.ty;
    let ty = if with_value { quote!(#ty) } else { quote!(()) };
    quote!(#[inline] fn #name #generics(#p: &mut #parser) -> __rt::Result<#ty, __rt::Stop> #bounds { #body })
}
