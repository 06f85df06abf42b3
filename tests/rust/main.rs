//! Ordinary Rust around a grammar. None of it may cause a warning.

#![deny(warnings)]

mod attributes;
mod bindings;
mod fragments;
mod names;
mod token_patterns;
mod types;
