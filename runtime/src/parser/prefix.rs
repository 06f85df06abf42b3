//! `#[prefix]`. The engine finds how far the input is the start of a sentence. The parser then
//! meets the end of the input there, while tests and errors still see the real text.

use alloc::vec::Vec;

use super::Input;
use crate::Error;
use crate::engine::furthest;
use crate::error::Cause;
use crate::tables::Tables;

pub trait Prefixed<'input>: Input<'input> {
    /// Ends the input at the position `at`, which follows a token. Gives that token's last byte.
    fn stop_at(&mut self, at: usize) -> usize;
}

/// Ends `input` where a match of `function` cannot go on, and gives the offset past its last token.
pub fn find_prefix<'input>(
    input: &mut impl Prefixed<'input>,
    tables: &'static Tables,
    function: u32,
) -> Result<usize, Error> {
    let first = input.first();
    let Ok(stop) = furthest(tables, input, (function, first), false) else {
        return Err(Error::new(Cause::TooComplex, input.text(), 0..0, Vec::new()));
    };
    let end = input.stop_at(stop);
    Ok(if stop == first { 0 } else { end })
}
