//! Choices by the next token, and by the few after it.

use std::collections::HashSet;

use super::flow::Flow;
use crate::plan::alphabet::Alphabet;
use crate::plan::machine::{Choice, Edge, Machine, Outcome, StateId, Step};
use crate::plan::spec::END;
use crate::{TerminalId, TerminalSet};

/// The most tokens that a choice looks at.
const DEPTH: usize = 3;
/// A token beyond the second is tried only if so few of the ones before it leave doubt.
const WIDEST_DOUBT: usize = 4;
/// How many steps one look may take, and all the looks for one grammar.
const LOOK_BUDGET: usize = 8_000;
const TOTAL_BUDGET: usize = 200_000;

/// A state, on top of the states that calls will return to. Below those, any caller may be.
type Stack = Vec<StateId>;

/// Where the readings by one edge have got to.
struct Reading {
    edge: usize,
    /// Empty before the first token, when the edge itself is still to be taken.
    stacks: Vec<Stack>,
    next: TerminalSet,
}

pub(super) struct Chooser<'a> {
    alphabet: &'a Alphabet,
    machine: &'a Machine,
    flow: &'a Flow,
    soft: Vec<TerminalId>,
    budget: usize,
}

impl<'a> Chooser<'a> {
    pub fn new(alphabet: &'a Alphabet, machine: &'a Machine, flow: &'a Flow) -> Self {
        let facts = &alphabet.terminals;
        let soft = facts.ids().filter(|&token| !facts[token].rereadings().is_empty()).collect();
        Self { alphabet, machine, flow, soft, budget: TOTAL_BUDGET }
    }

    pub fn choose(&mut self, state: StateId) -> Choice {
        let edges = &self.machine.states[state].edges;
        let reading = |(index, edge): (usize, &Edge)| Reading {
            edge: index,
            stacks: Vec::new(),
            next: edge.lookahead.clone(),
        };
        let readings: Vec<Reading> = edges.iter().enumerate().map(reading).collect();
        self.by_token(edges, &readings, 1)
    }

    fn by_token(&mut self, edges: &[Edge], readings: &[Reading], depth: usize) -> Choice {
        // A soft literal suits every reading that takes something it may be read as.
        let mut reread = TerminalSet::default();
        let suited: Vec<TerminalSet> = (readings.iter())
            .map(|reading| {
                let soft = self.soft.iter().copied();
                let mut tokens: TerminalSet = soft
                    .filter(|&soft| {
                        self.alphabet.terminals[soft].rereadings().overlaps(&reading.next)
                    })
                    .collect();
                reread.add_all(&tokens);
                tokens.add_all(&reading.next);
                tokens
            })
            .collect();
        let doubtful = super::contested(suited.iter());
        let mut choice = Choice::default();
        for (reading, tokens) in readings.iter().zip(&suited) {
            choice.add(tokens.difference(&doubtful), Outcome::Edge(reading.edge));
        }
        let may_look = depth == 1 || depth < DEPTH && doubtful.iter().count() <= WIDEST_DOUBT;
        for token in doubtful.iter() {
            let can_look = may_look && token != END && !reread.contains(token);
            let mut left = if can_look { LOOK_BUDGET.min(self.budget) } else { 0 };
            self.budget -= left;
            let further = self.after(edges, readings, token, &mut left);
            self.budget += left;
            let outcome = further
                .map(|readings| self.by_token(edges, &readings, depth + 1))
                .filter(|choice| {
                    choice.cases.iter().any(|(_, outcome)| *outcome != Outcome::Fallback)
                })
                .map_or(Outcome::Fallback, Outcome::Further);
            choice.add(TerminalSet::from_iter([token]), outcome);
        }
        choice
    }

    /// The readings that take `token`, after it; or `None` if that is too much work.
    fn after(
        &self,
        edges: &[Edge],
        readings: &[Reading],
        token: TerminalId,
        budget: &mut usize,
    ) -> Option<Vec<Reading>> {
        spend(budget, 1)?;
        let mut moved = Vec::new();
        for reading in readings.iter().filter(|reading| reading.next.contains(token)) {
            let mut walk = Walk {
                machine: self.machine,
                flow: self.flow,
                todo: reading.stacks.clone(),
                shifted: Vec::new(),
            };
            if reading.stacks.is_empty() {
                walk.take(&edges[reading.edge], &[]);
            }
            let mut seen = HashSet::new();
            let mut paid = 0;
            while let Some(mut stack) = walk.todo.pop() {
                spend(budget, walk.todo.len() + 1 - paid + stack.len() / 8)?;
                paid = walk.todo.len();
                if seen.insert(stack.clone()) {
                    let edges = self.machine.states[stack.pop()?].edges.iter();
                    edges
                        .filter(|edge| edge.lookahead.contains(token))
                        .for_each(|edge| walk.take(edge, &stack));
                }
            }
            let mut next = TerminalSet::default();
            for stack in &walk.shifted {
                spend(budget, stack.len())?;
                let follow = self.flow.follow[self.machine.states[stack[0]].function].clone();
                next.add_all(
                    &stack
                        .iter()
                        .fold(follow, |after, &state| self.flow.ahead[state].before(&after)),
                );
            }
            moved.push(Reading { edge: reading.edge, stacks: walk.shifted, next });
        }
        Some(moved)
    }
}

fn spend(budget: &mut usize, steps: usize) -> Option<()> {
    *budget = budget.saturating_sub(steps);
    (*budget > 0).then_some(())
}

struct Walk<'a> {
    machine: &'a Machine,
    flow: &'a Flow,
    todo: Vec<Stack>,
    shifted: Vec<Stack>,
}

impl Walk<'_> {
    fn take(&mut self, edge: &Edge, below: &[StateId]) {
        let mut stack = below.to_vec();
        self.machine.follow(edge, &mut stack);
        match edge.step {
            Step::Token(_) => self.shifted.push(stack),
            Step::Return(_) if below.is_empty() => {
                let points = &self.flow.return_points[self.machine.states[edge.to].function];
                self.todo.extend(points.iter().map(|&point| vec![point]));
            }
            _ => self.todo.push(stack),
        }
    }
}
