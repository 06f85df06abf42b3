//! The macro's stages, run without the compiler.

mod ambiguity;
mod growth;
mod mangled;
mod snapshots;

fn expand(grammar: &str) -> String {
    crate::expand(grammar.parse().unwrap()).to_string()
}
