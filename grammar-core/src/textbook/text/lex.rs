//! From text to tokens.

use std::borrow::Cow;

use super::{Diagnostic, excerpt};

const ARROWS: [&str; 5] = ["->", "→", "::=", "-->", "⟶"];
const EMPTY: [&str; 4] = ["ε", "ϵ", "epsilon", "%empty"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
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

#[derive(Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    /// Without quotes or brackets.
    pub(super) text: Cow<'a, str>,
    pub(super) line: usize,
    /// The width of the space in front, if the token is the first on its line.
    pub(super) indent: Option<usize>,
}

impl Token<'_> {
    pub(super) fn is_symbol(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Angled | Kind::Quoted)
    }
}

pub(super) fn tokens(mut rest: &str) -> Result<Vec<Token<'_>>, Diagnostic> {
    let mut tokens = Vec::new();
    let (mut line, mut indent) = (1, Some(0));
    while let Some(first) = rest.chars().next() {
        if is_space(first) {
            indent = match first {
                '\n' => Some(0),
                '\t' => indent.map(|width| width + 8 - width % 8),
                _ => indent.map(|width| width + usize::from(first.is_whitespace())),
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
            tokens.push(Token { kind, text, line, indent: indent.take() });
            rest = &rest[length..];
        }
    }
    Ok(tokens)
}

/// Whether `name` reads as one word wherever it stands.
pub(super) fn is_plain(name: &str) -> bool {
    !name.starts_with('%')
        && !name.contains(['<', '⟨'])
        && matches!(tokens(name).as_deref(), Ok([t]) if t.kind == Kind::Word && t.text == name)
}

/// Byte-order marks, zero-width spaces and the end-of-file character of DOS count as space.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

fn arrow(text: &str) -> Option<&'static str> {
    ARROWS.into_iter().find(|arrow| text.starts_with(arrow))
}

/// The kind, text and length of the token at the start of `rest`.
fn token(rest: &str) -> Result<(Kind, Cow<'_, str>, usize), String> {
    let (kind, length) = if rest.starts_with('#') || rest.starts_with("//") {
        (Kind::Comment, rest.find('\n').unwrap_or(rest.len()))
    } else if rest.starts_with("||") {
        let why = "`||` may be a terminal or an empty alternative; write \"||\" or `| ε |`";
        return Err(why.to_owned());
    } else if rest.starts_with('|') {
        (Kind::Bar, 1)
    } else if let Some(arrow) = arrow(rest) {
        (Kind::Arrow, arrow.len())
    } else if rest.starts_with(['"', '\'', '“', '‘']) {
        let (text, length) = quoted(rest)?;
        let kind = if text.is_empty() { Kind::Empty } else { Kind::Quoted };
        return Ok((kind, text.into(), length));
    } else if let Some((name, length)) = angled(rest) {
        return angled_name(name, rest, length);
    } else {
        word(rest)?
    };
    Ok((kind, rest[..length].into(), length))
}

fn word(rest: &str) -> Result<(Kind, usize), String> {
    let ends = |&(at, c): &(usize, char)| {
        let here = &rest[at..];
        !c.is_alphanumeric()
            && (is_space(c)
                || matches!(c, '|' | '"' | '“')
                || arrow(here).is_some()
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
        _ if EMPTY.contains(&word) => Kind::Empty,
        "\\" if ends_line() => Kind::Joiner,
        _ => Kind::Word,
    };
    Ok((kind, word.len()))
}

/// The inside and the length of a `<name>`. A `<` with no letter or digit next is an operator.
fn angled(rest: &str) -> Option<(&str, usize)> {
    let inside = rest.strip_prefix(['<', '⟨'])?;
    let (name, after) = inside.split_at(inside.find(['>', '⟩', '<', '⟨', '|', '"', '\n'])?);
    let after = after.strip_prefix(['>', '⟩'])?;
    let is_name = name.starts_with(|c: char| c.is_alphanumeric() || c == '_')
        && !name.contains(|c: char| c.is_control() && !is_space(c));
    is_name.then_some((name, rest.len() - after.len()))
}

/// Evens out the spaces of `name`, and takes in any primes after its closing bracket.
fn angled_name<'a>(
    name: &str,
    rest: &'a str,
    length: usize,
) -> Result<(Kind, Cow<'a, str>, usize), String> {
    let after = &rest[length..];
    let stands_alone = |after: &str| after.chars().next().is_none_or(|c| is_space(c) || c == '|');
    if after.strip_prefix(['*', '+', '?']).is_some_and(stands_alone) {
        return Err(format!(
            "{} looks like EBNF, which is not read; write a rule for it, or a space before a terminal",
            excerpt(&rest[..=length])
        ));
    }
    let beyond = after.trim_start_matches('\'');
    let primes = if stands_alone(beyond) { after.len() - beyond.len() } else { 0 };
    let words: Vec<&str> = name.split(is_space).filter(|w| !w.is_empty()).collect();
    let name = words.join(" ") + &after[..primes];
    Ok((Kind::Angled, name.into(), length + primes))
}

/// The meaning and the length of a quoted terminal. An unknown escape stands for itself.
fn quoted(source: &str) -> Result<(String, usize), String> {
    let mut chars = source.chars();
    let close = match chars.next() {
        Some('“') => Some('”'),
        Some('‘') => Some('’'),
        straight => straight,
    };
    let mut text = String::new();
    while let Some(c) = chars.next().filter(|&c| c != '\n') {
        let rest = chars.as_str();
        if Some(c) == close {
            return Ok((text, source.len() - rest.len()));
        }
        let (meaning, length) = (c == '\\').then(|| escape(rest)).flatten().unwrap_or((c, 0));
        text.push(meaning);
        chars = rest[length..].chars();
    }
    let shown = excerpt(source.lines().next().unwrap_or(source));
    Err(format!(
        r#"the quote in {shown} is not closed on its line (a quote is written '"' or "'", a backslash "\\")"#
    ))
}

fn escape(rest: &str) -> Option<(char, usize)> {
    match rest.chars().next()? {
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        c @ ('\\' | '"' | '\'') => Some((c, 1)),
        _ => {
            let digits = rest.strip_prefix("u{")?;
            let end = digits.bytes().take(7).position(|byte| byte == b'}')?;
            let code = u32::from_str_radix(&digits[..end], 16).ok()?;
            Some((char::from_u32(code)?, end + 3))
        }
    }
}
