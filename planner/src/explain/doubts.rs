//! The choices that are left to the engine, in the terms of the grammar as written.
//!
//! It takes the parser's machine, and gives what a warning needs. For `s = "go" m` with
//! `m = "a" m "a" | ()` there is one choice: in `m`, after `"go"`, between reading `"a"` in the first
//! alternative and ending the second.

use std::collections::VecDeque;

use crate::machine::{Edge, ExitId, FunctionId, Machine, Obstacle, StateId, Step};
use crate::spec::Spec;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use grammar_core::{ProductionId, RuleId, Symbol, TerminalId};

/// The most tokens of an input that is shown.
const LONGEST: usize = 60;
/// The most alternatives that are named for one edge.
const MOST_NAMED: usize = 3;

#[derive(Clone, Debug)]
pub struct OpenChoice {
    /// A written rule.
    pub rule: RuleId,
    /// What each of the rival edges does.
    pub rivals: Vec<String>,
    /// A short input that leads to the choice, if there is one.
    pub before: Option<Vec<TerminalId>>,
    /// What may come next without settling it.
    pub after: Vec<TerminalId>,
    pub cause: Obstacle,
    /// Whether it starts a left recursion that was too tangled to remove.
    pub is_left_recursive: bool,
}

/// Choices that differ only in which copy of a rule they are in count once.
pub fn open_choices(spec: &Spec, machine: &Machine) -> Vec<OpenChoice> {
    let approaches = Approaches::new(machine);
    let mut found: Vec<OpenChoice> = Vec::new();
    for (id, state) in machine.states.iter() {
        let Some(doubt) = &state.choice.doubt else { continue };
        let rivals = doubt.rivals.iter().map(|&index| describe(spec, machine, &state.edges[index]));
        let choice = OpenChoice {
            rule: spec.written(state.rule),
            rivals: rivals.collect_vec(),
            before: joined(&approaches.callers[state.function], &approaches.states[id]),
            after: doubt.tokens.clone(),
            cause: doubt.cause,
            is_left_recursive: machine.starts_left_recursion(id),
        };
        if found.iter().all(|known| (known.rule, &known.rivals) != (choice.rule, &choice.rivals)) {
            found.push(choice);
        }
    }
    found
}

/// What the first few rival edges do, if the next token may not settle the choice at `state`.
pub fn rivals(spec: &Spec, machine: &Machine, state: StateId) -> Option<Vec<String>> {
    let state = &machine.states[state];
    let contested = state.contested();
    let edges = match &state.choice.doubt {
        Some(doubt) => doubt.rivals.iter().map(|&index| &state.edges[index]).collect_vec(),
        None if state.choice.automaton.is_none() => return None,
        // Soft and raw tokens can be rivals without being the same.
        None => state
            .edges
            .iter()
            .filter(|it| contested.is_empty() || it.viable.overlaps(&contested))
            .collect_vec(),
    };
    Some(edges.iter().take(MOST_NAMED).map(|edge| describe(spec, machine, edge)).collect_vec())
}

/// What the edge does, and for which alternatives.
fn describe(spec: &Spec, machine: &Machine, edge: &Edge) -> String {
    let (mut todo, mut seen) = (VecDeque::from([(edge, false)]), Set::new());
    let (mut alternatives, mut goes_on) = (Vec::new(), false);
    while let Some((edge, has_read)) = todo.pop_front().filter(|_| alternatives.len() < MOST_NAMED)
    {
        let has_read = has_read || matches!(edge.step, Step::Token(_) | Step::Call(_));
        goes_on |= has_read;
        match edge.step {
            Step::Reduce(id) if !spec.is_helper(spec.productions[id].rule) => {
                alternatives
                    .extend(Some(as_written(spec, id)).filter(|text| !alternatives.contains(text)));
            }
            Step::Return(_) => {}
            _ if seen.insert(edge.to) => {
                todo.extend(machine.states[edge.to].edges.iter().map(|edge| (edge, has_read)))
            }
            _ => {}
        }
    }
    let owner = || format!("`{}`", machine.functions[machine.states[edge.to].function].name);
    let whole = if alternatives.is_empty() { owner() } else { alternatives.join(" or ") };
    match edge.step {
        Step::Token(_) | Step::Call(_) => {
            format!("reading {} in {whole}", machine.describe(spec, &edge.step))
        }
        _ if goes_on => format!("going on with {whole}"),
        _ => format!("ending {whole}"),
    }
}

