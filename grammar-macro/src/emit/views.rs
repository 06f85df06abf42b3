//! The module `view`: a type for each kind of node, and the automata behind their methods.

use grammar_core::sorted::{Map, Set};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::interface::item_name;
use super::number;
use crate::lower::Lowered;
use crate::syntax::spelling;
use crate::views::{Automaton, Child, Field, View, Views, type_name};

struct Writer<'a> {
    grammar: &'a Lowered<'a>,
    plan: &'a Views<'a>,
    /// The number of each label and of each symbol, in the order in which they were met.
    labels: Map<String, usize>,
    symbols: Map<&'a Child, usize>,
}

pub fn module(grammar: &Lowered, plan: &Views) -> TokenStream {
    let mut writer = Writer { grammar, plan, labels: Map::new(), symbols: Map::new() };
    let views = Vec::from_iter(plan.views.iter().map(|view| writer.view(view)));
    let automata = Vec::from_iter(plan.automata.iter().map(|it| writer.automaton(it.as_ref())));
    let mut symbols = Vec::from_iter(writer.symbols.iter());
    symbols.sort_by_key(|&(_, index)| index);
    let symbols = symbols.iter().map(|(child, _)| {
        let token =
            child.token.as_ref().map_or(quote!(__rt::None), |name| quote!(__rt::Some(#name)));
        let rules = child.rule.iter().flat_map(|name| writer.kinds_of(name));
        quote!(__rt::Symbol { token: #token, rules: &[#(#rules),*] })
    });
    quote! {
        /// A typed view of each kind of node, with a method for each label.
        pub mod view {
            use super::{Rule as __Rule, __rt};
            static __FIELDS: __rt::Fields<__Rule> =
                __rt::Fields { symbols: &[#(#symbols),*], automata: &[#(#automata),*] };
            #(#views)*
        }
    }
}

/// The name of a view's type. It keeps its place, so that an editor can go from the one to the other.
fn type_of(name: &Ident) -> Ident {
    Ident::new(&type_name(name), name.span().resolved_at(Span::mixed_site()))
}

fn variant_of(name: &str) -> TokenStream {
    let variant = item_name(&Ident::new(name, Span::mixed_site()));
    quote!(__Rule::#variant)
}

impl<'a> Writer<'a> {
    fn label(&mut self, field: &Field) -> TokenStream {
        let count = self.labels.len();
        number(*self.labels.get_or_insert_with(spelling(&field.label), |_| count))
    }

    fn kinds_of(&self, name: &str) -> impl Iterator<Item = TokenStream> + use<'a> {
        self.plan
            .kinds_of
            .get(&name.to_owned())
            .into_iter()
            .flat_map(|kinds| kinds.iter())
            .map(|it| variant_of(it))
    }

    fn automaton(&mut self, automaton: Option<&'a Automaton>) -> TokenStream {
        let mut states = TokenStream::new();
        for steps in automaton.iter().flat_map(|automaton| &automaton.states) {
            let steps = steps.iter().map(|step| {
                let symbol = step.child.as_ref().map_or(quote!(__rt::None), |child| {
                    let count = self.symbols.len();
                    let symbol = number(*self.symbols.get_or_insert_with(child, |_| count));
                    quote!(__rt::Some(#symbol))
                });
                let (fields, to) =
                    (step.fields.iter().map(|field| self.label(field)), number(step.to));
                quote!(__rt::Step(#symbol, &[#(#fields),*], #to))
            });
            states.extend(quote!(&[#(#steps),*],));
        }
        quote!(&[#states])
    }

    fn view(&mut self, view: &View) -> TokenStream {
        let (ty, name, node) =
            (type_of(view.name), spelling(view.name), quote!(__rt::Node<'tree, 'input, __Rule>));
        let variants = Vec::from_iter(view.variants.iter().map(|name| type_of(name)));
        // `__wrap` takes what a label has found, which `#[collapse]` may have left of another kind.
        let (declaration, cast, wrap, unwrap) = if variants.is_empty() {
            let kinds = view.numbers.iter().map(|&it| spelling(self.grammar.nodes.kinds[it].name));
            let kinds = Set::from_iter(kinds.chain([name.clone()]));
            let kinds = kinds.iter().map(|kind| variant_of(kind));
            (
                quote!(pub struct #ty<'tree, 'input>(#node);),
                quote!((!node.is_missing() && [#(#kinds),*].contains(&node.rule()?)).then_some(Self(node))),
                quote!(__rt::Some(Self(node))),
                quote!(self.0),
            )
        } else {
            let docs = view.variants.iter().map(|name| format!("A `{}`.", spelling(name)));
            let kinds =
                view.variants.iter().map(|name| Vec::from_iter(self.kinds_of(&spelling(name))));
            let kinds = Vec::from_iter(kinds);
            (
                quote!(pub enum #ty<'tree, 'input> { #(#[doc = #docs] #variants(#variants<'tree, 'input>),)* }),
                quote!(#(if let __rt::Some(view) = #variants::cast(node) { return __rt::Some(Self::#variants(view)); })* __rt::None),
                quote! {
                    let (rule, view) = (node.rule()?, Self::cast(node));
                    #(if view.is_none() && [#(#kinds),*].contains(&rule) { return #variants::__wrap(node).map(Self::#variants); })*
                    view
                },
                quote!(match self { #(Self::#variants(view) => view.node(),)* }),
            )
        };
        let rules = &self.grammar.module.rules;
        let written = rules
            .iter()
            .filter(|rule| spelling(&rule.name) == name)
            .flat_map(|rule| &rule.options.docs);
        let docs = format!("A view of a `{name}`.\n");
        let methods = Vec::from_iter(view.fields.iter().map(|field| self.method(view, field)));
        quote! {
            #[doc = #docs]
            #(#written)*
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash)]
            #[derive(::core::cmp::PartialEq, ::core::cmp::Eq)]
            #declaration

            impl<'tree, 'input> #ty<'tree, 'input> {
                /// The view of `node`, if it is of this kind and recovery has not supplied it.
                pub fn cast(node: #node) -> __rt::Option<Self> { #cast }

                /// The node behind the view.
                pub fn node(self) -> #node { #unwrap }

                fn __wrap(node: #node) -> __rt::Option<Self> { #wrap }

                #(#methods)*
            }
        }
    }

    fn method(&mut self, view: &View, field: &Field) -> TokenStream {
        let (name, label) = (item_name(&field.label), self.label(field));
        let numbers = view.numbers.iter().map(|&it| number(it));
        let mut items = quote!(__FIELDS.get(self.node(), &[#(#numbers),*], #label));
        let mut item = quote!(__rt::Node<'tree, 'input, __Rule>);
        if let Some(ty) = field.item.map(type_of) {
            (items, item) = (quote!(#items.filter_map(#ty::__wrap)), quote!(#ty<'tree, 'input>));
        }
        let label = spelling(&field.label);
        if field.repeats {
            let docs = format!("Each `{label}`, from left to right.");
            let output =
                quote!(impl ::core::iter::DoubleEndedIterator<Item = #item> + ::core::clone::Clone);
            quote!(#[doc = #docs] pub fn #name(self) -> #output { #items })
        } else {
            let docs = format!("The `{label}`, if the input has one.");
            quote!(#[doc = #docs] pub fn #name(self) -> __rt::Option<#item> { #items.next() })
        }
    }
}
