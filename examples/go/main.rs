//! Checks the syntax of Go 1.19 files: `cargo run --release --example go -- [--tree] FILE...`.
//!
//! It reports every error of each, and exits with 0 if all of them parse.

#[path = "../support/checker.rs"]
mod checker;
mod grammar;

fn main() -> std::process::ExitCode {
    checker::run("go", grammar::go::recover::SourceFile)
}
