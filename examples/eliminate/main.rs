//! Prints a grammar without its left recursion. Try `cargo run --example eliminate -- --help`.

mod arguments;
mod tool;

use std::io::{BufWriter, stderr, stdin, stdout};
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments = std::env::args_os().skip(1).collect();
    let (mut out, mut err) = (BufWriter::new(stdout()), stderr());
    ExitCode::from(tool::run(arguments, &mut stdin(), &mut out, &mut err))
}
