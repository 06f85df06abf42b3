//! What it takes to finish a function.
//!
//! Takes the tables, and a cost for each token. Gives, for each state and each exit of its function,
//! the cost of the cheapest tokens that lead from the one to the other. For `e = "x" | "(" e ")"`, that
//! is 1 at the start and 2 after the `(`.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::tables::{ExitIndex, Instruction, StateFlags, StateIndex, Tables};

/// The cost where no tokens lead.
pub(super) const UNREACHABLE: u32 = u32::MAX;

/// By exit. Most functions have only the first.
#[derive(Clone)]
pub(super) struct Costs {
    first: u32,
    others: Vec<u32>,
}

impl Costs {
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        core::iter::once(self.first).chain(self.others.iter().copied())
    }

    /// Whether `cost` is less than what was known.
    fn lower(&mut self, exit: usize, cost: u32) -> bool {
        if exit > self.others.len() {
            self.others.resize(exit, UNREACHABLE);
        }
        let known = if exit == 0 { &mut self.first } else { &mut self.others[exit - 1] };
        cost < core::mem::replace(known, cost.min(*known))
    }
}

/// By how many exits a call whose edge leads to `target` can return.
pub(super) fn exit_count(tables: &Tables, target: StateIndex) -> usize {
    if tables.has(target, StateFlags::LANDING) { tables.edges_of(target).len() } else { 1 }
}

/// Costs only ever fall. Each time those of a state do, the states that read them are looked at again.
pub(super) fn state_costs(tables: &Tables, cost_of: &dyn Fn(u16) -> u32) -> Vec<Costs> {
    let count = tables.states.len() - 1;
    let mut costs = alloc::vec![Costs { first: UNREACHABLE, others: Vec::new() }; count];
    let (readers, mut offers) = (Readers::new(tables), Vec::new());
    // Most edges lead to a later state, so the last goes first.
    let mut todo = VecDeque::from_iter((0..count).rev().map(StateIndex::new));
    let mut is_due = alloc::vec![true; count];
    while let Some(state) = todo.pop_front() {
        is_due[state.index()] = false;
        for edge in tables.edges_of(state) {
            let mut go_on = |cost: u32, target: StateIndex| {
                offers.extend(
                    costs[target.index()].iter().map(|rest| rest.saturating_add(cost)).enumerate(),
                );
            };
            let target = tables.target(edge);
            match tables.instruction(edge) {
                Instruction::Return(exit) => offers.push((exit.index(), 0)),
                Instruction::Token(token) => go_on(cost_of(token), target),
                Instruction::Call(callee) => {
                    for (exit, cost) in costs[tables.start(callee).index()].iter().enumerate() {
                        if cost < UNREACHABLE {
                            go_on(cost, tables.resume(target, ExitIndex::new(exit)));
                        }
                    }
                }
                _ => go_on(0, target),
            }
        }
        let own = &mut costs[state.index()];
        if offers.drain(..).fold(false, |any, (exit, cost)| any | own.lower(exit, cost)) {
            todo.extend(
                readers.of(state).filter(|it| !core::mem::replace(&mut is_due[it.index()], true)),
            );
        }
    }
    costs
}

/// For each state, a linked list of the states whose costs depend on its own.
struct Readers {
    first: Vec<Option<u32>>,
    links: Vec<(StateIndex, Option<u32>)>,
}

impl Readers {
    fn new(tables: &Tables) -> Self {
        let mut first = alloc::vec![None; tables.states.len() - 1];
        let mut links = Vec::with_capacity(2 * tables.edges.len());
        for reader in (0..first.len()).map(StateIndex::new) {
            let mut reads = |state: StateIndex| {
                let next = first[state.index()].replace(links.len() as u32);
                links.push((reader, next));
            };
            for edge in tables.edges_of(reader) {
                let target = tables.target(edge);
                match tables.instruction(edge) {
                    Instruction::Return(_) => {}
                    Instruction::Call(callee) => {
                        reads(tables.start(callee));
                        let exits = (0..exit_count(tables, target)).map(ExitIndex::new);
                        exits.for_each(|exit| reads(tables.resume(target, exit)));
                    }
                    _ => reads(target),
                }
            }
        }
        Self { first, links }
    }

    fn of(&self, state: StateIndex) -> impl Iterator<Item = StateIndex> {
        let links =
            core::iter::successors(self.first[state.index()], |&link| self.links[link as usize].1);
        links.map(|link| self.links[link as usize].0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::testing::{tables, token};
    use crate::tables::FunctionIndex;

    #[test]
    fn the_cheapest_alternative_counts() {
        let tables = tables(&["(BB)|b", "a|(A)"]);
        let costs = state_costs(tables, &|other| if other == token('b') { 9 } else { 1 });
        assert_eq!(
            [0, 1].map(|rule| costs[tables.start(FunctionIndex(rule)).index()].first),
            [4, 1]
        );
    }
}
