//! The machine as numbers, for the runtime's engine. `engine/tables.rs` there reads them.

use std::collections::HashMap;

use grammar_core::ids::IdVec;
use grammar_core::plan::{Machine, StateId, Step};
use grammar_core::{Symbol, TerminalSet};
use proc_macro2::TokenStream;
use quote::quote;

use super::numbers;
use crate::lower::{Grammar, TerminalSource};
use crate::syntax::Mode;

struct Sets<'a> {
    words: Vec<u32>,
    /// One bit is for text that is no token.
    bits: usize,
    starts: HashMap<&'a TerminalSet, u32>,
}

impl<'a> Sets<'a> {
    fn add(&mut self, set: &'a TerminalSet) -> u32 {
        *self.starts.entry(set).or_insert_with(|| {
            let start = self.words.len();
            self.words.resize(start + self.bits.div_ceil(32), 0);
            set.iter().for_each(|token| {
                self.words[start + token.index() / 32] |= 1 << (token.index() % 32)
            });
            start as u32
        })
    }
}

pub fn item(grammar: &Grammar, machine: &Machine) -> TokenStream {
    let is_forest = grammar.module.options.mode == Mode::Forest;
    let mut sets =
        Sets { words: Vec::new(), bits: grammar.invalid_kind() + 1, starts: HashMap::new() };
    let joins = joins(grammar, machine);
    let (mut states, mut edges) = (Vec::new(), Vec::new());
    for (id, state) in machine.states.iter() {
        let (only_returns, reduces) = only_returns(grammar, machine, id);
        let flags = [joins[id], state.choice.uses_fallback(), only_returns, reduces];
        states.push(
            (edges.len() as u32) << 4
                | flags.iter().rev().fold(0, |bits, &flag| bits << 1 | u32::from(flag)),
        );
        for edge in &state.edges {
            let (kind, argument) = match &edge.step {
                Step::Token(token) => (0, token.index() as u32),
                Step::Call(callee) => (1, callee.index() as u32),
                Step::Reduce(production) => match grammar.spec.productions[*production].rank {
                    None if !is_forest => (3, 0),
                    rank => (2, rank.unwrap_or(0)),
                },
                Step::Sink(_) | Step::Pass | Step::Test(_) | Step::Resume(_) => (3, 0),
                Step::Avoid(tokens) => (4, sets.add(tokens)),
                Step::Return(_) => (5, 0),
            };
            edges.push([argument << 3 | kind, edge.to.index() as u32, sets.add(&edge.lookahead)]);
        }
    }
    states.push((edges.len() as u32) << 4);

    let functions = machine.functions.values();
    let starts = numbers(functions.clone().map(|function| function.start.index() as u32));
    let declarations =
        functions.filter(|_| is_forest).map(|function| grammar.rules[function.origin].declaration);
    let rules =
        numbers(declarations.map(|declaration| declaration.map_or(0, |index| index as u32 + 1)));
    let names = grammar.terminals.iter().map(|(id, terminal)| match terminal.source {
        TerminalSource::Declared(token) => {
            token.options.display.as_deref().unwrap_or(grammar.name_of(Symbol::Terminal(id)))
        }
        _ => grammar.name_of(Symbol::Terminal(id)),
    });
    let edges: TokenStream = format!("{edges:?}").parse().expect("arrays of numbers are Rust");
    let (states, sets) = (numbers(states), numbers(sets.words));
    quote! {
        static __TABLES: __rt::Tables = __rt::Tables {
            states: &#states,
            edges: &#edges,
            sets: &#sets,
            starts: &#starts,
            rules: &#rules,
            token_names: &[#(#names),*],
        };
    }
}

/// The states that can be reached in two ways at one position of one call.
fn joins(grammar: &Grammar, machine: &Machine) -> IdVec<StateId, bool> {
    let lengths_vary = grammar.terminals.values().any(|terminal| terminal.soft);
    let mut ways: IdVec<StateId, usize> = IdVec::filled(machine.states.len(), 0);
    for (_, edge) in machine.edges() {
        ways[edge.to] += match edge.step {
            Step::Return(_) => 0,
            Step::Call(_) => 2,
            Step::Token(_) if lengths_vary => 2,
            _ => 1,
        };
    }
    ways.values().map(|&ways| ways > 1).collect()
}

/// Whether all that is left from the state on is to return, and whether it ends a rule on the way.
fn only_returns(grammar: &Grammar, machine: &Machine, mut id: StateId) -> (bool, bool) {
    const FARTHEST: usize = 64;
    let mut reduces = false;
    for _ in 0..FARTHEST {
        let state = &machine.states[id];
        let ([edge], true) = (&state.edges[..], state.forbidden.is_empty()) else {
            break;
        };
        match edge.step {
            Step::Return(_) => return (true, reduces),
            Step::Reduce(production) => {
                reduces |= grammar.spec.productions[production].rank.is_some()
            }
            Step::Pass => {}
            _ => break,
        }
        id = edge.to;
    }
    (false, false)
}
