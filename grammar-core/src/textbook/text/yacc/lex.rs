//! From a yacc file to tokens. Code is one token, and all after the second `%%` is left unread.

use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::scan::is_space;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum YaccToken<'a> {
    Name(&'a str),
    /// `'+'`.
    Character(String),
    /// `"+"`, which may be another name for a token.
    String(String),
    Number(&'a str),
    /// `%left`, with its `%`.
    Directive(&'a str),
    /// `%%`.
    Section,
    /// `{ ... }` or `%{ ... %}`.
    Code,
    /// `<type>`.
    Type,
    Sign(char),
}

/// The tokens with their lines.
pub(super) fn tokens(mut rest: &str) -> Result<Vec<(YaccToken<'_>, usize)>, Diagnostic> {
    let mut tokens = Vec::new();
    let (mut line, mut has_rules, mut sections) = (1, false, 0);
    while !rest.is_empty() {
        let (token, length) = token(rest).map_err(|why| Diagnostic::new(line, why))?;
        match token {
            // An excerpt may start at its rules, and so have only the `%%` that ends them.
            Some(YaccToken::Section) if sections == 1 || has_rules => break,
            Some(YaccToken::Section) => sections += 1,
            Some(YaccToken::Sign(':')) => has_rules |= tokens.len() == 1,
            _ => {}
        }
        tokens.extend(token.map(|token| (token, line)));
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    Ok(tokens)
}

/// The token at the start of `rest`, if that is not space or a comment, and its length.
fn token(rest: &str) -> Result<(Option<YaccToken<'_>>, usize), String> {
    let first = rest.chars().next().expect("there is text left");
    let is_name_char = |c: char| c.is_alphanumeric() || "_.-".contains(c);
    let word =
        |from: usize| rest[from..].find(|c| !is_name_char(c)).map_or(rest, |n| &rest[..from + n]);
    let (token, length) = match first {
        _ if is_space(first) => return Ok((None, first.len_utf8())),
        '/' if rest[1..].starts_with(['/', '*']) => return Ok((None, comment(rest)?)),
        '%' if rest.starts_with("%%") => (YaccToken::Section, 2),
        '%' if rest.starts_with("%{") => {
            (YaccToken::Code, rest.find("%}").ok_or("the code `%{` is never closed")? + 2)
        }
        '%' if rest.starts_with("%?") => (YaccToken::Directive("%?"), 2),
        '%' => (YaccToken::Directive(word(1)), word(1).len()),
        '{' => (YaccToken::Code, code(rest)?),
        '<' => (YaccToken::Type, type_tag(rest).ok_or("the type `<` is not closed on its line")?),
        '\'' | '"' => {
            let shown = || excerpt(rest.lines().next().unwrap_or(rest));
            let length =
                literal(rest).ok_or_else(|| format!("the quote in {} is not closed", shown()))?;
            let text = unescape(&rest[1..length - 1]);
            (
                if first == '"' { YaccToken::String(text) } else { YaccToken::Character(text) },
                length,
            )
        }
        // `_("number")` marks an alias for translation, and `exp[left]` names a value.
        '_' if rest.starts_with("_(\"") => {
            let length = literal(&rest[2..]).ok_or("the quote in `_(` is not closed")? + 2;
            let text = unescape(&rest[3..length - 1]);
            (YaccToken::String(text), length + usize::from(rest[length..].starts_with(')')))
        }
        '[' if rest[word(1).len()..].starts_with(']') => return Ok((None, word(1).len() + 1)),
        '0'..='9' => (YaccToken::Number(word(0)), word(0).len()),
        _ if is_name_char(first) && first != '-' => (YaccToken::Name(word(0)), word(0).len()),
        _ => (YaccToken::Sign(first), first.len_utf8()),
    };
    Ok((Some(token), length))
}

fn comment(rest: &str) -> Result<usize, &'static str> {
    match rest.strip_prefix("/*") {
        Some(inside) => Ok(inside.find("*/").ok_or("the comment `/*` is never closed")? + 4),
        None => Ok(rest.find('\n').unwrap_or(rest.len())),
    }
}

/// The length of the string or character at the start of `rest`, if it is closed on its line.
fn literal(rest: &str) -> Option<usize> {
    let (bytes, mut at) = (rest.as_bytes(), 1);
    loop {
        match *bytes.get(at)? {
            b'\n' => return None,
            b'\\' => at += 2,
            byte if byte == bytes[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The length of a block of C or the like, in whose strings and comments braces do not count.
fn code(rest: &str) -> Result<usize, &'static str> {
    let (bytes, mut at, mut depth) = (rest.as_bytes(), 0, 0_usize);
    while let Some(&byte) = bytes.get(at) {
        at += match byte {
            b'{' => {
                depth += 1;
                1
            }
            b'}' if depth == 1 => return Ok(at + 1),
            b'}' => {
                depth -= 1;
                1
            }
            b'/' if matches!(bytes.get(at + 1), Some(b'/' | b'*')) => comment(&rest[at..])?,
            b'\\' => 2,
            b'"' => literal(&rest[at..]).unwrap_or(1),
            // Other apostrophes are in numbers like `1'000`, or start lifetimes.
            b'\'' if bytes.get(at + 1) == Some(&b'\\') || bytes.get(at + 2) == Some(&b'\'') => {
                literal(&rest[at..]).unwrap_or(1)
            }
            _ => 1,
        };
    }
    Err("the code `{` is never closed")
}

/// The length of `<std::vector<int>>`.
fn type_tag(rest: &str) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, c) in rest.char_indices().take_while(|&(_, c)| c != '\n') {
        match c {
            '<' => depth += 1,
            '>' if rest[..at].ends_with('-') => {}
            '>' if depth == 1 => return Some(at + 1),
            '>' => depth -= 1,
            _ => {}
        }
    }
    None
}

/// The meaning of C's escapes.
fn unescape(mut rest: &str) -> String {
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        text += before;
        let mut chars = after.chars();
        let first = chars.next().unwrap_or('\\');
        let (digits, radix, most) = match first {
            '0'..='7' => (after, 8, 3),
            'x' => (chars.as_str(), 16, 2),
            'u' => (chars.as_str(), 16, 4),
            'U' => (chars.as_str(), 16, 8),
            _ => (chars.as_str(), 16, 0),
        };
        let length = digits.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let code = u32::from_str_radix(&digits[..length], radix).ok();
        // `\a` is 7, and so on up to `\r`.
        let control = || "abtnvfr".find(first).map(|index| index as u32 + 7);
        text.push(code.or_else(control).and_then(char::from_u32).unwrap_or(first));
        rest = &digits[length..];
    }
    text + rest
}
