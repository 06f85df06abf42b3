//! The two ways to remove a conflict: open a call, or make the rivals the goals of a merged function.
//!
//! With `a = "x" "y"` and `b = "x" "z"`, a choice between the calls `a` and `b` becomes one call of
//! `<a | b>`. At the start of that, both calls are opened, and their two edges on `"x"` become one.

use super::conflicts::{Branch, Conflict};
use super::construction::Construction;
use super::items::{Goal, Item, Prospect, all};
use crate::machine::{Edge, FunctionId, Guard, Step};
use grammar_core::TerminalSet;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Map;

impl Construction<'_, '_> {
    /// Groups the prospects of a state of `function` by the edge that they would become.
    pub(super) fn branches(&self, function: FunctionId, prospects: Vec<Prospect>) -> Vec<Branch> {
        let mut grouped: Map<(Option<Step>, Option<Guard>), Vec<Prospect>> = Map::new();
        for next in prospects {
            let (step, Item { goal, opened, at }) = (&self.unmerged.edge(&next).step, &next.item);
            let from = self.goals.values[function][*goal].from.state;
            let ends = opened.is_empty() && self.unmerged.ends_goal(from, at.state, step);
            grouped.get_or_default(((!ends).then(|| step.clone()), next.guard.clone())).push(next);
        }
        let branch = |((step, guard), prospects): (_, Vec<Prospect>)| {
            let mut lookahead = TerminalSet::default();
            prospects.iter().for_each(|next| _ = lookahead.add_all(&next.lookahead));
            let edges = prospects.iter().map(Prospect::edge).collect();
            Branch { step, guard, prospects, edges, lookahead }
        };
        grouped.into_iter().map(branch).collect_vec()
    }

    /// The outermost call of a conflict at the start of `function`, and the tokens to open it for.
    /// `None` if the rivals are whole calls, since then other callers can share their merged function.
    pub(super) fn call_to_open<'c>(
        &self,
        function: FunctionId,
        branches: &[Branch],
        conflict: &'c Conflict,
    ) -> Option<(usize, &'c TerminalSet)> {
        let is_unopened = |next: &Prospect| next.item.opened.is_empty();
        let is_own = self.machine.functions[function].is_merged
            && conflict
                .branches
                .iter()
                .all(|&index| branches[index].prospects.iter().all(is_unopened));
        let is_call = |&index: &usize| matches!(branches[index].step, Some(Step::Call(_)));
        if !is_own
            && conflict.branches.iter().all(is_call)
            && self.goals_of(branches, conflict, true).keys().all(Goal::is_whole)
        {
            return None;
        }
        let height = |&(index, _): &(usize, _)| match branches[index].step {
            Some(ref call @ Step::Call(callee)) if self.conflicts.can_open(call) => {
                Some(self.conflicts.order.of[callee])
            }
            _ => None,
        };
        conflict.branches.iter().copied().zip(&conflict.tokens).max_by_key(height)
    }

    /// Opens each of those branches, before those tokens.
    ///
    /// Before its other tokens a call stays as it is. That keeps a conflict on one keyword from
    /// copying a whole expression grammar.
    pub(super) fn open(
        &self,
        function: FunctionId,
        branches: Vec<Branch>,
        opened: &[(usize, &TerminalSet)],
    ) -> Vec<Branch> {
        let mut prospects = Vec::new();
        for (index, branch) in branches.into_iter().enumerate() {
            let (Some(Step::Call(callee)), Some((_, tokens))) =
                (branch.step, opened.iter().find(|it| it.0 == index))
            else {
                prospects.extend(branch.prospects);
                continue;
            };
            // A callee with few other edges is opened whole, since a call of it would need a copy too.
            let edges = self.unmerged.machine.start(callee).edges.iter();
            let is_whole = edges.filter(|edge| !edge.lookahead.overlaps(tokens)).count()
                <= self.unmerged.spec.limits.idle_edges;
            let tokens = if is_whole { &branch.lookahead } else { tokens };
            for call in branch.prospects {
                let (inside, outside) =
                    (call.lookahead.intersection(tokens), call.lookahead.difference(tokens));
                self.unmerged.open(
                    &Prospect { lookahead: inside, ..call.clone() },
                    callee,
                    &mut prospects,
                );
                prospects.extend(
                    (!outside.is_empty()).then_some(Prospect { lookahead: outside, ..call }),
                );
            }
        }
        self.branches(function, prospects)
    }

    /// The goals that would parse a conflict's branches, each with the items that wait for it. An
    /// item waits after its call if the goal is just that call, and else where the goal began.
    ///
    /// The end of a call is a place to choose only if no rival takes the same step from there. That
    /// needs a rival which can begin with the callee's rule; or, for a reduction, with its rule.
    pub(super) fn goals_of(
        &self,
        branches: &[Branch],
        conflict: &Conflict,
        at_start: bool,
    ) -> Map<Goal, Vec<Item>> {
        let (unmerged, mut goals) = (self.unmerged, Map::<Goal, Vec<Item>>::new());
        let (corners, tokens) =
            (self.conflicts.rival_corners(branches, conflict), conflict.lookahead(branches));
        for (&index, is_corner) in conflict.branches.iter().zip(corners) {
            for next in &branches[index].prospects {
                let (edge, at) = (unmerged.edge(next), next.item.at);
                let is_own = |then: &Edge| match then.step {
                    Step::Reduce(production) if at_start => {
                        unmerged.spec.arity(production) > 0
                            && !is_corner[unmerged.spec.productions[production].rule]
                    }
                    _ => unmerged.ends_goal(at.state, edge.to, &then.step),
                };
                let is_last = unmerged.machine.states[edge.to].edges.iter().all(is_own);
                let is_inner =
                    |callee: FunctionId| is_corner[unmerged.machine.functions[callee].origin];
                let (from, item) = match edge.step {
                    Step::Call(callee)
                        if is_last || !is_inner(callee) && !self.conflicts.runs_on(next.edge()) =>
                    {
                        (all(unmerged.stubs[callee]), unmerged.advance(next))
                    }
                    _ => (at, next.item.clone()),
                };
                let elsewhere =
                    edge.lookahead.intersection(&tokens).difference(&branches[index].lookahead);
                let elsewhere = match edge.step {
                    Step::Call(callee) if unmerged.machine.start(callee).can_return => {
                        TerminalSet::default()
                    }
                    Step::Call(_) => elsewhere,
                    _ => TerminalSet::default(),
                };
                goals
                    .get_or_default(Goal { from, guard: next.guard.clone(), elsewhere })
                    .push(item);
            }
        }
        goals
    }
}
