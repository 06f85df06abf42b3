//! Grammars as the oracle and the build script both see them.

mod analysis;
pub mod cases;
mod lower;
pub mod lr;
pub mod plain;
mod print;
mod read;
pub mod written;
