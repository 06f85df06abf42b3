//! From a marked grammar to a [`Machine`].
//!
//! A state is a set of threads, each a list of what remains to be matched. Threads with the same
//! first symbol share an edge, which factors common prefixes. A tail written in place leads back to
//! a set that was seen before, which makes it a loop.

mod inlining;
mod rests;
mod widen;

use std::collections::HashMap;

use self::rests::{DONE, Item, Rests, Thread};
use self::widen::Widener;
use super::machine::{
    Choice, Edge, ExitId, Function, FunctionId, Guard, Machine, State, StateId, Step,
};
use super::spec::{Marked, Note, Spec};
use crate::ids::IdVec;
use crate::rewrite::TooLarge;
use crate::sorted::Map;
use crate::{Mark, Role, RuleId, Symbol, TerminalSet};

/// The limit on the lists that all the states hold.
const MOST_RESTS: usize = 1_000_000;
/// How many levels of a ladder one function writes in place.
const MOST_RUNGS: usize = 24;
/// How many widenings may lie on one path through a function.
const MOST_WIDENINGS: usize = 3;

/// What a function parses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Goal {
    rule: RuleId,
    /// The rule is greedy, or is the last symbol of one that is.
    greedy: bool,
}

pub(super) enum Style<'a> {
    /// A function for each rule, with nothing written in place.
    Literal,
    /// Loops for tails, and a widening where it settles one of a goal's doubtful tokens.
    Predictive(&'a Map<Goal, TerminalSet>),
}

pub(super) fn build(
    spec: &Spec,
    marked: &Marked,
    style: Style,
) -> Result<(Machine, IdVec<FunctionId, Goal>), TooLarge> {
    let grammar = &marked.grammar;
    let inlined = match style {
        Style::Literal => grammar.per_rule(false),
        Style::Predictive(_) => inlining::inlined(spec, marked),
    };
    let written = inlining::greedy(spec);
    let is_greedy =
        |rule: RuleId| written[marked.origin[rule]] && !matches!(grammar[rule].role, Role::Tail(_));
    let rests = Rests::new(grammar, inlined, grammar.rules().map(is_greedy).collect());
    let mut builder = Builder {
        marked,
        style,
        widener: Widener::new(&rests),
        rests,
        machine: Machine::default(),
        goals: IdVec::default(),
        functions: Map::new(),
    };
    for &rule in grammar.starts() {
        let entry = builder.function(rule, false);
        builder.machine.entries.push(entry);
    }
    let mut built = 0;
    while built < builder.goals.len() {
        builder.build_function(FunctionId::new(built))?;
        built += 1;
    }
    Ok((builder.machine, builder.goals))
}

struct Builder<'a> {
    marked: &'a Marked,
    style: Style<'a>,
    rests: Rests<'a>,
    widener: Widener,
    machine: Machine,
    goals: IdVec<FunctionId, Goal>,
    functions: Map<Goal, FunctionId>,
}

