//! Looking for a sentence on which two edges of a state lead to the same place.
//!
//! Two readings move in step, shortest sentence first (A*). Their callers are unknown at first, and
//! are chosen when a reading returns from the outermost known function.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::distances::Distances;
use super::parses::unpenalised;
use crate::machine::build::{Style, build};
use crate::machine::next::{self, NextTokens};
use crate::machine::{Edge, FunctionId, Machine, StateId, Step};
use crate::rewrite::precedence::{Encoding, Levels};
use crate::right_recursive;
use crate::spec::{END, Spec};
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Map;
use grammar_core::{RuleId, TerminalId, TerminalSet};

/// How many steps the search may take for one rule.
const RULE_BUDGET: usize = 12_000;
/// The longest sentence that is worth showing.
const LONGEST: usize = 60;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    /// Each reading's state, on top of those that calls will return to. It is empty once the
    /// reading has returned from `outermost`.
    stacks: [Vec<StateId>; 2],
    /// The edge that each reading is bound to take next.
    bound: [Option<usize>; 2],
    outermost: FunctionId,
    /// The next tokens that suit every edge taken since the last one.
    next: TerminalSet,
}

#[derive(Clone)]
struct Attempt {
    pair: Pair,
    sentence: Vec<TerminalId>,
}

/// A sentence that is probably ambiguous.
pub(super) struct Candidate {
    /// An index into the start rules.
    pub start: usize,
    pub tokens: Vec<TerminalId>,
}

/// Where to search, and for how many steps in all.
pub(super) struct Extent<'a> {
    pub suspects: &'a [RuleId],
    /// Whether to go on to the other rules.
    pub then_all: bool,
    pub budget: usize,
}

/// A machine with only the declared precedence, and with no choice settled, after `adjust`.
pub(super) fn unsettled(
    spec: &Spec,
    encoding: Encoding,
    adjust: impl FnOnce(&mut Machine),
) -> Option<(Machine, NextTokens)> {
    let marked = right_recursive(spec, encoding, &[Levels::Declared]).ok()?;
    let mut machine = build(spec, &marked, Style::Predictive).ok()?;
    adjust(&mut machine);
    let next = next::assign(spec, &mut machine);
    Some((machine, next))
}

/// Offers each rule's candidates to `prove`, until that takes one. Proofs draw on the budget too.
pub(super) fn each_candidate(
    spec: &Spec,
    machine: &Machine,
    next: &NextTokens,
    Extent { suspects, then_all, budget: mut total }: Extent,
    prove: &mut dyn FnMut(Candidate, &mut usize) -> Option<()>,
) {
    let mut contested: Map<RuleId, Vec<StateId>> = Map::new();
    for (id, state) in machine.states.iter().filter(|(_, state)| !state.contested().is_empty()) {
        contested.get_or_default(machine.functions[state.function].origin).push(id);
    }
    let others = contested.keys().copied().filter(|_| then_all);
    let order: Vec<RuleId> = suspects.iter().copied().chain(others).collect_vec();

    let distances = Distances::new(machine);
    let mut search = Search::new(machine, next, &distances, spec.grammar.terminals().collect());
    let share = (total / suspects.len()).clamp(RULE_BUDGET / 6, RULE_BUDGET);
    for states in order.iter().filter_map(|rule| contested.remove(rule)) {
        let mut budget = share.min(total);
        total -= budget;
        search.restart(&states);
        while search
            .next(&mut budget)
            .is_some_and(|candidate| prove(candidate, &mut budget).is_none())
        {}
        total += budget;
        if total == 0 {
            break;
        }
    }
}

struct Search<'a> {
    machine: &'a Machine,
    next_tokens: &'a NextTokens,
    distances: &'a Distances<'a>,
    all: TerminalSet,
    calls: Vec<(StateId, &'a Edge)>,
    attempts: Vec<Attempt>,
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    seen: HashSet<Pair>,
}

impl<'a> Search<'a> {
    fn new(
        machine: &'a Machine,
        next_tokens: &'a NextTokens,
        distances: &'a Distances<'a>,
        all: TerminalSet,
    ) -> Self {
        let calls =
            machine.edges().filter(|(_, edge)| matches!(edge.step, Step::Call(_))).collect_vec();
        Self {
            machine,
            next_tokens,
            distances,
            all,
            calls,
            attempts: Vec::new(),
            queue: BinaryHeap::new(),
            seen: HashSet::new(),
        }
    }

    /// Starts again, from every pair of edges of `states` that share a token.
    fn restart(&mut self, states: &[StateId]) {
        self.attempts.clear();
        self.queue.clear();
        self.seen.clear();
        for &id in states.iter().filter(|&&id| self.distances.behind[id].tokens <= LONGEST) {
            let state = &self.machine.states[id];
            let contested = state.contested();
            let rivals = state
                .edges
                .iter()
                .enumerate()
                .filter(|(_, edge)| edge.viable.overlaps(&contested))
                .collect_vec();
            for (place, &(a, first)) in rivals.iter().enumerate().take(16) {
                for &(b, second) in &rivals[..place] {
                    let next = unpenalised(first).intersection(&unpenalised(second));
                    let pair = Pair {
                        stacks: [vec![id], vec![id]],
                        bound: [Some(a), Some(b)],
                        outermost: state.function,
                        next,
                    };
                    self.offer(Attempt { pair, sentence: self.distances.approach(id) });
                }
            }
        }
    }

