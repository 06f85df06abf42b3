//! A small language with an arena-allocated tree, whose spans place its run-time errors:
//! `cargo run --example interpreter -- examples/interpreter/primes.script`.

mod ast;
mod eval;
mod grammar;
#[path = "../support/mod.rs"]
mod support;

use std::io::Write;
use std::process::ExitCode;
use std::thread;

fn interpret(source: &str, out: &mut dyn Write) -> Result<(), support::Failure> {
    let arena = ast::Arena::new();
    let program =
        grammar::script::program(source, &arena).map_err(|e| e.render(source).to_string())?;
    eval::run(&program, out).map_err(|fault| describe(&fault, source).into())
}

fn describe(fault: &eval::Fault, source: &str) -> String {
    let line = source[..fault.span.start].split('\n').count();
    let first_line = source[fault.span.clone()].lines().next().unwrap_or_default();
    format!("line {line}, in `{first_line:.60}`: {}", fault.message)
}

fn main() -> ExitCode {
    let worker = thread::Builder::new()
        .stack_size(eval::STACK_BYTES)
        .spawn(|| support::run("interpreter", interpret));
    match worker {
        Ok(worker) => worker.join().unwrap_or(ExitCode::FAILURE),
        Err(error) => {
            eprintln!("cannot start the interpreter: {error}");
            ExitCode::FAILURE
        }
    }
}
