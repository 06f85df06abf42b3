//! Checks the syntax of Java SE 17 files: `cargo run --release --example java -- FILE...`.
//!
//! It reports every error of each. It prints nothing and exits with 0 if all of them parse.

mod escapes;
mod grammar;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

/// A message for each error.
fn check(path: &Path) -> io::Result<Vec<String>> {
    let bytes = fs::read(path)?;
    let source = String::from_utf8_lossy(&bytes);
    let source = escapes::translate(&source);
    let errors = grammar::java::recover::CompilationUnit(&source).errors;
    Ok(errors.iter().map(|error| error.render(&source).to_string()).collect())
}

fn main() -> ExitCode {
    let paths: Vec<_> = env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() || paths[0] == Path::new("--help") {
        eprintln!("usage: java FILE...");
        return ExitCode::from(2);
    }
    let mut status = ExitCode::SUCCESS;
    for path in paths {
        for message in check(&path).unwrap_or_else(|error| vec![error.to_string()]) {
            eprintln!("{}: {message}", path.display());
            status = ExitCode::FAILURE;
        }
    }
    status
}
