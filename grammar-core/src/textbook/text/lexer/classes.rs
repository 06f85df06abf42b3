//! Classes of characters, and regular expressions between slashes.

use super::spellings::{ELLIPSES, Escapes, escape, hex_character, is_range};
use crate::text::diagnostic::excerpt;
use crate::text::written::Matches;
use crate::text::written::charset::CharSet;

/// The most bytes that a class, a regular expression or some prose may have. It keeps the search
/// for its end short.
pub const LONGEST: usize = 1000;

/// What a word like `[a-z_]`, `a-z` or `0..9` matches, if it stands for one character.
pub fn class_word(word: &str) -> Option<Matches> {
    if let Some(inside) = word.strip_prefix('[').and_then(|word| word.strip_suffix(']')) {
        return has_range(inside).then(|| class(inside).ok()).flatten();
    }
    let mut chars = word.chars();
    let (low, high) = (chars.next()?, chars.next_back()?);
    let is_usual = matches!(word, "0-9" | "1-9" | "a-z" | "A-Z");
    (is_usual || ELLIPSES.contains(&chars.as_str()) && is_range(low, high))
        .then(|| Matches::class(CharSet::new([(low.into(), high.into())])))
}

/// Whether the inside of some brackets has a range, as `a-zA-Z` has but `else-part` has not.
pub fn has_range(inside: &str) -> bool {
    let inside = inside.replace(" - ", "-");
    let is_dash = |three: &[u8]| three[1] == b'-' && is_range(three[0].into(), three[2].into());
    inside.as_bytes().windows(3).any(is_dash)
        && inside.split(|c: char| !c.is_ascii_alphanumeric()).all(|run| run.len() <= 2)
}

/// What a class of EBNF matches, given what is inside its brackets.
pub fn class(inside: &str) -> Result<Matches, String> {
    let mut rest = inside.strip_prefix('^').unwrap_or(inside);
    let (mut ranges, mut properties) = (Vec::new(), String::new());
    loop {
        if let Some((set, after)) = shorthand(rest) {
            ranges.extend(set.ranges());
            rest = after;
        } else if let Some(name) = property(rest) {
            properties += name;
            rest = &rest[name.len()..];
        } else if let Some((low, after)) = member(rest) {
            // The dash of `a - z` or `#x61 - #x7A` makes a range, but not that of `+ - *`.
            let may_be_spaced = rest.starts_with(char::is_alphanumeric) || rest.starts_with("#x");
            let spaced = after.strip_prefix(" - ").filter(|_| may_be_spaced);
            let high = spaced.or(after.strip_prefix('-')).filter(|it| shorthand(it).is_none());
            let (high, after) = high.and_then(member).unwrap_or((low, after));
            if low > high {
                let shown = excerpt(inside);
                return Err(format!("the class {shown} has a range that runs backwards"));
            }
            ranges.push((low, high));
            rest = after;
        } else if ranges.is_empty() && properties.is_empty() {
            return Err("this class has no character".to_owned());
        } else {
            return Matches::set(CharSet::new(ranges), &properties, inside.starts_with('^'));
        }
    }
}

/// `\d`, `\w`, `\s` or its opposite, in ASCII, and the text after it.
fn shorthand(text: &str) -> Option<(CharSet, &str)> {
    let letter = text.strip_prefix('\\')?.chars().next()?;
    let ascii = |test: fn(&char) -> bool| CharSet::of(('\0'..='z').filter(test));
    let set = match letter.to_ascii_lowercase() {
        'd' => ascii(char::is_ascii_digit),
        'w' => ascii(|c| c.is_ascii_alphanumeric() || *c == '_'),
        's' => ascii(|c| c.is_whitespace()),
        _ => return None,
    };
    Some((if letter.is_uppercase() { set.complement() } else { set }, &text[2..]))
}

/// The `\p{Letter}` or `\P{Letter}` at the start of `text`.
pub fn property(text: &str) -> Option<&str> {
    let name = text.strip_prefix("\\p{").or(text.strip_prefix("\\P{"))?;
    Some(&text[..name.bytes().take(80).position(|byte| byte == b'}')? + 4])
}

/// A character, `#x20`, or an escape. To the W3C a backslash is itself, and so it is before
/// anything that needs no escape.
fn member(text: &str) -> Option<(u32, &str)> {
    let escaped = || match text.strip_prefix('\\')? {
        rest if rest.starts_with(['"', '\'']) => None,
        rest if rest.starts_with(['-', '[', ']', '^', '0', 'f', 'v']) => escape(rest, Escapes::C),
        rest => escape(rest, Escapes::Plain),
    };
    let first = text.chars().next()?;
    let special = hex_character(text).or(escaped().map(|(code, length)| (code, length + 1)));
    let (code, length) = special.unwrap_or((first.into(), first.len_utf8()));
    Some((code, &text[length..]))
}

/// The `/regular expression/` at the start of `rest`, as the `regex` crate writes it, and its length.
pub fn slashed(rest: &str) -> Option<(String, usize)> {
    let mut chars = rest.strip_prefix('/')?.chars();
    let (mut pattern, mut in_class) = (String::new(), false);
    while pattern.len() < LONGEST {
        match chars.next()? {
            '\n' => break,
            '/' if !in_class => {
                let flags = usize::from(chars.as_str().starts_with('i'));
                let length = rest.len() - chars.as_str().len() + flags;
                let is_tight = !pattern.is_empty() && pattern.trim() == pattern;
                pattern = if flags > 0 { format!("(?i:{pattern})") } else { pattern };
                return is_tight.then_some((pattern, length));
            }
            '\\' => match chars.next()? {
                '0' => pattern += r"\x00",
                c @ ('/' | '<' | '>' | '"') => pattern.push(c),
                c => pattern.extend(['\\', c]),
            },
            // In a class, the `regex` crate gives these a meaning that others do not.
            c @ ('[' | '&' | '~') if in_class => pattern.extend(['\\', c]),
            c => {
                in_class = c == '[' || in_class && c != ']';
                pattern.push(c);
            }
        }
    }
    None
}
