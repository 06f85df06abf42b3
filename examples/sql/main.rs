//! Shows how a SQL `SELECT` groups its joins and operators:
//! `cargo run --example sql -- examples/sql/orders.sql`.

mod base;
mod grammar;
mod print;
#[path = "../support/mod.rs"]
mod support;

fn main() -> std::process::ExitCode {
    support::run("sql", |source, out| {
        let tree = grammar::sql::statement(source).map_err(|e| e.render(source).to_string())?;
        Ok(writeln!(out, "{}", print::explicit(&tree))?)
    })
}
