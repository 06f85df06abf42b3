//! From text to tokens.

use std::borrow::Cow;

use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::letters::RuleNames;
use crate::text::scan::{
    ARROWS, EMPTY, SOFT_BREAK, advance, angled, closing_quote, even_spaces, is_space, prefix,
    quoted,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BnfKind {
    Word,
    Angled,
    Quoted,
    Empty,
    Arrow,
    Bar,
    /// A `\` that ends its line.
    Joiner,
    /// A comment to the end of the line, with its marker.
    Comment,
}

#[derive(Clone, Debug)]
pub(super) struct BnfToken<'a> {
    pub(super) kind: BnfKind,
    /// Without quotes or brackets.
    pub(super) text: Cow<'a, str>,
    pub(super) line: usize,
    /// The width of the space in front, if the token is the first on its line.
    pub(super) indent: Option<usize>,
}

impl BnfToken<'_> {
    /// A part of this word, as a token of its own.
    pub(super) fn part(&self, text: &str) -> Self {
        let kind = if EMPTY.contains(&text) { BnfKind::Empty } else { BnfKind::Word };
        Self { kind, text: text.to_owned().into(), line: self.line, indent: None }
    }

    /// The text, if this is a word that names no rule.
    pub(super) fn loose_word(&self, names: &RuleNames) -> Option<&str> {
        self.word().filter(|word| !names.0.contains(word))
    }

    /// The text, if this is a word without quotes or brackets.
    pub(super) fn word(&self) -> Option<&str> {
        (self.kind == BnfKind::Word).then_some(&self.text)
    }
}

pub(super) fn tokens(mut rest: &str) -> Result<Vec<BnfToken<'_>>, Diagnostic> {
    let mut tokens = Vec::new();
    let (mut line, mut indent) = (1, Some(0));
    while let Some(first) = rest.chars().next() {
        if is_space(first) {
            indent = match first {
                '\n' | SOFT_BREAK => Some(0),
                _ => indent.map(|width| advance(width, first)),
            };
            line += usize::from(first == '\n');
            rest = &rest[first.len_utf8()..];
        } else if let Some(comment) = rest.strip_prefix("/*") {
            let unclosed = || Diagnostic::new(line, "the comment `/*` is never closed");
            let (comment, after) = comment.split_once("*/").ok_or_else(unclosed)?;
            if comment.contains('\n') {
                line += comment.matches('\n').count();
                indent = Some(0);
            }
            rest = after;
        } else {
            let (kind, text, length) = token(rest).map_err(|why| Diagnostic::new(line, why))?;
            tokens.push(BnfToken { kind, text, line, indent: indent.take() });
            rest = &rest[length..];
        }
    }
    Ok(tokens)
}

/// Whether `name` reads as one word wherever it stands.
pub(crate) fn is_plain(name: &str) -> bool {
    !name.starts_with('%')
        && !name.contains(['<', '⟨'])
        && matches!(tokens(name).as_deref(), Ok([t]) if t.kind == BnfKind::Word && t.text == name)
}

/// The kind, text and length of the token at the start of `rest`.
fn token(rest: &str) -> Result<(BnfKind, Cow<'_, str>, usize), String> {
    let (kind, length) = if rest.starts_with('#') || rest.starts_with("//") {
        (BnfKind::Comment, rest.find('\n').unwrap_or(rest.len()))
    } else if rest.starts_with("||") {
        let why = "`||` may be a terminal or an empty alternative; write \"||\" or `| ε |`";
        return Err(why.to_owned());
    } else if rest.starts_with('|') {
        (BnfKind::Bar, 1)
    } else if let Some(arrow) = prefix(rest, &ARROWS) {
        (BnfKind::Arrow, arrow.len())
    } else if rest.starts_with(|c| closing_quote(c).is_some()) {
        let (text, length) = quoted(rest)?;
        let kind = if text.is_empty() { BnfKind::Empty } else { BnfKind::Quoted };
        return Ok((kind, text.into(), length));
    } else if let Some((name, length)) = angled(rest) {
        return angled_name(name, rest, length);
    } else {
        word(rest)?
    };
    Ok((kind, rest[..length].into(), length))
}

fn word(rest: &str) -> Result<(BnfKind, usize), String> {
    let ends = |&(at, c): &(usize, char)| {
        let here = &rest[at..];
        !c.is_alphanumeric()
            && (is_space(c)
                || matches!(c, '|' | '"' | '“')
                || prefix(here, &ARROWS).is_some()
                || angled(here).is_some())
    };
    let end = rest.char_indices().find(ends);
    let (word, after) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
    if let Some(control) = word.chars().find(|c| c.is_control()) {
        let code = u32::from(control);
        return Err(format!("control character U+{code:04X}; is this a text file?"));
    }
    let ends_line = || after.chars().take_while(|&c| c != '\n').all(is_space);
    let kind = match word {
        _ if EMPTY.contains(&word) => BnfKind::Empty,
        "\\" if ends_line() => BnfKind::Joiner,
        _ => BnfKind::Word,
    };
    Ok((kind, word.len()))
}

/// Evens out the spaces of `name`, and takes in any primes after its closing bracket.
fn angled_name<'a>(
    name: &str,
    rest: &'a str,
    length: usize,
) -> Result<(BnfKind, Cow<'a, str>, usize), String> {
    let after = &rest[length..];
    let stands_alone = |after: &str| after.chars().next().is_none_or(|c| is_space(c) || c == '|');
    if after.strip_prefix(['*', '+', '?']).is_some_and(stands_alone) {
        return Err(format!(
            "{} may be EBNF; for that give `--notation ebnf`, or else put a space before the terminal",
            excerpt(&rest[..=length])
        ));
    }
    let beyond = after.trim_start_matches('\'');
    let primes = if stands_alone(beyond) { after.len() - beyond.len() } else { 0 };
    let name = even_spaces(name) + &after[..primes];
    Ok((BnfKind::Angled, name.into(), length + primes))
}
