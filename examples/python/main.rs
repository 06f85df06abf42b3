//! Checks the syntax of Python 3.11 files: `cargo run --release --example python -- [--tree] FILE...`.
//!
//! It reports every error of each, and exits with 0 if all of them parse.

#[path = "../support/checker.rs"]
mod checker;
mod grammar;

fn main() -> std::process::ExitCode {
    checker::run("python", grammar::python::recover::file)
}
