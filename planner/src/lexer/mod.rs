//! Patterns as automata: `pattern` reads them, `nfa` joins them, and `dfa` makes that deterministic.

pub mod dfa;
pub mod nfa;
pub mod pattern;
