//! What users are told about a finished machine.

pub mod ambiguity;
pub mod doubts;
pub mod print;
