//! The steps of a parser with a layout. Generated code chooses and takes its tokens by their kinds.

use super::Laid;
use super::list::Token;
use crate::parser::{Parser, Stop};

/// The kind of the next token.
#[inline]
pub fn kind(p: &mut Parser<Laid<'_>>) -> u16 {
    p.input.token(p.at).kind
}

/// Takes the next token as `kind`, and tells whether it is one.
#[inline(never)]
pub fn pass(p: &mut Parser<Laid<'_>>, kind: u16) -> bool {
    advance(p, kind).is_some()
}

/// The same, for the token's text.
#[inline(never)]
pub fn take<'input>(p: &mut Parser<Laid<'input>>, kind: u16) -> Result<&'input str, Stop> {
    let start = advance(p, kind).ok_or(Stop)?;
    Ok(&p.input.scanner.text.text[start..p.end])
}

/// The same, and adds the token to the tree.
#[inline(never)]
pub fn leaf(p: &mut Parser<Laid<'_>>, kind: u16) -> bool {
    advance(p, kind).map(|start| p.tree.leaf(kind, start, p.end)).is_some()
}

/// Gives the token's first byte.
#[inline(always)]
fn advance(p: &mut Parser<Laid<'_>>, kind: u16) -> Option<usize> {
    let best = p.input.token(p.at);
    let token = if best.kind == kind { best } else { reread(p, kind)? };
    (p.at, p.end) = (token.next as usize, token.end as usize);
    Some(token.start as usize)
}

#[cold]
fn reread(p: &mut Parser<Laid<'_>>, kind: u16) -> Option<Token> {
    p.input.readings(p.at).iter().find(|token| token.kind == kind).copied()
}