fn as_written(spec: &Spec, id: ProductionId) -> String {
    let name = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => spec.grammar.terminal_name(terminal),
        Symbol::Rule(rule) => &spec.grammar[rule].name,
        _ => "",
    };
    let production = &spec.productions[id];
    let words: Vec<&str> = production.symbols.iter().map(name).collect_vec();
    let body = if words.is_empty() { "()".to_owned() } else { words.join(" ") };
    format!("`{} = {body}`", spec.grammar[production.rule].name)
}

/// Some tokens; `None` if no short way is known.
type Approach = Option<Vec<TerminalId>>;

fn joined(first: &Approach, second: &Approach) -> Approach {
    Some([&first.as_ref()?[..], second.as_ref()?].concat()).filter(|tokens| tokens.len() <= LONGEST)
}

/// Keeps the shorter input, and tells whether that is the new one.
fn improve(known: &mut Approach, new: Approach) -> bool {
    let is_better =
        new.as_ref().is_some_and(|new| known.as_ref().is_none_or(|known| new.len() < known.len()));
    if is_better {
        *known = new;
    }
    is_better
}

/// The shortest inputs that lead to each place in a machine.
struct Approaches {
    /// From the start of the state's function.
    states: IdVec<StateId, Approach>,
    /// From an entry point to a call of the function.
    callers: IdVec<FunctionId, Approach>,
}

impl Approaches {
    fn new(machine: &Machine) -> Self {
        let mut states: IdVec<StateId, Approach> = IdVec::filled(machine.states.len(), None);
        let mut callers: IdVec<FunctionId, Approach> = IdVec::filled(machine.functions.len(), None);
        let mut exits: IdVec<FunctionId, IdVec<ExitId, Approach>> = machine
            .functions
            .values()
            .map(|function| IdVec::filled(function.exits.len(), None))
            .collect();
        machine.functions.values().for_each(|function| states[function.start] = Some(Vec::new()));
        machine.entries.iter().for_each(|&entry| callers[entry] = Some(Vec::new()));
        let mut again = true;
        while std::mem::take(&mut again) {
            for (from, edge) in machine.edges() {
                let (function, here) = (machine.states[from].function, states[from].clone());
                match edge.step {
                    Step::Return(exit) => again |= improve(&mut exits[function][exit], here),
                    Step::Token(token) => {
                        again |= improve(&mut states[edge.to], joined(&here, &Some(vec![token])))
                    }
                    Step::Call(callee) => {
                        let way = joined(&callers[function], &here);
                        again |= improve(&mut callers[callee], way);
                        for (exit, matched) in exits[callee].iter() {
                            again |= improve(
                                &mut states[machine.resume(edge.to, exit)],
                                joined(&here, matched),
                            );
                        }
                    }
                    _ => again |= improve(&mut states[edge.to], here),
                }
            }
        }
        Self { states, callers }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Example, Pass, assert_text};

    fn doubts(text: &str) -> String {
        let example = Example::new(text);
        let words =
            |tokens: &[TerminalId]| example.words(tokens.iter().copied().map(Symbol::Terminal));
        let describe = |choice: &OpenChoice| {
            let (before, after) = (words(choice.before.as_ref().unwrap()), words(&choice.after));
            let rule = example.name(Symbol::Rule(choice.rule));
            format!(
                "{:?} in {rule}: {before} • {after}\n{}\n",
                choice.cause,
                choice.rivals.join("\n")
            )
        };
        open_choices(&example.spec, &example.machine(Pass::Lookahead))
            .iter()
            .map(describe)
            .collect()
    }

    #[test]
    fn a_doubt_has_its_rule_its_rivals_and_an_input() {
        assert_text(
            doubts(
                r#"s = "go" m
                   m = "a" m "a" | ()"#,
            ),
            r#"Alike in m: "go" • "a" "a" end of input
               reading "a" in `m = "a" m "a"`
               ending `m = ()`"#,
        );
    }

    #[test]
    fn a_choice_that_lookahead_settles_is_none() {
        assert_eq!(doubts("s = A B | n A C\nn = ()"), "");
    }
}
