//! What it takes to finish a function.
//!
//! Takes the tables, and a cost for each token. Gives, for each state and each exit of its function,
//! the cost of the cheapest tokens that lead from the one to the other. For `e = "x" | "(" e ")"`, that
//! is 1 at the start and 2 after the `(`.

use alloc::vec::Vec;

use crate::tables::{ExitIndex, Instruction, StateIndex, Tables};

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

/// Lowers the costs in rounds, each of which looks only at what the last one changed.
pub(super) fn state_costs(tables: &Tables, cost_of: &dyn Fn(u16) -> u32) -> Vec<Costs> {
    let count = tables.states.len() - 1;
    let (mut costs, mut changed_in): (Vec<Costs>, _) = (
        alloc::vec![Costs { first: UNREACHABLE, others: Vec::new() }; count],
        alloc::vec![0; count],
    );
    let (mut offers, mut round, mut last_change) = (Vec::new(), 0, 0);
    while last_change == round {
        round += 1;
        // Most edges lead to a later state.
        for state in (0..count).rev() {
            for edge in tables.edges_of(StateIndex::new(state)) {
                let mut go_on = |cost: u32, target: StateIndex, is_new: bool| {
                    if is_new || changed_in[target.index()] + 1 >= round {
                        offers.extend(
                            costs[target.index()]
                                .iter()
                                .map(|rest| rest.saturating_add(cost))
                                .enumerate(),
                        );
                    }
                };
                let target = tables.target(edge);
                match tables.instruction(edge) {
                    Instruction::Return(exit) => {
                        offers.extend((round == 1).then_some((exit.index(), 0)))
                    }
                    Instruction::Token(token) => go_on(cost_of(token), target, false),
                    Instruction::Call(callee) => {
                        let start = tables.start(callee).index();
                        for (exit, cost) in costs[start].iter().enumerate() {
                            go_on(
                                cost,
                                tables.resume(target, ExitIndex::new(exit)),
                                changed_in[start] + 1 >= round,
                            );
                        }
                    }
                    _ => go_on(0, target, false),
                }
            }
            while let Some((exit, cost)) = offers.pop() {
                if costs[state].lower(exit, cost) {
                    (changed_in[state], last_change) = (round, round);
                }
            }
        }
    }
    costs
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
