//! `#[prefix]`. The input is ended where no parse can go on, while tests and errors still see the real text.
//!
//! In general the engine finds that place before the parser runs. A prefix is *open* if generated code
//! stops there by itself. The engine is then needed only for an error, or for the table-driven parser.

use alloc::vec::Vec;

use super::{Input, Parser, Stop};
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

/// The function of an open prefix, and [`find_prefix`] for its input.
pub(super) type OpenPrefix<I> = (u32, fn(&mut I, &'static Tables, u32) -> Result<usize, Error>);

impl<'input, I: Prefixed<'input>> Parser<I> {
    #[inline]
    pub fn open_prefix(&mut self, function: u32) {
        self.open_prefix = Some((function, find_prefix));
    }

    /// Ends the input where the open prefix has ended, and gives the offset past its last token.
    #[inline]
    pub fn end_prefix<T>(&mut self, result: &Result<T, Stop>) -> usize {
        if result.is_err() {
            self.close_prefix();
            return 0;
        }
        let (is_empty, end) = (self.at == self.input.first(), self.input.stop_at(self.at));
        if is_empty { 0 } else { end }
    }
}

impl<I> Parser<I> {
    /// Has the engine find the end of the prefix, if that is open.
    pub(super) fn close_prefix(&mut self) {
        if let Some((function, find)) = self.open_prefix.take()
            && find(&mut self.input, self.tables, function).is_err()
        {
            self.failure.get_or_insert((Cause::TooComplex, 0..0));
        }
    }
}
