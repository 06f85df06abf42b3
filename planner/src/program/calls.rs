//! How functions call one another: by a jump, by a plain call, or by a guarded call.
//!
//! Functions that can end in calls of one another are right-recursive. If such a *group* is small, it
//! is one routine, in which those calls are jumps that leave an entry on the heap.
//!
//! A guarded call goes to the table-driven parser when the stack runs short. Every cycle of Rust
//! calls has one, and so has every chain of calls whose frames would be large together.
//!
//! In `list = item "," list | item; item = "x" | "(" list ")"`, the first call of `list` is a jump,
//! the second is guarded, and the call of `item` is plain.

use grammar_core::graph::{Components, Graph, reachable, reversed};
use grammar_core::ids::IdVec;
use grammar_core::sorted::Set;
use leftward_tables::Limits;

use super::flow::Way;
use super::peel::{self, Peeled};
use crate::machine::{Edge, FunctionId, Machine, StateId, Step};

pub struct Calls {
    /// Each function's group. The first member stands for all of them.
    pub(super) groups: Components<FunctionId>,
    /// Whether the calls that lead to the state are [`levels`].
    is_level: IdVec<StateId, bool>,
    pub(super) peeled: IdVec<FunctionId, Option<Peeled>>,
    /// The cycles of calls; and those that pass no peeled function, whose copy would guard them.
    cycles: Components<FunctionId>,
    open_cycles: Components<FunctionId>,
    /// The other guarded calls, from one group to another.
    cuts: Set<(FunctionId, FunctionId)>,
    /// Whether the function is called on the stack, by the user or by another.
    pub(super) is_called: IdVec<FunctionId, bool>,
    /// Whether the fallback may be asked during a call, and so must be told of it.
    pub(super) may_fall_back: IdVec<FunctionId, bool>,
    /// For each group, the edges in the longest chain of plain calls that starts with it.
    chains: IdVec<FunctionId, usize>,
    /// Whether some call of the function is guarded. If any is, so are those by the user.
    pub has_guard: IdVec<FunctionId, bool>,
    /// Whether the group that this function is first of is worth writing in place of its calls.
    pub is_inlined: IdVec<FunctionId, bool>,
}

/// For each state, whether the calls that lead there are *levels*, which count against the stack limit.
///
/// A level is a recursive call with something to match before it and after it, like that of `a` in
/// `b = "(" a ")"`. A call with nothing before it, as in `a = b ";"`, is one only on a cycle that has no
/// other, like that through `b = "(" a`.
pub fn levels(machine: &Machine) -> IdVec<StateId, bool> {
    let is_first = |from: StateId| machine.states[from].stack.is_empty();
    let cycles = Components::new(&machine.calls(|_, _| true));
    let without_level = Components::new(
        &machine.calls(|from, edge| is_first(from) || is_last(machine, from, edge)),
    );
    let mut levels = IdVec::filled(machine.states.len(), false);
    for (from, edge) in machine.edges() {
        if let (Step::Call(callee), false) = (&edge.step, is_last(machine, from, edge)) {
            let cycles = if is_first(from) { &without_level } else { &cycles };
            levels[edge.to] |= cycles.share_cycle(machine.states[from].function, *callee);
        }
    }
    levels
}

/// Whether the call can end its function, or is a left recursion that was kept.
fn is_last(machine: &Machine, from: StateId, edge: &Edge) -> bool {
    machine.states[edge.to].can_return || machine.starts_left_recursion(from)
}

/// The groups of at most so many edges. Of a larger one, only each member's calls of itself are left.
fn groups(machine: &Machine, most_edges: usize) -> Components<FunctionId> {
    let mut graph = machine.calls(|from, edge| is_last(machine, from, edge));
    let whole = Components::new(&graph);
    let mut own: IdVec<FunctionId, usize> = IdVec::filled(graph.len(), 0);
    machine.states.values().for_each(|state| own[state.function] += state.edges.len());
    for members in whole.cycles() {
        if members.iter().map(|&member| own[member]).sum::<usize>() > most_edges {
            for &member in members {
                graph[member].retain(|&callee| callee == member && own[member] <= most_edges);
            }
        }
    }
    Components::new(&graph)
}

