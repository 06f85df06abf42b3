//! Whether the winner can still match all that the loser can, once both have taken the token.
//!
//! This is inclusion of regular languages, by a subset construction on the winner's side. A call
//! counts as one letter, so `true` is a proof and `false` is not.

use super::{Prover, is_conditional};
use crate::machine::{StateId, Step};
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;

/// A jump that takes no token, by which the winner comes to where the loser took the token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Jump {
    /// A state of the winner's function, or `None` for its return.
    pub from: Option<StateId>,
    pub to: StateId,
}

/// A state that the winner can be in; `resumed` once it has crossed the [`Jump`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct WinnerState {
    state: StateId,
    resumed: bool,
}

impl Prover<'_> {
    /// Whether every path from `loser` to its return, as a sequence of tokens and calls, is also
    /// one from `winner` to the `link`, and on from there.
    /// `None` if the budget runs out.
    pub(super) fn covers(
        &mut self,
        winner: StateId,
        link: Option<Jump>,
        loser: StateId,
    ) -> Option<bool> {
        let start =
            self.closure(vec![WinnerState { state: winner, resumed: link.is_none() }], link)?;
        let (mut todo, mut seen) = (vec![(loser, start)], Set::new());
        while let Some((state, states)) = todo.pop() {
            let is_same = states.contains(&WinnerState { state, resumed: true });
            if is_same || !seen.insert((state, states.clone())) {
                continue;
            }
            for edge in &self.machine.states[state].edges {
                self.budget = self.budget.checked_sub(states.len() + 1)?;
                let same_steps = states.iter().flat_map(|at| {
                    let edges = self.machine.states[at.state].edges.iter();
                    let same =
                        edges.filter(|other| other.step == edge.step && !is_conditional(other));
                    same.map(|other| WinnerState { state: other.to, ..*at })
                });
                match edge.step {
                    Step::Return(_) if same_steps.clone().any(|at| at.resumed) => {}
                    Step::Return(_) => return Some(false),
                    Step::Token(_) | Step::Call(_) => match same_steps.collect_vec() {
                        next if next.is_empty() => return Some(false),
                        next => todo.push((edge.to, self.closure(next, link)?)),
                    },
                    _ => todo.push((edge.to, states.clone())),
                }
            }
        }
        Some(true)
    }

    /// The states that are reached without a token or a call.
    fn closure(
        &mut self,
        mut todo: Vec<WinnerState>,
        link: Option<Jump>,
    ) -> Option<Set<WinnerState>> {
        let mut states = Set::new();
        while let Some(at) = todo.pop() {
            self.budget = self.budget.checked_sub(1)?;
            if !states.insert(at) {
                continue;
            }
            let across = |from: Option<StateId>| {
                let link = link.filter(|link| link.from == from && !at.resumed);
                link.map(|link| WinnerState { state: link.to, resumed: true })
            };
            todo.extend(across(Some(at.state)));
            for edge in
                self.machine.states[at.state].edges.iter().filter(|edge| !is_conditional(edge))
            {
                match edge.step {
                    Step::Return(_) => todo.extend(across(None)),
                    Step::Reduce(_) | Step::Sink(_) | Step::Pass => {
                        todo.push(WinnerState { state: edge.to, ..at })
                    }
                    _ => {}
                }
            }
        }
        Some(states)
    }
}
