//! Checks the syntax of Lua 5.4 files: `cargo run --release --example lua -- FILE...`.
//!
//! It reports every error of each. It prints nothing and exits with 0 if all of them parse.

mod grammar;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

/// A message for each error.
fn check(path: &Path) -> io::Result<Vec<String>> {
    let bytes = fs::read(path)?;
    let source = grammar::decode(&bytes);
    if bytes.iter().take(4).any(|&byte| byte == 0) && grammar::lua::chunk(&source).is_err() {
        let advice = "this looks like UTF-16 or UTF-32, which Lua cannot read; save it as UTF-8";
        return Err(io::Error::other(advice));
    }
    let errors = grammar::lua::recover::chunk(&source).errors;
    Ok(errors.iter().map(|error| error.render(&source).to_string()).collect())
}

fn main() -> ExitCode {
    let paths: Vec<_> = env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() || paths[0] == Path::new("--help") {
        eprintln!("usage: lua FILE...");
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
