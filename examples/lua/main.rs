//! Checks the syntax of Lua 5.4 files: `cargo run --release --example lua -- FILE...`.
//!
//! It prints nothing and exits with 0 if all of them parse.

mod grammar;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

fn check(path: &Path) -> Result<(), String> {
    let bytes = fs::read(path).map_err(|error| error.to_string())?;
    let source = grammar::decode(&bytes);
    match grammar::lua::chunk(&source) {
        Ok(_) => Ok(()),
        Err(_) if bytes.iter().take(4).any(|&byte| byte == 0) => {
            Err("this looks like UTF-16 or UTF-32, which Lua cannot read; save it as UTF-8".into())
        }
        Err(error) => Err(error.render(&source).to_string()),
    }
}

fn main() -> ExitCode {
    let paths: Vec<_> = env::args_os().skip(1).map(PathBuf::from).collect();
    if paths.is_empty() || paths[0] == Path::new("--help") {
        eprintln!("usage: lua FILE...");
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
