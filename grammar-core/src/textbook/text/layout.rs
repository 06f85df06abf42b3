//! Bringing the layout of a page to that of the plain notation, line for line.
//!
//! Afterwards each rule starts a line with its name and one of the plain arrows:
//!
//! ```text
//! 1. S = a A; A = b;  (* a comment *)          S ⟶ a A;
//!                                              A ⟶ b;
//! ```

use std::ops::Range;

use super::findings::{Evidence, Findings};
use super::notation::Feature;
use super::scan::{ARROWS, SOFT_BREAK, angled, indentation, is_name_char, is_space, mask, prefix};

/// Each comes before those that it starts with. These are arrows only after a rule's name.
const OTHER_ARROWS: [&str; 30] = [
    "==>", "=>", ":==", ":=", ":- ", "::", ":", "=", "<-", "←", "⇒", "⟹", "↦", "⩴", "∷=", "≔",
    "–>", "—>", "−>", "−→", "--->", "- >", "➔", "➝", "➞", "⭢", "🡪", "®", "\u{f0ae}", "\u{f0e0}",
];
/// No name or label is searched beyond this many characters.
const LONGEST_NAME: usize = 200;

/// An arrow, and its offset in the text that was searched.
#[derive(Clone, Copy)]
struct Arrow {
    at: usize,
    spelling: &'static str,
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

    fn end(self) -> usize {
        self.at + self.spelling.len()
    }
}

fn after_spaces(text: &str, from: usize) -> usize {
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

/// The arrow of a rule that starts at `from`. ISO's names may have several words.
fn head(text: &str, from: usize, most_words: usize) -> Option<Arrow> {
    let mut at = after_spaces(text, from);
    (0..most_words).find_map(|word| {
        at = after_spaces(text, name_end(text, at)?);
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
    let closed = after.trim_start_matches(['a', 'b', 'c', 'd']).strip_prefix(['.', ')', ']', ':']);
    let after = closed.or(after.starts_with(is_space).then_some(after))?;
    Some(line.len() - after.len())
}

/// A line that is not blank, as [`mask`] shows it.
struct Line<'a> {
    text: &'a str,
    offset: usize,
    /// Where its label ends, or 0.
    label: usize,
    /// The arrow after a name, which may be alone on the line before.
    head: Option<Arrow>,
}

impl Line<'_> {
    fn start(&self) -> usize {
        after_spaces(self.text, self.label)
    }
}

fn lines(masked: &str) -> Vec<Line<'_>> {
    let most_words = if masked.contains('"') { 8 } else { 1 };
    let mut lines: Vec<Line> = Vec::new();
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
            let next = head(text, end, most_words);
            match lines.first() {
                Some(first) => first.label > 0 && (goes_on || next.is_some()),
                // `R1: a = b` may be a rule called `R1`.
                None => next.is_some_and(|next| next.is_plain() || head(text, 0, 1).is_none()),
            }
        });
        let label = labelled.unwrap_or(0);
        let mut line = Line { text, offset, label, head: head(text, label, most_words) };
        if lines
            .last()
            .is_some_and(|last| name_end(last.text, last.start()) == Some(last.text.len()))
        {
            line.head = line.head.or_else(|| Arrow::of(text, line.start()));
        }
        lines.push(line);
    }
    lines
}

/// Replacements in a text, which do not overlap.
#[derive(Default)]
struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    fn replace(&mut self, line: &Line, range: Range<usize>, with: impl Into<String>) {
        self.0.push((line.offset + range.start..line.offset + range.end, with.into()));
    }

    fn apply(mut self, text: &str) -> String {
        self.0.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut result, mut done) = (String::with_capacity(text.len()), 0);
        for (range, with) in self.0 {
            result += &text[done..range.start];
            result += &with;
            done = range.end;
        }
        result + &text[done..]
    }
}

/// The tidied text, and the arrow of its rules.
pub(super) fn tidy(text: &str, findings: &mut Findings) -> (String, &'static str) {
    let text = &without_comments(text, findings);
    let masked = mask(text);
    let mut lines = lines(&masked);
    let arrow = main_arrow(&lines);
    let is_plain = ARROWS.contains(&arrow);
    keep_heads(&mut lines, arrow);
    if !is_plain {
        findings.spelling(format!("`{}` as the arrow", arrow.trim()));
    }
    let by_lines = findings.decide(Feature::Lines, || has_lines(&lines, arrow));

    let mut edits = Edits::default();
    let mut body = Body::Empty;
    for line in &lines {
        let start = line.start();
        if line.label > 0 {
            findings.spelling("numbers or bullets before the rules");
            edits.replace(line, 0..line.label, " ".repeat(line.label));
        }
        let from = match line.head {
            Some(head) => {
                body = Body::Empty;
                if !is_plain {
                    edits.replace(line, head.at..head.end(), "⟶");
                }
                head.end()
            }
            None if is_plain
                && line.text[start..].starts_with(arrow)
                && line.offset > lines[0].offset =>
            {
                findings.spelling("an arrow alone for a further alternative");
                edits.replace(line, start..start + arrow.len(), "|");
                body = Body::Empty;
                start + arrow.len()
            }
            None => start,
        };
        if by_lines {
            body = alternative_per_line(line, from, body, &mut edits);
        } else if separate_rules(line, from, arrow, &mut edits) {
            findings.spelling("several rules on a line");
        }
    }
    (edits.apply(text), arrow)
}

