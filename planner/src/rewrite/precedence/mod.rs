//! Precedence, turned into plain rules.
//!
//! It takes the grammar as written. Afterwards every production ends with its mark, and the rules
//! derive only the trees that the levels allow, so no later pass knows about precedence.
//!
//! An operator rule becomes a *ladder*, with a *rung* for each level of infix operators. In the names,
//! `e[..n]` is the rung that has the `n` tightest levels, and `e[n]` an operand that may take them in.
//! Leaving out the marks and the rules that only name another:
//!
//! ```text
//! e = N                e[..3] -> e[..2] | e[..3] "+" e[2]
//!   > e "*" e     =>   e[..2] -> e[primary] | e[..2] "*" e[0]
//!   > e "+" e          e[primary] -> N
//! ```
//!
//! If an operand stands inside another rule, its limit gets there through a *variant*: a copy of that
//! rule, named `rule[part]`.
//!
//! A prefix operator may begin any operand, so in `a * not b + c` a ladder alone would let `+`
//! apply to `a * not b`. The [`Encoding::Exact`] ladder rules that out by also limiting the prefix
//! operators at an operand's right end, but a top-down parser cannot know that limit until the
//! operand is over. The [`Encoding::Predictive`] one leaves the limit out, and instead lets an
//! operand end only before tokens that follow it in the exact one. A rule for which that is not
//! provably enough keeps the exact ladder, and pays with the fallback.
//!
//! | File | Job |
//! |---|---|
//! | `operators` | finds the operator rules, and each alternative's level and fixity |
//! | `variants` | writes the ladders and the variants |
//! | `ends` | finds which symbol is the operand, where some can be empty |
//! | `tokens` | tells whether the next token is enough for the predictive ladder |

mod ends;
mod operators;
#[cfg(test)]
mod tests;
mod tokens;
mod variants;

pub(crate) use self::operators::Levels;
use self::operators::Operators;
use self::variants::{Expander, Variant};
use crate::spec::{Assoc, END, Marked, Note, Spec};
use grammar_core::analysis::{First, Follow};
use grammar_core::passes::prune;
use grammar_core::passes::{Budget, TooLarge};
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use grammar_core::{RuleId, TerminalSet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    Exact,
    Predictive,
}

/// The rules that have infix alternatives and no declared levels.
pub(crate) fn defaulted(spec: &Spec) -> Vec<RuleId> {
    operators::find(spec, &spec.grammar, Levels::Default).keys().copied().collect_vec()
}

/// Marks the grammar, and applies each kind of levels in turn. To a later kind, the ladders of an
/// earlier one are helper rules like any other.
pub(crate) fn apply(
    spec: &Spec,
    encoding: Encoding,
    kinds: &[Levels],
    budget: &mut Budget,
) -> Result<Marked, TooLarge> {
    let mut marked = Marked::new(spec);
    for &kind in kinds {
        let tables = operators::find(spec, &marked.grammar, kind);
        if !tables.is_empty() {
            marked = ladders(spec, &marked, &tables, encoding, budget)?;
        }
    }
    prune(&mut marked.grammar);
    Ok(marked)
}

fn ladders(
    spec: &Spec,
    source: &Marked,
    tables: &Map<RuleId, Operators>,
    encoding: Encoding,
    budget: &mut Budget,
) -> Result<Marked, TooLarge> {
    let first = First::new(&spec.grammar);
    let mut expand = |predictive: &Set<RuleId>| {
        Expander::new(spec, source, tables, &first, predictive).run(budget)
    };
    let (mut exact, exact_variants) = expand(&Set::new())?;
    if encoding == Encoding::Exact {
        return Ok(exact);
    }

    prune(&mut exact.grammar);
    let follow = Follow::new(&exact.grammar);
    let mut may_follow: Map<_, TerminalSet> = Map::new();
    for (variant, id) in exact_variants {
        if let Variant::Operand(operand) = variant {
            let next = may_follow.get_or_default((operand.rule, operand.takes));
            next.add_all(follow.of(id));
            next.insert(END);
        }
    }
    let may_follow = |rule, takes| may_follow.get(&(rule, takes)).cloned().unwrap_or_default();
    let is_predictable = |rule: &RuleId| {
        let table = &tables[rule];
        tokens::is_predictable(spec, &first, *rule, table, |level| {
            may_follow(*rule, table.last_operand_takes(level))
        })
    };
    let (mut marked, variants) = expand(&tables.keys().copied().filter(is_predictable).collect())?;
    for (variant, id) in variants {
        let Variant::Operand(operand) = variant else {
            continue;
        };
        let next = may_follow(operand.rule, operand.takes);
        let binding = tables[&operand.rule].levels.contains(&Assoc::None);
        let guard = marked.note(Note::Only { next, binding });
        marked.grammar[id].alternatives[0].push(guard);
    }
    Ok(marked)
}
