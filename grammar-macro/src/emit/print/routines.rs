//! The parser's functions, and the types that they hand to one another.
//!
//! The function of a rule returns the rule's value. A merged function returns a tuple of the values
//! that its callers need; if it has several exits, that is in an enum with a variant for each.
//!
//! A function's guard has its signature. It calls the function if the stack has room, and else has the
//! runtime's table-driven parser do the same work on the heap.

use grammar_core::sorted::{CollectVec, Map};
use leftward_planner::program::{Carrier, Flow, Points, Routine, Size, Variable, Way};
use leftward_planner::{ExitId, FunctionId};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::body::Body;
use super::{Printer, STOP, inline, parsed, tuple};
use crate::emit::reducer::Reducer;
use crate::emit::{Context, recovery};
use crate::lower::Ty;
use crate::syntax::Mode;

/// The types of the values in a variant. `None` is a position.
type Payload<'a> = Vec<Option<&'a Ty>>;

fn tuple_type(payload: &[Option<&Ty>]) -> TokenStream {
    let types = payload.iter().map(|ty| ty.map_or(quote!(__rt::usize), Ty::to_token_stream));
    if payload.len() == 1 { quote!(#(#types)*) } else { quote!((#(#types),*)) }
}

/// An enum with a variant for each of `payloads`, and then one for each of `others`; and its type. It
/// is generic, so that it need not know the grammar's own generics.
fn enumeration(name: &str, payloads: &[Payload], others: &[TokenStream]) -> (String, TokenStream) {
    let (mut known, mut types, mut variants) = (Map::new(), Vec::new(), String::new());
    for (index, payload) in payloads.iter().enumerate() {
        variants += &format!("V{index}");
        if !payload.is_empty() {
            let spellings = payload.iter().map(|ty| ty.map(Ty::spelling)).collect_vec();
            let parameter = known.get_or_insert_with(spellings, |_| {
                types.push(tuple_type(payload));
                types.len() - 1
            });
            variants += &format!("(T{parameter})");
        }
        variants += ",";
    }
    for (index, other) in others.iter().enumerate() {
        variants += &format!("V{}(T{}),", payloads.len() + index, types.len());
        types.push(other.clone());
    }
    let parameters: String = (0..types.len()).map(|index| format!("T{index},")).collect();
    let ty = parsed(name);
    (format!("enum {name}<{parameters}> {{ {variants} }}"), quote!(#ty<#(#types),*>))
}

/// A variant of an [`enumeration`], as an expression or a pattern.
pub fn variant(name: &str, index: usize, payload: Option<&str>) -> String {
    payload.map_or_else(|| format!("{name}::V{index}"), |it| format!("{name}::V{index}({it})"))
}

pub fn exit_name(function: FunctionId) -> String {
    format!("__Exit{}", function.index())
}

pub fn carrier_name(routine: Option<&Routine>, carrier: Carrier) -> String {
    match (carrier, routine) {
        (Carrier::Loop(index), _) => format!("__Loop{index}"),
        (Carrier::Crossing, Some(routine)) => format!("__Crossing{}", routine.entries[0].index()),
        _ => "__Pending".to_owned(),
    }
}

fn exits<'a>(cx: &Context<'a>, function: FunctionId) -> Vec<Payload<'a>> {
    let exits = cx.machine.functions[function].exits.iter().map(|(exit, symbols)| {
        let slots = cx.program.returned[function][exit].iter();
        slots.map(|&slot| Some(cx.grammar.type_of(symbols[slot]))).collect_vec()
    });
    exits.collect_vec()
}

/// Whether the function's value is wrapped in the runtime's `Whole`. A number has no need of that.
pub fn is_whole(cx: &Context, function: FunctionId) -> bool {
    let is_number = |ty: &Ty| {
        let width = ty.spelling().strip_prefix(['i', 'u', 'f']);
        width.is_some_and(|width| width == "size" || width.parse::<u8>().is_ok())
    };
    cx.program.size == Size::Small
        && cx.program.calls.is_inlined[function]
        && !cx.machine.entries.contains(&function)
        && matches!(&exits(cx, function)[..], [only] if !only.iter().flatten().all(|ty| is_number(ty)))
}

fn return_type(cx: &Context, function: FunctionId) -> TokenStream {
    match &exits(cx, function)[..] {
        [only] if is_whole(cx, function) => {
            let ty = tuple_type(only);
            quote!(__rt::Whole<#ty>)
        }
        [only] => tuple_type(only),
        several => enumeration(&exit_name(function), several, &[]).1,
    }
}

/// An expression for what `function` returns by `exit`.
pub fn returned(cx: &Context, function: FunctionId, exit: ExitId, values: &[String]) -> String {
    let payload = tuple(values);
    match cx.machine.functions[function].exits.len() {
        1 if is_whole(cx, function) => format!("__rt::Whole::Value({payload})"),
        1 => payload,
        _ => variant(&exit_name(function), exit.index(), (!values.is_empty()).then_some(&payload)),
    }
}

/// An expression for what a part of `routine` returns, when `function` returns `value`.
pub fn output(routine: &Routine, function: FunctionId, value: String) -> String {
    if !routine.crossings.is_empty() {
        let name = carrier_name(Some(routine), Carrier::Crossing);
        return format!("(0, {})", variant(&name, routine.crossings.len(), Some(&value)));
    }
    match routine.entries.iter().position(|&entry| entry == function) {
        Some(index) if routine.entries.len() > 1 => {
            variant(&output_name(routine), index, Some(&value))
        }
        _ => value,
    }
}

fn output_name(routine: &Routine) -> String {
    format!("__Output{}", routine.entries[0].index())
}

impl<'a> Printer<'a> {
    /// The routines, and what the table-driven parser needs to stand in for them.
    pub(super) fn routines(&mut self) -> TokenStream {
        let cx @ Context { program, machine, .. } = self.cx;
        let mut items: TokenStream = program.routines.iter().map(|it| self.routine(it)).collect();
        let merged = program.returned.ids().filter(|&it| machine.functions[it].exits.len() != 1);
        let enums: String =
            merged.map(|it| enumeration(&exit_name(it), &exits(cx, it), &[]).0).collect();
        items.extend(parsed(&enums));
        let options = &cx.grammar.module.options;
        let mends_values = options.recover.is_some() && options.mode == Mode::Values;
        if program.calls.has_any_guard() && options.mode != Mode::Forest || mends_values {
            let mut reducer = Reducer::new(cx);
            items.extend(mends_values.then(|| recovery::menders(cx, &mut reducer)));
            for function in machine.functions.ids().filter(|&it| program.calls.has_guard[it]) {
                items.extend([self.guard(function, &mut reducer)]);
            }
            items.extend([reducer.into_items()]);
        }
        items
    }

    /// A function with the parser's parameters and `more`. `head` runs up to its name.
    fn function(
        &self,
        head: &str,
        more: &TokenStream,
        ty: &TokenStream,
        body: &TokenStream,
    ) -> TokenStream {
        let (Context { generics, bounds, parser, parameters, .. }, head) = (self.cx, parsed(head));
        quote!(#head #generics(p: &mut #parser, #parameters #more) -> __rt::Result<#ty, __rt::Stop> #bounds { #body })
    }

    fn routine(&mut self, routine: &'a Routine) -> TokenStream {
        let (cx, first, nothing) = (self.cx, routine.entries[0], TokenStream::new());
        let names = cx.names.variables(cx, routine);
        self.variables.extend(names.values().cloned());
        let (word, types, arguments) =
            (&cx.names.functions[first], &cx.names.turbofish, &cx.names.arguments);
        let inline = if routine.is_inlined { inline(cx.program.size) } else { "" };
        let mut items = TokenStream::new();
        if routine.entries.len() > 1 {
            // Each entry is a function that calls the group, and unwraps what that returns.
            let (output, all) =
                (output_name(routine), routine.entries.iter().map(|&it| return_type(cx, it)));
            let (declaration, ty) = enumeration(&output, &[], &all.collect_vec());
            let (head, body) = (
                format!("{declaration} {inline} fn __group_{word}"),
                self.part(routine, 0, &names),
            );
            items.extend([self.function(&head, &quote!(entry: __rt::u32), &ty, &body)]);
            for (index, &entry) in routine.entries.iter().enumerate() {
                let (call, own) = (
                    format!("__group_{word}{types}(p, {arguments} {index})"),
                    variant(&output, index, Some("value")),
                );
                let body =
                    parsed(&format!("match {call}? {{ {own} => __rt::Ok(value), _ => {STOP} }}"));
                let head = format!("#[inline] fn __parse_{}", cx.names.functions[entry]);
                items.extend([self.function(&head, &nothing, &return_type(cx, entry), &body)]);
            }
            return items;
        }
        let ty = return_type(cx, first);
        let body = if routine.crossings.is_empty() {
            self.part(routine, 0, &names)
        } else {
            let crossing = carrier_name(Some(routine), Carrier::Crossing);
            let (declaration, next) = enumeration(
                &crossing,
                &self.payloads(&routine.crossings),
                std::slice::from_ref(&ty),
            );
            items.extend(parsed(&declaration));
            let mut calls = String::new();
            for index in 0..routine.parts.len() {
                let (head, body) = (
                    format!("#[inline(never)] fn __part{index}_{word}"),
                    self.part(routine, index, &names),
                );
                items.extend([self.function(
                    &head,
                    &quote!(next: #next),
                    &quote!((__rt::u32, #next)),
                    &body,
                )]);
                calls += &format!("{index} => __part{index}_{word}{types}(p, {arguments} next),");
            }
            let done = variant(&crossing, routine.crossings.len(), Some("value"));
            parsed(&format!(
                "let (mut part, mut next) = (0, {crossing}::V0);
                loop {{
                    (part, next) = match part {{ {calls} _ => {STOP} }}?;
                    if let {done} = next {{ return __rt::Ok(value); }}
                }}"
            ))
        };
        let name =
            cx.names.function(first, if routine.is_peeled { Way::Peeled } else { Way::Plain });
        items.extend([self.function(&format!("{inline} fn {name}"), &nothing, &ty, &body)]);
        items
    }

    fn part(
        &mut self,
        routine: &'a Routine,
        index: usize,
        names: &Map<Variable, String>,
    ) -> TokenStream {
        let flow = &routine.parts[index];
        let mut body = self.loop_states(flow);
        if !routine.pending.is_empty() {
            let (declaration, ty) = enumeration("__Pending", &self.payloads(&routine.pending), &[]);
            body.extend([
                parsed(&declaration),
                quote!(let mut pending = __rt::Pending::<#ty>::EMPTY;),
            ]);
        }
        let kind = if self.cx.program.is_by_kind { "let mut kind = 0_u16;" } else { "" };
        body.extend([parsed(&(kind.to_owned() + &Body::of_routine(self, (routine, flow), names)))]);
        body
    }

    /// Declares the carriers of the loops that have several ways in.
    pub(super) fn loop_states(&mut self, flow: &Flow) -> TokenStream {
        let mut declarations = TokenStream::new();
        for (index, points) in flow.loops.iter().enumerate() {
            let name = carrier_name(None, Carrier::Loop(index));
            let (declaration, ty) = enumeration(&name, &self.payloads(points), &[]);
            let head = parsed(&format!("{declaration} let mut _state{index}"));
            self.variables.insert(format!("_state{index}"));
            declarations.extend(quote!(#head: #ty;));
        }
        declarations
    }

    fn payloads(&self, points: &Points) -> Vec<Payload<'a>> {
        let ty = |variable: &Variable| match *variable {
            Variable::Start(_) => None,
            Variable::Value(_, ty) | Variable::Returned(_, ty) => Some(self.cx.types[ty]),
        };
        points.iter().map(|variables| variables.iter().map(ty).collect_vec()).collect_vec()
    }

    fn guard(&self, function: FunctionId, reducer: &mut Reducer) -> TokenStream {
        let cx @ Context { program, names, .. } = self.cx;
        let (word, types, arguments) =
            (&names.functions[function], &names.turbofish, &names.arguments);
        let frames =
            format!("__frames{types}(__rt::PhantomData, {})", program.calls.chain_edges(function));
        // With the first test, the compiler makes no code for a function that could never fit. That
        // saves build time, and WebAssembly would refuse so many locals.
        let guard = format!(
            "if const {{ {frames} < __rt::NATIVE_BYTES }} && p.enter(const {{ {frames} }}) {{
                let result = __parse_{word}{types}(p, {arguments});
                p.leave();
                result
            }} else {{
                __drive_{word}{types}(p, {arguments})
            }}"
        );
        let mut results = String::new();
        for (exit, symbols) in cx.machine.functions[function].exits.iter() {
            let slots = program.returned[function][exit].iter();
            let values =
                slots.map(|&slot| reducer.get(symbols[slot], slot).to_string()).collect_vec();
            results += &format!(
                "{} => __rt::Ok({}),",
                exit.index(),
                returned(cx, function, exit, &values)
            );
        }
        let driven = format!(
            "let mut outputs = __drive{types}(p, {arguments} {})?;
            let (_exit, slots) = ((&outputs).exit(), &mut outputs.slots);
            match _exit {{ {results} _ => {STOP} }}",
            function.index()
        );
        let heads = [
            format!("{} fn __guard_{word}", inline(program.size)),
            format!("#[cold] #[inline(never)] fn __drive_{word}"),
        ];
        let ty = return_type(cx, function);
        heads
            .iter()
            .zip([guard, driven])
            .map(|(head, body)| self.function(head, &quote!(), &ty, &parsed(&body)))
            .collect()
    }
}
