//! The macro's stages, run without the compiler.

mod ambiguity;
mod architecture;
mod growth;
mod layout;
mod mangled;
mod names;
mod patterns;
mod sharing;
mod snapshots;
mod warnings;

fn expand(grammar: &str) -> String {
    crate::expand(grammar.parse().unwrap()).to_string()
}
