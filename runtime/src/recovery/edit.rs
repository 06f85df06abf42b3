//! A repair as a change to the text, for a quick fix.
//!
//! The supplied tokens are spelt out, with spaces where they could run into their neighbours. For
//! `a = (b;` that puts `)` after the `b`, and for `a = b;` with no `let`, it puts `let ` before the `a`.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::explorer::Explorer;
use super::repair::Repair;
use crate::engine::Grain;

/// These follow the token before them with no space.
const CLOSING: [char; 5] = [')', ']', '}', ',', ';'];
const OPENING: [char; 3] = ['(', '[', '{'];

/// `None` if the text of a supplied token is not known. The token before the repair ends at `previous`.
pub(super) fn edit(
    explorer: &mut Explorer,
    repair: &Repair,
    previous: Option<usize>,
) -> Option<(Range<usize>, String)> {
    let Explorer { recovery, source, text, has_raw_tokens, .. } = explorer;
    let words =
        repair.supplied.iter().map(|&token| recovery.spelling(token).filter(|it| !it.is_empty()));
    let words: Vec<&str> = words.collect::<Option<_>>()?;
    let span = repair.dropped_span().unwrap_or_else(|| {
        // At the end of the input, the skipped text may be a comment that would swallow the words.
        let follows = words.first().is_some_and(|word| word.starts_with(CLOSING))
            || source.droppable(repair.next, Grain::Token).is_none();
        let previous = previous.filter(|_| follows && repair.next == repair.at);
        let at = previous.unwrap_or_else(|| source.found(repair.next).start);
        at..at
    });

    let lexicon = recovery.tables.vocabulary.map(|vocabulary| vocabulary.lexicon);
    let skips_space = lexicon.map(|lexicon| lexicon.scan_once(" ", 0).kind > lexicon.invalid);
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let needs_space = |left: char, right: char| match skips_space {
        _ if left.is_whitespace() || right.is_whitespace() => false,
        Some(false) => false,
        Some(true) if !*has_raw_tokens => {
            !(CLOSING.contains(&right) || OPENING.contains(&left) && is_word(right))
        }
        // A raw rule or the user's lexer may not allow a space here, so only words are kept apart.
        _ => {
            is_word(left)
                && is_word(right)
                && !repair.supplied.iter().any(|&it| source.is_tight(it))
                && !repair.dropped.iter().any(|it| it.start == it.at && *has_raw_tokens)
        }
    };
    let (mut last, after) = (text.get(..span.start)?.chars().next_back(), text.get(span.end..)?);
    let mut replacement = String::new();
    for (index, word) in words.iter().chain([&after]).enumerate() {
        if last.zip(word.chars().next()).is_some_and(|(left, right)| needs_space(left, right)) {
            replacement.push(' ');
        }
        if index < words.len() {
            replacement += word;
            last = word.chars().next_back();
        }
    }
    Some((span, replacement))
}
