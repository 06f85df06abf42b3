//! Unicode escapes, which Java translates before it reads any token (§3.3).

use std::borrow::Cow;

/// The text with each `\uXXXX` replaced by its character, and without a final control-Z (§3.5).
///
/// Half of a surrogate pair becomes U+FFFD. A malformed escape stays, for the lexer to refuse.
pub fn translate(source: &str) -> Cow<'_, str> {
    let mut rest = source.strip_suffix('\x1a').unwrap_or(source);
    if !rest.contains("\\u") {
        return Cow::Borrowed(rest);
    }
    let mut text = String::with_capacity(rest.len());
    while let Some(backslash) = rest.find('\\') {
        text.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let length = rest.len();
        let units = std::iter::from_fn(|| take_escape(&mut rest));
        text.extend(char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)));
        if rest.len() == length {
            // The second backslash of a pair begins no escape.
            let (plain, after) = rest.split_at(if rest.starts_with(r"\\") { 2 } else { 1 });
            text.push_str(plain);
            rest = after;
        }
    }
    text.push_str(rest);
    Cow::Owned(text)
}

/// Takes an escape off the front of `text`, and gives its UTF-16 code unit.
fn take_escape(text: &mut &str) -> Option<u16> {
    let (digits, after) = text.strip_prefix("\\u")?.trim_start_matches('u').split_at_checked(4)?;
    let unit = u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    *text = after;
    Some(unit)
}
