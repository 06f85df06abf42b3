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
//! A state is a set of *rests*, each a list of what remains to be matched. Rests with the same
//! first symbol share an edge, which factors common prefixes. A tail written in place leads back to
//! a set that was seen before, which makes it a loop.
//!
//! An edge that would end a `#[greedy]` match gets a [`Guard`] against the tokens that are sure
//! to carry it on. The pass `greedy` sees to the others.

mod inlining;
mod rests;
#[cfg(test)]
mod tests;

use self::rests::{DONE, Rest, Rests};
use crate::intern::Interner;
use crate::machine::{
    Edge, FIRST_EXIT, Function, FunctionId, Guard, Machine, State, StateId, Step,
};
use crate::rewrite::solid;
use crate::spec::{Marked, Note, Spec};
use grammar_core::analysis::First;
use grammar_core::ids::IdVec;
use grammar_core::passes::TooLarge;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Map;
use grammar_core::{Mark, RuleId, Symbol, TerminalSet};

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
    let greedy = marked.greedy_rules(spec);
    let firsts = greedy.values().any(|&is_greedy| is_greedy).then(|| {
        let mut solid = marked.clone();
        solid::disguise_tests(&mut solid);
        Firsts { possible: First::new(grammar), certain: First::new(&solid.grammar) }
    });
    let rests = Rests::new(grammar, inlined);
    let mut builder = Building {
        spec,
        marked,
        style,
        all: grammar.terminals().collect(),
        rests,
        greedy,
        firsts,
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

/// The first tokens of each rule: all of them, and those that no test stands before.
struct Firsts {
    possible: First,
    certain: First,
}

struct Building<'a> {
    spec: &'a Spec,
    marked: &'a Marked,
    style: Style,
    rests: Rests<'a>,
    greedy: IdVec<RuleId, bool>,
    /// `None` if no rule is greedy.
    firsts: Option<Firsts>,
    all: TerminalSet,
    machine: Machine,
    callees: IdVec<FunctionId, Callee>,
    functions: Map<Callee, FunctionId>,
}

impl Building<'_> {
    fn function(&mut self, rule: RuleId, greedy: bool) -> FunctionId {
        let callee = Callee { rule, greedy: greedy || self.greedy[rule] };
        *self.functions.get_or_insert_with(callee, |_| {
            self.callees.push(callee);
            self.machine.functions.push(Function {
                name: self.marked.grammar[rule].name.clone(),
                origin: self.marked.origin[rule],
                start: StateId::new(0),
                exits: IdVec::filled(1, vec![Symbol::Rule(self.marked.origin[rule])]),
                is_merged: false,
                is_left_recursive: self.marked.left_recursive.contains(&rule),
                is_greedy: self.greedy[rule],
            })
        })
    }

    fn build_function(&mut self, function: FunctionId) -> Result<(), TooLarge> {
        let (first, rule) = (self.machine.states.len(), self.machine.functions[function].origin);
        self.machine.functions[function].start = StateId::new(first);
        let callee = self.callees[function];
        // These ids count from the function's first state.
        let mut sets: Interner<StateId, Vec<Rest>> = Interner::new();
        sets.intern(self.first_rests(callee.rule));
        while let Some(rests) = sets.values.get(StateId::new(self.machine.states.len() - first)) {
            if self.rests.len() + self.machine.states.len() > MOST_RESTS {
                return Err(TooLarge);
            }
            let carried = if callee.greedy { self.carried(rests) } else { TerminalSet::default() };
            let mut edges = Vec::new();
            for (head, group) in self.rests.by_head(rests) {
                let to = match head {
                    Some(_) => first + sets.intern(self.rests.advance(&group)).index(),
                    None => self.machine.states.len(),
                };
                // What ends a greedy match is as greedy as the match itself.
                let is_last = |&rest: &Rest| self.rests.symbols(rest).skip(1).all(Symbol::is_mark);
                let is_greedy = callee.greedy && group.iter().all(is_last);
                let (step, mut guard) = self.step(head, is_greedy);
                guard.carried = self.yielded(&group, &carried);
                guard.binding |= guard.barred.add_all(&guard.carried);
                let guard = (!guard.barred.is_empty()).then_some(guard);
                edges.push(Edge::new(step, StateId::new(to), guard, self.all.clone()));
            }
            self.machine.states.push(State::new(function, rule, edges));
        }
        Ok(())
    }

    /// The alternatives of `rule`, with the rungs at their start written in place.
    fn first_rests(&mut self, rule: RuleId) -> Vec<Rest> {
        let call = self.rests.cons(Symbol::Rule(rule), DONE);
        let mut rests = self.rests.open_all(rule, &[call]);
        for _ in 0..if let Style::Literal = self.style { 0 } else { self.spec.limits.rungs } {
            match self.rests.by_head(&rests).keys().copied().collect_vec()[..] {
                // A greedy match ends where its function returns, so it keeps that function.
                [Some(Symbol::Rule(rung))]
                    if inlining::is_rung(self.marked, rung) && !self.greedy[rung] =>
                {
                    rests = self.rests.open_all(rung, &rests);
                }
                _ => break,
            }
        }
        rests
    }

    /// The tokens with which one of `rests` is sure to carry on.
    fn carried(&self, rests: &[Rest]) -> TerminalSet {
        let Some(firsts) = &self.firsts else { return TerminalSet::default() };
        let is_test = |symbol: Symbol| self.marked.test(symbol).is_some();
        self.rests.first(rests, &firsts.certain, &is_test).intersection(&self.all)
    }

    /// Those of the `carried` tokens that `group` could take only after its function has returned.
    fn yielded(&self, group: &[Rest], carried: &TerminalSet) -> TerminalSet {
        let Some(Firsts { possible, .. }) = self.firsts.as_ref().filter(|_| !carried.is_empty())
        else {
            return TerminalSet::default();
        };
        let is_empty = |symbol: Symbol| possible.shortest.can_be_empty(symbol);
        match group.iter().any(|&rest| self.rests.symbols(rest).all(is_empty)) {
            true => carried.difference(&self.rests.first(group, possible, &|_| false)),
            false => TerminalSet::default(),
        }
    }

    fn step(&mut self, head: Option<Symbol>, is_greedy: bool) -> (Step, Guard) {
        let mut guard = Guard::default();
        let step = match head {
            None => Step::Return(FIRST_EXIT),
            Some(Symbol::Terminal(terminal)) => Step::Token(terminal),
            Some(Symbol::Rule(rule)) => Step::Call(self.function(rule, is_greedy)),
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
        (step, guard)
    }
}
