//! Typed values for the runtime's table-driven parser: an enum of their types, and a function that
//! reduces by production.
//!
//! For `sum -> i64 = l:sum "-" r:number { l - r }`, that function has the arm
//! `0 => Slot::Value(__Value::V0(__action_sum_1(__get0(slots, 0), __get0(slots, 2))))`.

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use grammar_core::{ProductionId, Symbol};
use leftward_planner::Step;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

use super::{Context, external, number, parsed, values};
use crate::lower::{Reduction, Ty};
use crate::syntax::Mode;

/// The most arms in one function. Without optimisation, each has its own part of the frame.
const MOST_ARMS: usize = 16;

pub struct Reducer<'a> {
    cx: &'a Context<'a>,
    /// The types of the enum's variants: those that something takes out of a slot.
    types: Vec<&'a Ty>,
    variants: Map<&'a str, usize>,
}

impl<'a> Reducer<'a> {
    pub fn new(cx: &'a Context<'a>) -> Self {
        Self { cx, types: Vec::new(), variants: Map::new() }
    }

    /// An expression that takes the value of `symbol` out of `slots[index]`.
    pub fn get(&mut self, symbol: Symbol, index: usize) -> TokenStream {
        let (grammar, index) = (self.cx.grammar, number(index));
        let (ty, turbofish) = (grammar.type_of(symbol), self.cx.turbofish);
        if ty.is_unit() {
            return quote!(());
        }
        if let Symbol::Terminal(terminal) = symbol
            && let Some(value) = external::value_name(self.cx, terminal)
        {
            return quote!(#value #turbofish(__rt::Slot::token(slots, #index)));
        }
        if matches!(symbol, Symbol::Terminal(_)) || is_text(ty) {
            return quote!(__rt::Slot::text(slots, #index));
        }
        let variant = self.variants.get_or_insert_with(ty.spelling(), |_| {
            self.types.push(ty);
            self.types.len() - 1
        });
        let get = format_ident!("__get{variant}");
        quote!(#get(slots, #index))
    }

    /// An expression for the production's value; `None` if there is nothing to do.
    fn value(&mut self, production: ProductionId) -> Option<TokenStream> {
        let cx @ Context { grammar, .. } = self.cx;
        let symbols = &grammar.spec.productions[production].symbols;
        let matched = ["span", "text"].map(|it| format!("__rt::Matched::{it}(matched)"));
        let child = &mut |index: usize| self.get(symbols[index], index).to_string();
        let value = values::of(cx, production, child, &matched)?;
        let can_fail =
            matches!(&grammar.reductions[production], Reduction::Action(it) if it.can_fail);
        Some(parsed(&if can_fail { value + "?" } else { value }))
    }

    /// An expression for the slot that holds `value`; `None` if nothing would take it out.
    fn put(&self, ty: &Ty, value: &TokenStream) -> Option<TokenStream> {
        if is_text(ty) {
            return Some(quote!(__rt::Slot::Text(#value, __rt::None)));
        }
        let variant = format_ident!("V{}", self.variants.get(&ty.spelling())?);
        Some(quote!(__rt::Slot::Value(__Value::#variant(#value))))
    }

    /// Each expression for a slot, with the productions that have it. The others leave no value.
    fn arms(&mut self) -> Vec<(Vec<TokenStream>, TokenStream)> {
        let Context { grammar, machine, with_stand_ins, .. } = self.cx;
        let edges = with_stand_ins.iter().chain([machine]).flat_map(|machine| machine.edges());
        let reduced = edges.filter_map(|(_, edge)| match edge.step {
            Step::Reduce(production) => Some(production),
            _ => None,
        });
        let values: Vec<(ProductionId, TokenStream)> = Set::from_iter(reduced)
            .into_iter()
            .filter_map(|production| Some((production, self.value(production)?)))
            .collect_vec();
        let (mut arms, mut known) = (Vec::new(), Map::new());
        for (production, value) in values {
            let ty = &grammar.rules[grammar.spec.productions[production].rule].ty;
            let slot = match (self.put(ty, &value), &grammar.reductions[production]) {
                (Some(slot), _) => slot,
                (None, Reduction::Action(_)) => quote!({ let _ = #value; __rt::Slot::Empty }),
                (None, _) => continue,
            };
            let index = *known.get_or_insert_with(slot.to_string(), |_| {
                arms.push((Vec::new(), slot));
                arms.len() - 1
            });
            arms[index].0.push(number(production.index()));
        }
        arms
    }

    /// `__drive`, which runs a function from the tables, with all that it needs; and `__frames`, which
    /// tells a guard how much stack to ask for.
    pub fn into_items(mut self) -> TokenStream {
        let Context { grammar, generics, bounds, turbofish, parser, parameters, forwarded, .. } =
            self.cx;
        let drive = |token: &TokenStream, value: &TokenStream, body: TokenStream| {
            quote! {
                const fn __frames #generics(_: __rt::PhantomData<#parser>, edges: __rt::usize) -> __rt::usize #bounds {
                    if ::core::cfg!(debug_assertions) { __rt::unoptimised_frames::<#value>(edges) } else { 0 }
                }
                #[cold]
                fn __drive #generics(p: &mut #parser, #parameters function: __rt::u32)
                    -> __rt::Result<__rt::Outputs<'input, #token, #value>, __rt::Stop> #bounds { #body }
            }
        };
        if grammar.module.options.mode == Mode::Tree {
            return drive(&quote!(()), &quote!(()), quote!(p.drive_tree(function)));
        }
        let arms = self.arms();
        let (mut items, value) = self.value_enum();
        let token = grammar.module.external.as_ref().map_or(quote!(()), |ty| quote!(#ty));
        let slot = quote!(__rt::Slot<'input, #token, #value>);
        let mut dispatch = TokenStream::new();
        for (index, arms) in arms.chunks(MOST_ARMS).enumerate() {
            let name = format_ident!("__reduce{index}");
            let (productions, slots): (Vec<_>, Vec<_>) = arms.iter().cloned().unzip();
            items.extend(quote! {
                #[cold]
                #[inline(never)]
                fn #name #generics(
                    #parameters production: __rt::u32, slots: &mut [#slot], matched: &mut __rt::Matched<'_, 'input>,
                ) -> __rt::Result<#slot, __rt::ActionError> #bounds {
                    __rt::Ok(match production { #(#(#productions)|* => #slots,)* _ => __rt::Slot::Empty })
                }
            });
            let productions = productions.iter().flatten();
            dispatch.extend(quote! {
                #(#productions)|* => #name #turbofish(#forwarded production, slots, matched),
            });
        }
        items.extend(quote! {
            fn __reduce #generics(
                #parameters production: __rt::u32, slots: &mut [#slot], matched: &mut __rt::Matched<'_, 'input>,
            ) -> __rt::Result<#slot, __rt::ActionError> #bounds {
                match production { #dispatch _ => __rt::Ok(__rt::Slot::Empty) }
            }
        });
        let body = quote! {
            p.drive_values(function, &mut |production, slots, matched| {
                __reduce #turbofish(#forwarded production, slots, matched)
            })
        };
        items.extend(drive(&token, &value, body));
        items
    }

    /// The enum of the types with a `__get` function for each, and the enum as a type.
    fn value_enum(&self) -> (TokenStream, TokenStream) {
        let types = &self.types;
        let generics = needed_generics(self.cx.declared, types);
        let (declared, passed, bounds) = generics.split_for_impl();
        let lifetimes = generics.lifetimes().map(|parameter| &parameter.lifetime);
        let parameters = generics.type_params().map(|parameter| &parameter.ident);
        let variants: Vec<Ident> = (0..types.len()).map(|i| format_ident!("V{i}")).collect_vec();
        let mut items = quote! {
            enum __Value #declared #bounds {
                #(#variants(#types),)*
                _Generics(__rt::PhantomData<(#(&#lifetimes (),)* #(*const #parameters,)*)>),
            }
        };
        let mut generics = generics.clone();
        generics.params.push(syn::parse_quote!(__Token));
        let (declared, _, bounds) = generics.split_for_impl();
        for (index, (variant, ty)) in variants.iter().zip(types).enumerate() {
            let name = format_ident!("__get{index}");
            items.extend(quote! {
                #[inline(never)]
                fn #name #declared(slots: &mut [__rt::Slot<'_, __Token, __Value #passed>], index: __rt::usize) -> #ty #bounds {
                    match __rt::Slot::value(slots, index) { __Value::#variant(value) => value, _ => __rt::never() }
                }
            });
        }
        (items, quote!(__Value #passed))
    }
}

fn is_text(ty: &Ty) -> bool {
    ty.spelling() == Ty::text().spelling()
}

/// `generics` without the lifetimes that neither `types` nor any bound mentions. The enum must not
/// have those: an argument `&'a mut T` could then be lent to only one action.
fn needed_generics(generics: &syn::Generics, types: &[&Ty]) -> syn::Generics {
    let (declared, _, bounds) = generics.split_for_impl();
    let mut mentions: Map<String, usize> = Map::new();
    let mut todo = vec![quote!(#declared #bounds #(#types)*)];
    while let Some(tokens) = todo.pop() {
        for token in tokens {
            match token {
                TokenTree::Group(group) => todo.push(group.stream()),
                TokenTree::Ident(word) => *mentions.get_or_default(word.to_string()) += 1,
                _ => {}
            }
        }
    }
    let mut needed = generics.clone();
    needed.params = generics
        .params
        .iter()
        .filter(|parameter| match parameter {
            syn::GenericParam::Lifetime(parameter) => {
                let name = parameter.lifetime.ident.to_token_stream().to_string();
                mentions[&name] > 1 || !parameter.bounds.is_empty()
            }
            _ => true,
        })
        .cloned()
        .collect();
    needed
}
