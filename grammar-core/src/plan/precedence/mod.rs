//! Precedence, turned into plain rules; and the marking of every production.
//!
//! An operator rule becomes a ladder with a rung for each level of infix operators. A limit on an
//! operand travels through helper rules by making variants of them.
//!
//! A prefix operator may begin any operand, so in `a * not b + c` a ladder alone would let `+`
//! apply to `a * not b`. The [`Encoding::Exact`] ladder rules that out by also limiting the prefix
//! operators on an operand's right edge, but a top-down parser cannot know that limit until the
//! operand is over. The [`Encoding::Predictive`] one leaves the limit out, and instead lets an
//! operand end only before tokens that follow it in the exact one.

mod operators;
mod variants;

use std::collections::BTreeMap;

use self::variants::{Expander, Variant};
use super::spec::{Assoc, END, Marked, Note, Spec};
use crate::analysis::{First, Follow};
use crate::rewrite::prune::prune;
use crate::rewrite::{Budget, TooLarge};
use crate::{RuleId, TerminalSet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Exact,
    Predictive,
}

/// The rules that have infix alternatives and no declared levels.
pub(super) fn defaulted(spec: &Spec) -> Vec<RuleId> {
    let found = operators::find(spec, true);
    let is_default = |&rule: &RuleId| found[rule].as_ref().is_some_and(|table| !table.declared);
    found.ids().filter(is_default).collect()
}

/// Applies declared precedence, and the default levels too `with_defaults`.
pub(super) fn apply(
    spec: &Spec,
    encoding: Encoding,
    with_defaults: bool,
    budget: &mut Budget,
) -> Result<Marked, TooLarge> {
    let tables = operators::find(spec, with_defaults);
    let first = First::new(&spec.grammar);
    let mut expand = |encoding| Expander::new(spec, &tables, &first, encoding).run(budget);
    let (exact, exact_variants) = expand(Encoding::Exact)?;
    if encoding == Encoding::Exact || tables.values().all(Option::is_none) {
        return Ok(pruned(exact));
    }

    let exact = pruned(exact);
    let follow = Follow::new(&exact.grammar);
    let mut may_follow: BTreeMap<_, TerminalSet> = BTreeMap::new();
    for (variant, id) in exact_variants {
        if let Variant::Operand(operand) = variant {
            let next = may_follow.entry((operand.rule, operand.takes)).or_default();
            next.add_all(follow.of(id));
            next.insert(END);
        }
    }
    let (mut marked, variants) = expand(Encoding::Predictive)?;
    for (variant, id) in variants {
        let Variant::Operand(operand) = variant else {
            continue;
        };
        let next = may_follow
            .remove(&(operand.rule, operand.takes))
            .unwrap_or_default();
        let table = tables[operand.rule].as_ref();
        let binding = table.is_some_and(|table| table.levels.contains(&Assoc::None));
        let guard = marked.note(Note::Only { next, binding });
        marked.grammar[id].alternatives[0].push(guard);
    }
    Ok(pruned(marked))
}

fn pruned(mut marked: Marked) -> Marked {
    prune(&mut marked.grammar);
    marked
}
