//! Regexes and literals, as syntax trees that a longest-match lexer can honour.

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

/// The tree, or what is wrong with the pattern.
pub fn regex(pattern: &str) -> Result<Hir, String> {
    let place = |span: &ast::Span| {
        format!("at character {}", pattern[..span.start.offset].chars().count() + 1)
    };
    let bad = |problem: String, span: &ast::Span| {
        let is_sign = pattern.chars().all(|c| c.is_ascii_punctuation());
        let mend = if is_sign {
            format!("; to match this text itself, write `{pattern:?}` in a rule")
        } else {
            String::new()
        };
        format!("bad regex: {problem}, {}{mend}", place(span))
    };
    let tree = ast::parse::Parser::new()
        .parse(pattern)
        .map_err(|error| bad(error.kind().to_string(), error.span()))?;
    ast::visit(&tree, Unsupported)?;
    let hir = Translator::new()
        .translate(pattern, &tree)
        .map_err(|error| bad(error.kind().to_string(), error.span()))?;
    match hir.properties().minimum_len() {
        Some(0) => Err("this pattern matches the empty string, and a token must not; write `+` in place of `*`, and `?` where the rule uses it".to_owned()),
        _ => Ok(hir),
    }
}

struct Unsupported;

const LAZY: &str = "a token takes its longest match, so lazy repetition has no meaning; \
    exclude the closing text instead, as in `\"[^\"]*\"` or `/\\*([^*]|\\*+[^*/])*\\*+/`, or use a callback";

impl ast::Visitor for Unsupported {
    type Output = ();
    type Err = String;

    fn finish(self) -> Result<(), String> {
        Ok(())
    }

    fn visit_pre(&mut self, node: &Ast) -> Result<(), String> {
        use ast::AssertionKind::{EndLine, EndText, StartLine, StartText};
        let swaps_greed = |flags: &ast::Flags| flags.flag_state(ast::Flag::SwapGreed) == Some(true);
        let problem = match node {
            Ast::Repetition(repetition) if !repetition.greedy => LAZY,
            Ast::Flags(set) if swaps_greed(&set.flags) => LAZY,
            Ast::Group(group) if group.flags().is_some_and(swaps_greed) => LAZY,
            Ast::Assertion(assertion) => match assertion.kind {
                StartLine | StartText => {
                    "a token starts where the last one ended, so remove `^`; for the character, write `\\^`"
                }
                EndLine | EndText => {
                    "a token cannot test for `$`; to run to the end of the line write `[^\\n]*`, and for the character `\\$`"
                }
                _ => {
                    "a token cannot test for `\\b`; remove it, since the longest match already keeps a word whole"
                }
            },
            _ => return Ok(()),
        };
        Err(problem.to_owned())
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
    text.chars().map(class).collect()
}

pub fn sequence(classes: &[ClassUnicode]) -> Hir {
    Hir::concat(classes.iter().map(|class| Hir::class(Class::Unicode(class.clone()))).collect())
}
