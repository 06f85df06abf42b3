//! The values of strings and numbers, from text that the grammar has matched.

use std::borrow::Cow;

/// A string without its quotes.
pub fn body(string: &str) -> &str {
    &string[1..string.len() - 1]
}

/// A multi-line string without its quotes, and without a line break just after the opening ones.
pub fn multiline_body(string: &str) -> &str {
    let body = &string[3..string.len() - 3];
    body.strip_prefix('\n').or(body.strip_prefix("\r\n")).unwrap_or(body)
}

pub fn unescape(body: &str) -> Result<Cow<'_, str>, String> {
    if !body.contains('\\') {
        return Ok(Cow::Borrowed(body));
    }
    let (mut text, mut rest) = (String::with_capacity(body.len()), body);
    while let Some((plain, escape)) = rest.split_once('\\') {
        text += plain;
        let (character, length) = match escape.as_bytes()[0] {
            b'b' => ('\x08', 1),
            b'e' => ('\x1b', 1),
            b'f' => ('\x0c', 1),
            b'n' => ('\n', 1),
            b'r' => ('\r', 1),
            b't' => ('\t', 1),
            quoted @ (b'"' | b'\\') => (quoted.into(), 1),
            b'x' => (code_point(&escape[1..3])?, 3),
            b'u' => (code_point(&escape[1..5])?, 5),
            b'U' => (code_point(&escape[1..9])?, 9),
            // A backslash at the end of a line takes the blanks after it away.
            _ => {
                rest = escape.trim_ascii_start();
                continue;
            }
        };
        text.push(character);
        rest = &escape[length..];
    }
    Ok(Cow::Owned(text + rest))
}

fn code_point(hex: &str) -> Result<char, String> {
    let character = u32::from_str_radix(hex, 16).ok().and_then(char::from_u32);
    character.ok_or_else(|| format!("U+{hex} is not a character"))
}

pub fn integer(text: &str) -> Result<i64, &'static str> {
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, text),
    };
    i64::from_str_radix(&without_underscores(digits), radix)
        .map_err(|_| "this integer does not fit in 64 bits")
}

pub fn float(text: &str) -> Result<f64, &'static str> {
    let number = without_underscores(text).parse::<f64>().ok();
    let fits = |number: &f64| !number.is_infinite() || text.ends_with("inf");
    number.filter(fits).ok_or("this number is too large")
}

fn without_underscores(text: &str) -> Cow<'_, str> {
    if text.contains('_') { text.replace('_', "").into() } else { text.into() }
}
