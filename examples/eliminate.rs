//! Prints a grammar without its left recursion. Try `cargo run --example eliminate -- --help`.
//!
//! This is the program that `cargo install --path grammar-core` installs.

fn main() -> std::process::ExitCode {
    grammar_core::tool::main()
}
