//! What a Rust function returns.
//!
//! The function of a rule returns the rule's value. A merged function returns a tuple of the values
//! that its callers need; if it has several exits, that is wrapped in an enum with a variant for each.
//! What an inlined function returns is wrapped in the runtime's `Whole`.

use grammar_core::Symbol;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Map;
use leftward_planner::{ExitId, FunctionId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::slots::Slots;
use super::{Context, number};

#[derive(Clone, Copy)]
pub struct Exits<'a> {
    pub cx: &'a Context<'a>,
    pub slots: &'a Slots,
    pub function: FunctionId,
}

impl Exits<'_> {
    pub fn ids(self) -> impl ExactSizeIterator<Item = ExitId> + use<> {
        self.cx.machine.functions[self.function].exits.ids()
    }

    /// The values of `exit`, each written by `part` from its slot and its symbol.
    pub fn payload(
        self,
        exit: ExitId,
        part: &mut dyn FnMut(usize, Symbol) -> TokenStream,
    ) -> TokenStream {
        let symbols = &self.cx.machine.functions[self.function].exits[exit];
        let slots = self.slots.returned[self.function][exit].iter();
        match &slots.map(|&slot| part(slot, symbols[slot])).collect_vec()[..] {
            [only] => only.clone(),
            parts => quote!((#(#parts),*)),
        }
    }

    /// The expression, or the pattern, for returning `payload` by `exit`.
    pub fn wrap(self, exit: ExitId, payload: &TokenStream) -> TokenStream {
        let (name, variant) = (self.name(), variant(exit));
        match self.ids().len() {
            1 if self.is_whole() => quote!(__rt::Whole::Value(#payload)),
            1 => payload.clone(),
            _ => quote!(#name::#variant(#payload)),
        }
    }

    fn is_whole(self) -> bool {
        let Self { cx: Context { calls, grammar, machine, .. }, function, .. } = self;
        let has_value = |symbol: &Symbol| !grammar.type_of(*symbol).is_unit();
        self.cx.is_small()
            && calls.is_inlined[function]
            && !machine.entries.contains(&function)
            && machine.functions[function].exits.values().flatten().any(has_value)
    }

    /// An expression for the whole result, by the exit whose index is `exit`.
    pub fn by_index(
        self,
        index: &TokenStream,
        part: &mut dyn FnMut(usize, Symbol) -> TokenStream,
    ) -> TokenStream {
        let mut results = self.ids().map(|it| self.wrap(it, &self.payload(it, part))).collect_vec();
        let (last, indices) = (results.pop(), (0..results.len()).map(number));
        match results.is_empty() {
            true => quote!(#last),
            false => quote!(match #index { #(#indices => #results,)* _ => #last }),
        }
    }

    pub fn ty(self) -> TokenStream {
        let (name, (types, _)) = (self.name(), self.types());
        match self.ids().len() {
            1 if self.is_whole() => quote!(__rt::Whole<#(#types)*>),
            1 => quote!(#(#types)*),
            _ => quote!(#name<#(#types),*>),
        }
    }

    /// The enum, if there is one. It is generic, so that it need not know the grammar's lifetimes.
    pub fn declaration(self) -> Option<TokenStream> {
        let (name, (types, of_exit)) = (self.name(), (self.ids().len() > 1).then(|| self.types())?);
        let parameter = |index: usize| format_ident!("P{index}");
        let (parameters, payloads) =
            ((0..types.len()).map(parameter), of_exit.into_iter().map(parameter));
        let variants = self.ids().map(variant);
        Some(quote!(enum #name<#(#parameters),*> { #(#variants(#payloads)),* }))
    }

    /// The distinct types of the payloads, and which of them each exit has.
    fn types(self) -> (Vec<TokenStream>, Vec<usize>) {
        let (mut types, mut known) = (Vec::new(), Map::new());
        let place = |exit: ExitId| {
            let ty = self.payload(exit, &mut |_, symbol| {
                let ty = self.cx.grammar.type_of(symbol);
                quote!(#ty)
            });
            *known.get_or_insert_with(ty.to_string(), |_| {
                types.push(ty);
                types.len() - 1
            })
        };
        let of_exit = self.ids().map(place).collect_vec();
        (types, of_exit)
    }

    fn name(self) -> Ident {
        format_ident!("__Exit{}", self.function.index())
    }
}

fn variant(exit: ExitId) -> Ident {
    format_ident!("X{}", exit.index())
}
