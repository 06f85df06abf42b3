//! A machine as a right-recursive grammar, with how each choice is made. This is `REWRITTEN`.
//!
//! It takes a machine at any stage. Tests, guards and the marks of helpers are not shown.
//!
//! ```text
//! s -> "x" "y" {s.1}    # on "x" then "y"
//!    | n "x" "z" {s.2}  # on "x" then "z"
//! ```
//!
//! | Comment | The edge is taken |
//! |---|---|
//! | `on A then B` | before those tokens |
//! | `scan on A` | if a longer automaton, which starts at `A`, says so |
//! | `fallback on A` | if the engine says so |
//! | `yields A` | not before `A`, though the grammar allows it |
//! | `after exit 1` | if the call before it returned by that exit |
//! | `followed on A` | perhaps before `A`: no choice has been made |

use std::fmt::Write;

use crate::machine::{Edge, Machine, Outcome, ProbeId, Question, State, StateId, Step};
use crate::spec::Spec;
use grammar_core::sorted::CollectVec;

use grammar_core::ids::IdVec;
use grammar_core::sorted::{Map, sort};
use grammar_core::{Symbol, TerminalSet};

/// The most tokens that a comment lists, unless they lead to the fallback.
const MOST_LISTED: usize = 8;
/// An automaton is spelt out if it reads at most so many tokens, in at most so many ways.
const MOST_SPELT_TOKENS: usize = 3;
const MOST_SPELT_PATHS: usize = 4;

