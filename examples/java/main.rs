//! Checks the syntax of Java SE 17 files: `cargo run --release --example java -- FILE...`.
//!
//! It prints nothing and exits with 0 if all of them parse.

mod escapes;
mod grammar;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

fn check(path: &Path) -> Result<(), String> {
    let bytes = fs::read(path).map_err(|error| error.to_string())?;
    let source = String::from_utf8_lossy(&bytes);
    let source = escapes::translate(&source);
    match grammar::java::CompilationUnit(&source) {
        Ok(_) => Ok(()),
        Err(error) => Err(error.render(&source).to_string()),
    }
}

fn main() -> ExitCode {
    let paths: Vec<_> = env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() || paths[0] == Path::new("--help") {
        eprintln!("usage: java FILE...");
        return ExitCode::from(2);
    }
    let mut status = ExitCode::SUCCESS;
    for path in paths {
        if let Err(message) = check(&path) {
            eprintln!("{}: {message}", path.display());
            status = ExitCode::FAILURE;
        }
    }
    status
}
