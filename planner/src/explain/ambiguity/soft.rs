//! Sentences that parse both with a soft token as itself, and with its text read as other tokens.
//!
//! Wherever the machine takes `">>"`, it is also made to take `">" ">"`. The search then finds such a
//! text as an ordinary conflict: `ID "<" ID "<" ID ">" ">" "(" ID ")"`.

use super::parses::{Judge, Sentence};
use super::search::{self, Candidate};
use super::{Ambiguity, Reason, Rereading};
use crate::machine::{Edge, Machine, State, Step};
use crate::rewrite::precedence::Encoding;
use grammar_core::sorted::CollectVec;
use grammar_core::{RuleId, TerminalSet};

/// How many steps the search may take.
const BUDGET: usize = 24_000;

pub(super) fn find(judge: &Judge, suspects: &[RuleId]) -> Option<Vec<Ambiguity>> {
    let rereadings = judge.certainties.rereadings;
    if rereadings.is_empty() || suspects.is_empty() {
        return None;
    }
    let spec = judge.spec;
    let all = spec.grammar.terminals().collect();
    let (machine, next) = search::unsettled(spec, Encoding::Predictive, |machine| {
        add_detours(machine, rereadings, &all)
    })?;
    let mut found: Vec<Ambiguity> = Vec::new();
    let mut prove = |candidate: Candidate, budget: &mut usize| {
        let ambiguity = proof(judge, rereadings, &candidate, budget)?;
        found.iter().all(|known| known.rule != ambiguity.rule).then(|| found.push(ambiguity))
    };
    search::each_candidate(
        spec,
        &machine,
        &next,
        search::Extent { suspects, then_all: true, budget: BUDGET },
        &mut prove,
    );
    Some(found)
}

/// Puts a path for each rereading beside each edge that takes its token.
fn add_detours(machine: &mut Machine, rereadings: &[Rereading], all: &TerminalSet) {
    let take = |token, to| Edge::new(Step::Token(token), to, None, all.clone());
    for id in machine.states.ids().collect_vec() {
        let (function, rule) = (machine.states[id].function, machine.states[id].rule);
        for index in 0..machine.states[id].edges.len() {
            for Rereading { token, instead } in rereadings {
                let edge = &mut machine.states[id].edges[index];
                if let Some(guard) =
                    edge.guard.as_mut().filter(|guard| !guard.barred.contains(*token))
                {
                    guard.barred = guard.barred.difference(&instead[..1].iter().copied().collect());
                }
                if edge.step == Step::Token(*token) {
                    let end = edge.to;
                    let rest = instead[1..].iter().rev();
                    let to = rest.fold(end, |to, &token| {
                        machine.states.push(State::new(function, rule, vec![take(token, to)]))
                    });
                    machine.states[id].edges.push(take(instead[0], to));
                }
            }
        }
    }
}

/// The candidate is a sentence, and so is the same with a soft token in place of a rereading.
fn proof(
    judge: &Judge,
    rereadings: &[Rereading],
    candidate: &Candidate,
    budget: &mut usize,
) -> Option<Ambiguity> {
    let Candidate { start, ref tokens } = *candidate;
    let other = judge.chosen_within(Sentence { start, tokens, has_skips: false }, budget)?;
    let places =
        (0..tokens.len()).flat_map(|at| rereadings.iter().map(move |rereading| (at, rereading)));
    places.filter(|&(at, rereading)| tokens[at..].starts_with(&rereading.instead)).find_map(
        |(at, rereading)| {
            let tokens =
                &[&tokens[..at], &[rereading.token], &tokens[at + rereading.instead.len()..]]
                    .concat();
            let chosen =
                judge.chosen_within(Sentence { start, tokens, has_skips: false }, budget)?;
            let ambiguity = Ambiguity::new(
                judge.spec,
                Reason::SoftToken(rereading.clone()),
                [&chosen.tree, &other.tree],
            )?;
            // Precedence may think even less of that reading than of the rereading.
            Some(Ambiguity { is_first_chosen: !chosen.is_last_resort, ..ambiguity })
        },
    )
}
