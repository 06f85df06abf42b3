//! The `use` lines of several parts. Rust refuses a name that is imported twice, so the lines are
//! cut into one for each name: `use a::{B, c::D};` and `use a::B;` give `use a::B;` and `use a::c::D;`.

use grammar_core::sorted::{CollectVec, Set};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use crate::syntax::{Use, is_punct};

pub fn join<'a>(own: &[Use], imported: impl Iterator<Item = &'a Use>) -> Vec<Use> {
    // An imported `crate` has become `$crate`.
    let spelling = |path: &TokenStream| path.to_string().replace(['$', ' '], "");
    let own_paths = own.iter().flat_map(|line| paths(&[], line.tree.clone()));
    let (mut seen, mut all) = (Set::from_iter(own_paths.map(|path| spelling(&path))), own.to_vec());
    for Use { attributes, tree } in imported {
        let new = paths(&[], tree.clone()).into_iter().filter(|path| seen.insert(spelling(path)));
        all.extend(
            new.map(|tree| Use { attributes: quote!(#attributes #[allow(unused_imports)]), tree }),
        );
    }
    all
}

/// Each path of `tree`, which stands in braces after `prefix`.
fn paths(prefix: &[TokenTree], tree: TokenStream) -> Vec<TokenStream> {
    let tokens: Vec<TokenTree> = tree.into_iter().collect_vec();
    let expand = |branch: &[TokenTree]| match (branch, prefix) {
        ([], _) => Vec::new(),
        ([path @ .., TokenTree::Group(list)], _) if list.delimiter() == Delimiter::Brace => {
            paths(&[prefix, path].concat(), list.stream())
        }
        // `a::{self as b}` is `a as b`.
        ([TokenTree::Ident(word), rename @ ..], [module @ .., _, _]) if word == "self" => {
            vec![quote!(#(#module)* #(#rename)*)]
        }
        _ => vec![quote!(#(#prefix)* #(#branch)*)],
    };
    tokens.split(|token| is_punct(token, ",")).flat_map(expand).collect_vec()
}
