//! Writing out the alternatives that an ellipsis stands for: `0 | 1 | ... | 9`.

use super::charset::CharSet;
use super::findings::Findings;
use super::scan::{ELLIPSES, hex_character, is_range};
use super::written::{Element, Matches, Written};

/// Fills in each range, and warns of any other ellipsis.
pub(super) fn fill(written: &mut Written, findings: &mut Findings) {
    if !written.terminals.ids().any(|id| is_ellipsis(&Element::Terminal(id), written)) {
        return;
    }
    for rule in written.rules.ids() {
        let line = written.rules[rule].line;
        let alternatives = std::mem::take(&mut written.rules[rule].alternatives);
        let mut whole = Element::Group(alternatives.into_iter().map(|a| a.elements).collect());
        whole.walk_mut(&mut |element| {
            if let Element::Group(choices) = element
                && fill_choices(choices, written, line)
            {
                findings.spelling("`...` for a range");
            }
        });
        let mut is_left = false;
        whole.walk(&mut |element| is_left |= is_ellipsis(element, written));
        if is_left {
            let why = "an ellipsis in this rule is read as a terminal, since it is not between two \
                       letters or digits; write out what it stands for, or quote it";
            findings.warn(line, why);
        }
        let Element::Group(choices) = whole else { unreachable!("it was made a group") };
        written.add_alternatives(rule, choices);
    }
}

fn is_ellipsis(element: &Element, written: &Written) -> bool {
    let Element::Terminal(id) = *element else { return false };
    let terminal = &written.terminals[id];
    terminal.matches == Matches::Bare && ELLIPSES.contains(&terminal.name.as_str())
}

/// The bars on either side of the ellipsis may be left out. Says whether there was a range.
fn fill_choices(choices: &mut Vec<Vec<Element>>, written: &mut Written, line: usize) -> bool {
    let character = |element: &Element, written: &Written| match element {
        Element::Terminal(id) => written.terminals[*id].name.parse::<char>().ok(),
        _ => None,
    };
    let (mut result, mut at, mut found) = (Vec::new(), 0, false);
    while at < choices.len() {
        let range = (at + 1..=choices.len().min(at + 3)).find_map(|end| {
            let elements: Vec<&Element> = choices[at..end].iter().flatten().take(4).collect();
            let [low, gap, high] = elements[..] else { return None };
            let ends = (character(low, written)?, character(high, written)?);
            let is_full = choices[at..end].iter().all(|elements| !elements.is_empty());
            (is_full && is_ellipsis(gap, written) && is_range(ends.0, ends.1))
                .then_some((ends, end))
        });
        let Some(((low, high), end)) = range else {
            result.push(std::mem::take(&mut choices[at]));
            at += 1;
            continue;
        };
        let literal = |c: char| vec![written.element(&c.to_string(), Matches::Literal, line)];
        result.extend((low..=high).map(literal));
        (at, found) = (end, true);
    }
    *choices = result;
    found
}

/// The characters of a word like `[a-z_]`, `a-z` or `0..9`, which stands for one of them.
pub(super) fn class_word(word: &str) -> Option<CharSet> {
    if let Some(inside) = word.strip_prefix('[').and_then(|word| word.strip_suffix(']')) {
        return has_range(inside).then(|| class(inside)).flatten();
    }
    let mut chars = word.chars();
    let (low, high) = (chars.next()?, chars.next_back()?);
    let is_usual = matches!(word, "0-9" | "1-9" | "a-z" | "A-Z");
    (is_usual || ELLIPSES.contains(&chars.as_str()) && is_range(low, high))
        .then(|| CharSet::new([(low.into(), high.into())]))
}

/// Whether the inside of some brackets has a range, as `a-zA-Z` has but `else-part` has not.
pub(super) fn has_range(inside: &str) -> bool {
    let is_short = |run: &str| run.len() <= 2;
    let is_dash = |three: &[u8]| three[1] == b'-' && is_range(three[0].into(), three[2].into());
    inside.as_bytes().windows(3).any(is_dash)
        && inside.split(|c: char| !c.is_ascii_alphanumeric()).all(is_short)
}

/// The characters of a class, given what is inside its brackets. `None` if it has none, or if a
/// range runs backwards.
pub(super) fn class(inside: &str) -> Option<CharSet> {
    let mut rest = inside.strip_prefix('^').unwrap_or(inside);
    let mut ranges = Vec::new();
    while let Some((low, after)) = class_member(rest) {
        let (high, after) = after.strip_prefix('-').and_then(class_member).unwrap_or((low, after));
        ranges.push((low <= high).then_some((low, high))?);
        rest = after;
    }
    let set = CharSet::new(ranges);
    Some(if inside.starts_with('^') { set.complement() } else { set }).filter(|set| !set.is_empty())
}

/// A character, `#x20`, or an escape. To the W3C a backslash is itself, and so it is before
/// anything that needs no escape.
fn class_member(text: &str) -> Option<(u32, &str)> {
    if let Some((code, length)) = hex_character(text) {
        return Some((code, &text[length..]));
    }
    let mut chars = text.chars();
    let (first, rest) = (chars.next()?, chars.as_str());
    let hex = |length: usize| {
        Some((u32::from_str_radix(rest.get(1..=length)?, 16).ok()?, &rest[length + 1..]))
    };
    let escaped = match chars.next().filter(|_| first == '\\') {
        Some('n') => Some((0xA, chars.as_str())),
        Some('r') => Some((0xD, chars.as_str())),
        Some('t') => Some((0x9, chars.as_str())),
        Some('x') => hex(2),
        Some('u') => hex(4),
        Some(sign @ ('\\' | '-' | '[' | ']' | '^')) => Some((sign.into(), chars.as_str())),
        _ => None,
    };
    escaped.or(Some((first.into(), rest)))
}
