//! A machine as a right-recursive grammar, with how each choice is made.

use std::fmt::Write;

use super::alphabet::Alphabet;
use super::machine::{Choice, Edge, Machine, Outcome, StateId, Step};
use super::spec::Spec;
use crate::TerminalSet;
use crate::ids::IdVec;
use crate::sorted::Map;

/// The most tokens that a comment lists, unless they lead to the fallback.
const MOST_LISTED: usize = 8;

/// A rule for each function, and one for each state where paths fork or join. `{sum.2}` marks
/// where the second alternative of `sum` is complete.
pub fn print(spec: &Spec, alphabet: &Alphabet, machine: &Machine) -> String {
    let mut printer =
        Printer { spec, alphabet, machine, names: IdVec::filled(machine.states.len(), None) };
    printer.name_states();
    let mut text = String::new();
    for (id, name) in printer.names.iter() {
        let Some(name) = name else { continue };
        let state = &machine.states[id];
        let lines: Vec<String> = state.edges.iter().map(|edge| printer.alternative(edge)).collect();
        let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0).min(48);
        for (index, (line, edge)) in lines.iter().zip(&state.edges).enumerate() {
            let lead = match index {
                0 => format!("{name} ->"),
                _ => format!("{:1$} |", "", name.chars().count() + 1),
            };
            let _ = match lines.len() {
                1 => writeln!(text, "{lead} {line}"),
                _ => writeln!(
                    text,
                    "{lead} {line:width$}  # {}",
                    printer.condition(&state.choice, index, edge)
                ),
            };
        }
    }
    text
}

impl Machine {
    /// A step, as [`print()`] writes it.
    pub fn describe(&self, spec: &Spec, step: &Step) -> String {
        match *step {
            Step::Token(token) => spec.grammar.terminal_name(token).to_owned(),
            Step::Call(callee) => self.functions[callee].name.clone(),
            Step::Reduce(production) => {
                let rule = spec.productions[production].rule;
                let earlier = spec.alternative_of(production);
                format!("{{{}.{}}}", spec.grammar[rule].name, earlier + 1)
            }
            _ => "ε".to_owned(),
        }
    }
}

struct Printer<'a> {
    spec: &'a Spec,
    alphabet: &'a Alphabet,
    machine: &'a Machine,
    names: IdVec<StateId, Option<String>>,
}

impl Printer<'_> {
    fn name_states(&mut self) {
        let machine = self.machine;
        let mut arrivals: IdVec<StateId, usize> = IdVec::filled(machine.states.len(), 0);
        for (_, edge) in machine.edges().filter(|(_, edge)| !edge.step.is_return()) {
            arrivals[edge.to] += 1;
        }
        let mut taken = Map::new();
        for function in machine.functions.values() {
            let uses: &mut usize = taken.get_or_default(&function.name);
            *uses += 1;
            let suffix = if *uses > 1 { format!("~{uses}") } else { String::new() };
            self.names[function.start] = Some(function.name.clone() + &suffix);
        }
        let mut tails = IdVec::filled(machine.functions.len(), 0);
        for (id, state) in machine.states.iter() {
            let joins = arrivals[id] > 1 && state.edges.iter().any(|edge| !edge.step.is_return());
            if self.names[id].is_none() && (joins || state.edges.len() != 1) {
                tails[state.function] += 1;
                let name = self.name(machine.functions[state.function].start);
                self.names[id] = Some(match tails[state.function] {
                    1 => format!("{name}'"),
                    count => format!("{name}'{count}"),
                });
            }
        }
    }

    fn name(&self, state: StateId) -> String {
        self.names[state].clone().unwrap_or_default()
    }

    fn alternative(&self, first: &Edge) -> String {
        let (mut words, mut edge) = (Vec::new(), first);
        loop {
            match edge.step {
                Step::Call(callee) => words.push(self.name(self.machine.functions[callee].start)),
                Step::Reduce(id) if self.spec.is_helper(self.spec.productions[id].rule) => {}
                Step::Token(_) | Step::Reduce(_) => {
                    words.push(self.machine.describe(self.spec, &edge.step))
                }
                Step::Return(_) => break,
                _ => {}
            }
            if self.names[edge.to].is_some() {
                words.push(self.name(edge.to));
                break;
            }
            edge = &self.machine.states[edge.to].edges[0];
        }
        if words.is_empty() { "ε".to_owned() } else { words.join(" ") }
    }

    fn condition(&self, choice: &Choice, index: usize, edge: &Edge) -> String {
        if choice.cases.is_empty() {
            return format!("followed on {}", self.tokens(&edge.lookahead, MOST_LISTED));
        }
        let mut parts = Vec::new();
        self.describe(choice, index, Some(&edge.lookahead), "", &mut parts);
        let mut yielded = edge.viable.difference(&edge.lookahead);
        if let Some(guard) = edge.guard.as_ref().filter(|guard| guard.binding) {
            yielded.add_all(&guard.barred);
        }
        if !yielded.is_empty() {
            parts.push(format!("yields {}", self.tokens(&yielded, MOST_LISTED)));
        }
        parts.join("; ")
    }

    fn describe(
        &self,
        choice: &Choice,
        index: usize,
        own: Option<&TerminalSet>,
        before: &str,
        parts: &mut Vec<String>,
    ) {
        for (tokens, outcome) in &choice.cases {
            let concerns = |own: &TerminalSet| {
                tokens.iter().any(|token| {
                    own.contains(token)
                        || own.overlaps(&self.alphabet.terminals[token].rereadings())
                })
            };
            match outcome {
                _ if !own.is_none_or(concerns) => {}
                Outcome::Edge(edge) if *edge != index => {}
                Outcome::Edge(_) => {
                    parts.push(format!("on {before}{}", self.tokens(tokens, MOST_LISTED)))
                }
                Outcome::Fallback => {
                    parts.push(format!("fallback on {before}{}", self.tokens(tokens, usize::MAX)))
                }
                Outcome::Further(next) => {
                    let before = format!("{before}{} then ", self.tokens(tokens, usize::MAX));
                    self.describe(next, index, None, &before, parts);
                }
            }
        }
    }

    fn tokens(&self, tokens: &TerminalSet, most: usize) -> String {
        let names: Vec<&str> =
            tokens.iter().map(|token| self.spec.grammar.terminal_name(token)).collect();
        match names.len().saturating_sub(most) {
            0 => names.join(", "),
            more => format!("{} and {more} more", names[..most].join(", ")),
        }
    }
}
