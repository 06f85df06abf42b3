//! The lint `fallback`.

use grammar_core::sorted::CollectVec;
use grammar_core::{Symbol, TerminalId};
use leftward_planner::{self as plan, Machine, Obstacle, OpenChoice};

use crate::lower::Lowered;
use crate::report::{LintLevel, Report};
use crate::syntax::{Mode, Rule};

/// The most rivals that one message lists.
const MOST_RIVALS: usize = 5;

pub fn fallback(grammar: &Lowered, machine: &Machine, report: &mut Report) {
    let module = grammar.module;
    let level =
        |rule: &Rule| rule.options.fallback.or(module.options.fallback).unwrap_or(LintLevel::Allow);
    if module.options.mode == Mode::Forest
        || module.rules.iter().all(|rule| level(rule) == LintLevel::Allow)
    {
        return;
    }
    for choice in plan::open_choices(&grammar.spec, machine) {
        let (level, span) =
            (level(grammar.declaration(choice.rule)), grammar.rules[choice.rule].span);
        report.lint(level, span, "Fallback", &message(grammar, &choice));
    }
}

fn message(grammar: &Lowered, choice: &OpenChoice) -> String {
    let spell = |tokens: &[TerminalId]| {
        let names: Vec<&str> =
            tokens.iter().map(|&token| grammar.name_of(Symbol::Terminal(token))).collect_vec();
        names.join(" ")
    };
    let mut rivals: Vec<String> = choice.rivals.iter().take(MOST_RIVALS).cloned().collect_vec();
    rivals.extend(
        (choice.rivals.len() > MOST_RIVALS)
            .then(|| format!("and {} more", choice.rivals.len() - MOST_RIVALS)),
    );
    let input = format!(
        "{} • {}",
        choice.before.as_deref().map_or("…".to_owned(), spell),
        spell(&choice.after)
    );
    let why = match choice.cause {
        _ if choice.is_left_recursive => "its left recursion is too tangled to remove",
        Obstacle::Alike => {
            "the rivals can go on alike for any distance, so no lookahead tells them apart; \
             either the grammar is ambiguous here, or only matching up the nesting decides"
        }
        Obstacle::Cutting => "the text there can be cut into tokens in several ways",
        Obstacle::Size => "the automaton that would look far enough ahead is too large",
    };
    format!(
        "`{}` leaves a choice to the fallback engine, at the dot in `{}`:\n    {}\nThe planner cannot settle it, since {why}. \
         The parse is right, but slower. Make the alternatives differ sooner, or accept this with `#[allow(fallback)]`.",
        grammar.name_of(Symbol::Rule(choice.rule)),
        input.trim(),
        rivals.join("\n    "),
    )
}