impl Calls {
    pub(super) fn new(machine: &Machine, limits: &Limits, peels: bool) -> Self {
        let (count, all) = (machine.functions.len(), machine.calls(|_, _| true));
        let askers = machine.states.values().filter(|state| state.choice.uses_fallback());
        let (groups, is_level) = (groups(machine, limits.group_edges), levels(machine));
        let mut peeled = IdVec::filled(count, None);
        if peels {
            peeled = peel::find(machine, &is_level, limits.copied_tokens);
            groups.cycles().flatten().for_each(|&member| peeled[member] = None);
        }
        let is_whole = |_, edge: &Edge| matches!(edge.step, Step::Call(it) if peeled[it].is_none());
        let mut calls = Self {
            groups,
            is_level,
            cycles: Components::new(&all),
            open_cycles: Components::new(&machine.calls(is_whole)),
            peeled,
            cuts: Set::new(),
            is_called: IdVec::filled(count, false),
            may_fall_back: reachable(&reversed(&all), askers.map(|state| state.function)),
            chains: IdVec::default(),
            has_guard: IdVec::filled(count, false),
            is_inlined: IdVec::filled(count, false),
        };
        let order = calls.cut_chains(machine, limits.unguarded_edges);
        for (from, edge) in machine.edges() {
            if let (Step::Call(callee), false) = (&edge.step, calls.is_jump(machine, from, edge)) {
                calls.is_called[*callee] = true;
                calls.has_guard[*callee] |= calls.way(machine, from, edge) != Way::Plain;
            }
        }
        calls.choose_inlined(machine, &order, limits.copied_tokens);
        let is_long = |&entry: &FunctionId| calls.chain_edges(entry) > limits.unguarded_edges;
        let guards_entries = calls.has_any_guard() || machine.entries.iter().any(is_long);
        for &entry in &machine.entries {
            calls.is_called[entry] = true;
            calls.has_guard[entry] |= guards_entries;
        }
        calls
    }

    pub fn has_any_guard(&self) -> bool {
        self.has_guard.values().any(|&has_guard| has_guard)
    }

    /// The most edges that the functions on the stack can have, from `function` to the next guard.
    pub fn chain_edges(&self, function: FunctionId) -> usize {
        self.chains[self.first_of(function)]
    }

    pub(super) fn is_jump(&self, machine: &Machine, from: StateId, edge: &Edge) -> bool {
        let caller = machine.states[from].function;
        matches!(edge.step, Step::Call(callee) if self.groups.share_cycle(caller, callee))
            && is_last(machine, from, edge)
    }

    /// How a call is made, unless it is a jump.
    pub(super) fn way(&self, machine: &Machine, from: StateId, edge: &Edge) -> Way {
        let (Step::Call(callee), caller) = (&edge.step, machine.states[from].function) else {
            return Way::Plain;
        };
        if self.peeled[*callee].is_some() && self.cycles.share_cycle(caller, *callee) {
            Way::Peeled
        } else if self.is_level[edge.to] && self.open_cycles.share_cycle(caller, *callee)
            || self.cuts.contains(&(self.first_of(caller), self.first_of(*callee)))
        {
            Way::Guarded
        } else {
            Way::Plain
        }
    }

    fn first_of(&self, function: FunctionId) -> FunctionId {
        self.groups.members[self.groups.of[function]][0]
    }

    /// The calls between groups that are neither jumps nor guarded.
    fn plain_calls(&self, machine: &Machine) -> Graph<FunctionId> {
        let mut graph: Graph<FunctionId> = IdVec::filled(machine.functions.len(), Vec::new());
        for (from, edge) in machine.edges() {
            if let Step::Call(callee) = edge.step
                && !self.is_jump(machine, from, edge)
                && self.way(machine, from, edge) == Way::Plain
            {
                graph[self.first_of(machine.states[from].function)].push(self.first_of(callee));
            }
        }
        graph
    }

    /// For each group, how many of its edges `counts` accepts.
    fn sizes(&self, machine: &Machine, counts: fn(&Step) -> bool) -> IdVec<FunctionId, usize> {
        let mut sizes = IdVec::filled(machine.functions.len(), 0);
        for (from, edge) in machine.edges() {
            sizes[self.first_of(machine.states[from].function)] += usize::from(counts(&edge.step));
        }
        sizes
    }

