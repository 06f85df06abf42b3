//! The record of what an elimination did.

use super::alternatives::{drop_repeats, unmarked};
use super::error::list;
use crate::text::PrintedNames;
use crate::{Grammar, RuleId, Symbol};

/// One step of an elimination. Its ids are those of the resulting grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What was done.
    pub action: Action,
    /// The rules that it changed or made. Applied in turn to the input, these give the result.
    pub changes: Vec<Change>,
}

/// A rule as a [`Step`] left it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The rule.
    pub rule: RuleId,
    /// All its alternatives; none if it was removed.
    pub alternatives: Vec<Vec<Symbol>>,
}

/// What a [`Step`] did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Dropped `A -> A`, and repeated alternatives.
    DropRedundant,
    /// Dropped what takes part in no sentence.
    DropUseless,
    /// Brought hidden left recursion to the front.
    Expose,
    /// Replaced these rules, where they stood first, by their alternatives.
    Substitute(Vec<RuleId>),
    /// Turned a rule's direct left recursion into a tail.
    Direct,
    /// Merged common prefixes.
    Factor,
    /// Moved the non-recursive alternatives of left-recursive rules into rules of their own.
    Group,
    /// Applied the left-corner transform.
    LeftCorner,
    /// Kept one of each set of identical rules.
    Merge,
}

/// The steps so far, if they are wanted.
#[derive(Clone)]
pub(super) struct Log(pub(super) Option<Vec<Step>>);

impl Log {
    /// Records `rules` as they now stand.
    pub(super) fn rules(
        &mut self,
        action: Action,
        grammar: &Grammar,
        rules: impl IntoIterator<Item = RuleId>,
    ) {
        let Some(steps) = &mut self.0 else { return };
        let change = |rule: RuleId| {
            let alternatives = grammar[rule].alternatives.iter();
            let mut alternatives = alternatives.map(|symbols| unmarked(symbols)).collect();
            drop_repeats(&mut alternatives);
            Change { rule, alternatives }
        };
        let changes: Vec<Change> = rules.into_iter().map(change).collect();
        if !changes.is_empty() {
            steps.push(Step { action, changes });
        }
    }

    /// Records the rules that differ other than in their marks.
    pub(super) fn difference(&mut self, action: Action, before: &Grammar, after: &Grammar) {
        let differs = |&rule: &RuleId| {
            rule.index() >= before.rules().len() || {
                let of = |grammar: &'_ Grammar| -> Vec<_> {
                    let alternatives = grammar[rule].alternatives.iter();
                    alternatives.map(|symbols| unmarked(symbols)).collect()
                };
                of(before) != of(after)
            }
        };
        self.rules(action, after, after.rules().filter(differs));
    }
}

/// Numbers the steps, with the changed rules beneath each.
pub(super) fn explain(grammar: &Grammar, steps: &[Step]) -> String {
    let printer = PrintedNames::new(grammar);
    let mut text = String::new();
    for (number, step) in (1..).zip(steps) {
        let subject = &grammar[step.changes[0].rule].name;
        let heading = match &step.action {
            Action::DropRedundant => "Drop alternatives that repeat another, or only their rule",
            Action::DropUseless => "Drop what takes part in no sentence",
            Action::Expose => "Bring hidden left recursion to the front (X+ is X, but not empty)",
            Action::Substitute(used) => {
                &format!("Substitute {} into {subject}", list(grammar, used, ", "))
            }
            Action::Direct => &format!("Remove the direct left recursion of {subject}"),
            Action::Factor => "Factor out common prefixes",
            Action::Group => "Group the alternatives that are not left-recursive",
            Action::LeftCorner => "Apply the left-corner transform (A/X is the rest of A after X)",
            Action::Merge => "Merge identical rules",
        };
        text += &format!("{number}. {heading}\n");
        for Change { rule, alternatives } in &step.changes {
            text += &match alternatives.as_slice() {
                [] => format!("    {} is removed\n", printer.name(*rule)),
                _ => format!("    {}\n", printer.line(*rule, alternatives)),
            };
        }
    }
    text
}
