//! The spellings that several notations share.

use crate::text::diagnostic::excerpt;

/// The arrows of the plain notation.
pub const ARROWS: [&str; 5] = ["->", "→", "::=", "-->", "⟶"];
/// Its spellings of the empty string.
pub const EMPTY: [&str; 4] = ["ε", "ϵ", "epsilon", "%empty"];
pub const ELLIPSES: [&str; 4] = ["...", "..", "…", "⋯"];
pub const PRIMES: [char; 3] = ['\'', '’', '′'];
/// Terminals that stay whole where punctuation is taken apart.
pub const OPERATORS: [&str; 12] =
    ["==", "!=", "<=", ">=", "<>", ":=", "&&", "**", "++", "--", "...", ".."];

/// Starts a line without counting as one, so that a pass can break a line and keep the numbers.
/// Decoding leaves none in the text.
pub const SOFT_BREAK: char = '\u{2028}';

/// Byte-order marks, zero-width spaces and the end-of-file character of DOS count as space.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

pub fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || PRIMES.contains(&c)
}

/// The column after the space `c` at `column`.
pub fn advance(column: usize, c: char) -> usize {
    match c {
        '\n' | SOFT_BREAK => 0,
        '\t' => column + 8 - column % 8,
        _ => column + usize::from(c.is_whitespace()),
    }
}

pub fn indentation(line: &str) -> usize {
    line.chars().take_while(|&c| is_space(c)).fold(0, advance)
}

