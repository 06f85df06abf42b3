//! From EBNF to tokens. Whether a sign is an operator or a terminal is left open.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::notation::{Feature, Notation};
use crate::text::ranges::{class, has_range};
use crate::text::scan::{
    ARROWS, EMPTY, PRIMES, SOFT_BREAK, angled, closing_quote, even_spaces, hex_character,
    is_name_char, is_space, prefix, quoted, sign,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum EbnfKind {
    Word,
    Angled,
    Quoted,
    /// A sign that has been found to be a terminal.
    Bare,
    Class(CharSet),
    /// ISO's `? any prose ?`.
    Prose,
    Empty,
    Arrow,
    Sign,
}

#[derive(Clone, Debug)]
pub(super) struct EbnfToken<'a> {
    pub(super) kind: EbnfKind,
    pub(super) text: Cow<'a, str>,
    pub(super) line: usize,
    pub(super) starts_line: bool,
    /// Whether it touches the token before.
    pub(super) is_glued: bool,
}

impl EbnfToken<'_> {
    /// Its text if it is a sign, and otherwise nothing.
    pub(super) fn sign(&self) -> &str {
        if self.kind == EbnfKind::Sign { &self.text } else { "" }
    }

    pub(super) fn is_symbol(&self) -> bool {
        !matches!(self.kind, EbnfKind::Sign | EbnfKind::Arrow)
    }

    pub(super) fn starts_element(&self) -> bool {
        self.is_symbol() || matches!(self.sign(), "(" | "[" | "{")
    }

    pub(super) fn ends_element(&self) -> bool {
        self.is_symbol() || matches!(self.sign(), ")" | "]" | "}")
    }

    pub(super) fn is_postfix(&self) -> bool {
        matches!(self.sign(), "*" | "+" | "?")
    }
}

struct EbnfLexer<'a> {
    notation: Notation,
    /// Whether the file has a class that cannot be an option, so that `[eE]` is likely one too.
    has_classes: bool,
    /// The first word of each line. In brackets, a rule's name is an option.
    first_words: HashSet<&'a str>,
}

pub(super) fn tokens(text: &str, notation: Notation) -> Result<Vec<EbnfToken<'_>>, Diagnostic> {
    let mut insides = text.split('[').skip(1).filter_map(|rest| Some(rest.split_once(']')?.0));
    let first_word = |line| {
        str::split(line, |c| !is_name_char(c) && c != '-')
            .find(|w| w.starts_with(char::is_alphanumeric))
    };
    let lexer = EbnfLexer {
        notation,
        has_classes: insides.any(is_surely_class),
        first_words: text.split(['\n', SOFT_BREAK]).filter_map(first_word).collect(),
    };
    let mut tokens: Vec<EbnfToken> = Vec::new();
    let (mut rest, mut line, mut starts_line, mut is_glued) = (text, 1, true, false);
    while let Some(first) = rest.chars().next() {
        let fail = |why: String| Diagnostic::new(line, why);
        let length = if let Some(length) = blank(rest, first, is_glued).map_err(fail)? {
            starts_line |= rest[..length].contains(['\n', SOFT_BREAK]);
            line += rest[..length].matches('\n').count();
            is_glued = false;
            length
        } else {
            let follows_element = tokens.last().is_some_and(EbnfToken::ends_element);
            let (kind, text, length) = lexer.token(rest, first, follows_element).map_err(fail)?;
            tokens.push(EbnfToken { kind, text, line, starts_line, is_glued });
            line += rest[..length].matches('\n').count();
            (starts_line, is_glued) = (false, true);
            length
        };
        rest = &rest[length..];
    }
    Ok(tokens)
}

/// The length of the space, the comment or the W3C's `[WFC: constraint]` at the start of `rest`.
fn blank(rest: &str, first: char, is_glued: bool) -> Result<Option<usize>, String> {
    let is_constraint = |inside: &str| {
        let label = inside.trim_start().get(..4).map(str::to_ascii_lowercase);
        label.is_some_and(|label| label == "wfc:" || label.starts_with("vc:"))
    };
    Ok(if is_space(first) {
        Some(first.len_utf8())
    } else if let Some(inside) = rest.strip_prefix("/*") {
        Some(inside.find("*/").ok_or("the comment `/*` is never closed")? + 4)
    } else if rest.starts_with("//") || first == '#' && !is_glued && hex_character(rest).is_none() {
        Some(rest.find('\n').unwrap_or(rest.len()))
    } else if rest.strip_prefix('[').is_some_and(is_constraint) {
        Some(rest.find(']').ok_or("the constraint `[` is never closed")? + 1)
    } else {
        None
    })
}

fn is_surely_class(inside: &str) -> bool {
    let is_negated = inside.starts_with('^') && !inside.starts_with("^ ");
    let is_quoted = inside.trim_start().starts_with(['"', '\''])
        && inside.trim_end().len() > 2
        && inside.trim_end().ends_with(['"', '\'']);
    let has_code = ["#x", "\\t", "\\n"].iter().any(|code| inside.contains(code));
    is_negated
        || !is_quoted
            && (has_code && !inside.contains(" | ") || has_range(inside) && !inside.contains(' '))
}

/// The most bytes that a class or some prose may have. It keeps the search for its end short.
const LONGEST: usize = 1000;

/// What stands before the first `close` on the line.
fn until(text: &str, close: char) -> Option<&str> {
    let (end, last) = text.char_indices().take(LONGEST).find(|&(_, c)| c == close || c == '\n')?;
    (last == close).then(|| &text[..end])
}

