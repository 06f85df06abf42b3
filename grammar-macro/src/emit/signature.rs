//! The generics that every generated function takes.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{GenericParam, parse_quote};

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
        // A value like `&'a Expr<'input>` exists only if the input outlives `'a`, even inside
        // functions whose signatures do not say so.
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
        let passed: Vec<_> = passed.collect();
        let (declared, _, bounds) = generics.split_for_impl();
        Self {
            declared: generics.clone(),
            generics: declared.into_token_stream(),
            bounds: bounds.into_token_stream(),
            turbofish: if passed.is_empty() { quote!() } else { quote!(::<#(#passed),*>) },
        }
    }
}
