//! A Rust function for each function of the machine, or for each right-recursive group of them.
//!
//! Each state and each edge becomes a block of a [`Flow`], which turns them into loops. In outline,
//! `sum = sum "+" NUM | NUM` gives:
//!
//! ```text
//! fn __rule0_sum(p) { take(NUM)?; loop { match p.byte() { b'+' => { take("+")?; take(NUM)?; } _ => return } } }
//! ```

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Map;
use leftward_planner::{Edge, ExitId, FunctionId, StateId, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::base_cases::{self, BaseCases};
use super::calls::Calls;
use super::exits::Exits;
use super::flow::{Arm, Block, BlockId, Flow, Terminator, carrier};
use super::reader::{Reader, Selector};
use super::slots::Slots;
use super::steps::Steps;
use super::{Context, guards, number};

pub fn name(cx: &Context, function: FunctionId) -> Ident {
    let written = cx.grammar.spec.written(cx.machine.functions[function].origin);
    let word: String = cx.grammar.spec.grammar[written]
        .name
        .chars()
        .take_while(|&c| c.is_ascii_alphanumeric() || c == '_')
        .collect();
    format_ident!("__rule{}_{word}", function.index())
}

/// Writes one Rust function.
pub struct Group<'a> {
    cx: &'a Context<'a>,
    calls: &'a Calls<'a>,
    slots: &'a Slots,
    entries: Vec<FunctionId>,
    /// If only these cases of the one entry are being written.
    base_cases: Option<&'a BaseCases>,
    steps: Steps<'a>,
    flow: Flow,
    blocks: Map<StateId, BlockId>,
    /// For each exit of each member, the block that returns by it, and a state that leads there.
    returns: Map<(FunctionId, ExitId), (BlockId, StateId)>,
    /// The points that jumps come back to, with the member that they come back from.
    resumptions: Map<(FunctionId, StateId), Resumption>,
}

#[derive(Clone)]
struct Resumption {
    /// The variant that the jump leaves on the heap.
    variant: Ident,
    /// The variables that it keeps there.
    saved: Vec<Ident>,
    /// The first slot that the callee fills.
    slot: usize,
}

impl<'a> Group<'a> {
    pub fn new(
        cx: &'a Context<'a>,
        slots: &'a Slots,
        entries: Vec<FunctionId>,
        base_cases: Option<&'a BaseCases>,
    ) -> Self {
        let (calls, steps, flow) = (&cx.calls, Steps::new(cx, slots), Flow::default());
        let (blocks, returns, resumptions) = (Map::new(), Map::new(), Map::new());
        Self { cx, calls, slots, entries, base_cases, steps, flow, blocks, returns, resumptions }
    }

