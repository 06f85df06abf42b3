//! Where white space may stand, in a notation that does not say.

use super::words::Words;
use crate::RuleId;
use crate::graph::Components;
use crate::ids::IdVec;
use crate::text::infer::vocabulary::SPACE;
use crate::text::written::charset::CharSet;
use crate::text::written::{Element, Written};

fn blanks() -> CharSet {
    CharSet::of([' ', '\t', '\r', '\n'])
}

/// Whether some phrase puts space among its other symbols, as those of XML do.
pub fn is_explicit(written: &Written, words: &mut Words, is_phrase: &IdVec<RuleId, bool>) -> bool {
    let mut is_space = IdVec::filled(written.rules.len(), false);
    for &rule in Components::new(&written.mentions()).members.iter().flatten() {
        let definition = &written.rules[rule];
        let (mut has_space, mut has_other) = (false, false);
        definition.walk(&mut |element| match *element {
            Element::Rule(used) if used != rule => {
                (has_space, has_other) = (has_space || is_space[used], has_other || !is_space[used])
            }
            Element::Terminal(id) if written.terminals[id].guess() == Some(SPACE) => {
                has_space = true
            }
            Element::Terminal(_) => {
                let expression = words.regular.of(std::slice::from_ref(element), written);
                match expression.map(|it| (words.regular.first(it), words.regular.singles(it))) {
                    Some((first, singles)) if first.is_subset(&blanks()) && first == singles => {
                        has_space |= first.contains(' ')
                    }
                    _ => has_other = true,
                }
            }
            _ => {}
        });
        is_space[rule] = has_space && !has_other;
        // A space among the characters of a string, as in `letter | digit | " "`, does not count.
        let is_choice = (definition.alternatives.iter())
            .all(|it| matches!(it.elements[..], [Element::Rule(_) | Element::Terminal(_)]));
        if has_space && has_other && !is_choice && is_phrase[rule] {
            return true;
        }
    }
    false
}

/// The pattern to skip: spaces, and the tabs and line ends that are not all that some token of
/// `firsts` can start with.
pub fn skipped(firsts: impl Iterator<Item = CharSet>) -> String {
    let needed = CharSet::union(firsts.filter(|first| first.is_subset(&blanks())));
    blanks().minus(&needed.minus(&CharSet::of([' ']))).pattern() + "+"
}
