//! Splitting merged functions by what follows their calls, which is what LR(1) adds to LALR(1).
//!
//! It takes a merged machine. Afterwards, if two edges conflict only because each leads to an exit
//! that the token can follow, then some one caller lets the token follow both.
//!
//! ```text
//! s = "a" e "c" | "a" f "d" | "b" f "c" | "b" e "d";  e = "x";  f = "x";
//! ```
//!
//! One function for `e` and `f` could not choose after `"x"`, since `"c"` follows both. With a copy
//! for the call after `"a"` and another for the call after `"b"`, the next token tells.

use crate::intern::Interner;
use crate::machine::next::{self, Ahead, ExitFollow, NextTokens};
use crate::machine::{Edge, FunctionId, Machine, StateId, Step};
use crate::spec::Spec;
use grammar_core::TerminalSet;
use grammar_core::graph::{reachable, reversed};
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;

/// Two edges that share `tokens`, which neither takes before its function returns.
struct ExitConflict {
    function: FunctionId,
    edges: [Ahead; 2],
    tokens: TerminalSet,
}

/// Functions of the new machine: each an old one, with the tokens that follow its calls.
struct Copies<'a> {
    machine: &'a Machine,
    next: &'a NextTokens,
    /// Callers are told apart by these tokens only.
    tokens: TerminalSet,
    is_split: IdVec<FunctionId, bool>,
    states: IdVec<FunctionId, Vec<StateId>>,
    list: Interner<FunctionId, (FunctionId, ExitFollow)>,
}

/// Leaves each edge with its next tokens, whether or not it splits anything.
pub(crate) fn apply(spec: &Spec, machine: &mut Machine) {
    let next = next::assign(spec, machine);
    if let Some(split) = split(machine, &next, spec.limits.split_copies) {
        *machine = split;
        next::assign(spec, machine);
    }
}

/// `None` if no split helps, or if it would take more than `most` copies.
fn split(machine: &Machine, next: &NextTokens, most: usize) -> Option<Machine> {
    let mut conflicts = exit_conflicts(machine, next);
    let copies = Copies::new(machine, next, &conflicts, most)?;
    // A conflict that survives in some copy is real, and not worth the larger machine.
    for conflict in &mut conflicts {
        for (_, follow) in copies.list.values.values().filter(|it| it.0 == conflict.function) {
            let [a, b] = conflict.edges.each_ref().map(|edge| edge.before(follow));
            conflict.tokens = conflict.tokens.difference(&a.intersection(&b));
        }
    }
    conflicts.retain(|conflict| !conflict.tokens.is_empty());
    Some(Copies::new(machine, next, &conflicts, most)?.write())
}

fn exit_conflicts(machine: &Machine, next: &NextTokens) -> Vec<ExitConflict> {
    let mut conflicts = Vec::new();
    for state in machine.states.values().filter(|state| state.can_return && !state.is_landing()) {
        if state.edges.len() < 2 || machine.functions[state.function].exits.len() < 2 {
            continue;
        }
        let mut leaving: Vec<(Ahead, TerminalSet)> = Vec::new();
        for edge in &state.edges {
            let ahead = next.along(machine, edge);
            let own = edge.lookahead.difference(&ahead.takes);
            for (other, theirs) in leaving.iter().filter(|(_, theirs)| theirs.overlaps(&own)) {
                let (edges, tokens) = ([ahead.clone(), other.clone()], own.intersection(theirs));
                conflicts.push(ExitConflict { function: state.function, edges, tokens });
            }
            leaving.extend((!own.is_empty()).then_some((ahead, own)));
        }
    }
    conflicts
}

