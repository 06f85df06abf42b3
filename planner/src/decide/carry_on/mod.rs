//! Settling conflicts like the dangling `else` with no lookahead, by a proof.
//!
//! It takes an unmerged machine whose edges know their next tokens. Afterwards an edge's lookahead
//! lacks the tokens before which it is proved to lose. The language and the trees stay the same.
//!
//! ```text
//! s -> "if" s s' | "x" {s.3}
//! s' -> "else" s {s.2}    # "else"
//!     | {s.1}             # "else", end of input   =>   end of input
//! ```
//!
//! One edge, the *winner*, carries on with its rule and takes the token at once. The *loser* ends
//! some rules first, so that an enclosing function takes it. Suppose that whatever that function
//! could match from the token on can also be matched by the winner followed by that function. Then
//! always taking the winner loses no sentence. It also gives the preferred tree, since taking a token
//! beats ending a rule.
//!
//! In raw rules it is often open which of two takes a space, as in `"," ws value` with
//! `value = ws "[" …`. For them the proof also follows the loser into its calls.

mod inclusion;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use self::inclusion::Jump;
use crate::intern::FastMap;
use crate::machine::next::NextTokens;
use crate::machine::{Edge, FunctionId, Machine, StateId, Step};
use crate::spec::Spec;
use grammar_core::sorted::Set;
use grammar_core::{TerminalId, TerminalSet};
use leftward_tables::Turn;

/// How far the loser has got on its way to the token.
#[derive(Clone, Copy)]
struct LoserPath<'a> {
    /// What it does next, and in which state.
    edge: &'a Edge,
    from: StateId,
    /// The state at which the edge's function was resumed, if it is a caller.
    resumed: Option<StateId>,
    has_reduced: bool,
}

/// A loser that returns from `function` before `token`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Leaving {
    function: FunctionId,
    token: TerminalId,
    has_reduced: bool,
}

pub(crate) fn drop_losers(spec: &Spec, machine: &mut Machine, next: &NextTokens) {
    // Under `#[ordered]` the winner depends on alternatives that are not yet known.
    if spec.ordered {
        return;
    }
    let mut prover = Prover {
        spec,
        machine,
        next,
        budget: spec.limits.proof_steps,
        takers_after: FastMap::default(),
        covered: FastMap::default(),
    };
    let mut beaten = Vec::new();
    for (id, state) in machine.states.iter() {
        for token in state.contested().iter() {
            let rivals =
                || state.edges.iter().enumerate().filter(|(_, edge)| edge.viable.contains(token));
            for (index, loser) in rivals() {
                if rivals()
                    .any(|(other, winner)| other != index && prover.beats(id, winner, loser, token))
                {
                    beaten.push((id, index, token));
                }
            }
        }
    }
    for (state, index, token) in beaten {
        let edge = &mut machine.states[state].edges[index];
        edge.lookahead = edge.lookahead.difference(&TerminalSet::from_iter([token]));
        let edges = &machine.states[state].edges;
        debug_assert!(edges.iter().any(|it| it.lookahead.contains(token)), "no edge is left");
    }
}

struct Prover<'a> {
    spec: &'a Spec,
    machine: &'a Machine,
    next: &'a NextTokens,
    budget: usize,
    /// What [`Self::takers`] has answered for a return from each function.
    takers_after: FastMap<Leaving, Option<Rc<[LoserPath<'a>]>>>,
    /// What [`Self::covers`] has answered.
    covered: FastMap<(StateId, Option<Jump>, StateId), bool>,
}

impl<'a> Prover<'a> {
    /// Whether, before `token`, every parse by `loser` is beaten by one by `winner`.
    fn beats(
        &mut self,
        from: StateId,
        winner: &'a Edge,
        loser: &'a Edge,
        token: TerminalId,
    ) -> bool {
        let is_raw = self.spec.rules[self.machine.states[from].rule].is_raw;
        let (turn, winner) =
            if is_raw { self.past_reductions(winner, token) } else { (None, winner) };
        let is_preferred = match turn {
            None => self.shifts_first(winner, token),
            Some(_) => turn < self.past_reductions(loser, token).0,
        };
        let first = LoserPath { edge: loser, from, resumed: None, has_reduced: false };
        let depth = if is_raw { self.spec.limits.proof_depth } else { 0 };
        is_preferred
            && self.takers(first, token, true).is_some_and(|takers| {
                takers.into_iter().all(|path| {
                    let link = path.resumed.map(|to| Jump { from: None, to });
                    self.covers_taker(winner, path, link, token, depth).is_some()
                })
            })
    }

    /// Follows `edge` while it has no choice and only reduces. Gives the first turn and the last edge.
    fn past_reductions(&self, mut edge: &'a Edge, token: TerminalId) -> (Option<Turn>, &'a Edge) {
        let mut turn = None;
        for _ in 0..self.spec.limits.proof_depth {
            match edge.step {
                Step::Reduce(production) => turn = turn.or(self.spec.turn(production)),
                Step::Pass => {}
                _ => break,
            }
            let mut edges = self.edges_before(edge.to, token);
            let (Some(only), None) = (edges.next(), edges.next()) else { break };
            edge = only;
        }
        (turn, edge)
    }

