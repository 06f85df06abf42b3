//! Compares generated parsers with the oracle. README.md says how to run more of them.

#![cfg(test)]

mod catalan;
mod compare;
mod fallback;
mod harness;
mod known;
mod recovery;
mod runaway;
mod shared;
mod tokens;