/// A rule for each function, and one for each state where paths fork or join. `{sum.2}` marks
/// where the second alternative of `sum` is complete.
pub fn print(spec: &Spec, machine: &Machine) -> String {
    let mut printer = Printer { spec, machine, names: IdVec::filled(machine.states.len(), None) };
    printer.name_states();
    let mut order = machine.states.iter().map(|(id, it)| (it.function, id)).collect_vec();
    sort(&mut order);
    let mut text = String::new();
    for (_, id) in order {
        let Some(name) = &printer.names[id] else { continue };
        let state = &machine.states[id];
        let lines: Vec<String> =
            state.edges.iter().map(|edge| printer.alternative(state, edge)).collect_vec();
        let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0).min(48);
        for (index, line) in lines.iter().enumerate() {
            let lead = match index {
                0 => format!("{name} ->"),
                _ => format!("{:1$} |", "", name.chars().count() + 1),
            };
            let _ = match lines.len() == 1 && !state.choice.uses_fallback() {
                true => writeln!(text, "{lead} {line}"),
                false => {
                    writeln!(text, "{lead} {line:width$}  # {}", printer.condition(state, index))
                }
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
            let forks = state.edges.len() != 1 || state.choice.uses_fallback();
            if self.names[id].is_none() && (joins || forks) {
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

    fn alternative(&self, state: &State, first: &Edge) -> String {
        let (mut words, mut edge) = (Vec::new(), first);
        loop {
            match edge.step {
                Step::Call(callee) => words.push(self.name(self.machine.functions[callee].start)),
                Step::Reduce(id) if self.spec.is_helper(self.spec.productions[id].rule) => {}
                Step::Token(_) | Step::Reduce(_) => {
                    words.push(self.machine.describe(self.spec, &edge.step));
                }
                Step::Return(exit) => {
                    let has_several = self.machine.functions[state.function].exits.len() > 1;
                    words.extend(has_several.then(|| format!("exit {}", exit.index() + 1)));
                    break;
                }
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

    fn condition(&self, state: &State, index: usize) -> String {
        let edge = &state.edges[index];
        if state.is_landing() {
            let name = |symbol: &Symbol| match *symbol {
                Symbol::Terminal(terminal) => self.spec.grammar.terminal_name(terminal),
                Symbol::Rule(rule) => &self.spec.grammar[rule].name,
                _ => "",
            };
            let values = self.machine.states[edge.to].stack[state.stack.len()..].iter().map(name);
            return format!("after exit {}: {}", index + 1, Vec::from_iter(values).join(" "));
        }
        if state.choice.cases.is_empty() {
            return format!("followed on {}", self.tokens(&edge.lookahead, MOST_LISTED));
        }
        let mut parts = Vec::new();
        for (tokens, outcome) in &state.choice.cases {
            self.describe_case(state, index, (tokens, *outcome), &mut parts);
        }
        if state.choice.doubt.as_ref().is_some_and(|doubt| doubt.rivals == [index]) {
            parts.push("fallback on its length".to_owned());
        }
        let mut yielded = edge.viable.difference(&edge.lookahead);
        if let Some(guard) = edge.guard.as_ref().filter(|guard| guard.binding) {
            yielded.add_all(&guard.barred);
        }
        if !yielded.is_empty() {
            parts.push(format!("yields {}", self.tokens(&yielded, MOST_LISTED)));
        }
        if parts.is_empty() { "never preferred".to_owned() } else { parts.join("; ") }
    }

    fn describe_case(
        &self,
        state: &State,
        index: usize,
        (tokens, outcome): (&TerminalSet, Outcome),
        parts: &mut Vec<String>,
    ) {
        let own = tokens.intersection(&state.edges[index].lookahead);
        match outcome {
            Outcome::Edge(edge) if edge != index => {}
            Outcome::Edge(_) => parts.push(format!("on {}", self.tokens(tokens, MOST_LISTED))),
            Outcome::Fallback if own.is_empty() => {}
            Outcome::Fallback => {
                parts.push(format!("fallback on {}", self.tokens(&own, usize::MAX)))
            }
            Outcome::Probe(probe) => {
                let (first, mut paths) = (self.tokens(tokens, MOST_LISTED), Vec::new());
                let falls_back = self.machine.probes[probe].falls_back;
                if self.spell(probe, index, 1, &format!("on {first}"), &mut paths).is_some() {
                    parts.append(&mut paths);
                } else if !own.is_empty()
                    || !state.edges.iter().any(|it| it.lookahead.overlaps(tokens))
                {
                    let last_resort = if falls_back { ", else fallback" } else { "" };
                    parts.push(format!("scan on {first}{last_resort}"));
                }
            }
        }
    }

    /// Adds the ways from `probe` to the edge. `None` if they are too many, or not plain tokens.
    fn spell(
        &self,
        probe: ProbeId,
        index: usize,
        read: usize,
        before: &str,
        paths: &mut Vec<String>,
    ) -> Option<()> {
        let probe = &self.machine.probes[probe];
        if probe.question != Question::Token || probe.falls_back || read == MOST_SPELT_TOKENS {
            return None;
        }
        for (tokens, outcome) in &probe.cases {
            let path = || format!("{before} then {}", self.tokens(tokens, MOST_LISTED));
            match *outcome {
                Outcome::Edge(edge) if edge == index => paths.push(path()),
                Outcome::Probe(then) => self.spell(then, index, read + 1, &path(), paths)?,
                Outcome::Edge(_) | Outcome::Fallback => {}
            }
        }
        (paths.len() <= MOST_SPELT_PATHS).then_some(())
    }

    fn tokens(&self, tokens: &TerminalSet, most: usize) -> String {
        let names: Vec<&str> =
            tokens.iter().map(|token| self.spec.grammar.terminal_name(token)).collect_vec();
        match names.len().saturating_sub(most) {
            0 => names.join(", "),
            more => format!("{} and {more} more", names[..most].join(", ")),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{Example, Pass, assert_text};

    #[test]
    fn forks_and_joins_get_names_and_an_edge_says_what_it_yields() {
        let example = Example::new(r#"s = "if" s | "if" s "else" s | s "!" | "x""#);
        assert_text(
            example.after(Pass::Lookahead),
            r#"s -> "if" s s'      # on "if"
                  | "x" {s.4} s'2  # on "x"
               s' -> "else" s {s.2} s'2  # on "else"
                   | {s.1} s'2           # on end of input, "!"; yields "else"
               s'2 -> ε              # on end of input, "else"; yields "!"
                    | "!" {s.3} s'2  # on "!""#,
        );
    }

    #[test]
    fn a_landing_says_what_each_exit_returned() {
        let example = Example::new(
            r#"s = "go" a "!" | "go" b "?"
               a = "x"
               b = "x""#,
        );
        assert_text(
            example.after(Pass::Lookahead),
            r#"s -> "go" <a | b> s'
               s' -> "!" {s.1}  # after exit 1: a
                   | "?" {s.2}  # after exit 2: b
               <a | b> -> "x" <a | b>'
               <a | b>' -> {a.1} exit 1  # on "!"
                         | {b.1} exit 2  # on "?""#,
        );
    }

    #[test]
    fn a_long_list_of_tokens_is_cut_short() {
        let example = Example::new(
            r#"s = t | ()
               t = A | B | C | D | E | F | G | H | I | J"#,
        );
        assert!(
            example.after(Pass::Lookahead).contains("# on A, B, C, D, E, F, G, H and 2 more\n")
        );
    }
}
