//! Grammars and their results, as the oracle and the generated parsers both see them.

mod analysis;
pub mod callbacks;
pub mod cases;
mod lower;
pub mod lr;
pub mod outcome;
pub mod plain;
mod print;
mod read;
pub mod typed;
pub mod written;
