//! Small operations on alternatives that several rewrites share.

use std::collections::HashSet;

use crate::{Grammar, Symbol};

pub(super) fn unmarked(symbols: &[Symbol]) -> Vec<Symbol> {
    symbols.iter().copied().filter(|s| !s.is_mark()).collect()
}

/// Keeps the first of any alternatives that differ only in their marks.
pub(super) fn drop_repeats(alternatives: &mut Vec<Vec<Symbol>>) {
    if alternatives.len() > 1 {
        let mut seen = HashSet::new();
        alternatives.retain(|symbols| seen.insert(unmarked(symbols)));
    }
}

/// A copy with no marks and no repeated alternatives.
pub(super) fn plain(grammar: &Grammar) -> Grammar {
    let mut copy = grammar.clone();
    for rule in grammar.rules() {
        let alternatives = &mut copy[rule].alternatives;
        drop_repeats(alternatives);
        for symbols in alternatives {
            symbols.retain(|symbol| !symbol.is_mark());
        }
    }
    copy
}
