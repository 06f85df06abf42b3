//! The user's actions, each as a function of its own. However often the parser needs one, it is
//! compiled and reported once, and it sees none of the parser's variables.

use grammar_core::ProductionId;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::{Context, parsed, print};
use crate::lower::{ActionCode, Bound, Lowered, Reduction, Ty};
use crate::syntax::is_punct;

fn name(cx: &Context, production: ProductionId) -> Ident {
    format_ident!("{}", cx.names.actions[production])
}

/// The type of the reduction's value, if that has to pass through a function to get its rule's type:
/// it is spelt otherwise, so that the compiler has to compare the two, or it has no item to infer it from.
pub fn conversion(grammar: &Lowered, production: ProductionId) -> Option<(Ty, Span)> {
    let written = &grammar.spec.productions[production];
    let child = |index: usize| grammar.type_of(written.symbols[index]);
    let (ty, span) = match &grammar.reductions[production] {
        Reduction::Forward(index, span) => (child(*index).clone(), span),
        Reduction::Tuple(indices, span) => {
            let types = indices.iter().map(|&index| child(index));
            (Ty::new(quote!((#(#types),*))), span)
        }
        Reduction::Text(span) => (Ty::text(), span),
        Reduction::Absent | Reduction::NewList if written.symbols.is_empty() => {
            return Some((grammar.rules[written.rule].ty.clone(), Span::mixed_site()));
        }
        _ => return None,
    };
    (ty.spelling() != grammar.rules[written.rule].ty.spelling()).then_some((ty, *span))
}

pub fn items(cx: &Context) -> TokenStream {
    let Context { grammar, generics, bounds, .. } = cx;
    let item = |(id, reduction): (ProductionId, &Reduction)| {
        if let Reduction::Action(action) = reduction {
            return Some(function(cx, id, action));
        }
        let (from, span) = conversion(grammar, id)?;
        let (name, to) = (name(cx, id), &grammar.rules[grammar.spec.productions[id].rule].ty);
        let value = Ident::new("__value", span);
        Some(quote!(#[inline] fn #name #generics(#value: #from) -> #to #bounds { #value }))
    };
    grammar.reductions.iter().filter_map(item).collect()
}

fn function(cx: &Context, id: ProductionId, action: &ActionCode) -> TokenStream {
    let Context { grammar, generics, bounds, .. } = cx;
    let (production, body) = (&grammar.spec.productions[id], &action.body);
    let (mut parameters, mut before, mut after) =
        (Vec::new(), TokenStream::new(), TokenStream::new());
    for (index, argument) in grammar.module.arguments.iter().enumerate() {
        let (name, mutability, ty) = (&argument.name, &argument.mutability, argument.passed_type());
        let mut parameter = name.clone();
        if argument.is_lent() {
            parameter = Ident::new(&format!("__lent{index}"), Span::mixed_site());
            before.extend(quote!(let #mutability #name = #parameter.take();));
            after.extend(quote!(#parameter.give_back(#name);));
        }
        parameters.push(quote!(#parameter: #ty));
        // No action need use an argument.
        before.extend(quote!(let _ = &#mutability #name;));
    }
    let (mut patterns, mut children) = (Vec::new(), Vec::new());
    for (index, (binding, bound)) in action.bindings.iter().enumerate() {
        // A pattern that does not fit is reported at the binding.
        let span = binding.span.resolved_at(Span::mixed_site());
        let child = Ident::new(&format!("__child{index}"), span);
        parameters.push(match *bound {
            Bound::Child(index) => {
                let ty = grammar.type_of(production.symbols[index]);
                quote!(#child: #ty)
            }
            Bound::Unit => quote!(#child: ()),
            Bound::Span => quote!(#child: __rt::Span),
        });
        patterns.push(&binding.pattern);
        children.push(child);
    }
    // Coming later, a binding hides an argument exactly when Rust's hygiene says so.
    let bind = (!patterns.is_empty()).then(|| quote!(let (#(#patterns,)*) = (#(#children,)*);));
    let (declaration, ty) =
        (grammar.declaration(production.rule), &grammar.rules[production.rule].ty);
    let value = Ident::new("__value", Span::mixed_site());
    // With our span, the compiler does not call the braces needless.
    let mut block = body.clone();
    block.set_span(body.span().resolved_at(Span::call_site()));
    // Without another branch, what follows an action that always panics would be unreachable.
    let guarded = quote!(if true #body else { __rt::never() });
    let statements = match body.stream().into_iter().last() {
        _ if declaration.ty.is_none() => {
            let discard = quote_spanned!(body.span()=> .value);
            quote!({ let #value = #guarded; __rt::Discarded(#value) #discard() })
        }
        Some(last) if !action.can_fail || is_punct(&last, "?") => quote!(#block),
        _ => guarded,
    };
    let inline = parsed(if action.is_short { print::inline(cx.program.size) } else { "#[inline]" });
    let (name, lints) = (name(cx, id), &declaration.options.others);
    let (output, mut body) = match action.can_fail {
        true => (
            quote!(__rt::Result<#ty, __rt::ActionError>),
            quote!(#bind let #value: #ty = #statements; __rt::Ok(#value)),
        ),
        false => (quote!(#ty), quote!(#bind #statements)),
    };
    if !after.is_empty() {
        // The closure catches `return` and `?`.
        body = quote!(let #value = (|| -> #output { #body })(); #after #value);
    }
    quote! {
        #(#lints)*
        #inline
        fn #name #generics(#(#parameters),*) -> #output #bounds { #before #body }
    }
}
