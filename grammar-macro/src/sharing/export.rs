//! What a module offers to those that import it, and the call that asks for that.

use std::hash::{DefaultHasher, Hash, Hasher};

use grammar_core::sorted::CollectVec;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use crate::syntax::{Module, is_punct, rebuild, with_stream};

/// The items that a module has before its imports are known; and the first answer, which is the
/// module itself.
pub fn first_step(module: &Module) -> (TokenStream, TokenStream) {
    let mut items = TokenStream::new();
    for (index, import) in module.imports.iter().enumerate() {
        // If the module is not exported, the compiler says at its path that it has no `__export`.
        let (path, mut alias) = (&import.path, alias(index));
        let span = path.clone().into_iter().last().span();
        alias.set_span(span);
        items.extend(quote!(#[doc(hidden)] #[allow(unreachable_pub, unused_imports)]));
        items.extend(quote_spanned!(span=> pub use #path::__export as #alias;));
    }
    let key = module.options.export.map(|_| key(module));
    items.extend(key.as_deref().map(|key| offer(module, key)));
    let source = &module.source;
    (items, quote!([#key] { #source }))
}

/// A call that brings the `answers` back with one more: the module that `route` leads to from the
/// `importer`. Each step of a route is the index of an import.
pub fn request(importer: &Module, route: &[usize], answers: &TokenStream) -> TokenStream {
    let (route, krate) = (route.iter().copied().map(alias), importer.krate());
    quote!(self #(::#route)* ::grammar! { $ [#krate::__private::imported] #answers })
}

fn alias(import: usize) -> Ident {
    format_ident!("__import{import}")
}

/// A name that no other module has. The same text may be expanded twice in one crate, and then only
/// the span of the expansion tells the two apart.
fn key(module: &Module) -> String {
    let mut hasher = DefaultHasher::new();
    let places = format!("{:?} {:?}", module.name.span(), Span::mixed_site());
    (module.source.to_string(), places).hash(&mut hasher);
    format!("__leftward_{:016x}", hasher.finish())
}

fn offer(module: &Module, key: &str) -> TokenStream {
    let (name, source) = (format_ident!("{key}"), as_macro_body(module.source.clone()));
    let aliases = (0..module.imports.len()).map(alias);
    quote! {
        #[doc(hidden)]
        #[allow(unreachable_pub, unused_imports, non_local_definitions)]
        pub mod __export {
            #[doc(hidden)]
            #[macro_export]
            macro_rules! #name {
                ($dollar:tt [$($next:tt)*] $($answers:tt)*) => { $($next)*! { $($answers)* [#key] { #source } } };
            }
            pub use #name as grammar;
            #(pub use super::#aliases;)*
        }
    }
}

/// Writes `$crate::` for `crate::`, and `$dollar` for a `$` of the user's, which the caller supplies.
fn as_macro_body(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect_vec();
    let tokens: Vec<TokenTree> = rebuild(&tokens).into_iter().collect_vec();
    let mut body = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        let is_after_dollar = index > 0 && is_punct(&tokens[index - 1], "$");
        let starts_path = tokens.get(index + 1).is_some_and(|next| is_punct(next, ":"));
        body.extend(match token {
            TokenTree::Group(group) => {
                TokenTree::from(with_stream(group, as_macro_body(group.stream()))).into()
            }
            TokenTree::Ident(word) if word == "crate" && starts_path && !is_after_dollar => {
                quote_spanned!(word.span()=> $ #word)
            }
            dollar if is_punct(dollar, "$") => quote!($dollar),
            other => quote!(#other),
        });
    }
    body
}