/// Blanks `(* comments *)` and the fences of Markdown.
fn without_comments(text: &str, findings: &mut Findings) -> String {
    let masked = mask(text);
    let has_quotes = masked.contains('"');
    let (mut edits, mut from) = (Edits::default(), 0);
    while let Some(open) = masked[from..].find("(*").map(|at| from + at) {
        from = open + 2;
        // Where terminals are bare, `(* | /)` and `(*p)` are symbols.
        let inside = &text[from..];
        if !has_quotes && (!inside.starts_with(is_space) || inside.trim_start().starts_with('|')) {
            continue;
        }
        let Some(length) = inside.find("*)") else { break };
        from += length + 2;
        findings.spelling("`(* *)` around comments");
        let blank = text[open..from].chars().map(|c| if c == '\n' { c } else { ' ' });
        edits.0.push((open..from, blank.collect()));
    }
    let text = edits.apply(text);
    let lines = text.split('\n').map(|line| if line.starts_with("```") { "" } else { line });
    lines.collect::<Vec<_>>().join("\n")
}

/// That of the first rule, unless plain arrows are as common: `Grammar:` may be a title.
fn main_arrow(lines: &[Line]) -> &'static str {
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
fn keep_heads(lines: &mut [Line], arrow: &str) {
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

/// The specifications of C and Java put each alternative on a line of its own, below `name:`.
fn has_lines(lines: &[Line], arrow: &str) -> Evidence {
    let has_bar =
        |line: &Line| line.text.trim_start().starts_with('|') || line.text.ends_with(" |");
    let is_list = |lines: &[Line]| {
        let body = lines[0].head.map(|head| lines[0].text[head.end()..].trim());
        let continues =
            |count: usize| lines.get(1..=count).is_some_and(|l| l.iter().all(|l| l.head.is_none()));
        body == Some("") && continues(2) || body == Some("one of")
    };
    let has_list = || (0..lines.len()).any(|at| is_list(&lines[at..]));
    let is_terminated = lines.last().is_some_and(|last| last.text.trim() == ";");
    if arrow.starts_with(':')
        && !arrow.ends_with('=')
        && !is_terminated
        && has_list()
        && !lines.iter().any(has_bar)
    {
        Evidence::Clear
    } else {
        Evidence::Absent
    }
}

/// How much of a rule's body has been seen.
#[derive(Clone, Copy, PartialEq)]
enum Body {
    Empty,
    Begun,
    /// After `one of`, each word is an alternative. This says whether there has been one.
    Words(bool),
}

/// Puts a bar before the alternative that starts at `from`, and quotes the bars and arrows in it.
fn alternative_per_line(line: &Line, from: usize, mut body: Body, edits: &mut Edits) -> Body {
    if body == Body::Empty && matches!(line.text[from..].trim(), "one of" | "(one of)") {
        edits.replace(line, from..line.text.len(), "");
        return Body::Words(false);
    }
    let mut at = after_spaces(line.text, from);
    let mut is_first = true;
    while at < line.text.len() {
        let word = line.text[at..].split(is_space).next().unwrap_or_default();
        if body == Body::Words(true) || body == Body::Begun && is_first {
            edits.replace(line, at..at, "| ");
        }
        if word.contains('|') && !word.contains('"') || ARROWS.contains(&word) {
            edits.replace(line, at..at + word.len(), format!("\"{word}\""));
        }
        body = if matches!(body, Body::Words(_)) { Body::Words(true) } else { Body::Begun };
        (at, is_first) = (after_spaces(line.text, at + word.len()), false);
    }
    body
}

/// Breaks the line before each further rule on it, and says whether there was one.
fn separate_rules(line: &Line, from: usize, arrow: &str, edits: &mut Edits) -> bool {
    let (is_plain, mut found) = (ARROWS.contains(&arrow), false);
    for (at, mark) in line.text[from..].match_indices([';', ',', '.']) {
        let (at, ends_rules) = (from + at, line.text.ends_with(mark));
        let is_apart = mark != "." || line.text[at + 1..].starts_with(is_space);
        let Some(head) =
            head(line.text, at + 1, 1).filter(|head| head.spelling == arrow && is_apart)
        else {
            continue;
        };
        // `:` and `=` are usual terminals, so they start a rule only after a mark that ends all.
        if is_plain || ends_rules && mark != "," {
            let kept = if ends_rules { mark } else { "" };
            edits.replace(line, at..at + 1, format!("{kept}{SOFT_BREAK}"));
            if !is_plain {
                edits.replace(line, head.at..head.end(), "⟶");
            }
            found = true;
        }
    }
    found
}
