//! Checks a JSON file and prints it without white space:
//! `cargo run --release --example json -- FILE`.

mod grammar;
#[path = "../support/mod.rs"]
mod support;
mod value;

fn main() -> std::process::ExitCode {
    support::run("json", |source, out| {
        let value = grammar::json::value(source).map_err(|e| e.render(source).to_string())?;
        Ok(writeln!(out, "{value}")?)
    })
}
