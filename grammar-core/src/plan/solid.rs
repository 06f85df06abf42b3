//! Keeping tests in place while left recursion is removed.
//!
//! A test matches nothing, but unlike other empty matches it cannot move behind a left-recursive
//! call, nor stand for another way to be empty. So the rewrites are shown a terminal in its place.
//! `A -> &x A y | z` comes out unchanged, and is noted as still left-recursive.

use super::spec::{Marked, Note};
use crate::analysis::{Shortest, left_corners};
use crate::graph::Components;
use crate::{Grammar, Mark, Symbol, TerminalId};

/// Replaces the note of each test with a terminal, numbered after the grammar's own.
pub(super) fn disguise_tests(marked: &mut Marked) {
    let (first, notes) = (marked.grammar.terminals().len(), &marked.notes);
    replace(&mut marked.grammar, |symbol| match symbol {
        Symbol::Mark(Mark::Note(note)) if matches!(notes[note as usize], Note::Test(_)) => {
            Some(Symbol::Terminal(TerminalId::new(first + note as usize)))
        }
        _ => None,
    });
}

/// Undoes [`disguise_tests`], and notes the left recursion that the tests hid.
pub(super) fn reveal_tests(marked: &mut Marked) {
    let first = marked.grammar.terminals().len();
    let has_tests = replace(&mut marked.grammar, |symbol| match symbol {
        Symbol::Terminal(terminal) => {
            Some(Symbol::Mark(Mark::Note(terminal.index().checked_sub(first)? as u32)))
        }
        _ => None,
    });
    if has_tests {
        let corners = left_corners(&marked.grammar, &Shortest::new(&marked.grammar));
        marked.left_recursive.extend(Components::new(&corners).cycles().flatten().copied());
    }
}

/// Whether any symbol was replaced.
fn replace(grammar: &mut Grammar, replacement: impl Fn(Symbol) -> Option<Symbol>) -> bool {
    let mut is_changed = false;
    for rule in grammar.rules() {
        for symbol in grammar[rule].alternatives.iter_mut().flatten() {
            if let Some(new) = replacement(*symbol) {
                (*symbol, is_changed) = (new, true);
            }
        }
    }
    is_changed
}

#[cfg(test)]
mod tests {
    use crate::plan::precedence::Encoding;
    use crate::plan::right_recursive;
    use crate::plan::spec::{Production, RuleSpec, Spec, TestId};
    use crate::{Mark, Symbol};

    #[test]
    fn left_recursion_behind_a_test_is_kept() {
        let mut spec = Spec::default();
        let [a, test] = ["A", "&x"].map(|name| spec.add_rule(name, RuleSpec::default()));
        let y = Symbol::Terminal(spec.add_terminal("y"));
        spec.grammar.add_start(a);
        for (rule, symbols, test) in [
            (a, vec![Symbol::Rule(test), Symbol::Rule(a), y], None),
            (a, vec![y], None),
            (test, vec![], Some(TestId::new(0))),
        ] {
            spec.add_production(Production { rule, symbols, level: 0, rank: None, test });
        }
        let marked = right_recursive(&spec, Encoding::Predictive, &[]).ok().unwrap();
        assert_eq!(marked.left_recursive[..], [a]);
        assert_eq!(marked.grammar[a].alternatives[0][..2], [test, a].map(Symbol::Rule));
        assert_eq!(marked.grammar[test].alternatives[0][0], Symbol::Mark(Mark::Note(0)));
    }
}
