//! Keeping tests (`&x`, `!x`) in place while left recursion is removed.
//!
//! A test matches nothing, but unlike other empty matches it cannot move behind a left-recursive
//! call, nor stand for another way to be empty. So the rewrites are shown something solid in its
//! place: a terminal. It takes a marked grammar before those rewrites, and again after them.
//!
//! ```text
//! a = a !x y | x    =>   a -> x a'    a' -> !x y a' | ε
//! a = &x a y | x    =>   unchanged, and noted as still left-recursive
//! ```

use crate::spec::{Marked, Note};
use grammar_core::analysis::Shortest;
use grammar_core::graph::Components;
use grammar_core::passes::left_corners;
use grammar_core::{Grammar, Mark, Symbol, TerminalId};

/// Replaces the note of each test with a terminal, numbered after the grammar's own.
pub(crate) fn disguise_tests(marked: &mut Marked) {
    let (first, notes) = (marked.grammar.terminals().len(), &marked.notes);
    replace(&mut marked.grammar, |symbol| match symbol {
        Symbol::Mark(Mark::Note(note)) if matches!(notes[note as usize], Note::Test(_)) => {
            Some(Symbol::Terminal(TerminalId::new(first + note as usize)))
        }
        _ => None,
    });
}

/// Undoes [`disguise_tests`], and notes the left recursion that the tests hid.
pub(crate) fn reveal_tests(marked: &mut Marked) {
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
    use crate::testing::{Example, Pass, assert_text};

    #[test]
    fn left_recursion_behind_a_test_is_kept() {
        let example = Example::new(r#"a = &"x" a "y" | "x""#);
        assert_eq!(example.after(Pass::LeftRecursion), example.after(Pass::Marks));
        let machine = example.machine(Pass::Build);
        assert!(machine.functions[machine.entries[0]].is_left_recursive);
    }

    #[test]
    fn a_test_after_the_call_moves_into_the_tail() {
        let example = Example::new(r#"a = a !"x" "y" | "x""#);
        assert_text(
            example.after(Pass::LeftRecursion),
            r#"a -> "x" {a.2} a'
               !"x" -> {!"x"} {!"x".1}
               a' -> !"x" "y" {a.1} a' | ε"#,
        );
    }
}
