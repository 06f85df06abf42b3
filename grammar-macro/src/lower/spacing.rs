//! The *loose* twins of raw terminals and tests, for the places where skipped text may precede them.

use grammar_core::TerminalSet;
use grammar_core::sorted::{CollectVec, Map};
use leftward_planner::{END, Spacing};

use super::symbols::Symbols;
use super::{Lowered, Matching, Test};

/// Gives each raw terminal and test its loose twin, if the grammar needs them.
pub(super) fn add_twins(grammar: &mut Lowered, symbols: &Symbols) {
    let rules = &grammar.spec.rules;
    if !grammar.has_skips() || !rules.values().any(|rule| rule.is_raw) {
        return;
    }
    let (mut loose, mut loose_tests) = (Map::new(), Map::new());
    for &tight in symbols.tight.values() {
        loose.insert(tight, grammar.add_twin(tight, Matching::Loose(tight)));
    }
    for (id, test) in grammar.tests.clone().iter() {
        let twin = |terminal| loose.get(&terminal).copied().unwrap_or(terminal);
        let terminals = test.terminals.iter().map(twin).collect();
        let twin = Test { terminals, is_tight: false, ..test.clone() };
        match test.is_tight {
            true => _ = loose_tests.insert(id, grammar.add_test(twin)),
            // An ordinary test has raw terminals if it names a raw rule.
            false => grammar.tests[id] = twin,
        }
    }
    let terminals = TerminalSet::from_iter([END]);
    let at_end = grammar.add_test(Test { terminals, is_tight: true, ..Test::default() });
    let Lowered { spec, entries, .. } = grammar;
    let starts = spec.grammar.starts().iter().zip(entries);
    let prefixes = starts.filter(|(_, rule)| rule.options.prefix.is_some());
    let prefixes = prefixes.map(|(&start, _)| start).collect_vec();
    spec.spacing = Some(Spacing { loose, loose_tests, at_end, prefixes });
}
