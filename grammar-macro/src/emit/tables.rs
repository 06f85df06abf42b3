//! The machine as numbers, in the format that `leftward-tables` defines.
//!
//! States, functions and productions keep their numbers, so generated code can name any of them to the
//! runtime. Each state also gets the [`StateFlags`] that the runtime would otherwise have to work out.

use std::collections::HashMap;

use grammar_core::TerminalSet;
use grammar_core::sorted::CollectVec;
use leftward_planner::{Case, Machine, Outcome, Probe, Question, StateId, Step};
use leftward_tables::{
    self as tables, ExitIndex, FunctionIndex, Instruction, ProbeIndex, ProductionIndex, SetIndex,
    StateFlags, StateIndex, TableWriter, TestIndex,
};
use proc_macro2::TokenStream;
use quote::quote;

use super::Context;
use crate::lower::{Lowered, Reduction};
use crate::syntax::Mode;

/// Writes the tables, storing equal sets of tokens once.
struct Encoder<'a> {
    writer: TableWriter,
    /// The highest token or letter that a set can be asked about.
    highest: usize,
    sets: HashMap<&'a TerminalSet, SetIndex>,
}

impl<'a> Encoder<'a> {
    fn set(&mut self, set: &'a TerminalSet) -> SetIndex {
        *self.sets.entry(set).or_insert_with(|| {
            self.writer.push_set(self.highest, &mut set.iter().map(|token| token.index()))
        })
    }

    fn instruction(&mut self, step: &'a Step) -> Instruction {
        match step {
            Step::Token(token) => Instruction::Token(token.index() as u16),
            Step::Call(callee) => Instruction::Call(FunctionIndex::new(callee.index())),
            Step::Reduce(production) => {
                Instruction::Reduce(ProductionIndex::new(production.index()))
            }
            Step::Sink(count) => Instruction::Sink(*count as u32),
            Step::Pass => Instruction::Pass,
            Step::Avoid(tokens) => Instruction::Avoid(self.set(tokens)),
            Step::Test(test) => Instruction::Test(TestIndex::new(test.index())),
            Step::Return(exit) => Instruction::Return(ExitIndex::new(exit.index())),
            Step::Resume(exit) => Instruction::Resume(ExitIndex::new(exit.index())),
        }
    }

    fn states(&mut self, grammar: &Lowered, machine: &'a Machine) {
        let nests = leftward_planner::program::levels(machine);
        for (id, state) in machine.states.iter() {
            let (only_returns, reduces) = only_returns(grammar, machine, id);

            let flags = StateFlags::default()
                .with(StateFlags::ASKS, state.choice.uses_fallback())
                .with(StateFlags::ONLY_RETURNS, only_returns)
                .with(StateFlags::REDUCES, reduces)
                .with(StateFlags::LANDING, state.is_landing())
                .with(
                    StateFlags::HAS_NO_CHOICE,
                    state.edges.len() == 1 && state.forbidden.is_empty(),
                )
                .with(StateFlags::GREEDY, machine.functions[state.function].is_greedy)
                .with(StateFlags::NESTS, nests[id]);
            let edges = state
                .edges
                .iter()
                .map(|edge| {
                    let target = StateIndex::new(edge.to.index());
                    (self.instruction(&edge.step), target, self.set(&edge.lookahead))
                })
                .collect_vec();
            self.writer.push_state(flags, &edges);
            if let Some(first) = state.choice.automaton {
                self.writer
                    .set_automaton(StateIndex::new(id.index()), ProbeIndex::new(first.index()));
            }
        }
    }

    fn probe(&mut self, probe: &'a Probe) {
        let question = match probe.question {
            Question::Token => tables::Question::Token,
            Question::Letter => tables::Question::Letter,
            Question::Reread(_) => tables::Question::Reread,
            Question::Brackets(open, close) => {
                tables::Question::Brackets(open.index() as u16, close.index() as u16)
            }
            Question::Test(test) => tables::Question::Test(TestIndex::new(test.index())),
        };
        let case = |(answers, outcome): &'a Case| {
            let outcome = match *outcome {
                Outcome::Edge(position) => tables::Outcome::Edge(position),
                Outcome::Probe(then) => tables::Outcome::Probe(ProbeIndex::new(then.index())),
                Outcome::Fallback => tables::Outcome::Fallback,
            };
            (self.set(answers), outcome)
        };
        let cases = probe.cases.iter().map(case).collect_vec();
        self.writer.push_probe(question, self.highest, &cases);
    }
}

/// `__TABLES`, with the `fields` that are not arrays of numbers.
pub fn item(cx: &Context, fields: &TokenStream) -> TokenStream {
    let writer = write(cx.grammar, cx.machine, cx.grammar.invalid_kind());
    let tables = expression(&writer, fields);
    quote!(static __TABLES: __rt::Tables = #tables;)
}

/// The tables of `machine`, which may be asked about tokens up to `last_token`.
pub fn write(grammar: &Lowered, machine: &Machine, last_token: usize) -> TableWriter {
    let answers =
        machine.probes.values().flat_map(|probe| &probe.cases).flat_map(|case| case.0.iter());
    let mut encoder = Encoder {
        writer: TableWriter::default(),
        highest: answers.map(|answer| answer.index()).fold(last_token, usize::max),
        sets: HashMap::new(),
    };
    encoder.states(grammar, machine);
    machine.probes.values().for_each(|probe| encoder.probe(probe));
    let writer = &mut encoder.writer;
    writer.limits = grammar.spec.limits;
    for function in machine.functions.values() {
        writer.push_function(StateIndex::new(function.start.index()));
        if grammar.module.options.mode == Mode::Forest {
            writer.push_rule(grammar.rules[function.origin].declaration);
        }
    }
    for (id, production) in grammar.spec.productions.iter() {
        writer.push_production(production.rank, production.symbols.len());
        if grammar.spec.ordered {
            writer.push_outline(grammar.spec.outline(id));
        }
        if grammar.module.options.mode == Mode::Tree {
            writer.push_node(match grammar.reductions[id] {
                Reduction::Node(rule) => Some(rule),
                _ => None,
            });
        }
    }
    encoder.writer
}

/// A `Tables` with the arrays of `writer`, and its other `fields`.
pub fn expression(writer: &TableWriter, fields: &TokenStream) -> TokenStream {
    // Parsing text is much quicker than making a token at a time.
    let arrays: String =
        writer.arrays().iter().map(|(name, array)| format!("{name}: &{array:?},")).collect();
    let arrays: TokenStream = arrays.parse().expect("arrays of numbers are Rust");
    let limits = match writer.limits == tables::Limits::SHIPPED {
        true => quote!(__rt::Limits::SHIPPED),
        false => {
            let lowered: TokenStream = writer.limits.to_string().parse().expect("fields are Rust");
            quote!(__rt::Limits { #lowered ..__rt::Limits::SHIPPED })
        }
    };
    quote!(__rt::Tables { #arrays limits: &#limits, #fields })
}

/// Whether all that is left from the state on is to return by the first exit, and whether it ends a
/// rule on the way.
fn only_returns(grammar: &Lowered, machine: &Machine, mut id: StateId) -> (bool, bool) {
    const FARTHEST: usize = 64;
    let mut reduces = false;
    for _ in 0..FARTHEST {
        let state = &machine.states[id];
        let ([edge], true) = (&state.edges[..], state.forbidden.is_empty()) else {
            break;
        };
        match edge.step {
            Step::Return(exit)
                if exit.index() == 0 && !machine.functions[state.function].is_greedy =>
            {
                return (true, reduces);
            }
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
