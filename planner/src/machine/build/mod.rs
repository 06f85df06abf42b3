//! From a marked grammar to a [`Machine`].
//!
//! It takes a grammar whose productions end with their marks. Afterwards each rule that is called has
//! a graph of states, in which no two edges of a state stand for the same symbol.
//!
//! ```text
//! sum  -> N {sum.2} sum'                   0 --N--> 1 --{sum.2}--> 2 --return
//! sum' -> "+" N {sum.1} sum' | ε     =>    2 --"+"--> 3 --N--> 4 --{sum.1}--> 2
//! ```
//!
//! A state is a set of *threads*, each a list of what remains to be matched. Threads with the same
//! first symbol share an edge, which factors common prefixes. A tail written in place leads back to
//! a set that was seen before, which makes it a loop.
//!
//! An edge that would end a `#[greedy]` match gets a [`Guard`] against the tokens that carry it on.

mod inlining;
mod rests;
#[cfg(test)]
mod tests;

use self::rests::{DONE, RestEntry, Rests, Thread};
use crate::intern::Interner;
use crate::machine::{
    Edge, FIRST_EXIT, Function, FunctionId, Guard, Machine, State, StateId, Step,
};
use crate::spec::{Marked, Note, Spec};
use grammar_core::ids::IdVec;
use grammar_core::passes::TooLarge;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Map;
use grammar_core::{Mark, Role, RuleId, Symbol, TerminalSet};

/// The limit on the lists that all the states hold.
const MOST_RESTS: usize = 1_000_000;

/// What a function parses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Callee {
    rule: RuleId,
    /// The rule is greedy, or is the last symbol of one that is.
    greedy: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// A function for each rule, with nothing written in place.
    Literal,
    /// Tails, small helpers and the rungs of ladders are written in place of their calls.
    Predictive,
}

pub(crate) fn build(spec: &Spec, marked: &Marked, style: Style) -> Result<Machine, TooLarge> {
    let grammar = &marked.grammar;
    debug_assert_eq!(marked.origin.len(), grammar.rules().len(), "a rule has no origin");
    let inlined = match style {
        Style::Literal => grammar.per_rule(false),
        Style::Predictive => inlining::inlined(spec, marked),
    };
    let written = inlining::greedy(spec);
    let is_greedy =
        |rule: RuleId| written[marked.origin[rule]] && !matches!(grammar[rule].role, Role::Tail(_));
    let rests = Rests::new(grammar, inlined, grammar.rules().map(is_greedy).collect());
    let mut builder = Building {
        spec,
        marked,
        style,
        all: grammar.terminals().collect(),
        rests,
        machine: Machine::default(),
        callees: IdVec::default(),
        functions: Map::new(),
    };
    for &rule in grammar.starts() {
        let entry = builder.function(rule, false);
        builder.machine.entries.push(entry);
    }
    let mut built = 0;
    while built < builder.callees.len() {
        builder.build_function(FunctionId::new(built))?;
        built += 1;
    }
    Ok(builder.machine)
}

struct Building<'a> {
    spec: &'a Spec,
    marked: &'a Marked,
    style: Style,
    rests: Rests<'a>,
    all: TerminalSet,
    machine: Machine,
    callees: IdVec<FunctionId, Callee>,
    functions: Map<Callee, FunctionId>,
}

impl Building<'_> {
    fn function(&mut self, rule: RuleId, greedy: bool) -> FunctionId {
        let callee = Callee { rule, greedy: greedy || self.rests.greedy[rule] };
        *self.functions.get_or_insert_with(callee, |_| {
            self.callees.push(callee);
            self.machine.functions.push(Function {
                name: self.marked.grammar[rule].name.clone(),
                origin: self.marked.origin[rule],
                start: StateId::new(0),
                exits: IdVec::filled(1, vec![Symbol::Rule(self.marked.origin[rule])]),
                is_merged: false,
                is_left_recursive: self.marked.left_recursive.contains(&rule),
            })
        })
    }

    fn build_function(&mut self, function: FunctionId) -> Result<(), TooLarge> {
        let (first, rule) = (self.machine.states.len(), self.machine.functions[function].origin);
        self.machine.functions[function].start = StateId::new(first);
        // These ids count from the function's first state.
        let mut sets: Interner<StateId, Vec<Thread>> = Interner::new();
        sets.intern(self.start_threads(self.callees[function]));
        while let Some(threads) = sets.values.get(StateId::new(self.machine.states.len() - first)) {
            if self.rests.len() + self.machine.states.len() > MOST_RESTS {
                return Err(TooLarge);
            }
            let (carried, mut edges) = (self.carried(threads), Vec::new());
            for (head, group) in self.rests.by_head(threads) {
                let to = match head {
                    Some(_) => first + sets.intern(self.rests.advance(&group)).index(),
                    None => self.machine.states.len(),
                };
                edges.push(self.edge(head, &group, StateId::new(to), &carried));
            }
            self.machine.states.push(State::new(function, rule, edges));
        }
        Ok(())
    }

    fn start_threads(&mut self, callee: Callee) -> Vec<Thread> {
        let end = if callee.greedy { self.rests.cons(RestEntry::Leave, DONE) } else { DONE };
        let rest = self.rests.cons(RestEntry::Symbol(Symbol::Rule(callee.rule)), end);
        let mut threads = self.rests.settle(vec![Thread { rest, left: false }], Some(callee.rule));
        for _ in 0..if let Style::Literal = self.style { 0 } else { self.spec.limits.rungs } {
            let heads = self.rests.by_head(&threads).keys().copied().collect_vec();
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
            (false, true) => self.rests.begins(
                self.rests.entries(thread.rest).take_while(|&pending| pending != RestEntry::Leave),
            ),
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
        let mut guard = Guard::default();
        let step = match head {
            None => Step::Return(FIRST_EXIT),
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
                    (guard.barred, guard.binding) = (self.all.difference(next), *binding);
                    Step::Pass
                }
            },
            Some(_) => unreachable!("the rewrites write no other symbols"),
        };
        // An edge that can take a token only by leaving a greedy match yields it to one that stays.
        if !carried.is_empty() && group.iter().all(|&thread| self.within_greedy(thread).1) {
            guard.carried = carried.difference(&self.carried(group));
            guard.binding |= guard.barred.add_all(&guard.carried);
        }
        let guard = (!guard.barred.is_empty()).then_some(guard);
        Edge::new(step, to, guard, self.all.clone())
    }

    /// Whether the thread's first symbol is the last of a greedy match.
    fn ends_greedy(&self, thread: Thread) -> bool {
        let mut after = self.rests.entries(thread.rest).skip(1);
        after.find(|pending| !matches!(pending, RestEntry::Symbol(Symbol::Mark(_))))
            == Some(RestEntry::Leave)
    }
}