    /// Guards the calls that close a cycle or end a long chain. Gives the groups, each after those
    /// that it still calls plainly.
    ///
    /// The search is depth first, so a chain grows from its callees up, and the small functions at the
    /// bottom, which are called most, get no guard.
    fn cut_chains(&mut self, machine: &Machine, most_edges: usize) -> Vec<FunctionId> {
        let (plain, mut own) = (self.plain_calls(machine), self.sizes(machine, |_| true));
        // A peeled copy runs before its guard, so the caller's guard must make room for it.
        for (caller, callees) in machine.calls(|_, _| true).iter() {
            let copies = callees.iter().filter_map(|&callee| self.peeled[callee].as_ref());
            own[self.first_of(caller)] += copies.map(|copy| copy.size).max().unwrap_or(0);
        }
        let mut is_seen: IdVec<FunctionId, bool> = IdVec::filled(plain.len(), false);
        let (mut is_done, mut chains, mut order) = (is_seen.clone(), own.clone(), Vec::new());
        let mut path = Vec::new();
        for root in plain.ids() {
            path.extend((!std::mem::replace(&mut is_seen[root], true)).then_some((root, 0)));
            while let Some((caller, index)) = path.pop() {
                let Some(&callee) = plain[caller].get(index) else {
                    is_done[caller] = true;
                    order.push(caller);
                    continue;
                };
                if !std::mem::replace(&mut is_seen[callee], true) {
                    path.extend([(caller, index), (callee, 0)]);
                    continue;
                }
                path.push((caller, index + 1));
                // A callee that is not done is on the path, so this call closes a cycle. In a long
                // chain, a guard saves nothing if the caller is the large part.
                let length = own[caller] + chains[callee];
                if !is_done[callee] || length > most_edges && chains[callee] > most_edges / 4 {
                    self.cuts.insert((caller, callee));
                } else {
                    chains[caller] = chains[caller].max(length);
                }
            }
        }
        self.chains = chains;
        order
    }

    /// A function is inlined if all its copies together take a token in at most so many places.
    fn choose_inlined(&mut self, machine: &Machine, order: &[FunctionId], most_tokens: usize) {
        let mut is_guarded: IdVec<FunctionId, bool> = IdVec::filled(self.has_guard.len(), false);
        for (function, &has_guard) in self.has_guard.iter() {
            is_guarded[self.first_of(function)] |= has_guard;
        }
        let plain = self.plain_calls(machine);
        let callers = reversed(&plain);
        let mut size = self.sizes(machine, |step| matches!(step, Step::Token(_)));
        for &function in order {
            let inlined = plain[function].iter().filter(|&&callee| self.is_inlined[callee]);
            size[function] += inlined.map(|&callee| size[callee]).sum::<usize>();
            self.is_inlined[function] =
                !is_guarded[function] && size[function] * callers[function].len() <= most_tokens;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Example, Pass};

    /// Each call, with how it is made.
    fn calls(text: &str, limits: &Limits) -> Vec<String> {
        let machine = Example::new(text).machine(Pass::Lookahead);
        let calls = Calls::new(&machine, limits, false);
        let describe = |(from, edge): (StateId, &Edge)| {
            let Step::Call(callee) = edge.step else { return None };
            let verb = match calls.way(&machine, from, edge) != Way::Plain {
                _ if calls.is_jump(&machine, from, edge) => "jumps to",
                true if calls.is_level[edge.to] => "nests",
                true => "guards",
                false => "calls",
            };
            let [caller, callee] =
                [machine.states[from].function, callee].map(|it| &machine.functions[it].name);
            Some(format!("{caller} {verb} {callee}"))
        };
        Set::from_iter(machine.edges().filter_map(describe)).to_vec()
    }

    #[test]
    fn only_a_call_between_two_other_symbols_is_a_level() {
        let text = r#"a = b ";"
                      b = "(" a ")" | "-" b | "x""#;
        assert_eq!(calls(text, &Limits::SHIPPED), ["a calls b", "b jumps to b", "b nests a"]);
    }

    #[test]
    fn a_first_call_is_the_level_of_a_cycle_that_has_no_other() {
        let text = r#"a = b ";"
                      b = "(" a | "x""#;
        assert_eq!(calls(text, &Limits::SHIPPED), ["a nests b", "b calls a"]);
    }

    #[test]
    fn a_large_group_is_ordinary_functions_with_a_guard_on_each_cycle() {
        let text = r#"a = "a" b | "x"
                      b = "b" a | "c" b"#;
        assert_eq!(calls(text, &Limits::SHIPPED), ["a jumps to b", "b jumps to a", "b jumps to b"]);
        let limits = Limits { group_edges: 8, ..Limits::SHIPPED };
        assert_eq!(calls(text, &limits), ["a calls b", "b guards a", "b jumps to b"]);
    }

    #[test]
    fn a_long_chain_is_guarded_near_its_top() {
        let text = r#"a = "a" b "a"
                      b = "b" c "b"
                      c = "c" "c" "c""#;
        let limits = Limits { unguarded_edges: 10, ..Limits::SHIPPED };
        assert_eq!(calls(text, &limits), ["a guards b", "b calls c"]);
    }
}
