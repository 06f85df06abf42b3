//! The eliminations, each as a chain of passes.

use super::draft::Draft;
use super::substitute::{Substitution, eliminate_direct};
use super::{Action, Elimination, Error, ErrorKind, Options, Order, Scope, factor, order};
use crate::Grammar;
use crate::analysis::useless;
use crate::rewrite::left_corner::transform_where;
use crate::rewrite::prune::prune;
use crate::rewrite::{Budget, TooLarge};

/// Turns each `A -> A α | β` into `A -> β A'` and `A' -> α A' | ε`. Indirect and hidden left
/// recursion stays.
///
/// # Errors
/// If the grammar is cyclic, has no start rule, or has one that derives no sentence.
pub fn direct(grammar: &Grammar, options: Options) -> Result<Elimination, Error> {
    let draft = Draft::new(grammar, [], options);
    let mut draft = draft.map_err(|kind| Error::new(kind, grammar, options))?;
    for rule in grammar.rules() {
        eliminate_direct(&mut draft.grammar, rule, &mut draft.log);
    }
    Ok(draft.finish(false))
}

/// Removes all left recursion by Paull's algorithm: into each rule in turn, it substitutes the
/// earlier rules that stand first in it, and then eliminates direct recursion.
///
/// Every productive rule stays, with its language. The result can be exponentially larger.
///
/// # Errors
/// As for [`direct`]; also if a given order is invalid, or at the size limit.
pub fn paull(
    grammar: &Grammar,
    order: &Order,
    scope: Scope,
    options: Options,
) -> Result<Elimination, Error> {
    let run = || {
        let mut draft = Draft::new(grammar, grammar.rules(), options)?;
        draft.expose()?;
        let order = match order {
            Order::Written => draft.grammar.rules().collect(),
            Order::Given(first) => order::complete(first, grammar, &draft.grammar)?,
            Order::Best => {
                order::best(&draft.grammar, options).map_err(|rule| draft.too_large(rule))?
            }
        };
        Substitution::new(&draft.grammar, &order, scope)
            .run(&mut draft.grammar, &mut options.budget(), &mut draft.log)
            .map_err(|rule| draft.too_large(rule))?;
        draft.edit(Action::DropUseless, prune);
        Ok(draft.finish(false))
    };
    run().map_err(|kind| Error::new(kind, grammar, options))
}

/// Removes all left recursion by the left-corner transform of each left-recursive group. The tail
/// `A/X` matches the rest of an `A` that began with an `X`, and `A/A` is called `A'`.
///
/// A group is copied once for each member that is used other than as a left corner within it; the
/// other members go. Rules that no start rule reaches are rewritten like the rest.
///
/// # Errors
/// As for [`direct`]; also at the size limit.
pub fn left_corner(grammar: &Grammar, options: Options) -> Result<Elimination, Error> {
    let run = || {
        let mut draft = Draft::new(grammar, useless(grammar).unreachable, options)?;
        draft.expose()?;
        draft.apply(Action::LeftCorner, transform)?;
        Ok(draft.finish(false))
    };
    run().map_err(|kind| Error::new(kind, grammar, options))
}

/// Removes all left recursion, with a small result. It factors common prefixes, groups the
/// non-recursive alternatives, applies the left-corner transform, and merges identical rules.
///
/// If the first two steps do not pay, they are left out. Only the start rules are sure to stay.
///
/// # Errors
/// As for [`direct`]; also at the size limit.
pub fn compact(grammar: &Grammar, options: Options) -> Result<Elimination, Error> {
    let conclude = |mut draft: Draft| -> Result<Elimination, ErrorKind> {
        draft.apply(Action::LeftCorner, transform)?;
        Ok(draft.finish(true))
    };
    let run = || {
        let mut bare = Draft::new(grammar, [], options)?;
        bare.expose()?;
        let mut prepared = bare.clone();
        prepared.edit(Action::Factor, factor::factor_where_it_pays);
        prepared.edit(Action::Group, factor::group_bases);
        if prepared.grammar == bare.grammar {
            drop(prepared);
            return conclude(bare);
        }
        let Ok(prepared) = conclude(prepared) else {
            return conclude(bare);
        };
        // Without factoring the result may be huge. Stop that trial once it cannot be the smaller.
        let size = prepared.grammar.size();
        bare.options.limit = options.limit.min(size.saturating_mul(8));
        let smaller = conclude(bare).ok().filter(|r| r.grammar.size() <= size);
        Ok(smaller.unwrap_or(prepared))
    };
    run().map_err(|kind| Error::new(kind, grammar, options))
}

/// The left-corner transform of every group.
pub(super) fn transform(grammar: &Grammar, budget: &mut Budget) -> Result<Grammar, TooLarge> {
    transform_where(grammar, budget, |_, _| true)
}
