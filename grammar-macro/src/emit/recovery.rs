//! What the runtime's recovery needs to know of a grammar, and the functions that make typed values
//! of repaired input.

use grammar_core::sorted::Set;
use grammar_core::{RuleId, Symbol, TerminalId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::reducer::Reducer;
use super::{Context, external, number, tables};
use crate::lower::{Lowered, Reduction, TerminalSource};
use crate::syntax::{Mode, TokenName};

/// The runtime's `Entry` for the entry point with this `index`, whose function is `parse`.
pub fn entry(cx: &Context, index: usize, parse: &Ident) -> TokenStream {
    let rule = cx.grammar.spec.grammar.starts()[index];
    let stand_in = cx.grammar.stand_ins.iter().find(|stand_in| stand_in.rule == rule);
    let stand_in = stand_in.map(|stand_in| number(stand_in.terminal.index()));
    let stand_in = stand_in.map_or(quote!(__rt::None), |token| quote!(__rt::Some(#token)));
    let [function, plain] = [cx.with_stand_ins.unwrap_or(cx.machine), cx.machine]
        .map(|machine| number(machine.entries[index].index()));
    let rule = number(cx.grammar.rules[rule].declaration.unwrap_or(0));
    let module = cx.grammar.module;
    let needs_only_text = module.external.is_none()
        && module.layout.is_none()
        && module.arguments.is_empty()
        && module.generics.params.is_empty();
    let rerun = match module.options.mode == Mode::Tree && needs_only_text && !cx.grammar.is_lazy()
    {
        true => quote!(__rt::Some(__rt::Rerun { lexicon: &__LEXICON, parse: |p| #parse(p) })),
        false => quote!(__rt::None),
    };
    quote!({
        static __ENTRY: __rt::Entry = __rt::Entry {
            recovery: &__RECOVERY, function: #function, plain_function: #plain, rule: #rule, stand_in: #stand_in,
            rerun: #rerun,
        };
        &__ENTRY
    })
}

/// The function that makes the typed value of the entry point with this `index` from damaged input.
pub fn mender(index: usize) -> Ident {
    format_ident!("__mend{index}")
}

pub fn menders(cx: &Context, reducer: &mut Reducer) -> TokenStream {
    let Context {
        grammar, generics, bounds, turbofish, parser, input, parameters, forwarded, ..
    } = cx;
    let function = |(index, &rule): (usize, &RuleId)| {
        let (name, ty) = (mender(index), &grammar.rules[rule].ty);
        let value = (!ty.is_unit()).then(|| reducer.get(Symbol::Rule(rule), 0));
        quote! {
            #[cold]
            fn #name #generics(_: __rt::PhantomData<#parser>, #parameters damaged: __rt::Damaged<#input>) -> __rt::Recovered<#ty> #bounds {
                __rt::Damaged::into_value(
                    damaged,
                    &mut |production, slots, matched| __reduce #turbofish(#forwarded production, slots, matched),
                    |slots| { let _ = &slots; #value },
                )
            }
        }
    };
    grammar.spec.grammar.starts().iter().enumerate().map(function).collect()
}

/// `__RECOVERY`, with the tables of the machine that has stand-ins if there is one.
pub fn item(cx: &Context) -> Option<TokenStream> {
    let grammar = cx.grammar;
    grammar.module.options.recover?;
    let tables = cx.with_stand_ins.map_or(quote!(__TABLES), |machine| {
        let writer = tables::write(grammar, machine, grammar.invalid_kind());
        tables::expression(&writer, &quote!(..__TABLES))
    });
    let supplies = grammar.terminals.ids().map(|terminal| supply(cx, terminal));
    let texts = grammar.reductions.iter().filter(|(_, it)| matches!(it, Reduction::Text(_)));
    let texts = Vec::from_iter(texts.map(|(production, _)| number(production.index())));
    let on_damage = fates(grammar, &|_| !texts.is_empty());
    let on_failure = fates(grammar, &|rule| grammar.declaration(rule).catches_failures);
    Some(quote! {
        static __RECOVERY: __rt::Recovery = __rt::Recovery {
            tables: &#tables,
            supplies: &[#(__rt::Supply::#supplies),*],
            texts: &[#(#texts),*],
            on_damage: &[#(__rt::Fate::#on_damage),*],
            on_failure: &[#(__rt::Fate::#on_failure),*],
        };
    })
}

/// The `Fate` of each production whose value is lost, if the stand-in of each rule that `catches` may
/// take its place. It is empty if there is no such stand-in.
fn fates(grammar: &Lowered, catches: &dyn Fn(RuleId) -> bool) -> Vec<TokenStream> {
    let spec = &grammar.spec;
    let catchers = grammar.stand_ins.iter().map(|stand_in| stand_in.rule);
    let catchers = Set::from_iter(catchers.filter(|&rule| catches(rule)));
    let (mut inside, mut todo) = (Set::new(), Vec::from_iter(catchers.iter().copied()));
    while let Some(rule) = todo.pop() {
        let used = spec.grammar[rule].alternatives.iter().flatten().filter_map(|it| it.rule());
        todo.extend(used.filter(|&used| inside.insert(used)));
    }
    let fate = |rule: RuleId| match spec.rules[rule].productions.last() {
        // A stand-in's production is the last of its rule.
        Some(stand_in) if catchers.contains(&rule) => {
            let stand_in = number(stand_in.index());
            quote!(StandIn(#stand_in))
        }
        _ if inside.contains(&rule) => quote!(Spreads),
        _ => quote!(Ends),
    };
    spec.productions.values().filter(|_| !catchers.is_empty()).map(|it| fate(it.rule)).collect()
}

fn supply(cx: &Context, terminal: TerminalId) -> TokenStream {
    let is_stand_in = || cx.grammar.stand_ins.iter().any(|stand_in| stand_in.terminal == terminal);
    let has_values = cx.grammar.module.options.mode == Mode::Values;
    let unknown = if has_values { quote!(Forbidden) } else { quote!(Blank) };
    match &cx.grammar.terminals[terminal].source {
        TerminalSource::Literal(text, _) => quote!(Literal(#text)),
        TerminalSource::Declared(token) => {
            match (&token.name, external::value_name(cx, terminal)) {
                (Some(TokenName::Literal(text)), None) => quote!(Literal(#text)),
                _ => unknown,
            }
        }
        TerminalSource::Nothing if is_stand_in() => quote!(StandIn),
        TerminalSource::Nothing if cx.grammar.layout.iter().any(|it| it.supplies(terminal)) => {
            if has_values {
                quote!(Literal(""))
            } else {
                unknown
            }
        }
        TerminalSource::Nothing => unknown,
    }
}
