//! A syntax error as the engine finds it, and the `Error` that users get for it.

use alloc::vec::Vec;

use super::source::{Reading, Source};
use crate::Error;
use crate::error::{Cause, Lines};
use crate::tables::Tables;

/// Where every parse has died.
pub(crate) struct Failure {
    pub found: Reading,
    /// The tokens that could have come there.
    pub expected: Vec<u16>,
}

impl Failure {
    pub fn into_error(
        self,
        tables: &'static Tables,
        source: &mut dyn Source,
        lines: &mut Lines,
    ) -> Error {
        let Self { found, expected } = self;
        let cause = match tables.token_names.get(usize::from(found.token)) {
            Some(name) if found.start == found.end => Cause::UnexpectedMarker(name),
            Some(_) => Cause::UnexpectedToken,
            None => source.fault(found.at),
        };
        let names = expected.iter().map(|&token| tables.token_names[usize::from(token)]);
        Error::among(lines, cause, found.start..found.end, names.collect()).found_by(tables)
    }
}