/// What stands before the `?` that closes some prose. It may run over lines, but not into a rule.
fn prose(text: &str) -> Option<&str> {
    let (end, _) = text.char_indices().take(LONGEST).find(|&(_, c)| c == '?')?;
    let is_prose = |prose: &&str| {
        prose.contains(char::is_alphabetic) && !ARROWS.iter().any(|arrow| prose.contains(arrow))
    };
    Some(&text[..end]).filter(is_prose)
}

impl EbnfLexer<'_> {
    /// The kind, text and length of the token at the start of `rest`.
    fn token<'a>(
        &self,
        rest: &'a str,
        first: char,
        follows_element: bool,
    ) -> Result<(EbnfKind, Cow<'a, str>, usize), String> {
        let after = &rest[first.len_utf8()..];
        let (kind, length) = if let Some(arrow) = prefix(rest, &ARROWS) {
            (EbnfKind::Arrow, arrow.len())
        } else if first == '`' || closing_quote(first).is_some() {
            let (text, length) = self.string(rest, first)?;
            return Ok((
                if text.is_empty() { EbnfKind::Empty } else { EbnfKind::Quoted },
                text.into(),
                length,
            ));
        } else if let Some((code, length)) = hex_character(rest) {
            let shown = || format!("{} is not a character", excerpt(&rest[..length]));
            return Ok((
                EbnfKind::Quoted,
                char::from_u32(code).ok_or_else(shown)?.to_string().into(),
                length,
            ));
        } else if let Some((name, length)) = angled(rest) {
            let end = rest.len() - rest[length..].trim_start_matches('\'').len();
            let end =
                if rest[end..].starts_with(|c| !is_space(c) && c != '|') { length } else { end };
            return Ok((EbnfKind::Angled, (even_spaces(name) + &rest[length..end]).into(), end));
        } else if let Some(inside) = self.class(rest) {
            let empty = || {
                format!(
                    "the class {} has no character, or a range that runs backwards",
                    excerpt(inside)
                )
            };
            (EbnfKind::Class(class(inside).ok_or_else(empty)?), inside.len() + 2)
        } else if first == '?'
            && !follows_element
            && let Some(prose) = prose(after)
        {
            return Ok((EbnfKind::Prose, even_spaces(prose).into(), prose.len() + 2));
        } else if is_name_char(first) || rest.starts_with("%start") || rest.starts_with("%empty") {
            let word = &rest[..first.len_utf8() + word_length(after)];
            (if EMPTY.contains(&word) { EbnfKind::Empty } else { EbnfKind::Word }, word.len())
        } else if first.is_control() {
            return Err(format!(
                "control character U+{:04X}; is this a text file?",
                u32::from(first)
            ));
        } else {
            (EbnfKind::Sign, sign(rest).len())
        };
        Ok((kind, rest[..length].into(), length))
    }

    /// The inside of the class at the start of `rest`, if the brackets there are one.
    fn class<'a>(&self, rest: &'a str) -> Option<&'a str> {
        let after = rest.strip_prefix('[').filter(|_| !self.notation.has(Feature::Iso))?;
        let mut inside = until(after, ']')?;
        if inside.ends_with('\\') && !inside.ends_with("\\\\") && !self.notation.has(Feature::W3c) {
            // `[a\]b]` has an escape, but the W3C's `[^"\]` ends with a backslash.
            let more =
                until(&after[inside.len() + 1..], ']').filter(|more| !more.contains([' ', '[']));
            inside = more.map_or(inside, |more| &after[..inside.len() + 1 + more.len()]);
        }
        let is_repeated = after[inside.len() + 1..].starts_with(['?', '*', '+']);
        let is_likely = (self.has_classes || is_repeated)
            && !inside.is_empty()
            && !after.starts_with("']'")
            && !after.starts_with("\"]\"")
            && !inside.contains([' ', '<'])
            && !(inside.len() > 2
                && inside.starts_with(['"', '\''])
                && inside.ends_with(&inside[..1]))
            && !inside
                .split(|c| !is_name_char(c) && c != '-')
                .any(|word| self.first_words.contains(word));
        let is_sure = is_surely_class(inside) && !self.first_words.contains(inside);
        (self.notation.has(Feature::W3c) || is_sure || is_likely).then_some(inside)
    }

    /// ISO and the W3C have no escapes, so that `'\'` is a backslash. Others have C's.
    fn string(&self, rest: &str, open: char) -> Result<(String, usize), String> {
        let close = closing_quote(open).unwrap_or(open);
        let after = &rest[open.len_utf8()..];
        let verbatim = until(after, close);
        let is_backslash =
            verbatim == Some("\\") && !after[1 + close.len_utf8()..].starts_with(close);
        let is_verbatim = open == '`'
            || is_backslash
            || self.notation.has(Feature::Iso)
            || self.notation.has(Feature::W3c);
        match verbatim.filter(|_| is_verbatim || quoted(rest).is_err()) {
            Some(text) => Ok((text.to_owned(), open.len_utf8() + text.len() + close.len_utf8())),
            None => quoted(rest),
        }
    }
}

/// How much of `text` goes on with a word. A hyphen does if a letter or a digit follows it, and a
/// prime does unless it opens a quote.
fn word_length(text: &str) -> usize {
    let ends = |&(at, c): &(usize, char)| {
        let next = || text[at + c.len_utf8()..].chars().next();
        match c {
            '-' => !next().is_some_and(char::is_alphanumeric),
            _ if PRIMES.contains(&c) => next().is_some_and(char::is_alphanumeric),
            _ => !is_name_char(c),
        }
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}
