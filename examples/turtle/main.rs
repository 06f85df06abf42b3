//! An indentation-sensitive drawing language, lexed by logos:
//! `cargo run --example turtle -- examples/turtle/rosette.turtle > rosette.svg`.

mod draw;
mod grammar;
mod lexer;
#[path = "../support/mod.rs"]
mod support;

fn describe(error: &leftward::Error, source: &str) -> String {
    let rendered = error.render(source);
    match error.lexer_error::<lexer::LexError>() {
        Some(cause) => format!("{rendered}\nnote: {cause}"),
        None => rendered.to_string(),
    }
}

fn main() -> std::process::ExitCode {
    support::run("turtle", |source, out| {
        let commands = grammar::turtle::program(source, lexer::tokens(source))
            .map_err(|error| describe(&error, source))?;
        Ok(writeln!(out, "{}", draw::svg(&commands)?)?)
    })
}
