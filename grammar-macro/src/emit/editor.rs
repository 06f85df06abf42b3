//! What only rust-analyzer needs, when it expands the macro for the grammar's author.
//!
//! The compiler gets none of it, so it costs a build nothing.

use grammar_core::sorted::Set;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use crate::syntax::{LayoutDecl, Module, Rule, Term, TokenName, spelling};

/// Whether the macro runs in rust-analyzer's server for procedural macros.
pub fn is_asking() -> bool {
    let program = std::env::current_exe().unwrap_or_default();
    program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
}

/// The grammar's `body` with every action emptied, for the module's documentation.
///
/// To complete in an action, rust-analyzer expands the macro again with a marker at the cursor, and
/// looks for the marker at the same offset in both expansions. A copy of the action that stands
/// before its code would move it.
pub fn without_actions(body: TokenStream) -> TokenStream {
    let emptied = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
            Group::new(Delimiter::Brace, TokenStream::new()).into()
        }
        other => other,
    };
    body.into_iter().map(emptied).collect()
}

/// A type at the definition of each rule and token, and a mention of that type at each use. To go to
/// a definition, find the references and rename then work as they do in Rust.
pub fn names(module: &Module) -> TokenStream {
    let tokens = module.tokens.iter().filter_map(|token| token.name.as_ref());
    let tokens = tokens.chain(module.layout.iter().flat_map(LayoutDecl::declared)).filter_map(word);
    let skips = module.tokens.iter().filter_map(|token| token.skip_name.as_ref());
    let (all, mut known) = (module.rules.iter().map(|rule| &rule.name), Set::new());
    let defined = tokens.chain(skips).chain(all).filter(|name| known.insert(spelling(name)));
    let defined = Vec::from_iter(defined.filter_map(as_type));
    let users = module.rules.iter().enumerate().map(|(index, rule)| {
        let is_defined =
            |name: &&Ident| known.contains(&spelling(name)) || rule.parameters.contains(name);
        let used = uses(rule).into_iter().filter(is_defined).filter_map(as_type);
        let (name, parameters) =
            (format_ident!("__uses{index}"), rule.parameters.iter().filter_map(as_type));
        quote!(fn #name<#(#parameters),*>(#(_: #used),*) {})
    });
    quote!(#[allow(warnings, nonstandard_style)] mod __names { #(enum #defined {})* #(#users)* })
}

fn word(name: &TokenName) -> Option<&Ident> {
    match name {
        TokenName::Named(word) => Some(word),
        TokenName::Literal(_) => None,
    }
}

/// `None` for the few keywords that no item can have as its name.
fn as_type(name: &Ident) -> Option<Ident> {
    let word = spelling(name);
    let is_free = !matches!(&*word, "self" | "Self" | "super" | "crate" | "_");
    is_free.then(|| Ident::new_raw(&word, name.span()))
}

fn uses(rule: &Rule) -> Vec<&Ident> {
    let mut names = Vec::new();
    for item in rule.alternatives.iter().flat_map(|alternative| &alternative.items) {
        item.term.walk(&mut |term| match term {
            Term::Name { name, .. } => names.push(name),
            Term::Test { targets, .. } => names.extend(targets.iter().filter_map(word)),
            _ => {}
        });
    }
    names
}
