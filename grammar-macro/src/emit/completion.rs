//! The module `complete`, and the tables from which the runtime learns the rules at a place.

use grammar_core::TerminalId;
use leftward_planner::{self as plan, Step, TestId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::interface::{inner_visibility, item_name};
use super::{Context, entries, number, numbers, tables};
use crate::syntax::{Rule, spelling};

fn inner_name(index: usize) -> Ident {
    format_ident!("__complete{index}")
}

/// The module, whose functions call those of [`functions`]; or are stubs, in a grammar with errors.
pub fn module(entries: &[&Rule], is_stub: bool) -> TokenStream {
    let function = |(index, rule): (usize, &&Rule)| {
        let (name, inner, visibility) =
            (item_name(&rule.name), inner_name(index), inner_visibility(rule));
        let docs = format!(
            "What could come at the byte `offset`, if `input` is a `{}` up to there.",
            spelling(&rule.name)
        );
        let body = match is_stub {
            true => quote!(let _ = (input, offset); loop {}),
            false => quote!(super::__Parser::#inner(input, offset)),
        };
        quote! {
            #[doc = #docs]
            #[must_use]
            #visibility fn #name(input: &__rt::str, offset: __rt::usize) -> __rt::Completion { #body }
        }
    };
    let functions = entries.iter().enumerate().map(function);
    quote! {
        /// Functions that say what could come at a place in a text.
        pub mod complete { use super::__rt; #(#functions)* }
    }
}

/// What stands among the parser's functions.
pub fn functions(cx: &Context) -> TokenStream {
    let function = |index: usize| {
        let (name, source) = (inner_name(index), entries::input(cx, index));
        let (input, function) =
            (Ident::new("input", Span::mixed_site()), number(cx.machine.entries[index].index()));
        quote! {
            fn #name(#input: &__rt::str, offset: __rt::usize) -> __rt::Completion {
                let draft = __rt::Draft::new(#input, offset);
                let #input = __rt::Draft::text(&draft);
                __rt::complete(#source, &draft, &__COMPLETER, #function)
            }
        }
    };
    let functions = (0..cx.grammar.entries.len()).map(function);
    quote!(impl __Parser { #(#functions)* })
}

/// `__COMPLETER`.
pub fn data(cx: &Context) -> TokenStream {
    let grammar = cx.grammar;
    // No rule has a token of its own, so the two tests are not used.
    let Some(mut machine) = plan::naming(&grammar.spec, &|_| None, [TestId::new(0); 2]) else {
        return quote!(::core::compile_error!("this grammar is too large for `#[complete]`"););
    };
    // The engine keeps no frame for a caller that is sure to return, and its rule would then not be
    // found open. A guard against invalid text takes no sentence away, and makes no return sure.
    for id in machine.states.ids() {
        if machine.states[id].edges.iter().any(|edge| matches!(edge.step, Step::Return(_))) {
            machine.states[id].forbidden.insert(TerminalId::new(grammar.invalid_kind()));
        }
    }
    let mut writer = tables::write(grammar, &machine, grammar.invalid_kind());
    for (entry, own) in cx.machine.entries.iter().zip(&machine.entries) {
        writer.counterparts.push([entry.index() as u32, own.index() as u32]);
    }
    let by_rule = tables::expression(&writer, &quote!(..__TABLES));
    let owners = numbers(machine.states.values().map(|state| {
        let declaration = grammar.rules[machine.functions[state.function].origin].declaration;
        declaration.map_or(0, |index| index as u32 + 1)
    }));
    let names = grammar.module.rules.iter().map(|rule| spelling(&rule.name));
    quote! {
        static __COMPLETER: __rt::Completer =
            __rt::Completer { parser: &__TABLES, by_rule: &#by_rule, owners: &#owners, names: &[#(#names),*] };
    }
}
