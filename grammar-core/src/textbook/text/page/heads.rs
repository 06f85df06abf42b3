//! Finding where each rule starts: its label, its name and its arrow.

use crate::text::lexer::spellings::{
    ARROWS, SOFT_BREAK, angled, indentation, is_name_char, is_space, prefix,
};

/// Each comes before those that it starts with. These are arrows only after a rule's name.
/// The last four are what pasting makes of the arrows of the fonts Symbol and Wingdings.
const OTHER_ARROWS: [&str; 31] = [
    "==>", "=>", ":==", ":=", ":- ", "::", ":", "=", "<-", "←", "⇒", "⟹", "↦", "⩴", "∷=", "≔",
    "–>", "—>", "−>", "−→", "--->", "- >", "➔", "➝", "➞", "⭢", "🡪", "®", "\u{f0ae}", "\u{f0e0}",
    "à ",
];
/// No name or label is searched beyond this many characters.
const LONGEST_NAME: usize = 200;

/// An arrow, and its offset in the text that was searched.
#[derive(Clone, Copy)]
pub struct Arrow {
    pub at: usize,
    pub spelling: &'static str,
}

impl Arrow {
    fn of(text: &str, at: usize) -> Option<Self> {
        let spelling =
            prefix(&text[at..], &ARROWS).or_else(|| prefix(&text[at..], &OTHER_ARROWS))?;
        Some(Self { at, spelling })
    }

    fn is_plain(self) -> bool {
        ARROWS.contains(&self.spelling)
    }

    pub fn end(self) -> usize {
        self.at + self.spelling.len()
    }
}

pub fn after_spaces(text: &str, from: usize) -> usize {
    text.len() - text[from..].trim_start_matches(is_space).len()
}

/// The end of the name that starts at `from`.
fn name_end(text: &str, from: usize) -> Option<usize> {
    let rest = &text[from..];
    if let Some((_, length)) = angled(rest) {
        return Some(text.len() - rest[length..].trim_start_matches('\'').len());
    }
    let ends = |&(at, c): &(usize, char)| {
        !is_name_char(c) && (!"-.$".contains(c) || Arrow::of(rest, at).is_some())
    };
    let length = rest.char_indices().chain([(rest.len(), ' ')]).take(LONGEST_NAME).find(ends)?.0;
    (length > 0).then_some(from + length)
}

/// For each name in a row from `from` on, where the space after it ends.
fn word_ends(text: &str, from: usize) -> impl Iterator<Item = usize> {
    let next = move |&at: &usize| Some(after_spaces(text, name_end(text, at)?));
    std::iter::successors(Some(after_spaces(text, from)), next).skip(1)
}

/// The arrow of a rule that starts at `from`. ISO's names, before `=`, may have several words.
pub fn head(text: &str, from: usize, most_words: usize) -> Option<Arrow> {
    let mut ends = word_ends(text, from).take(most_words).enumerate();
    ends.find_map(|(word, at)| {
        Arrow::of(text, at).filter(|arrow| word == 0 || arrow.spelling == "=")
    })
}

/// The end of a number or a bullet in front of a rule: `1.`, `(2)`, `[4a]`, `R5:`, `•`.
fn label_end(line: &str) -> Option<usize> {
    let rest = line.trim_start_matches(is_space);
    if let Some(after) = rest.strip_prefix(['•', '◦', '▪', '·', '*', '-', '–']) {
        return after.starts_with(is_space).then_some(line.len() - after.len());
    }
    let number = rest.trim_start_matches(['(', '[', 'R', 'r', 'P', 'p']);
    let after = number.trim_start_matches(|c: char| c.is_ascii_digit());
    if after.len() == number.len() {
        return None;
    }
    let closed =
        after.strip_prefix(char::is_lowercase).unwrap_or(after).strip_prefix(['.', ')', ']', ':']);
    let after = closed.or(after.starts_with(is_space).then_some(after))?;
    Some(line.len() - after.len())
}

/// A line that is not blank, as [`mask`] shows it.
pub struct MaskedLine<'a> {
    pub text: &'a str,
    pub offset: usize,
    /// Where its label ends, or 0.
    pub label: usize,
    /// The arrow after a name, which may be alone on the line before.
    pub head: Option<Arrow>,
}

impl MaskedLine<'_> {
    pub fn start(&self) -> usize {
        after_spaces(self.text, self.label)
    }
}

pub fn lines(masked: &str) -> Vec<MaskedLine<'_>> {
    let most_words = if masked.contains('"') { 8 } else { 1 };
    let mut lines: Vec<MaskedLine> = Vec::new();
    let mut next = 0;
    for text in masked.split_inclusive(['\n', SOFT_BREAK]) {
        let offset = next;
        next += text.len();
        let text = text.trim_end_matches(is_space);
        if text.is_empty() {
            continue;
        }
        let labelled = label_end(text).filter(|&end| {
            let at = after_spaces(text, end);
            let goes_on = text[at..].starts_with('|') || Arrow::of(text, at).is_some();
            let is_lone_name = word_ends(text, end).next() == Some(text.len());
            let below = || Arrow::of(masked, after_spaces(masked, next)).filter(|_| is_lone_name);
            let next = head(text, end, most_words).or_else(below);
            match lines.first() {
                Some(first) if first.label > 0 => goes_on || next.is_some(),
                Some(_) => {
                    next.is_some_and(|next| next.spelling == "::=")
                        && text.trim_start().starts_with('[')
                }
                // `R1: a = b` may be a rule called `R1`.
                None => next.is_some_and(|next| next.is_plain() || head(text, 0, 1).is_none()),
            }
        });
        let label = labelled.unwrap_or(0);
        let mut line = MaskedLine { text, offset, label, head: head(text, label, most_words) };
        if line.head.is_none()
            && let Some(last) = lines.last()
            && last.head.is_none()
        {
            let most_words = |arrow: &Arrow| if arrow.spelling == "=" { most_words } else { 1 };
            let follows_name = |arrow: &Arrow| {
                word_ends(last.text, last.label)
                    .take(most_words(arrow))
                    .any(|end| end == last.text.len())
            };
            line.head = Arrow::of(text, line.start()).filter(follows_name);
        }
        lines.push(line);
    }
    lines
}

/// That of the first rule, unless plain arrows are as common: `Grammar:` may be a title.
pub fn main_arrow(lines: &[MaskedLine]) -> &'static str {
    let heads = || lines.iter().filter_map(|line| line.head);
    let first = heads().next().map_or(ARROWS[0], |head| head.spelling);
    let like_first = heads().filter(|head| head.spelling == first).count();
    let mut plain = heads().filter(|head| head.is_plain());
    match plain.next() {
        Some(head) if plain.count() + 1 >= like_first => head.spelling,
        _ => first,
    }
}

/// Forgets what only looks like the start of a rule, such as an indented `id = E` below `S = ...`.
pub fn keep_heads(lines: &mut [MaskedLine], arrow: &str) {
    let mut last: Option<(usize, usize)> = None;
    let mut is_ended = false;
    for line in lines {
        let place = |head: Arrow| (indentation(line.text), head.at);
        let is_head = |head: &Arrow| {
            let (indent, column) = place(*head);
            let may_start = is_ended || line.label > 0 || head.at == line.start();
            let lines_up = last.is_none_or(|last| indent <= last.0 || column == last.1);
            if ARROWS.contains(&arrow) {
                head.is_plain()
            } else {
                head.spelling == arrow && (may_start || lines_up)
            }
        };
        let head = line.head.filter(is_head);
        last = head.map(place).or(last);
        line.head = head;
        is_ended = line.text.ends_with([';', '.']);
    }
}