impl Builder<'_> {
    fn function(&mut self, rule: RuleId, greedy: bool) -> FunctionId {
        let goal = Goal { rule, greedy: greedy || self.rests.greedy[rule] };
        *self.functions.get_or_insert_with(goal, |_| {
            self.goals.push(goal);
            self.machine.functions.push(Function {
                name: self.marked.grammar[rule].name.clone(),
                origin: self.marked.origin[rule],
                start: StateId::new(0),
                is_left_recursive: self.marked.left_recursive.contains(&rule),
            })
        })
    }

    fn build_function(&mut self, function: FunctionId) -> Result<(), TooLarge> {
        let goal = self.goals[function];
        let doubtful = match self.style {
            Style::Predictive(doubtful) if !self.marked.left_recursive.contains(&goal.rule) => {
                doubtful.get(&goal)
            }
            _ => None,
        };
        let first = self.machine.states.len();
        self.machine.functions[function].start = StateId::new(first);
        let start = self.start_threads(goal);
        let mut ids = HashMap::from([(start.clone(), StateId::new(first))]);
        let mut queue = std::collections::VecDeque::from([(start, 0)]);
        while let Some((mut threads, mut widenings)) = queue.pop_front() {
            if self.rests.len() + self.machine.states.len() > MOST_RESTS {
                return Err(TooLarge);
            }
            if let Some(doubtful) = doubtful {
                if widenings < MOST_WIDENINGS && self.widener.opened(&threads).is_none() {
                    widenings +=
                        usize::from(self.widener.try_widen(&mut self.rests, &threads, doubtful));
                }
                threads = self.widener.opened(&threads).unwrap_or(threads);
            }
            let here = StateId::new(self.machine.states.len());
            let carried = self.carried(&threads);
            let mut edges = Vec::new();
            for (head, group) in self.rests.by_head(&threads) {
                let to = head.map_or(here, |_| {
                    let (next, fresh) =
                        (self.rests.advance(&group), StateId::new(first + ids.len()));
                    *ids.entry(next).or_insert_with_key(|next| {
                        queue.push_back((next.clone(), widenings));
                        fresh
                    })
                });
                edges.push(self.edge(head, &group, to, &carried));
            }
            let (choice, forbidden) = (Choice::default(), TerminalSet::default());
            self.machine.states.push(State {
                function,
                edges,
                choice,
                forbidden,
                can_return: false,
            });
        }
        Ok(())
    }

    fn start_threads(&mut self, goal: Goal) -> Vec<Thread> {
        let end = if goal.greedy { self.rests.cons(Item::Leave, DONE) } else { DONE };
        let rest = self.rests.cons(Item::Symbol(Symbol::Rule(goal.rule)), end);
        let mut threads =
            self.rests.settle(vec![Thread { rest, left: false, rival: 0 }], Some(goal.rule));
        for _ in 0..if let Style::Literal = self.style { 0 } else { MOST_RUNGS } {
            let heads: Vec<_> = self.rests.by_head(&threads).keys().copied().collect();
            match heads[..] {
                [Some(Symbol::Rule(rule))] if inlining::is_rung(self.marked, rule) => {
                    threads = self.rests.settle(threads, Some(rule));
                }
                _ => break,
            }
        }
        threads
    }

    /// The tokens with which a thread carries its greedy match on, and whether it can end it.
    fn within_greedy(&self, thread: Thread) -> (TerminalSet, bool) {
        match (thread.left, self.rests.is_greedy(thread.rest)) {
            (true, _) => (TerminalSet::default(), true),
            (false, true) => self
                .rests
                .begins(self.rests.items(thread.rest).take_while(|&item| item != Item::Leave)),
            (false, false) => (TerminalSet::default(), false),
        }
    }

    fn carried(&self, threads: &[Thread]) -> TerminalSet {
        let mut tokens = TerminalSet::default();
        for &thread in threads {
            tokens.add_all(&self.within_greedy(thread).0);
        }
        tokens
    }

    fn edge(
        &mut self,
        head: Option<Symbol>,
        group: &[Thread],
        to: StateId,
        carried: &TerminalSet,
    ) -> Edge {
        let mut guard = Guard { barred: TerminalSet::default(), binding: false };
        let step = match head {
            None => Step::Return(ExitId::new(0)),
            Some(Symbol::Terminal(terminal)) => Step::Token(terminal),
            Some(Symbol::Rule(rule)) => {
                let greedy = group.iter().all(|&thread| self.ends_greedy(thread));
                Step::Call(self.function(rule, greedy))
            }
            Some(Symbol::Mark(Mark::Reduce(production))) => Step::Reduce(production),
            Some(Symbol::Mark(Mark::Sink(count))) => Step::Sink(count as usize),
            Some(Symbol::Mark(Mark::Note(note))) => match &self.marked.notes[note as usize] {
                Note::Pass => Step::Pass,
                Note::Test(test) => Step::Test(*test),
                Note::Avoid(tokens) => Step::Avoid(tokens.clone()),
                Note::Only { next, binding } => {
                    let all: TerminalSet = self.marked.grammar.terminals().collect();
                    guard = Guard { barred: all.difference(next), binding: *binding };
                    Step::Pass
                }
            },
        };
        // An edge that can take a token only by leaving a greedy match yields it to one that stays.
        if !carried.is_empty() && group.iter().all(|&thread| self.within_greedy(thread).1) {
            guard.binding |= guard.barred.add_all(&carried.difference(&self.carried(group)));
        }
        let guard = (!guard.barred.is_empty()).then_some(guard);
        Edge { step, to, guard, viable: TerminalSet::default(), lookahead: TerminalSet::default() }
    }

    /// Whether the thread's first symbol is the last of a greedy match.
    fn ends_greedy(&self, thread: Thread) -> bool {
        let mut after = self.rests.items(thread.rest).skip(1);
        after.find(|item| !matches!(item, Item::Symbol(Symbol::Mark(_)))) == Some(Item::Leave)
    }
}
