//! Patterns as automata.
//!
//! | File | Job |
//! |---|---|
//! | `pattern` | reads the regexes, and puts each piece where it is named |
//! | `compile` | turns one pattern into a nondeterministic automaton |
//! | `nfa` | holds such an automaton, and joins several into one |
//! | `dfa` | makes that deterministic |

mod compile;
pub mod dfa;
pub mod nfa;
pub mod pattern;
