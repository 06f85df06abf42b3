//! What the next terminal tells of a test.
//!
//! `!"{"` fails before `"{"`, and `&EOF` before any token. Of `&NEWLINE` the terminal tells nothing.

use grammar_core::TerminalSet;
use grammar_core::plan::{Alphabet, END};

use super::Lexer;
use super::dfa::CONTEST;
use super::overlaps::{Accepted, with_twins};
use crate::lower::{Grammar, Matching, Test};

/// For `&x`, the terminals that can match where one in `x` does. For `!x`, those that match only
/// where one does, if the test sees the place where they start.
pub fn witnesses(
    grammar: &Grammar,
    lexer: Option<&Lexer>,
    alphabet: &Alphabet,
    test: &Test,
) -> TerminalSet {
    let mut found = test.terminals.clone();
    if test.is_negated {
        found.add_all(&lexer.map(|lexer| implying(grammar, lexer, test)).unwrap_or_default());
        return found;
    }
    for (id, facts) in alphabet.terminals.iter() {
        if test.terminals.contains(id) && !(id == END && test.is_tight) {
            found.add_all(&facts.overlaps);
        }
        let mut readings = facts.rereadings();
        readings.insert(id);
        if readings.overlaps(&test.terminals) {
            found.add_all(&readings);
        }
    }
    found
}

/// The terminals whose every match starts with a match of one of the test's raw terminals.
fn implying(grammar: &Grammar, lexer: &Lexer, test: &Test) -> TerminalSet {
    let may_refuse = |start| {
        let mut refusing = lexer.patterns.values().filter(|pattern| pattern.callback.is_some());
        refusing.any(|pattern| pattern.terminal.and_then(|id| lexer.raw.get(&id)) == Some(&start))
    };
    let starts = test.terminals.iter().filter_map(|terminal| lexer.start_of(grammar, terminal));
    let accepted = std::cell::LazyCell::new(|| Accepted::new(lexer));
    let mut found = TerminalSet::default();
    for raw in starts.filter(|&start| start != CONTEST && !may_refuse(start)) {
        for &other in lexer.raw.values().chain([&CONTEST]) {
            found.add_all(&accepted.only_beside(raw, other));
        }
    }
    with_twins(grammar, &found.iter().filter(|&id| id != END).collect())
}

/// The next terminals before which the test cannot hold.
pub(super) fn barred(
    grammar: &Grammar,
    lexer: Option<&Lexer>,
    alphabet: &Alphabet,
    test: &Test,
) -> TerminalSet {
    let witnesses = witnesses(grammar, lexer, alphabet, test);
    let has_prefix = grammar.has_prefix();
    let is_barred = |id| match test.is_negated {
        // At the end of a prefix, any text may follow.
        _ if id == END && has_prefix => false,
        true if test.is_tight && grammar.has_skips() => {
            witnesses.contains(id) && grammar.terminals[id].matching == Matching::Tight
        }
        true => witnesses.contains(id),
        false => test.skips.is_empty() && !witnesses.contains(id),
    };
    grammar.terminals.ids().filter(|&id| is_barred(id)).collect()
}
