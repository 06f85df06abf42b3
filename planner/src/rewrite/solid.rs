//! Keeping conditions in place while left recursion is removed.
//!
//! A test matches nothing, but unlike other empty matches it cannot move behind a left-recursive
//! call, nor stand for another way to be empty. So the rewrites are shown something solid in its
//! place: a terminal. It takes a marked grammar before those rewrites, and again after them.
//!
//! ```text
//! a = a !x y | x    =>   a -> x a'    a' -> !x y a' | ε
//! a = &x a y | x    =>   unchanged, and noted as still left-recursive
//! ```
//!
//! Other things depend on the next token in the same way: the penalty on a juxtaposed operand, a dead
//! end, and the empty match of a greedy rule.

use crate::spec::{Marked, Note, Spec, left_recursive_groups};
use grammar_core::analysis::Shortest;
use grammar_core::{Grammar, Mark, Symbol, TerminalId};

/// Replaces the note of each test with a terminal, numbered after the grammar's own.
pub(crate) fn disguise_tests(marked: &mut Marked) {
    disguise(marked, |note| matches!(note, Note::Test(_)));
}

/// The same for every condition. A terminal after all those follows each greedy match that can be empty.
pub(crate) fn disguise_conditions(spec: &Spec, marked: &mut Marked) {
    let greedy = marked.greedy_rules(spec);
    if greedy.values().any(|&is_greedy| is_greedy) {
        let grammar = &mut marked.grammar;
        let (shortest, groups) = (Shortest::new(grammar), left_recursive_groups(grammar));
        let end = Symbol::Terminal(TerminalId::new(grammar.terminals().len() + marked.notes.len()));
        for rule in grammar.rules() {
            // Within its own cycle, an empty match is only the start of a greedy one.
            let needs_end = |used| {
                greedy[used] && shortest.is_nullable(used) && !groups.share_cycle(rule, used)
            };
            for symbols in &mut grammar[rule].alternatives {
                for index in (0..symbols.len()).rev() {
                    if symbols[index].rule().is_some_and(needs_end) {
                        symbols.insert(index + 1, end);
                    }
                }
            }
        }
    }
    disguise(marked, |note| match note {
        Note::Test(_) | Note::Avoid(_) => true,
        Note::Only { next, .. } => next.is_empty(),
        Note::Pass => false,
    });
}

fn disguise(marked: &mut Marked, is_solid: fn(&Note) -> bool) {
    let (first, notes) = (marked.grammar.terminals().len(), &marked.notes);
    replace(&mut marked.grammar, |symbol| match symbol {
        Symbol::Mark(Mark::Note(note)) if is_solid(&notes[note as usize]) => {
            Some(Symbol::Terminal(TerminalId::new(first + note as usize)))
        }
        _ => None,
    });
}

/// Undoes [`disguise_conditions`], and notes the left recursion that the conditions hid.
pub(crate) fn reveal_conditions(marked: &mut Marked) {
    let first = marked.grammar.terminals().len();
    let has_conditions = replace(&mut marked.grammar, |symbol| match symbol {
        Symbol::Terminal(terminal) => {
            Some(Symbol::Mark(Mark::Note(terminal.index().checked_sub(first)? as u32)))
        }
        _ => None,
    });
    if has_conditions {
        let greedy_end = Symbol::Mark(Mark::Note(marked.notes.len() as u32));
        for rule in marked.grammar.rules() {
            let alternatives = marked.grammar[rule].alternatives.iter_mut();
            alternatives.for_each(|symbols| symbols.retain(|&symbol| symbol != greedy_end));
        }
        marked
            .left_recursive
            .extend(left_recursive_groups(&marked.grammar).cycles().flatten().copied());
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
