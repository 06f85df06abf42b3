//! The statements for one edge of the machine.
//!
//! They read and write the variables of [`Slots`]. The edges of `l:sum "+" r:NUM { l + r }`, after `sum`,
//! give `__pass2(p)?;`, `v2_1 = __take1(p)?;` and `v0_0 = __action0(v0_0, v2_1);`.

use grammar_core::ProductionId;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Map;
use leftward_planner::{Edge, ExitId, StateId, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::reader::Reader;
use super::size::Size;
use super::slots::{Slots, Use};
use super::{Context, actions, number};
use crate::lower::{Bound, Reduction};
use crate::syntax::Mode;

/// Writes the steps of one Rust function, and keeps track of its variables.
pub struct Steps<'a> {
    cx: &'a Context<'a>,
    slots: &'a Slots,
    /// A slot has a variable for each type that it can hold.
    types: Vec<&'a str>,
    declarations: Map<String, TokenStream>,
}

impl<'a> Steps<'a> {
    pub fn new(cx: &'a Context<'a>, slots: &'a Slots) -> Self {
        Self { cx, slots, types: Vec::new(), declarations: Map::new() }
    }

    pub fn declarations(self) -> TokenStream {
        self.declarations.into_values().collect()
    }

    fn variable(&mut self, state: StateId, needed: Use) -> Ident {
        let ty = |slot: usize| self.cx.grammar.type_of(self.cx.machine.states[state].stack[slot]);
        let name = match needed {
            Use::Start(slot) => format!("start{slot}"),
            Use::Value(slot) => {
                let known = self.types.iter().position(|known| *known == ty(slot).spelling());
                let index = known.unwrap_or(self.types.len());
                self.types.extend(known.is_none().then_some(ty(slot).spelling()));
                format!("v{slot}_{index}")
            }
        };
        let variable = format_ident!("{name}");
        self.declarations.get_or_insert_with(name, |_| match needed {
            Use::Start(_) => quote!(let mut #variable: __rt::usize;),
            Use::Value(slot) => {
                let ty = ty(slot);
                quote!(let mut #variable: #ty;)
            }
        });
        variable
    }

    /// The variable, if it is needed at `state`.
    pub fn if_live(&mut self, state: StateId, needed: Use) -> Option<Ident> {
        self.slots.live[state].contains(&needed).then(|| self.variable(state, needed))
    }

    /// The variables needed at `state`, leaving out the values from the slot `filled` on.
    pub fn live(&mut self, state: StateId, filled: usize) -> Vec<Ident> {
        let is_kept = |needed: &&Use| !matches!(needed, Use::Value(slot) if *slot >= filled);
        let live = self.slots.live[state].iter().filter(is_kept);
        live.map(|&needed| self.variable(state, needed)).collect_vec()
    }

    /// The variables that `state` returns by `exit`.
    pub fn returned(&mut self, state: StateId, exit: ExitId) -> Vec<Ident> {
        let slots = self.slots.returned[self.cx.machine.states[state].function][exit].iter();
        slots.filter_map(|&slot| self.if_live(state, Use::Value(slot))).collect_vec()
    }

    fn depth(&self, state: StateId) -> usize {
        self.cx.machine.states[state].stack.len()
    }

    pub fn value(&mut self, state: StateId, slot: usize) -> TokenStream {
        self.if_live(state, Use::Value(slot))
            .map_or_else(|| quote!(()), |variable| quote!(#variable))
    }

    fn here(&self) -> TokenStream {
        if self.cx.grammar.module.options.mode == Mode::Tree {
            quote!(__rt::mark(p))
        } else {
            quote!(p.start())
        }
    }

    /// Notes the start of `slot`, which is about to be filled on the way to `to`.
    pub fn open(&mut self, to: StateId, slot: usize) -> Option<TokenStream> {
        let (start, here) = (self.if_live(to, Use::Start(slot))?, self.here());
        Some(quote!(#start = #here;))
    }

    /// Evaluates `value` into `slot` of the stack of `to`.
    pub fn store(&mut self, to: StateId, slot: usize, value: &TokenStream) -> TokenStream {
        match self.if_live(to, Use::Value(slot)) {
            Some(variable) => quote!(#variable = #value;),
            None => quote!(let _ = #value;),
        }
    }

    /// Any step but a call or a return.
    pub fn simple(&mut self, reader: &mut Reader, from: StateId, edge: &Edge) -> TokenStream {
        let depth = self.depth(from);
        match edge.step {
            Step::Token(terminal) => {
                let value = self.if_live(edge.to, Use::Value(depth));
                let (open, take) = (self.open(edge.to, depth), reader.take(from, terminal, value));
                quote!(#open #take)
            }
            Step::Test(test) => {
                let test = number(test.index());
                quote!(p.test(#test)?;)
            }
            Step::Reduce(production) => self.reduce(from, edge.to, production),
            Step::Sink(count) => self.sink(from, edge.to, depth - count - 1),
            Step::Pass | Step::Avoid(_) | Step::Resume(_) | Step::Call(_) | Step::Return(_) => {
                TokenStream::new()
            }
        }
    }

    fn reduce(&mut self, from: StateId, to: StateId, production: ProductionId) -> TokenStream {
        let Context { grammar, turbofish, forwarded, .. } = self.cx;
        let (arity, reduction) = (grammar.spec.arity(production), &grammar.reductions[production]);
        let base = self.depth(from) - arity;
        let (mut open, mut start) = (TokenStream::new(), None);
        if arity > 0 {
            start = self.if_live(from, Use::Start(base));
        } else if reduction.needs_span() || self.slots.live[to].contains(&Use::Start(base)) {
            let (variable, here) = (self.variable(to, Use::Start(base)), self.here());
            (open, start) = (quote!(#variable = #here;), Some(variable));
        }
        let (name, result) = (actions::name(production), self.if_live(to, Use::Value(base)));
        let mut child = |index: usize| self.value(from, base + index);
        let mut value = match (reduction, &result) {
            (Reduction::Node(rule), _) => {
                let rule = number(*rule);
                return match self.cx.size {
                    Size::Large => quote!(#open __rt::node(p, #rule, #start);),
                    Size::Small | Size::Medium => quote!(#open p.node(#rule, #start);),
                };
            }
            (Reduction::Action(action), _) => {
                let inputs = action.bindings.iter().map(|&(_, bound)| match bound {
                    Bound::Child(index) => child(index),
                    Bound::Unit => quote!(()),
                    Bound::Span => quote!(p.span(#start)),
                });
                let call = quote!(#name #turbofish(#forwarded #(#inputs),*));
                if action.can_fail {
                    quote!({ let result = #call; p.check(result, #start)? })
                } else {
                    call
                }
            }
            (Reduction::Nothing, _) | (_, None) => return quote!(#open),
            (Reduction::Forward(index, _), _) => child(*index),
            (Reduction::Tuple(indices, _), _) => {
                let values = indices.iter().map(|&index| child(index));
                quote!((#(#values),*))
            }
            (Reduction::Text(_), _) => quote!(p.slice(#start)),
            (Reduction::Present, _) => {
                let item = child(0);
                quote!(__rt::Some(#item))
            }
            (Reduction::Absent, _) => quote!(__rt::None),
            (Reduction::NewList, _) if arity == 0 => quote!(__rt::Vec::new()),
            (Reduction::NewList, _) => {
                let item = child(0);
                quote!(__rt::list(#item))
            }
            (Reduction::Push { list, item }, _) => {
                let (is_in_place, list, item) = (*list == 0, child(*list), child(*item));
                if is_in_place {
                    return quote!(__rt::Vec::push(&mut #list, #item););
                }
                quote!({ __rt::Vec::push(&mut #list, #item); #list })
            }
            (Reduction::Reverse, Some(list)) => return quote!(<[_]>::reverse(&mut #list);),
        };
        if actions::conversion(self.cx, production).is_some() {
            value = quote!(#name #turbofish(#value));
        } else if matches!(reduction, Reduction::Forward(0, _)) {
            return quote!(#open);
        }
        let store = self.store(to, base, &value);
        quote!(#open #store)
    }

    /// Moves the value at `base` above the empty matches that follow it. They all start where it does.
    fn sink(&mut self, from: StateId, to: StateId, base: usize) -> TokenStream {
        let top = self.depth(from) - 1;
        let mut code = TokenStream::new();
        if self.cx.grammar.module.options.mode == Mode::Tree {
            let [before, empties] =
                [base, base + 1].map(|slot| self.variable(from, Use::Start(slot)));
            code = quote!((&mut p.tree).sink(#before, #empties););
        }
        let (mut targets, mut sources) = (Vec::new(), Vec::new());
        for &needed in self.slots.live[to].iter().filter(|needed| needed.slot() >= base) {
            targets.push(self.variable(to, needed));
            sources.push(self.variable(
                from,
                match needed {
                    Use::Value(slot) => Use::Value(if slot == top { base } else { slot + 1 }),
                    Use::Start(_) => Use::Start(base),
                },
            ));
        }
        quote!(#code (#(#targets,)*) = (#(#sources,)*);)
    }
}
