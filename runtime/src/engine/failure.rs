//! A syntax error as the engine finds it, and the `Error` that users get for it.

use alloc::vec::Vec;

use super::source::{Reading, Source};
use crate::Error;
use crate::error::{Cause, GapFault, Lines, clamp};
use crate::tables::{END, Tables};

/// Where every parse has died.
pub(crate) struct Failure {
    pub found: Reading,
    /// The tokens that could have come there.
    pub expected: Vec<u16>,
    /// Whether the input ends inside a token or a skip that some parse could take.
    pub is_cut_off: bool,
    pub gap_fault: Option<GapFault>,
}

impl Failure {
    pub fn into_error(
        self,
        tables: &'static Tables,
        source: &mut dyn Source,
        lines: &mut Lines,
    ) -> Error {
        let Self { found, expected, is_cut_off, gap_fault } = self;
        let cause = match tables.token_names.get(usize::from(found.token)) {
            Some(name) if clamp(lines.text, found.start..found.end).is_empty() => {
                match name.starts_with('"') && source.layout().is_some() {
                    true => Cause::UnexpectedLineEnd(name),
                    false => Cause::UnexpectedMarker(name),
                }
            }
            Some(_) => Cause::UnexpectedToken,
            None => source.fault(found.at),
        };
        let names = expected.iter().map(|&token| tables.token_names[usize::from(token)]);
        Error::among(lines, cause, found.start..found.end, names.collect()).of_syntax(
            tables,
            found.token == END,
            is_cut_off,
            gap_fault,
        )
    }
}
