//! Why the lexer read the text at a syntax error as it did, where that may come as a surprise.
//!
//! A note is worked out only when an error is rendered, by scanning variants of the text. The text
//! `"two` starts a string that never ends, because `"two"` would be a string.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use crate::lexer::{Lexeme, Lexicon, Memo, Vocabulary};
use crate::tables::Tables;

/// The longest start of a token that is tried as a token by itself, in characters.
const LONGEST_START: usize = 40;
/// How many bytes before the error an opening like `/*` may start, having been read as other tokens.
const FARTHEST_OPENING: usize = 4;

/// The note for an error at `span` of `text`.
pub(super) fn note(
    tables: &Tables,
    text: &str,
    span: Range<usize>,
    expected: &[&str],
) -> Option<String> {
    let vocabulary = tables.vocabulary?;
    let notes =
        Explainer { lexicon: vocabulary.lexicon, vocabulary, token_names: tables.token_names };
    let (found, lexeme) = (&text[span.clone()], notes.scan(text, span.start));
    let is_token =
        lexeme.end == span.end && lexeme.kind < notes.lexicon.invalid && !found.is_empty();
    let about_token =
        || notes.reserved(found, lexeme.kind, expected).or_else(|| notes.longer(found, expected));
    notes.unclosed(text, span.start).or_else(|| is_token.then(about_token)?)
}

struct Explainer {
    lexicon: &'static Lexicon,
    vocabulary: &'static Vocabulary,
    token_names: &'static [&'static str],
}

impl Explainer {
    fn scan(&self, text: &str, at: usize) -> Lexeme {
        (self.lexicon.scan)(text, at, &Memo::new(text))
    }

    fn name(&self, kind: u16) -> Option<&'static str> {
        match kind.checked_sub(self.lexicon.invalid + 1) {
            Some(skip) => self.vocabulary.skip_names.get(usize::from(skip)).copied(),
            None => self.token_names.get(usize::from(kind)).copied(),
        }
    }

    fn reserved(&self, found: &str, kind: u16, expected: &[&str]) -> Option<String> {
        let beaten = self.vocabulary.reserved.iter().filter(|&&(literal, _)| literal == kind);
        let name = beaten
            .filter_map(|&(_, token)| self.name(token))
            .find(|name| expected.contains(name))?;
        let what =
            if found.starts_with(char::is_alphabetic) { "a reserved word" } else { "reserved" };
        Some(format!("{found:?} is {what}, so it cannot be {name}"))
    }

    fn longer(&self, found: &str, expected: &[&str]) -> Option<String> {
        let is_expected = |start: &&str| {
            let Lexeme { kind, end } = self.scan(start, 0);
            end == start.len() && self.name(kind).is_some_and(|name| expected.contains(&name))
        };
        let starts = found.char_indices().skip(1).take(LONGEST_START).map(|(end, _)| &found[..end]);
        let start = starts.filter(is_expected).last()?;
        let whole = match found.chars().count() > LONGEST_START {
            true => String::from("all this text"),
            false => format!("{found:?}"),
        };
        Some(format!(
            "{start:?} could come here, but the longest match wins, so {whole} is read as one token"
        ))
    }

    fn unclosed(&self, text: &str, error: usize) -> Option<String> {
        let starts = error.saturating_sub(FARTHEST_OPENING)..=error;
        starts.filter(|&at| at < text.len() && text.is_char_boundary(at)).find_map(|at| {
            let (kind, place) = self.opened(&text[at..])?;
            // The offending token has to be a part of the opening, as `*` is of `/*`.
            let is_in_opening =
                || self.opened(&text[at..error]).is_none() && self.is_token_start(text, at);
            let name = self.name(kind).filter(|_| at == error || is_in_opening())?;
            let start = if at == error { "here" } else { "just before this" };
            Some(format!("{name} starts {start}, and never ends{place}"))
        })
    }

    /// The kind that all of `text`, or of its first line, would be if it had a closing; and which of the two.
    fn opened(&self, text: &str) -> Option<(u16, &'static str)> {
        let (actual, invalid) = (self.scan(text, 0), self.lexicon.invalid);
        // A callback has refused this opening. Its closing is likely to be its mirror image.
        let refused =
            (actual.kind == invalid && actual.end > 0).then(|| mirrored(&text[..actual.end]));
        // The space shows that the text is inside a token, and does not just join the closing.
        let closed = |text: &str, space: char, closing: &str| {
            let whole = format!("{text}{space}{closing}");
            let Lexeme { kind, end } = self.scan(&whole, 0);
            (kind != actual.kind && kind != invalid && end == whole.len()).then_some(kind)
        };
        let line = text.split(['\n', '\r']).next()?;
        let closings = self.vocabulary.closings.iter().copied().chain(refused.as_deref());
        closings.filter_map(|closing| Some((closing, closed(line, ' ', closing)?))).find_map(
            |(closing, kind)| match closed(line, '\n', closing) {
                None => Some((kind, " on its line")),
                Some(_) => Some((closed(text, ' ', closing)?, "")),
            },
        )
    }

    /// Whether scanning from the start of the text comes to `place`.
    fn is_token_start(&self, text: &str, place: usize) -> bool {
        let (mut at, memo) =
            (text.len() - text.trim_start_matches('\u{feff}').len(), Memo::new(text));
        while at < place {
            match (self.lexicon.scan)(text, at, &memo) {
                Lexeme { kind, end } if kind != self.lexicon.invalid && end > at => at = end,
                _ => return false,
            }
        }
        at == place
    }
}

/// `]==]` for `[==[`.
fn mirrored(opening: &str) -> String {
    let mirror = |c| "([{<".find(c).map_or(c, |index| char::from(b")]}>"[index]));
    opening.chars().rev().map(mirror).collect()
}
