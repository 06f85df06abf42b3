//! Regexes and literals, as syntax trees that a longest-match lexer can honour.
//!
//! Takes a pattern's text. Gives a tree that does not match the empty string, and has no assertion
//! or lazy repetition; or else a message with the mend. `a+` passes, and `a*`, `^a` and `a+?` do not.

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};

/// The tree, which does not match the empty string; or what is wrong with the pattern.
pub fn regex(pattern: &str) -> Result<Hir, String> {
    let hir = as_written(pattern)?;
    match hir.properties().minimum_len() {
        Some(0) => Err(EMPTY.to_owned()),
        // A part that matches nothing hides the length, as in `x*|[a&&b]`.
        None if matches(&hir, "") => Ok(without_empty(&hir)),
        _ => Ok(hir),
    }
}

const EMPTY: &str = "this pattern matches the empty string, and a token must not; write `+` in place of `*`, and `?` where the rule uses it";

pub fn as_written(pattern: &str) -> Result<Hir, String> {
    let place = |span: &ast::Span| {
        format!("at character {}", pattern[..span.start.offset].chars().count() + 1)
    };
    let bad = |problem: String, span: &ast::Span| {
        let is_sign = pattern.chars().all(|c| c.is_ascii_punctuation());
        let mend = if is_sign {
            format!("; to match this text itself, write `{pattern:?}` in a rule")
        } else if problem.starts_with("look-around") {
            "; put a test after the token in the rule, as in `NAME !\"(\"`".to_owned()
        } else {
            String::new()
        };
        format!("bad regex: {problem}, {}{mend}", place(span))
    };
    let tree = ast::parse::Parser::new()
        .parse(pattern)
        .map_err(|error| bad(error.kind().to_string(), error.span()))?;
    ast::visit(&tree, Unsupported(pattern))?;
    Translator::new()
        .translate(pattern, &tree)
        .map_err(|error| bad(error.kind().to_string(), error.span()))
}

/// Finds what a longest-match lexer cannot do in this pattern.
struct Unsupported<'a>(&'a str);

const LAZY: &str = "a token takes its longest match, so lazy repetition has no meaning; \
    exclude the closing text instead, as in `\"[^\"]*\"` or `/\\*([^*]|\\*+[^*/])*\\*+/`, or use a callback";

impl ast::Visitor for Unsupported<'_> {
    type Output = ();
    type Err = String;

    fn finish(self) -> Result<(), String> {
        Ok(())
    }

    fn visit_pre(&mut self, node: &Ast) -> Result<(), String> {
        let swaps_greed = |flags: &ast::Flags| flags.flag_state(ast::Flag::SwapGreed) == Some(true);
        let problem = match node {
            Ast::Repetition(repetition) if !repetition.greedy => LAZY,
            Ast::Flags(set) if swaps_greed(&set.flags) => LAZY,
            Ast::Group(group) if group.flags().is_some_and(swaps_greed) => LAZY,
            Ast::Assertion(assertion) => {
                let written = &self.0[assertion.span.start.offset..assertion.span.end.offset];
                return Err(format!(
                    "a pattern cannot test for `{written}`; {}",
                    mend(&assertion.kind)
                ));
            }
            _ => return Ok(()),
        };
        Err(problem.to_owned())
    }
}

fn mend(assertion: &ast::AssertionKind) -> &'static str {
    use ast::AssertionKind::*;
    match assertion {
        StartLine | StartText => {
            "a token starts wherever the last one ended, so leave it out if any place will do; \
             for the start of a line only, put the `\\n` before it in the pattern, or write the line as a `#[raw]` rule; \
             for the character, write `\\^`"
        }
        EndLine | EndText => {
            "to run to the end of the line write `[^\\n]*`, and for the character `\\$`"
        }
        WordBoundaryStartAngle | WordBoundaryEndAngle => {
            "that is the edge of a word; for the angle bracket, leave out the backslash"
        }
        _ => "remove it, since the longest match already keeps a word whole",
    }
}

/// Whether `hir` matches all of `text`.
pub fn matches(hir: &Hir, text: &str) -> bool {
    ends(hir, text, Set::from([0])).contains(&text.len())
}

