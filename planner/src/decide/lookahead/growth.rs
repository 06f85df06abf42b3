//! Which probes to work out, when the budget does not reach to all.
//!
//! The likeliest come first, by a guess that holds for most languages: a name or a number is commoner
//! than any one sign, and a sign than any one keyword. So a scan along `a.b<c>.d` is finished long
//! before one that enters an expression, where each token can be any of twenty.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::automata::Automata;
use crate::machine::{ProbeId, Question};
use crate::spec::Spec;
use grammar_core::sorted::CollectVec;
use grammar_core::{TerminalId, TerminalSet};

/// A look at the second token may take this many times the budget, since merging relies on it.
const SECOND_TOKEN: usize = 3;

/// The weight of the answers that end a scan.
const ENDING: u64 = 8;
/// The steps of a probe that counts as cheap.
const CHEAP: u64 = 60;
/// The rarity of a choice's first probe.
const CERTAIN: u64 = 16;

/// Explores the probes that `roots` lead to, in about `budget` steps.
pub(super) fn grow(spec: &Spec, automata: &mut Automata, roots: &[ProbeId], budget: usize) {
    // Each probe with its rarity, which doubles as its chance halves.
    let mut queue = BinaryHeap::from_iter(roots.iter().map(|&root| Reverse((CERTAIN, root))));
    while let Some(Reverse((rarity, id))) = queue.pop() {
        let is_affordable = match automata.depths[id] {
            _ if rarity == CERTAIN => true,
            // Each test doubles the probes before a token, so even these need a budget.
            0 | 1 => automata.navigator.steps < SECOND_TOKEN * budget,
            _ => automata.navigator.steps < budget,
        };
        if automata.probes[id].is_some() || !is_affordable {
            continue;
        }
        let before = automata.navigator.steps;
        let probe = automata.explore(id);
        let weigh = |answers: &TerminalSet| match probe.question {
            Question::Token => answers.iter().map(|it| weight(spec, it)).max().unwrap_or(1),
            _ => ENDING,
        };
        let successors = probe.successors().map(|(it, then)| (weigh(it), then)).collect_vec();
        let total = ENDING + successors.iter().map(|(weight, _)| weight).sum::<u64>();
        // What follows a costly probe is costly too, so it has to be that much likelier.
        let toll = 1 + (automata.navigator.steps - before) as u64 / CHEAP;
        let entry = |(weight, then)| Reverse((rarity.saturating_mul(total * toll) / weight, then));
        queue.extend(successors.into_iter().map(entry));
    }
}

fn weight(spec: &Spec, terminal: TerminalId) -> u64 {
    match spec.grammar.terminal_name(terminal).strip_prefix('"') {
        None => 32,
        Some(literal) if literal.starts_with(char::is_alphabetic) => 1,
        Some(_) => 8,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decide::lookahead::navigator::Navigator;
    use crate::machine::EdgeId;
    use crate::testing::{Example, Pass};

    /// The depths of the probes that are explored within `budget`, in the order in which they were found.
    fn explored(text: &str, budget: usize) -> Vec<usize> {
        let example = Example::new(text);
        let machine = example.machine(Pass::Split);
        let mut automata =
            Automata::new(Navigator::new(&example.spec, &example.alphabet, &machine));
        let state = machine.functions[machine.entries[0]].start;
        let root = automata.choice(Vec::from_iter((0..2).map(|index| EdgeId { state, index })));
        grow(&example.spec, &mut automata, &[root], budget);
        let explored = automata.probes.iter().filter(|(_, probe)| probe.is_some());
        explored.map(|(id, _)| automata.depths[id]).collect()
    }

    #[test]
    fn nearer_tokens_are_read_on_a_smaller_budget() {
        let text = "s = A B C D | n A B C E\nn = ()";
        assert_eq!(explored(text, 0), [0]);
        assert_eq!(explored(text, 4), [0, 1]);
        assert_eq!(explored(text, 1_000), [0, 1, 2, 3]);
    }

    #[test]
    fn a_name_is_likelier_than_a_sign_and_a_sign_than_a_keyword() {
        let example = Example::new(r#"s = ID "+" "if""#);
        let weights =
            ["ID", r#""+""#, r#""if""#].map(|it| weight(&example.spec, example.terminal(it)));
        assert!(weights.is_sorted_by(|a, b| a > b));
    }
}
