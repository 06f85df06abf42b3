//! Checks a TOML 1.1 file and prints its value as JSON, with the type of each scalar:
//! `cargo run --release --example toml -- FILE`.

mod document;
mod grammar;
mod print;
mod scalars;
#[path = "../support/mod.rs"]
mod support;
mod value;

fn main() -> std::process::ExitCode {
    support::run("toml", |source, out| {
        let table = grammar::parse(source).map_err(|error| error.render(source).to_string())?;
        Ok(writeln!(out, "{table}")?)
    })
}