/// Where the matches of `hir` in `text` end, if they begin at one of `starts`.
fn ends(hir: &Hir, text: &str, starts: Set<usize>) -> Set<usize> {
    if starts.is_empty() {
        return starts;
    }
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => starts,
        HirKind::Literal(literal) => {
            let fitting =
                starts.into_iter().filter(|&at| text.as_bytes()[at..].starts_with(&literal.0));
            fitting.map(|at| at + literal.0.len()).collect()
        }
        HirKind::Class(class) => {
            let step = |at: usize| {
                text.get(at..)?
                    .chars()
                    .next()
                    .filter(|&c| holds(class, c))
                    .map(|c| at + c.len_utf8())
            };
            starts.into_iter().filter_map(step).collect()
        }
        HirKind::Capture(capture) => ends(&capture.sub, text, starts),
        HirKind::Concat(parts) => {
            parts.iter().fold(starts, |starts, part| ends(part, text, starts))
        }
        HirKind::Alternation(parts) => {
            parts.iter().flat_map(|part| ends(part, text, starts.clone())).collect()
        }
        HirKind::Repetition(Repetition { min, max, sub, .. }) => {
            let (mut all, mut last) = (Set::new(), starts);
            // Beyond one round for each byte, rounds match nothing and change nothing.
            let rounds = text.len() as u32 + 1;
            for round in 0..=max.unwrap_or(rounds).min(rounds) {
                if round >= rounds.min(*min) {
                    last = last.into_iter().filter(|&end| all.insert(end)).collect();
                }
                last = ends(sub, text, last);
            }
            all
        }
    }
}

fn holds(class: &Class, c: char) -> bool {
    match class {
        Class::Unicode(class) => {
            let ranges = class.ranges();
            ranges
                .get(ranges.partition_point(|range| range.end() < c))
                .is_some_and(|range| range.start() <= c)
        }
        Class::Bytes(class) => {
            class.iter().any(|range| (range.start().into()..=range.end().into()).contains(&c))
        }
    }
}

/// One of the shortest texts that `hir` matches; `None` if it matches nothing.
pub fn example(hir: &Hir) -> Option<String> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(String::new()),
        HirKind::Literal(literal) => Some(String::from_utf8_lossy(&literal.0).into_owned()),
        HirKind::Class(Class::Unicode(class)) => Some(class.ranges().first()?.start().into()),
        HirKind::Class(Class::Bytes(class)) => {
            Some(char::from(class.ranges().first()?.start()).into())
        }
        HirKind::Capture(capture) => example(&capture.sub),
        HirKind::Concat(parts) => parts.iter().map(example).collect(),
        HirKind::Alternation(parts) => parts.iter().filter_map(example).min_by_key(String::len),
        HirKind::Repetition(Repetition { min: 0, .. }) => Some(String::new()),
        HirKind::Repetition(Repetition { min, sub, .. }) => {
            Some(example(sub)?.repeat(*min as usize))
        }
    }
}

/// What `hir` matches, but for the empty string.
fn without_empty(hir: &Hir) -> Hir {
    if !matches(hir, "") {
        return hir.clone();
    }
    match hir.kind() {
        HirKind::Capture(capture) => without_empty(&capture.sub),
        HirKind::Alternation(parts) => {
            Hir::alternation(parts.iter().map(without_empty).collect_vec())
        }
        // Every part can be empty, and one is the first that is not.
        HirKind::Concat(parts) => {
            let from = |first: usize| {
                Hir::concat([&[without_empty(&parts[first])], &parts[first + 1..]].concat())
            };
            Hir::alternation((0..parts.len()).map(from).collect_vec())
        }
        HirKind::Repetition(repetition) => {
            let sub = Box::new(without_empty(&repetition.sub));
            Hir::repetition(Repetition { min: 1, sub, ..*repetition })
        }
        _ => Hir::fail(),
    }
}

/// The characters that each character of a literal matches.
pub fn literal(text: &str, ignore_case: bool) -> Vec<ClassUnicode> {
    let class = |c: char| {
        let only = |c| ClassUnicodeRange::new(c, c);
        let mut class = ClassUnicode::new([only(c)]);
        if ignore_case && c.is_ascii() {
            class = ClassUnicode::new([only(c.to_ascii_lowercase()), only(c.to_ascii_uppercase())]);
        } else if ignore_case {
            class.case_fold_simple();
        }
        class
    };
    text.chars().map(class).collect_vec()
}

pub fn sequence(classes: &[ClassUnicode]) -> Hir {
    Hir::concat(classes.iter().map(|class| Hir::class(Class::Unicode(class.clone()))).collect_vec())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_is_matched_against_a_whole_text() {
        let holds = |pattern, text| matches(&as_written(pattern).unwrap(), text);
        assert!(holds("(a|bc)+é?", "abcaé") && !holds("(a|bc)+é?", "ab"));
        assert!(holds("a{2,3}", "aaa") && !holds("a{2,3}", "a") && !holds("a{2,3}", "aaaa"));
        assert!(holds("(a?){9}b", "ab") && !holds("a{9}", "aa"));
    }

    #[test]
    fn the_empty_string_is_taken_out_of_a_pattern_that_hides_it() {
        let hir = regex("x*y?|[a&&b]").unwrap();
        assert_eq!(
            ["", "x", "y", "xxy", "yx"].map(|text| matches(&hir, text)),
            [false, true, true, true, false]
        );
    }
}
