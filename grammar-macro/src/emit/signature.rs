//! The generics that every generated function takes.

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{GenericParam, parse_quote};

use crate::lower::Lowered;
use crate::syntax::{Argument, Module, lends_input};

impl Argument {
    /// Whether it has to be lent to each action in turn, since it cannot simply be passed again.
    pub fn is_lent(&self) -> bool {
        self.mutability.is_some() || !self.is_reference
    }

    /// Its type between the entry point and the actions.
    pub fn passed_type(&self) -> TokenStream {
        let ty = &self.ty;
        if self.is_lent() { quote!(&mut __rt::Lent<#ty>) } else { quote!(#ty) }
    }
}

pub struct Signature {
    pub declared: syn::Generics,
    /// `<'input, ...>`
    pub generics: TokenStream,
    pub bounds: TokenStream,
    /// `::<...>`, if there are types or constants to pass on.
    pub turbofish: TokenStream,
}

impl Signature {
    pub fn new(module: &Module) -> Self {
        let mut generics = module.generics.clone();
        // A value like `&'a Expr<'input>` exists only if the input outlives `'a`. An entry point
        // has to ask that of its caller.
        let types = module.rules.iter().filter_map(|rule| rule.ty.as_ref());
        for lifetime in module.generics.lifetimes().map(|parameter| &parameter.lifetime) {
            let holds_input = |ty: &syn::Type| lends_input(ty.to_token_stream(), lifetime);
            if lifetime.ident != "input" && types.clone().any(holds_input) {
                generics.make_where_clause().predicates.push(parse_quote!('input: #lifetime));
            }
        }
        if generics.lifetimes().all(|parameter| parameter.lifetime.ident != "input") {
            generics.params.insert(0, parse_quote!('input));
        }
        let passed = generics.params.iter().filter_map(|parameter| match parameter {
            GenericParam::Type(parameter) => Some(&parameter.ident),
            GenericParam::Const(parameter) => Some(&parameter.ident),
            _ => None,
        });
        let passed = passed.collect_vec();
        let (declared, _, bounds) = generics.split_for_impl();
        Self {
            declared: generics.clone(),
            generics: declared.into_token_stream(),
            bounds: bounds.into_token_stream(),
            turbofish: if passed.is_empty() { quote!() } else { quote!(::<#(#passed),*>) },
        }
    }
}

/// The type `parser`, written so that a function which takes it can hold the value of any rule.
/// Only the compiler knows which lifetimes must outlive which for that, since a type may be an alias.
pub fn assuming_values(grammar: &Lowered, parser: TokenStream) -> TokenStream {
    if grammar.module.generics.params.is_empty() {
        return parser;
    }
    let mut seen = Set::new();
    let types = grammar.rules.values().map(|rule| &rule.ty).filter(|ty| seen.insert(ty.spelling()));
    quote!(__rt::Assuming<#parser, (#(#types,)*)>)
}
