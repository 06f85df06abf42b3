//! What an entry point does: it makes a parser for its input, runs the rule's function, and turns the
//! outcome into a result.
//!
//! One of the module `recover` runs the same function. For a tree it does so first, and hands a
//! failure to the runtime. For typed values it first has the runtime look for errors, since no action
//! may run twice.

use leftward_planner::program::Way;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::interface::Flavor;
use super::{Context, number, recovery};
use crate::syntax::Mode;

fn local(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// The body of the entry point with this `index`.
pub fn body(cx: &Context, index: usize, flavor: Flavor) -> TokenStream {
    let (input, run) = (input(cx, index), run(cx, index, flavor));
    let tokens = cx.grammar.module.external.as_ref().map(|_| local("tokens"));
    let lexer = tokens.map(|tokens| quote!(let mut #tokens = __rt::lexed(#tokens);));
    if cx.grammar.entries[index].options.prefix.is_none() {
        return quote!(#lexer let source = #input; #run);
    }
    if is_open_prefix(cx, index, flavor) {
        return quote!(#lexer let source = #input; let end; __rt::Ok(({ #run }?, end)));
    }
    let function = number(cx.machine.entries[index].index());
    let end = quote!(__rt::find_prefix(&mut source, &__TABLES, #function));
    let rest = match flavor {
        Flavor::Plain => quote!(let end = #end?; __rt::Ok(({ #run }?, end))),
        Flavor::Recovering => quote! {
            match #end {
                __rt::Ok(end) => __rt::map_recovered({ #run }, |value| (value, end)),
                __rt::Err(error) => __rt::unrepaired(__rt::Err(error)),
            }
        },
    };
    quote!(#lexer let mut source = #input; #rest)
}

/// Whether the entry point reads a prefix whose end is not known until its function returns.
fn is_open_prefix(cx: &Context, index: usize, flavor: Flavor) -> bool {
    let is_prefix = cx.grammar.entries[index].options.prefix.is_some();
    is_prefix && cx.program.ends_prefixes && flavor == Flavor::Plain
}

/// An expression for the parser's input.
pub fn input(cx: &Context, index: usize) -> TokenStream {
    let (module, turbofish) = (cx.grammar.module, cx.turbofish);
    let (input, tokens) = (local("input"), local("tokens"));
    let function = number(cx.machine.entries[index].index());
    let is_raw = cx.grammar.entries[index].options.raw.or(module.options.raw).is_some();
    match module.external {
        Some(_) => quote!(__rt::Tokens::new(#input, &mut #tokens, __kinds #turbofish())),
        None if cx.grammar.layout.is_some() => {
            quote!(__rt::Laid::new(#input, &__LEXICON, &__LAYOUT))
        }
        None if cx.grammar.is_lazy() => {
            quote!(__rt::Text::lazy(#input, &__LEXICON, &__TABLES, #function, #is_raw))
        }
        None => quote!(__rt::Text::new(#input, &__LEXICON)),
    }
}

/// Statements that parse `source`, and end in the result.
fn run(cx: &Context, index: usize, flavor: Flavor) -> TokenStream {
    let (module, turbofish, function) =
        (cx.grammar.module, cx.turbofish, cx.machine.entries[index]);
    let way = if cx.program.calls.has_guard[function] { Way::Guarded } else { Way::Plain };
    let name = format_ident!("{}", cx.names.function(function, way));
    let function = number(function.index());
    let arguments = module.arguments.iter().enumerate().map(|(index, argument)| {
        let name = format_ident!("argument{index}");
        if argument.is_lent() { quote!(&mut __rt::Lent::new(#name),) } else { quote!(#name,) }
    });
    let arguments = TokenStream::from_iter(arguments);
    let (open, close) = match is_open_prefix(cx, index, flavor) {
        true => {
            (quote!((&mut p).open_prefix(#function);), quote!(end = (&mut p).end_prefix(&result);))
        }
        false => Default::default(),
    };
    let profile = cfg!(feature = "profile").then(|| quote!((&mut p).profile(__CHOICES);));
    let parse = quote! {
        let mut p = __rt::Parser::new(source, &__TABLES, limit);
        #profile
        #open
        let result = #name #turbofish(&mut p, #arguments);
        #close
    };
    let value = quote!((&mut p).finish(#function, result));
    match (module.options.mode, flavor) {
        (Mode::Forest, _) => quote!(__rt::parse_forest(source, &__TABLES, #function, &__LABELS)),
        (Mode::Tree, Flavor::Plain) => quote!(#parse p.finish_tree(#function, result, &__LABELS)),
        (Mode::Values, Flavor::Plain) => quote!(#parse #value),
        (Mode::Tree, Flavor::Recovering) => {
            let entry = recovery::entry(cx, index, &name);
            quote! {
                let limit: __rt::StackLimit = __rt::Into::into(limit);
                #parse
                __rt::recover_tree(p, result, #entry, limit, &__LABELS)
            }
        }
        (Mode::Values, Flavor::Recovering) => {
            let (entry, mend) = (recovery::entry(cx, index, &name), recovery::mender(index));
            quote! {
                let limit: __rt::StackLimit = __rt::Into::into(limit);
                match __rt::find_damage(source, #entry, limit) {
                    __rt::Ok(damaged) => #mend #turbofish(__rt::PhantomData, #arguments damaged),
                    __rt::Err(source) => { #parse __rt::unrepaired(#value) }
                }
            }
        }
    }
}