impl<'a> Copies<'a> {
    fn new(
        machine: &'a Machine,
        next: &'a NextTokens,
        conflicts: &[ExitConflict],
        most: usize,
    ) -> Option<Self> {
        conflicts.first()?;
        let mut tokens = TerminalSet::default();
        conflicts.iter().for_each(|conflict| _ = tokens.add_all(&conflict.tokens));
        // A caller with one exit needs no copies: whatever can follow it does so in some context.
        let passes_follow_on = |from: StateId, edge: &Edge| {
            machine.functions[machine.states[from].function].exits.len() > 1
                && machine.states[edge.to].can_return
        };
        let callers = reversed(&machine.calls(passes_follow_on));
        let is_split = reachable(&callers, conflicts.iter().map(|conflict| conflict.function));
        let mut states = IdVec::<_, Vec<_>>::filled(machine.functions.len(), Vec::new());
        machine.states.iter().for_each(|(id, state)| states[state.function].push(id));
        let mut copies = Self { machine, next, tokens, is_split, states, list: Interner::new() };
        machine.entries.iter().for_each(|&entry| _ = copies.only_copy(entry));
        let mut done = 0;
        while let Some(&(function, _)) = copies.list.values.get(FunctionId::new(done)) {
            if done > machine.functions.len() + most {
                return None;
            }
            for state in copies.states[function].clone() {
                for edge in &machine.states[state].edges {
                    copies.step(FunctionId::new(done), edge);
                }
            }
            done += 1;
        }
        Some(copies)
    }

    fn only_copy(&mut self, function: FunctionId) -> FunctionId {
        self.list.intern((function, self.next.follow[function].clone()))
    }

    /// The step of `edge` in the copy `caller`.
    fn step(&mut self, caller: FunctionId, edge: &Edge) -> Step {
        let Step::Call(callee) = edge.step else { return edge.step.clone() };
        if !self.is_split[callee] {
            return Step::Call(self.only_copy(callee));
        }
        let follow = self.machine.functions[callee].exits.ids().map(|exit| {
            let ahead = &self.next.ahead[self.machine.resume(edge.to, exit)];
            ahead.before(&self.list.values[caller].1).intersection(&self.tokens)
        });
        let follow = follow.collect();
        Step::Call(self.list.intern((callee, follow)))
    }

    fn write(mut self) -> Machine {
        let (old, mut new) = (self.machine, Machine::default());
        new.greedy_tests.clone_from(&old.greedy_tests);
        new.entries = old.entries.iter().map(|&entry| self.only_copy(entry)).collect_vec();
        for copy in self.list.values.ids() {
            let original = self.list.values[copy].0;
            let (states, first) = (self.states[original].clone(), new.states.len());
            let moved = |id: StateId| StateId::new(first + states.partition_point(|&it| it < id));
            new.functions.push(old.functions[original].clone());
            new.functions[copy].start = moved(old.functions[original].start);
            for &id in &states {
                let mut state = old.states[id].clone();
                state.function = copy;
                for edge in &mut state.edges {
                    (edge.step, edge.to) = (self.step(copy, edge), moved(edge.to));
                }
                new.states.push(state);
            }
        }
        new
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{Example, Pass, assert_text};

    #[test]
    fn each_caller_gets_its_own_copy() {
        let example = Example::new(
            r#"s = "a" e "c" | "a" f "d" | "b" f "c" | "b" e "d"
               e = "x"
               f = "x""#,
        );
        assert_text(
            example.shape_after(Pass::Merge),
            r#"s -> "a" <e | f> s'
                  | "b" <e | f> s'2
               s' -> "c" {s.1}
                   | "d" {s.2}
               s'2 -> "d" {s.4}
                    | "c" {s.3}
               <e | f> -> "x" <e | f>'
               <e | f>' -> {e.1} exit 1
                         | {f.1} exit 2"#,
        );
        assert_text(
            example.after(Pass::Split),
            r#"s -> "a" <e | f> s'     # followed on "a"
                  | "b" <e | f>~2 s'2  # followed on "b"
               s' -> "c" {s.1}  # after exit 1: e
                   | "d" {s.2}  # after exit 2: f
               s'2 -> "d" {s.4}  # after exit 1: e
                    | "c" {s.3}  # after exit 2: f
               <e | f> -> "x" <e | f>'
               <e | f>' -> {e.1} exit 1  # followed on "c"
                         | {f.1} exit 2  # followed on "d"
               <e | f>~2 -> "x" <e | f>~2'
               <e | f>~2' -> {e.1} exit 1  # followed on "d"
                           | {f.1} exit 2  # followed on "c""#,
        );
    }

    #[test]
    fn a_conflict_that_one_caller_has_by_itself_makes_no_copy() {
        let example = Example::new(
            r#"s = "a" e "c" | "a" f "c" "c" | "b" f "c" | "b" e "c" "d"
               e = "x"
               f = "x""#,
        );
        assert_eq!(example.shape_after(Pass::Split), example.shape_after(Pass::Merge));
        assert!(example.machine(Pass::Split).has_conflicts());
    }
}
