//! Seeded property tests, on small random grammars, against brute force.

mod analyses;
mod chain;
mod eliminations;
mod normal_forms;
mod oracle;

use crate::{Grammar, Symbol};

/// Up to four rules over two terminals, rich in empty and left-recursive alternatives.
fn random_grammar(seed: u64) -> Grammar {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut grammar = Grammar::new();
    let terminals = ["a", "b"].map(|name| grammar.add_terminal(name));
    // Some of these are the names that new rules would like.
    let names = &["A", "B", "A'", "A_1"][..rng.usize(1..=4)];
    let rules: Vec<_> = names.iter().map(|&name| grammar.add_rule(name)).collect();
    grammar.add_start(rules[rng.usize(..rules.len())]);
    if rng.u8(..8) == 0 && grammar.starts() != [rules[0]] {
        grammar.add_start(rules[0]);
    }
    for &rule in &rules {
        for _ in 0..rng.usize(1..=4) {
            let length = [0, 1, 1, 2, 2, 2, 3, 3, 4][rng.usize(..9)];
            let symbol = |place| match rng.u8(..10) < if place < 2 { 6 } else { 3 } {
                true => Symbol::Rule(rules[rng.usize(..rules.len())]),
                false => Symbol::Terminal(terminals[rng.usize(..2)]),
            };
            grammar.add_alternative(rule, (0..length).map(symbol));
        }
    }
    grammar
}

fn random_grammars(count: u64) -> impl Iterator<Item = Grammar> {
    (0..count).map(random_grammar)
}
