//! Settling each choice by the cheapest means that is exact: one token, a proof that carrying on
//! is right, a few tokens, or else the fallback.

mod carry_on;
mod flow;
mod further;

use self::carry_on::Prover;
pub(super) use self::flow::Flow;
use self::further::Chooser;
use super::alphabet::Alphabet;
use super::machine::{Machine, State};
use super::spec::Spec;
use crate::TerminalSet;

/// Fills in every state's choice.
pub(super) fn decide(spec: &Spec, alphabet: &Alphabet, machine: &mut Machine, flow: &Flow) {
    let mut prover = Prover::new(spec, machine, flow);
    let mut beaten = Vec::new();
    for (id, state) in machine.states.iter() {
        for token in state.contested().iter() {
            let rivals =
                || state.edges.iter().enumerate().filter(|(_, edge)| edge.viable.contains(token));
            for (index, loser) in rivals() {
                if rivals()
                    .any(|(other, winner)| other != index && prover.beats(winner, loser, token))
                {
                    beaten.push((id, index, token));
                }
            }
        }
    }
    for (state, index, token) in beaten {
        let edge = &mut machine.states[state].edges[index];
        edge.lookahead = edge.lookahead.difference(&TerminalSet::from_iter([token]));
    }

    let mut chooser = Chooser::new(alphabet, machine, flow);
    let choices: Vec<_> = machine.states.ids().map(|id| (id, chooser.choose(id))).collect();
    for (id, choice) in choices {
        let state = &mut machine.states[id];
        for (tokens, _) in &choice.cases {
            state.forbidden = state.forbidden.difference(tokens);
        }
        state.choice = choice;
    }
}

impl State {
    /// The tokens with which more than one edge can be taken.
    pub(super) fn contested(&self) -> TerminalSet {
        contested(self.edges.iter().map(|edge| &edge.viable))
    }
}

/// The tokens that are in more than one of the sets.
fn contested<'a>(sets: impl Iterator<Item = &'a TerminalSet>) -> TerminalSet {
    let (mut once, mut twice) = (TerminalSet::default(), TerminalSet::default());
    for set in sets {
        if once.overlaps(set) {
            twice.add_all(&once.intersection(set));
        }
        once.add_all(set);
    }
    twice
}
