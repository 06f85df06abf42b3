//! From a line of ABNF to its tokens.

use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::written::{Matches, Times};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum AbnfToken<'a> {
    Name(&'a str),
    /// What stands between `<` and `>`.
    Prose(&'a str),
    Terminal(String, Matches),
    Repeat(Times),
    /// HTTP's `1#x`, a list with commas.
    List(Times),
    /// A bracket, or `/`.
    Sign(char),
}

/// The start of a rule.
pub(super) struct AbnfHead<'a> {
    pub(super) name: &'a str,
    /// Whether it is `=/`, which adds alternatives.
    pub(super) extends: bool,
    pub(super) rest: &'a str,
}

pub(super) fn head(line: &str) -> Option<AbnfHead<'_>> {
    let (name, rest) = name(line)?;
    let rest = rest.trim_start();
    let sign = ["=/", "=", ":=", "::="].into_iter().find(|sign| rest.starts_with(sign))?;
    Some(AbnfHead { name, extends: sign == "=/", rest: &rest[sign.len()..] })
}

fn name(text: &str) -> Option<(&str, &str)> {
    text.starts_with(char::is_alphabetic)
        .then(|| split_while(text, |c| c.is_alphanumeric() || c == '-' || c == '_'))
}

fn split_while(text: &str, keep: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !keep(c)).unwrap_or(text.len()))
}

/// The first token of `text` and the text after it, or `None` at a comment or the end.
pub(super) fn token(text: &str, line: usize) -> Result<Option<(AbnfToken<'_>, &str)>, Diagnostic> {
    let text = text.trim_start();
    let fail = |why: &str| Diagnostic::new(line, format!("{} {why}", excerpt(text)));
    let mut chars = text.chars();
    let (first, rest) = (chars.next(), chars.as_str());
    Ok(Some(match first {
        None | Some(';') => return Ok(None),
        Some(sign @ ('(' | ')' | '[' | ']' | '/')) => (AbnfToken::Sign(sign), rest),
        Some('|') => (AbnfToken::Sign('/'), rest),
        Some('<') => {
            let (prose, rest) = rest.split_once('>').ok_or_else(|| fail("has no closing `>`"))?;
            (AbnfToken::Prose(prose), rest)
        }
        Some('"' | '“') => string(text, Matches::AnyCase).map_err(fail)?,
        Some('%') => match (chars.next().map(|c| c.to_ascii_lowercase()), chars.as_str()) {
            (Some('s'), rest) => string(rest, Matches::Literal),
            (Some('i'), rest) => string(rest, Matches::AnyCase),
            (Some('x'), rest) => numeric(text, rest, 16),
            (Some('d'), rest) => numeric(text, rest, 10),
            (Some('b'), rest) => numeric(text, rest, 2),
            _ => Err("is not a value: after `%` comes `x`, `d`, `b`, `s` or `i`"),
        }
        .map_err(fail)?,
        Some('0'..='9' | '*' | '#') => {
            let (min, rest) = split_while(text, |c| c.is_ascii_digit());
            let (max, after) = match rest.strip_prefix(['*', '#']) {
                Some(rest) => split_while(rest, |c| c.is_ascii_digit()),
                None => (min, rest),
            };
            let count = Times::between(min, max, line)?;
            (
                if rest.starts_with('#') {
                    AbnfToken::List(count)
                } else {
                    AbnfToken::Repeat(count)
                },
                after,
            )
        }
        Some(_) => {
            let (name, rest) = name(text).ok_or_else(|| fail("is not ABNF"))?;
            (AbnfToken::Name(name), rest)
        }
    }))
}

fn string(text: &str, matches: Matches) -> Result<(AbnfToken<'_>, &str), &'static str> {
    let inside = text.strip_prefix(['"', '“']).ok_or("needs a string in quotes")?;
    let (string, rest) = inside.split_once(['"', '”']).ok_or("has no closing quote")?;
    let has_case = string.contains(|c: char| c.is_ascii_alphabetic());
    Ok((
        AbnfToken::Terminal(string.to_owned(), if has_case { matches } else { Matches::Literal }),
        rest,
    ))
}

/// `%x41`, `%x41-5A` or `%x0D.0A`, whose digits start at `digits`.
fn numeric<'a>(
    text: &'a str,
    digits: &'a str,
    radix: u32,
) -> Result<(AbnfToken<'a>, &'a str), &'static str> {
    let (value, rest) = split_while(digits, |c| c.is_ascii_alphanumeric() || c == '-' || c == '.');
    let number = |digits: &str| {
        u32::from_str_radix(digits, radix).map_err(|_| "is not a number, a range or a sequence")
    };
    let token = if let Some((low, high)) = value.split_once('-') {
        let set = CharSet::new([(number(low)?, number(high)?)]);
        if set.is_empty() {
            return Err("is a range with no character in it");
        }
        AbnfToken::Terminal(text[..text.len() - rest.len()].to_owned(), Matches::Class(set))
    } else {
        let character = |digits| char::from_u32(number(digits)?).ok_or("is not a character");
        AbnfToken::Terminal(
            value.split('.').map(character).collect::<Result<_, _>>()?,
            Matches::Literal,
        )
    };
    Ok((token, rest))
}
