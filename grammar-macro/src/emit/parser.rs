//! The parser's own items: its functions, their base cases and guards, and what the table-driven
//! parser needs to stand in for them.

use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::sort;
use leftward_planner::{FunctionId, StateId};
use proc_macro2::TokenStream;
use quote::quote;

use super::exits::Exits;
use super::functions::{self, Group};
use super::reader::Reader;
use super::reducer::Reducer;
use super::slots::Slots;
use super::{Context, guards, recovery};
use crate::syntax::Mode;

pub fn items<'a>(cx: &'a Context<'a>, reader: &mut Reader<'a>) -> TokenStream {
    let (slots, calls) = (Slots::new(cx.grammar, cx.machine), &cx.calls);
    let mut states: IdVec<FunctionId, Vec<StateId>> =
        IdVec::filled(cx.machine.functions.len(), Vec::new());
    cx.machine.states.iter().for_each(|(id, state)| states[state.function].push(id));
    let mut groups: Vec<&Vec<FunctionId>> = calls.groups.members.iter().collect_vec();
    sort(&mut groups);
    let mut items = TokenStream::new();
    for members in groups {
        let entries =
            members.iter().copied().filter(|&member| calls.is_called[member]).collect_vec();
        let states =
            members.iter().flat_map(|&member| states[member].iter().copied()).collect_vec();
        items.extend(Group::new(cx, &slots, entries, None).write(reader, members, states));
    }
    for (function, cases) in calls.base_cases.iter() {
        let Some(cases) = cases else { continue };
        let states = cases.states.iter().copied().chain([cx.machine.functions[function].start]);
        let group = Group::new(cx, &slots, vec![function], Some(cases));
        items.extend(group.write(reader, &[function], states.collect_vec()));
    }
    let exits = |function: FunctionId| Exits { cx, slots: &slots, function };
    items.extend(cx.machine.functions.ids().filter_map(|function| exits(function).declaration()));
    let options = &cx.grammar.module.options;
    let mends_values = options.recover.is_some() && options.mode == Mode::Values;
    if calls.has_any_guard() || mends_values {
        let mut reducer = Reducer::new(cx);
        items.extend(mends_values.then(|| recovery::menders(cx, &mut reducer)));
        for function in cx.machine.functions.ids().filter(|&function| calls.has_guard[function]) {
            let (exits, index) = (exits(function), quote!(_exit));
            let unpack = exits.by_index(&index, &mut |slot, symbol| reducer.get(symbol, slot));
            items.extend(guards::item(
                cx,
                function,
                &functions::name(cx, function),
                &exits.ty(),
                &unpack,
            ));
        }
        items.extend(reducer.into_items());
    }
    items
}