    /// Whether taking the token is the first thing that happens on this edge.
    fn shifts_first(&mut self, edge: &Edge, token: TerminalId) -> bool {
        let (mut todo, mut seen) = (vec![edge], Set::new());
        while let Some(edge) = todo.pop() {
            self.budget = self.budget.saturating_sub(1);
            match edge.step {
                _ if self.budget == 0 => return false,
                Step::Token(_) => {}
                Step::Call(callee) if seen.insert(callee) => {
                    todo.extend(self.edges_before(self.machine.functions[callee].start, token));
                }
                Step::Call(_) => {}
                _ => return false,
            }
        }
        true
    }

    fn edges_before(
        &self,
        state: StateId,
        token: TerminalId,
    ) -> impl Iterator<Item = &'a Edge> + use<'a> {
        self.machine.states[state].edges.iter().filter(move |edge| edge.viable.contains(token))
    }

    /// Whether the winner covers an edge by which the loser takes the token.
    fn covers_taker(
        &mut self,
        winner: &Edge,
        LoserPath { edge, from, has_reduced, .. }: LoserPath<'a>,
        link: Option<Jump>,
        token: TerminalId,
        depth: usize,
    ) -> Option<()> {
        if edge.step == winner.step {
            has_reduced.then_some(())?;
            let key = (winner.to, link, edge.to);
            if !self.covered.contains_key(&key) {
                let is_covered = self.covers(winner.to, link, edge.to)?;
                self.covered.insert(key, is_covered);
            }
            return self.covered[&key].then_some(());
        }
        let Step::Call(callee) = edge.step else { return None };
        let depth = depth.checked_sub(1).filter(|_| !is_conditional(edge))?;
        let start = self.machine.functions[callee].start;
        let link = Jump { from: link.map_or(Some(from), |link| link.from), to: start };
        for edge in self.edges_before(start, token) {
            let first = LoserPath { edge, from: start, resumed: None, has_reduced };
            for path in self.takers(first, token, false)? {
                self.covers_taker(winner, path, Some(link), token, depth)?;
            }
        }
        Some(())
    }

    /// Follows `first` to every edge that takes the token: in its own function, and in every caller
    /// if it `may_return`. `None` if the winner, which comes the same way with other tokens ahead,
    /// might be held up.
    fn takers(
        &mut self,
        first: LoserPath<'a>,
        token: TerminalId,
        may_return: bool,
    ) -> Option<Vec<LoserPath<'a>>> {
        let (mut todo, mut seen, mut takers) = (vec![first], Set::new(), Vec::new());
        while let Some(mut path) = todo.pop() {
            self.budget = self.budget.checked_sub(1)?;
            let edge = path.edge;
            let (takes, passes) = match edge.step {
                Step::Token(_) => (true, false),
                Step::Call(callee) => {
                    let ahead = self.next.at_start(self.machine, callee);
                    (
                        ahead.takes.contains(token),
                        ahead.leaves.iter().any(|it| it.1.contains(token)),
                    )
                }
                _ => (false, true),
            };
            takers.extend(takes.then_some(path));
            if !passes {
                continue;
            }
            let points = match edge.step {
                _ if is_conditional(edge) => return None,
                Step::Call(callee) if !self.always_passes(callee) => return None,
                Step::Return(_) if !may_return => continue,
                Step::Return(_) => {
                    let function = self.machine.states[edge.to].function;
                    if !std::ptr::eq(edge, first.edge) && path.resumed.is_none() {
                        takers.extend(self.takers_after(function, path, token)?.iter());
                        continue;
                    }
                    &self.next.return_points[function][..]
                }
                Step::Reduce(production) => {
                    path.has_reduced |= self.spec.turn(production).is_some();
                    std::slice::from_ref(&edge.to)
                }
                _ => std::slice::from_ref(&edge.to),
            };
            self.budget = self.budget.checked_sub(points.len())?;
            for &state in points {
                let resumed = if edge.step.is_return() { Some(state) } else { path.resumed };
                if seen.insert((state, resumed, path.has_reduced)) {
                    todo.extend(self.edges_before(state, token).map(|edge| LoserPath {
                        edge,
                        from: state,
                        resumed,
                        ..path
                    }));
                }
            }
        }
        Some(takers)
    }

    /// The same for a return from `function`, which many choices have in common.
    fn takers_after(
        &mut self,
        function: FunctionId,
        path: LoserPath<'a>,
        token: TerminalId,
    ) -> Option<Rc<[LoserPath<'a>]>> {
        let key = Leaving { function, token, has_reduced: path.has_reduced };
        if !self.takers_after.contains_key(&key) {
            let takers = self.takers(path, token, true).map(Rc::from);
            self.takers_after.insert(key, takers);
        }
        self.takers_after[&key].clone()
    }

    fn always_passes(&self, function: FunctionId) -> bool {
        let (follow, leaves) =
            (&self.next.follow[function], &self.next.at_start(self.machine, function).leaves);
        leaves.iter().any(|(exit, tokens)| follow[*exit].difference(tokens).is_empty())
    }
}

/// Whether the next token can bar the edge, or count against it.
fn is_conditional(edge: &Edge) -> bool {
    matches!(edge.step, Step::Avoid(_) | Step::Test(_))
        || edge.guard.as_ref().is_some_and(|guard| guard.binding)
}