    /// The next candidate, unless there is none or `budget` runs out.
    fn next(&mut self, budget: &mut usize) -> Option<Candidate> {
        while let Some((_, index)) = self.queue.pop() {
            let (attempt, known) = (self.attempts[index].clone(), self.attempts.len());
            let found = self.expand(attempt);
            *budget = budget.checked_sub(1 + self.attempts.len() - known)?;
            if found.is_some() {
                return found;
            }
        }
        None
    }

    fn offer(&mut self, attempt: Attempt) {
        let pair = &attempt.pair;
        let left = |stack: &Vec<StateId>| {
            stack.iter().map(|&state| self.distances.onward[state].tokens).sum::<usize>()
        };
        let to_go = left(&pair.stacks[0]).max(left(&pair.stacks[1]))
            + self.distances.around[pair.outermost].tokens;
        let length = attempt.sentence.len() + to_go;
        if length <= LONGEST && !pair.next.is_empty() && self.seen.insert(pair.clone()) {
            self.queue.push((Reverse(length), self.attempts.len()));
            self.attempts.push(attempt);
        }
    }

    fn bound_edge(&self, pair: &Pair, side: usize) -> Option<&'a Edge> {
        Some(&self.machine.states[*pair.stacks[side].last()?].edges[pair.bound[side]?])
    }

    fn expand(&mut self, attempt: Attempt) -> Option<Candidate> {
        let pair = &attempt.pair;
        if pair.stacks[0] == pair.stacks[1] && pair.bound == [None; 2] {
            let mut done = attempt.clone();
            done.sentence.extend(self.distances.finish(pair.stacks[0].clone()));
            let mut function = pair.outermost;
            while let Some((from, call)) = self.distances.around[function].by {
                let around = [
                    self.distances.approach(from),
                    done.sentence,
                    self.distances.finish(vec![call.to]),
                ];
                (done.sentence, function) = (around.concat(), self.machine.states[from].function);
            }
            if pair.next.contains(done.sentence.get(attempt.sentence.len()).copied().unwrap_or(END))
                || pair.stacks[0].is_empty()
            {
                let start = self.machine.entries.iter().position(|&entry| entry == function)?;
                return Some(Candidate { start, tokens: done.sentence });
            }
        }
        let edges = [0, 1].map(|side| self.bound_edge(pair, side));
        let waits = |edge: &Edge| matches!(edge.step, Step::Token(_) | Step::Call(_));
        if let Some(side) = (0..2).find(|&side| edges[side].is_some_and(|edge| !waits(edge))) {
            self.step(attempt, side);
        } else if let Some(side) =
            (0..2).find(|&side| edges[side].is_none() && !pair.stacks[side].is_empty())
        {
            let state = pair.stacks[side][pair.stacks[side].len() - 1];
            for (index, edge) in self.machine.states[state].edges.iter().enumerate() {
                if edge.viable.overlaps(&pair.next) {
                    let mut bound = attempt.clone();
                    bound.pair.bound[side] = Some(index);
                    bound.pair.next = pair.next.intersection(&unpenalised(edge));
                    self.offer(bound);
                }
            }
        } else {
            if let [Some(a), Some(b)] = edges
                && a.step == b.step
            {
                self.both_take(&attempt, [a, b]);
            }
            for (side, edge) in edges.into_iter().enumerate() {
                match edge {
                    Some(edge) if matches!(edge.step, Step::Call(_)) => {
                        self.step(attempt.clone(), side)
                    }
                    Some(_) => {}
                    None => self.choose_caller(&attempt),
                }
            }
        }
        None
    }

    /// One reading takes its bound edge, which is not a token.
    fn step(&mut self, mut attempt: Attempt, side: usize) {
        let Some(edge) = self.bound_edge(&attempt.pair, side) else {
            return;
        };
        attempt.pair.bound[side] = None;
        let stack = &mut attempt.pair.stacks[side];
        stack.pop();
        self.machine.follow(edge, stack);
        self.offer(attempt);
    }

    /// Both readings take the same token, or the shortest match of the same call.
    fn both_take(&mut self, attempt: &Attempt, edges: [&Edge; 2]) {
        let tokens = match edges[0].step {
            Step::Token(token) => vec![token],
            Step::Call(callee) if self.distances.length(edges[0]) <= LONGEST => {
                self.distances.finish(vec![self.machine.functions[callee].start])
            }
            _ => return,
        };
        if tokens.first().is_some_and(|&token| attempt.pair.next.contains(token)) {
            let mut moved = attempt.clone();
            moved.sentence.extend(tokens);
            for (stack, edge) in moved.pair.stacks.iter_mut().zip(edges) {
                stack.pop();
                stack.push(edge.to);
            }
            (moved.pair.bound, moved.pair.next) = ([None; 2], self.all.clone());
            self.offer(moved);
        }
    }

    fn choose_caller(&mut self, attempt: &Attempt) {
        for index in 0..self.calls.len() {
            let (from, call) = self.calls[index];
            let caller = self.machine.states[from].function;
            if call.step == Step::Call(attempt.pair.outermost)
                && self.distances.behind[from].tokens <= LONGEST
                && self.next_tokens.ahead[call.to]
                    .before(&self.next_tokens.follow[caller])
                    .overlaps(&attempt.pair.next)
            {
                let mut called = attempt.clone();
                called.sentence.splice(0..0, self.distances.approach(from));
                called.pair.stacks.iter_mut().for_each(|stack| stack.insert(0, call.to));
                called.pair.outermost = caller;
                self.offer(called);
            }
        }
    }
}