    fn exits(&self, function: FunctionId) -> Exits<'a> {
        Exits { cx: self.cx, slots: self.slots, function }
    }

    pub fn write(
        mut self,
        reader: &mut Reader,
        members: &[FunctionId],
        states: Vec<StateId>,
    ) -> TokenStream {
        let Context { machine, generics, bounds, parser, parameters, forwarded, turbofish, .. } =
            self.cx;
        // A landing has no code of its own: the call goes straight on by its exit.
        let states =
            states.into_iter().filter(|&id| !machine.states[id].is_landing()).collect_vec();
        for &id in &states {
            let block = Block { live: self.steps.live(id, usize::MAX), ..Block::default() };
            self.blocks.insert(id, self.flow.blocks.push(block));
        }
        for &id in &states {
            self.state(reader, id);
        }
        for ((function, exit), (block, state)) in self.returns.clone() {
            self.write_return(function, exit, block, state);
        }
        let starts = self
            .entries
            .iter()
            .map(|&entry| self.blocks[&machine.functions[entry].start])
            .collect_vec();
        let exit = Terminator::by_index(quote!(entry), starts);
        let start = self.flow.add(TokenStream::new(), exit);

        let frames = self
            .resumptions
            .values()
            .map(|it| (it.variant.clone(), it.saved.clone()))
            .collect_vec();
        let pending = (!frames.is_empty()).then(|| {
            let then = carrier(&format_ident!("__Then"), &frames);
            quote!(#then let mut pending = __rt::Pending::EMPTY;)
        });
        let (code, variables) = (self.flow.into_code(start), self.steps.declarations());
        let code = self.cx.size.body(code);
        let shared = reader.declarations();
        let body = quote!(#pending #variables #shared #code);
        let signature = |name: &Ident, extra: TokenStream, ty: TokenStream| quote!(fn #name #generics(p: &mut #parser, #parameters #extra) -> __rt::Result<#ty, __rt::Stop> #bounds);
        let type_of =
            |function: FunctionId| Exits { cx: self.cx, slots: self.slots, function }.ty();
        let own =
            |function: FunctionId| signature(&name(self.cx, function), quote!(), type_of(function));
        let inline = self.calls.is_inlined[members[0]].then_some(&self.cx.inline);
        if let [only] = self.entries[..] {
            if self.base_cases.is_some() {
                let signature = signature(&base_cases::name(only), quote!(), type_of(only));
                return TokenStream::from_iter([
                    self.cx.inline.clone(),
                    quote!(#signature { #body }),
                ]);
            }
            let signature = own(only);
            return quote!(#inline #signature { #body });
        }
        let (shared, output) =
            (format_ident!("__group{}", members[0].index()), output_name(self.entries[0]));
        let variants: Vec<Ident> = self.entries.iter().map(|&entry| variant(entry)).collect_vec();
        let types = self.entries.iter().map(|&entry| type_of(entry));
        let signature = signature(&shared, quote!(entry: __rt::u32), quote!(#output<#(#types),*>));
        let (wrappers, indices) =
            (self.entries.iter().map(|&entry| own(entry)), (0..variants.len()).map(number));
        quote! {
            enum #output<#(#variants),*> { #(#variants(#variants)),* }
            #inline #signature { #body }
            #(#[inline] #wrappers {
                match #shared #turbofish(p, #forwarded #indices)? {
                    #output::#variants(value) => __rt::Ok(value),
                    _ => __rt::Err(__rt::Stop),
                }
            })*
        }
    }

    fn state(&mut self, reader: &mut Reader, id: StateId) {
        let state = &self.cx.machine.states[id];
        let function = &self.cx.machine.functions[state.function];
        let cases = self.base_cases.filter(|_| function.start == id);
        let to_guard = cases.map(|cases| {
            let (Context { turbofish, forwarded, .. }, guard) =
                (self.cx, guards::name(state.function));
            let call = quote!(return #guard #turbofish(p, #forwarded););
            (cases, self.flow.add(call, Terminator::Leave))
        });
        let target = |(position, edge)| match to_guard {
            Some((cases, block)) if !cases.edges.contains(&position) => block,
            _ => self.edge(reader, id, edge),
        };
        let targets: Vec<BlockId> = state.edges.iter().enumerate().map(target).collect_vec();
        let code = if function.start == id {
            trace(|| format!("enter {}", function.name))
        } else {
            TokenStream::new()
        };
        let exit = match (reader.choose(id, state), &targets[..]) {
            (_, []) => Terminator::Jump(
                self.flow.add(quote!(return __rt::Err(__rt::Stop);), Terminator::Leave),
            ),
            (None, &[only, ..]) => Terminator::Jump(only),
            (Some(Selector::Patterns(on, arms)), _) => Terminator::Switch(
                on,
                arms.into_iter().map(|(it, edge)| Arm::plain(it, targets[edge])).collect_vec(),
            ),
            (Some(Selector::Index(choice)), &[only]) => Terminator::Jump(
                self.flow.add(quote!(let _: __rt::usize = #choice;), Terminator::Jump(only)),
            ),
            (Some(Selector::Index(choice)), _) => Terminator::by_index(choice, targets),
        };
        let block = &mut self.flow.blocks[self.blocks[&id]];
        (block.code, block.exit) = (code, exit);
    }

    fn edge(&mut self, reader: &mut Reader, from: StateId, edge: &Edge) -> BlockId {
        let machine = self.cx.machine;
        let state = &machine.states[from];
        let mut code = TokenStream::new();
        if state.edges.len() > 1 || matches!(edge.step, Step::Reduce(_)) {
            let verb = if state.edges.len() > 1 { "choose" } else { "do" };
            code = trace(|| {
                format!(
                    "{verb} {} in {}",
                    machine.describe(&self.cx.grammar.spec, &edge.step),
                    machine.functions[state.function].name
                )
            });
        }
        let exit = match edge.step {
            Step::Return(exit) => {
                let live = self.steps.returned(from, exit);
                let fresh =
                    |_: &_| (self.flow.blocks.push(Block { live, ..Block::default() }), from);
                Terminator::Jump(self.returns.get_or_insert_with((state.function, exit), fresh).0)
            }
            Step::Call(callee) => self.call(from, edge, callee, &mut code),
            _ => {
                code.extend(self.steps.simple(reader, from, edge));
                Terminator::Jump(self.blocks[&edge.to])
            }
        };
        self.flow.blocks.push(Block { live: self.steps.live(from, usize::MAX), code, exit })
    }

    fn call(
        &mut self,
        from: StateId,
        edge: &Edge,
        callee: FunctionId,
        code: &mut TokenStream,
    ) -> Terminator {
        let Context { machine, turbofish, forwarded, .. } = self.cx;
        let (slot, point) = (machine.states[from].stack.len(), number(edge.to.index()));
        code.extend(self.steps.open(edge.to, slot));
        if self.calls.may_fall_back[callee] {
            code.extend(quote!(__rt::call(p, #point);));
        }
        if self.calls.is_jump(from, edge) {
            let variant = format_ident!("T{}", self.resumptions.len());
            let fresh = Resumption { variant, saved: self.steps.live(edge.to, slot), slot };
            let Resumption { variant, saved, .. } =
                self.resumptions.get_or_insert_with((callee, edge.to), |_| fresh);
            code.extend(quote!((&mut pending).push(__Then::#variant((#(#saved,)*)));));
            return Terminator::Jump(self.blocks[&machine.functions[callee].start]);
        }
        let function = match self.calls.is_guarded(from, edge) {
            true if self.calls.base_cases[callee].is_some() && self.calls.is_level(from, edge) => {
                base_cases::name(callee)
            }
            true => guards::name(callee),
            false => name(self.cx, callee),
        };
        let (call, exits) = (quote!(#function #turbofish(p, #forwarded)), self.exits(callee));
        let mut arms =
            exits.ids().map(|exit| self.resume(callee, exit, edge.to, slot)).collect_vec();
        match &mut arms[..] {
            [Arm { pattern, code: store, to }] => {
                let pattern = exits.wrap(ExitId::new(0), pattern);
                code.extend([self.cx.size.bind(&pattern, &call), store.clone()]);
                Terminator::Jump(*to)
            }
            arms => {
                let wrapped = |(exit, arm): (ExitId, &Arm)| Arm {
                    pattern: exits.wrap(exit, &arm.pattern),
                    ..arm.clone()
                };
                code.extend(self.cx.size.bind(&quote!(exit), &call));
                Terminator::Switch(quote!(exit), exits.ids().zip(&*arms).map(wrapped).collect_vec())
            }
        }
    }

    /// Takes the payload of `exit` into the slots from `first` on, and goes on after the call.
    fn resume(&mut self, callee: FunctionId, exit: ExitId, point: StateId, first: usize) -> Arm {
        let (state, mut code) = (self.cx.machine.resume(point, exit), TokenStream::new());
        let pattern = self.exits(callee).payload(exit, &mut |slot, symbol| {
            if self.cx.grammar.type_of(symbol).is_unit() {
                return quote!(());
            }
            let value = format_ident!("returned{slot}");
            code.extend(self.steps.store(state, first + slot, &quote!(#value)));
            quote!(#value)
        });
        code.extend(self.calls.may_fall_back[callee].then(|| quote!(__rt::resume(p);)));
        Arm { pattern, code, to: self.blocks[&state] }
    }

    fn write_return(&mut self, function: FunctionId, exit: ExitId, block: BlockId, from: StateId) {
        let payload =
            self.exits(function).payload(exit, &mut |slot, _| self.steps.value(from, slot));
        let value = self.exits(function).wrap(exit, &payload);
        let result = match self.entries[..] {
            // It returns only to jumps.
            _ if !self.entries.contains(&function) => quote!(__rt::Err(__rt::Stop)),
            [_] => quote!(__rt::Ok(#value)),
            _ => {
                let (output, variant) = (output_name(self.entries[0]), variant(function));
                quote!(__rt::Ok(#output::#variant(#value)))
            }
        };
        let mut arms = Vec::new();
        let resumptions = self.resumptions.iter().filter(|((callee, _), _)| *callee == function);
        for (point, Resumption { variant, saved, slot }) in
            resumptions.map(|(key, it)| (key.1, it.clone())).collect_vec()
        {
            let Arm { pattern, code, to } = self.resume(function, exit, point, slot);
            let code = quote!(let #pattern = #payload; (#(#saved,)*) = saved; #code);
            arms.push(Arm { pattern: quote!(__rt::Some(__Then::#variant(saved))), code, to });
        }
        let leave = self.flow.add(quote!(return #result;), Terminator::Leave);
        self.flow.blocks[block].exit = match arms.is_empty() {
            true => Terminator::Jump(leave),
            false => Terminator::Switch(
                quote!((&mut pending).pop()),
                arms.into_iter().chain([Arm::plain(quote!(_), leave)]).collect_vec(),
            ),
        };
    }
}

fn output_name(first_entry: FunctionId) -> Ident {
    format_ident!("__Output{}", first_entry.index())
}

fn variant(function: FunctionId) -> Ident {
    format_ident!("F{}", function.index())
}

fn trace(event: impl FnOnce() -> String) -> TokenStream {
    let event = cfg!(feature = "trace").then(event).into_iter();
    quote!(#(p.trace(#event);)*)
}
