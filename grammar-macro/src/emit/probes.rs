//! Lookahead automata that read letters, as code.
//!
//! Takes a choice's automaton. Gives a function that runs its nearest probes on bytes, and either
//! names the edge that the automaton would, or leaves the choice to the runtime's tables.
//!
//! ```text
//! table = "[" key "]" | "[[" key "]]"
//! probe 0: match byte { b'[' => probe = 1, _ => break }
//! probe 1: match byte { b'[' => return Some(1), b'a'..=b'z' => return Some(0), _ => break }
//! ```

use grammar_core::TerminalId;
use grammar_core::sorted::{Map, Set};
use leftward_planner::{END, Machine, Outcome, ProbeId, Question, StateId};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::bytes::{Lead, byte_pattern};
use super::number;
use crate::lexer::dfa::Dfa;

/// The most probes in one function, and in all of a grammar's.
const MOST_IN_ONE: usize = 24;
const MOST_IN_ALL: usize = 600;

/// The most bytes that a function reads. The runtime keeps longer scans linear.
const FURTHEST: usize = 128;

/// What a byte leads to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ByteTarget {
    Edge(usize),
    /// An index among the function's probes.
    Goto(usize),
}

pub struct Probes<'a> {
    machine: &'a Machine,
    dfa: &'a Dfa,
    /// The body of the function for each first probe.
    functions: Map<ProbeId, TokenStream>,
    written: usize,
}

impl<'a> Probes<'a> {
    pub fn new(machine: &'a Machine, dfa: &'a Dfa) -> Self {
        Self { machine, dfa, functions: Map::new(), written: 0 }
    }

    /// An expression for the edge that the automaton of `state` picks, or else the fallback.
    pub fn ask(&mut self, state: StateId) -> TokenStream {
        let id = number(state.index());
        let by_tables = quote!(p.choose(#id)?);
        let first = self.machine.states[state].choice.automaton;
        let Some(first) = first.filter(|&first| self.reads_letter(first)) else { return by_tables };
        if !self.functions.contains_key(&first) {
            let Some(body) = self.body(first) else { return by_tables };
            self.functions.insert(first, body);
        }
        let name = format_ident!("__ahead{}", first.index());
        quote!(match #name(p.input.text, p.at) { __rt::Some(edge) => edge, _ => #by_tables })
    }

    fn reads_letter(&self, probe: ProbeId) -> bool {
        self.machine.probes[probe].question == Question::Letter
    }

    /// `None` if it would name no edge, or the grammar has used up its share.
    fn body(&mut self, first: ProbeId) -> Option<TokenStream> {
        let room = MOST_IN_ONE.min(MOST_IN_ALL.checked_sub(self.written + 1)?);
        let (mut order, mut arms, mut names_edge) = (vec![first], Vec::new(), false);
        while let Some(&probe) = order.get(arms.len()) {
            let mut actions: Map<ByteTarget, Set<Lead>> = Map::new();
            for lead in Lead::all() {
                let action = match self.outcome(probe, lead) {
                    Some(Outcome::Edge(edge)) => ByteTarget::Edge(edge),
                    // Only an ASCII character is one byte long.
                    Some(Outcome::Probe(then))
                        if self.reads_letter(then) && matches!(lead, Lead::Ascii(_)) =>
                    {
                        if !order.contains(&then) && order.len() < room {
                            order.push(then);
                        }
                        let Some(index) = order.iter().position(|&it| it == then) else { continue };
                        ByteTarget::Goto(index)
                    }
                    _ => continue,
                };
                names_edge |= matches!(action, ByteTarget::Edge(_));
                actions.get_or_default(action).insert(lead);
            }
            let (index, patterns) = (number(arms.len()), actions.values().map(byte_pattern));
            let codes = actions.keys().map(|action| match *action {
                ByteTarget::Goto(index) => number(index),
                ByteTarget::Edge(edge) => {
                    let edge = number(edge);
                    quote!(return __rt::Some(#edge))
                }
            });
            arms.push(quote!(#index => match byte { #(#patterns => #codes,)* _ => break }));
        }
        self.written += if names_edge { arms.len() } else { 0 };
        let furthest = number(FURTHEST);
        names_edge.then(|| {
            quote! {
                let (mut probe, limit) = (0u8, at + #furthest);
                while at < limit {
                    let byte = __rt::byte(text, at);
                    probe = match probe { #(#arms,)* _ => break };
                    at += 1;
                }
                __rt::None
            }
        })
    }

    /// What `probe` does with every character that starts with `lead`, if that is one thing.
    fn outcome(&self, probe: ProbeId, lead: Lead) -> Option<Outcome> {
        let cases = &self.machine.probes[probe].cases;
        let of = |answer| cases.iter().find(|case| case.0.contains(answer)).map(|case| case.1);
        let letters = lead.letters(self.dfa).iter();
        let mut outcomes = letters.map(|letter| of(TerminalId::new(letter.index())));
        let first = outcomes.next().unwrap_or_else(|| of(END));
        first.filter(|_| outcomes.all(|other| other == first))
    }

    pub fn into_items(self) -> TokenStream {
        let function = |(first, body): (ProbeId, TokenStream)| {
            let name = format_ident!("__ahead{}", first.index());
            quote! {
                #[inline]
                #[allow(unreachable_code)]
                fn #name(text: &__rt::str, mut at: __rt::usize) -> __rt::Option<__rt::usize> { #body }
            }
        };
        self.functions.into_iter().map(function).collect()
    }
}