/// The first of `options` that `text` starts with.
pub fn prefix(text: &str, options: &[&'static str]) -> Option<&'static str> {
    options.iter().copied().find(|option| text.starts_with(option))
}

/// The operator, the ellipsis or else the one character that `text` starts with.
pub fn sign(text: &str) -> &str {
    let long = prefix(text, &OPERATORS);
    &text[..long.map_or(text.chars().next().map_or(0, char::len_utf8), str::len)]
}

/// The inside and the length of a `<name>`. A `<` with no letter or digit next is an operator.
pub fn angled(rest: &str) -> Option<(&str, usize)> {
    let inside = rest.strip_prefix(['<', '⟨'])?;
    let (name, after) = inside.split_at(inside.find(['>', '⟩', '<', '⟨', '|', '"', '\n'])?);
    let after = after.strip_prefix(['>', '⟩'])?;
    let is_name = name.starts_with(|c: char| c.is_alphanumeric() || c == '_')
        && !name.contains(|c: char| c.is_control() && !is_space(c));
    is_name.then_some((name, rest.len() - after.len()))
}

/// `name` with one space between its words.
pub fn even_spaces(name: &str) -> String {
    name.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The quote that closes what `open` opens.
pub fn closing_quote(open: char) -> Option<char> {
    match open {
        '"' | '\'' => Some(open),
        '“' => Some('”'),
        '‘' => Some('’'),
        _ => None,
    }
}

/// What a backslash means between quotes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Escapes {
    /// Itself.
    None,
    /// `\\`, `\"`, `\'`, `\n`, `\r`, `\t` and whole codes; before anything else, itself.
    Plain,
    C,
}

/// The meaning and the length of a quoted terminal.
pub fn quoted(source: &str, escapes: Escapes) -> Result<(String, usize), String> {
    // Wirth writes a quote as `"""`.
    if let Some(three) = prefix(source, &["\"\"\"", "'''"])
        && escapes != Escapes::C
        && !source[3..].starts_with(|c| !is_space(c) && !"|)]},;.".contains(c))
    {
        return Ok((three[..1].to_owned(), 3));
    }
    let mut chars = source.chars();
    let close = chars.next().map(|open| closing_quote(open).unwrap_or(open));
    let mut text = String::new();
    while let Some(c) = chars.next().filter(|&c| c != '\n') {
        let rest = chars.as_str();
        if Some(c) == close {
            return Ok((text, source.len() - rest.len()));
        }
        let escaped = (c == '\\').then(|| escape(rest, escapes)).flatten();
        let escaped = escaped.and_then(|(code, length)| Some((char::from_u32(code)?, length)));
        let (meaning, length) = escaped.unwrap_or((c, 0));
        text.push(meaning);
        chars = rest[length..].chars();
    }
    let shown = excerpt(source.lines().next().unwrap_or(source));
    Err(format!(
        r#"the quote in {shown} is not closed on its line (a quote is written '"' or "'", a backslash "\\")"#
    ))
}

/// The code and the length of what follows a backslash.
pub fn escape(rest: &str, escapes: Escapes) -> Option<(u32, usize)> {
    let first = rest.chars().next().filter(|_| escapes != Escapes::None)?;
    let is_c = escapes == Escapes::C;
    let number = |from: usize, radix: u32, most: usize, may_be_short: bool| {
        let length = rest[from..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let code = u32::from_str_radix(&rest[from..from + length], radix).ok()?;
        (may_be_short || length == most).then_some((code, from + length))
    };
    let code = match first {
        'u' | 'x' if rest[1..].starts_with('{') => number(2, 16, 6, true)
            .and_then(|(code, end)| rest[end..].starts_with('}').then_some((code, end + 1))),
        'x' => number(1, 16, 2, is_c),
        'u' => number(1, 16, 4, is_c),
        'U' => number(1, 16, 8, is_c),
        '0'..='7' if is_c => number(0, 8, 3, true),
        // `\a` is 7, and so on up to `\r`.
        _ if is_c || "tnr".contains(first) => "abtnvfr".find(first).map(|at| (at as u32 + 7, 1)),
        _ => None,
    };
    code.or((is_c || "\\\"'".contains(first)).then_some((first.into(), first.len_utf8())))
}

/// The code and the length of the W3C's `#x20`.
pub fn hex_character(text: &str) -> Option<(u32, usize)> {
    let digits = text.strip_prefix("#x")?;
    let length = digits.bytes().take_while(u8::is_ascii_hexdigit).count();
    Some((u32::from_str_radix(&digits[..length], 16).ok()?, length + 2))
}

/// Whether `low` to `high` is a run of digits, of small letters or of capitals.
pub fn is_range(low: char, high: char) -> bool {
    let kinds = [char::is_ascii_digit, char::is_ascii_lowercase, char::is_ascii_uppercase];
    low < high && kinds.iter().any(|is_kind| is_kind(&low) && is_kind(&high))
}

/// `text` with each byte of a comment as a space, and each byte of a quoted terminal as `"`. A
/// search in it finds only what is outside those, at the offset that it has in `text`.
pub fn mask(text: &str) -> String {
    let mut masked = String::with_capacity(text.len());
    let (mut before, mut rest) = (' ', text);
    // Each is set once a search has failed, so that it is not made again.
    let (mut unclosed_comment, mut unclosed_quote) = (false, false);
    while let Some(first) = rest.chars().next() {
        let starts_word = is_space(before);
        let mut hidden = None;
        if rest.starts_with("/*") && !is_name_char(before) && !unclosed_comment {
            hidden = rest[2..].find("*/").map(|end| (end + 4, ' '));
            unclosed_comment = hidden.is_none();
        } else if starts_word
            && (first == '#' && hex_character(rest).is_none() || rest.starts_with("//"))
        {
            hidden = Some((rest.find('\n').unwrap_or(rest.len()), ' '));
        } else if closing_quote(first).is_some() && !unclosed_quote {
            let is_prime =
                first == '\'' && (is_name_char(before) || matches!(before, '>' | '⟩' | '}'));
            if !is_prime {
                hidden = quoted(rest, Escapes::Plain).ok().map(|(_, length)| (length, '"'));
                unclosed_quote = hidden.is_none();
            }
        }
        let (piece, after) = rest.split_at(hidden.map_or(first.len_utf8(), |hidden| hidden.0));
        match hidden {
            Some((_, filler)) => {
                masked.extend(piece.bytes().map(|b| if b == b'\n' { '\n' } else { filler }))
            }
            None => masked.push(first),
        }
        unclosed_quote &= first != '\n';
        (before, rest) = (hidden.map_or(first, |hidden| hidden.1), after);
    }
    masked
}

/// The number of the line in which `offset` lies.
pub fn line_at(text: &str, offset: usize) -> usize {
    text[..offset].matches('\n').count() + 1
}
