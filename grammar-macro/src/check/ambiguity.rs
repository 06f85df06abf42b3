//! The lint `ambiguous`.

use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::{RuleId, Symbol};
use leftward_planner::{self as plan, Alphabet, Ambiguity, Certainties, Machine, Reason, TestId};

use super::certainties::{SureTest, can_follow, rereadings};
use crate::lexer::Lexer;
use crate::lower::Lowered;
use crate::report::{LintLevel, Report};
use crate::syntax::Mode;

pub fn ambiguity(
    grammar: &Lowered,
    lexer: Option<&Lexer>,
    alphabet: &Alphabet,
    machine: &Machine,
    report: &mut Report,
) {
    let module = grammar.module;
    let usual = if module.options.ordered { LintLevel::Allow } else { LintLevel::Warn };
    let by_default = module.options.ambiguous.unwrap_or(usual);
    let is_silent = module
        .rules
        .iter()
        .all(|rule| rule.options.ambiguous.unwrap_or(by_default) == LintLevel::Allow);
    if is_silent || module.options.mode == Mode::Forest {
        return;
    }
    let tests = grammar.tests_in(&[machine]);
    let tests: IdVec<TestId, SureTest> =
        tests.values().map(|test| SureTest::new(grammar, lexer, alphabet, test)).collect();
    let certainties = Certainties {
        rereadings: &rereadings(grammar, lexer),
        can_follow: &|first, second| can_follow(grammar, lexer, first, second),
        holds: &|test, next, has_skips| tests[test].holds(next, has_skips),
        is_tree: grammar.module.options.mode == crate::syntax::Mode::Tree,
    };
    for found in plan::ambiguities(&grammar.spec, &certainties, machine) {
        let mut involved = [&found.rule].into_iter().chain(&found.involved);
        let level = involved.find_map(|&rule| grammar.declaration(rule).options.ambiguous);
        let can_be_denied =
            matches!(found.reason, Reason::DefaultPrecedence | Reason::FirstDifference);
        let span = grammar.rules[found.rule].span;
        match level.unwrap_or(by_default) {
            LintLevel::Allow => {}
            // Whichever tree is taken, the value is the same text.
            _ if grammar.declaration(found.rule).options.text.is_some() => {}
            LintLevel::Deny if can_be_denied => report.error(span, message(grammar, &found)),
            LintLevel::Deny | LintLevel::Warn => {
                report.warn(span, "AmbiguousGrammar", &message(grammar, &found))
            }
        }
    }
}

fn message(grammar: &Lowered, found: &Ambiguity) -> String {
    let name = |rule: RuleId| grammar.name_of(Symbol::Rule(rule));
    let mend = match &found.reason {
        Reason::DefaultPrecedence => {
            "Its operators share one level and group to the left. Declare their precedence with `>` or `#[left]`".to_owned()
        }
        Reason::FirstDifference if grammar.spec.ordered => "Make the alternatives differ, mark the rule `#[greedy]`".to_owned(),
        Reason::FirstDifference => {
            "Make the alternatives differ, mark the rule `#[greedy]` or the module `#[ordered]`".to_owned()
        }
        Reason::EmptyMatch => "Leave just one way to match nothing".to_owned(),
        Reason::SoftToken(rereading) => {
            let name = |&token| grammar.name_of(Symbol::Terminal(token));
            let instead: Vec<&str> = rereading.instead.iter().map(name).collect_vec();
            format!("The soft {} can also be read as {}. Make the alternatives differ", name(&rereading.token), instead.join(" "))
        }
        Reason::LevelsOf(rule) => format!(
            "The precedence of `{}` reaches into `{}`, and cuts its last operand short. Move that alternative to the level where it belongs",
            name(*rule),
            name(found.rule),
        ),
    };
    let sentence = match &*found.sentence {
        "" => "the empty input".to_owned(),
        words => format!("`{words}`"),
    };
    let condition =
        if found.needs_skips { ", where the named skips stand between its tokens" } else { "" };
    let ([one, other], first) =
        (&found.trees, if found.is_first_chosen { "chosen" } else { "one" });
    format!(
        "`{}` is ambiguous: {sentence} has two trees{condition}.\n    {first}: {one}\n    other: {other}\n\
         {mend}, or accept this with `#[allow(ambiguous)]`.",
        name(found.rule),
    )
}
