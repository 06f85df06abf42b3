//! The tables that the macro writes. `leftward-tables` defines their format.

pub use leftward_tables::*;

pub type Tables = leftward_tables::Tables<crate::lexer::Vocabulary>;
