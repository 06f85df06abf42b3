//! Bringing the layout of a page to that of the plain notation, line for line.
//!
//! Afterwards each rule starts a line with its name and one of the plain arrows:
//!
//! ```text
//! 1. S = a A; A = b;  (* a comment *)          S ⟶ a A;
//!                                              A ⟶ b;
//! ```

use std::ops::Range;

use super::heads::{MaskedLine, after_spaces, head, keep_heads, lines, main_arrow};
use crate::text::infer::findings::{Evidence, Findings};
use crate::text::lexer::spellings::{ARROWS, SOFT_BREAK, is_space, line_at, mask};
use crate::text::notation::Feature;

/// How many comments one may hold. It keeps the search for its end short.
const MOST_NESTED: usize = 100;

/// Replacements in a text, which do not overlap.
#[derive(Default)]
struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    fn replace(&mut self, line: &MaskedLine, range: Range<usize>, with: impl Into<String>) {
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
pub fn tidy(text: &str, findings: &mut Findings) -> (String, &'static str) {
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
    let mut body = BodySoFar::Empty;
    for line in &lines {
        let start = line.start();
        if line.label > 0 {
            findings.spelling("numbers or bullets before the rules");
            edits.replace(line, 0..line.label, " ".repeat(line.label));
        }
        let from = match line.head {
            Some(head) => {
                body = BodySoFar::Empty;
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
                body = BodySoFar::Empty;
                start + arrow.len()
            }
            None => start,
        };
        if by_lines {
            body = alternative_per_line(line, from, body, &mut edits);
        } else if !is_plain && line.offset == lines[0].offset && has_plain_head(line, from) {
            let why = format!(
                "`{arrow}` is read as the arrow of this rule, and the other arrow as a terminal"
            );
            findings.warn(
                line_at(text, line.offset),
                why + "; if a title stands before the rules, remove it",
            );
        } else if separate_rules(line, from, arrow, &mut edits) {
            findings.spelling("several rules on a line");
        }
    }
    (edits.apply(text), arrow)
}

/// Whether the first rule is like `G: S -> a` or `P = { S -> a }`, where `G` and `P` are titles.
fn has_plain_head(line: &MaskedLine, from: usize) -> bool {
    let body = line.text[from..].trim_start_matches([' ', '{']);
    head(body, 0, 1).is_some_and(|head| ARROWS.contains(&head.spelling))
}

/// Blanks `(* comments *)` the fences of Markdown, and the W3C's `@terminals`.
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
        let Some(length) = comment_length(inside) else { break };
        from += length;
        findings.spelling("`(* *)` around comments");
        let blank = text[open..from].chars().map(|c| if c == '\n' { c } else { ' ' }).collect();
        // Straight after an arrow it may describe the rule in words.
        let follows_arrow = masked[..open].trim_end().ends_with(['=', '>', '→', ':']);
        let kept = || format!(" /*{}*/ ", inside[..length - 2].replace('*', "∗"));
        edits.0.push((open..from, if follows_arrow { kept() } else { blank }));
    }
    let text = edits.apply(text);
    let is_markup = |line: &str| line.starts_with("```") || line.trim() == "@terminals";
    let lines = text.split('\n').map(|line| if is_markup(line) { "" } else { line });
    lines.collect::<Vec<_>>().join("\n")
}

/// The length of what follows a `(*`, with its `*)`. Comments nest, as ISO's do, if they can.
fn comment_length(inside: &str) -> Option<usize> {
    let (mut depth, mut from) = (1, 0);
    let first = inside.find("*)")? + 2;
    for (at, _) in inside.match_indices("*)").take(MOST_NESTED) {
        depth += inside[from..at].matches("(*").count();
        (depth, from) = (depth - 1, at + 2);
        if depth == 0 {
            return Some(from);
        }
    }
    Some(first)
}

/// The specifications of C and Java put each alternative on a line of its own, below `name:`.
fn has_lines(lines: &[MaskedLine], arrow: &str) -> Evidence {
    let has_bar =
        |line: &MaskedLine| line.text.trim_start().starts_with('|') || line.text.ends_with(" |");
    let is_list = |lines: &[MaskedLine]| {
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
enum BodySoFar {
    Empty,
    Begun,
    /// After `one of`, each word is an alternative. This says whether there has been one.
    Words(bool),
}

/// Puts a bar before the alternative that starts at `from`, and quotes the bars and arrows in it.
fn alternative_per_line(
    line: &MaskedLine,
    from: usize,
    mut body: BodySoFar,
    edits: &mut Edits,
) -> BodySoFar {
    if body == BodySoFar::Empty && matches!(line.text[from..].trim(), "one of" | "(one of)") {
        edits.replace(line, from..line.text.len(), "");
        return BodySoFar::Words(false);
    }
    let mut at = after_spaces(line.text, from);
    let mut is_first = true;
    while at < line.text.len() {
        let word = line.text[at..].split(is_space).next().unwrap_or_default();
        if body == BodySoFar::Words(true) || body == BodySoFar::Begun && is_first {
            edits.replace(line, at..at, "| ");
        }
        if word.contains('|') && !word.contains('"') || ARROWS.contains(&word) {
            edits.replace(line, at..at + word.len(), format!("\"{word}\""));
        }
        body = if matches!(body, BodySoFar::Words(_)) {
            BodySoFar::Words(true)
        } else {
            BodySoFar::Begun
        };
        (at, is_first) = (after_spaces(line.text, at + word.len()), false);
    }
    body
}

/// Breaks the line before each further rule on it, and says whether there was one.
fn separate_rules(line: &MaskedLine, from: usize, arrow: &str, edits: &mut Edits) -> bool {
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
