//! The steps of a large parser, as calls.
//!
//! A small parser has its lexer written into each choice. Thousands of such copies would take the
//! compiler a minute, and would not fit the processor's cache. So a large one asks for the kind of
//! the next token, and each of its steps is one call of a function here.

use super::{Input, Parser, Stop, Text, slice};
use crate::__private::ActionError;

/// The kind of the next token.
#[inline(never)]
pub fn kind(p: &mut Parser<Text<'_>>) -> u16 {
    p.input.lexeme(p.at, p.input.lexicon.scan).kind
}

/// Takes the next token as `token`, and tells whether it is one.
#[inline(never)]
pub fn pass(p: &mut Parser<Text<'_>>, token: u16) -> bool {
    advance(p, token)
}

/// The same, for the token's text.
#[inline(never)]
pub fn take<'input>(p: &mut Parser<Text<'input>>, token: u16) -> Result<&'input str, Stop> {
    let start = p.at;
    if advance(p, token) { Ok(slice(p.input.text, start, p.end)) } else { Err(Stop) }
}

/// The same, and adds the token to the tree.
#[inline(never)]
pub fn leaf(p: &mut Parser<Text<'_>>, token: u16) -> bool {
    let start = p.at;
    advance(p, token) && {
        p.tree.leaf(token, start, p.end);
        true
    }
}

#[inline(always)]
fn advance(p: &mut Parser<Text<'_>>, token: u16) -> bool {
    let lexeme = p.input.lexeme(p.at, p.input.lexicon.scan);
    let end = if lexeme.kind == token { Ok(lexeme.end) } else { p.input.reread(p.at, token) };
    let Ok(end) = end else { return false };
    (p.end, p.at) = (end, p.input.skip(end));
    true
}

/// Adds to the tree the parent of all since `mark`.
#[inline(never)]
pub fn node<'input>(p: &mut Parser<impl Input<'input>>, rule: u16, mark: usize) {
    p.node(rule, mark);
}

/// The value of an action whose alternative began at `start`.
#[inline]
pub fn check<'input, T>(
    result: Result<T, ActionError>,
    p: &mut Parser<impl Input<'input>>,
    start: usize,
) -> Result<T, Stop> {
    match result {
        Ok(value) => Ok(value),
        Err(error) => Err(p.fail_action(error, start)),
    }
}

/// Tells the fallback of a call, which will go on in `state`.
#[inline(never)]
pub fn call<I>(p: &mut Parser<I>, state: u32) {
    p.context.push(p.tables, state);
}

/// Ends that call.
#[inline]
pub fn resume<I>(p: &mut Parser<I>) {
    p.context.pop();
}

/// Where the next node's descendants will start.
#[inline]
pub fn mark<I>(p: &mut Parser<I>) -> usize {
    p.tree.mark()
}
