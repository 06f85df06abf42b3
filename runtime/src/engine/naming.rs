//! Naming the rules that could start at a syntax error, in a grammar with `#[display]` on a rule.
//!
//! It reads the input once more, with the grammar's *naming tables*. To those, a rule with a name is
//! a token of its own at the place of the error, and cannot start in any other way.
//!
//! For `call = ID "(" e? ")"` on `f((`, it gives `")"` and `an expression`.

use alloc::vec::Vec;

use super::diagnose::Failure;
use super::moves::Record;
use super::source::Source;
use super::workspace::Engine;
use crate::tables::{FunctionIndex, Tables};

/// What a message lists for `failure`, which `function` of `tables` ran into from `at` on. `None` if
/// that is just the expected tokens.
pub(super) fn names(
    tables: &Tables,
    source: &mut dyn Source,
    (function, at): (FunctionIndex, usize),
    failure: &Failure,
) -> Option<Vec<&'static str>> {
    let naming = tables.naming?;
    let mut engine = Engine::new(naming, Record::Nothing);
    let mut cursor = engine.start(naming.counterpart(function)?, at);
    let named = engine.run_to_failure(&mut cursor, source).ok()??;
    // Where `#[greedy]` has given a parse up, these tables may get further, or allow more.
    let (tokens, rules): (Vec<u16>, Vec<u16>) =
        named.expected.iter().partition(|&&token| usize::from(token) < tables.token_names.len());
    let replaces_any =
        !rules.is_empty() && failure.expected.iter().any(|token| !tokens.contains(token));
    let listed = tokens.iter().filter(|token| failure.expected.contains(token)).chain(&rules);
    (replaces_any && named.found.start == failure.found.start)
        .then(|| listed.map(|&token| naming.token_names[usize::from(token)]).collect())
}
