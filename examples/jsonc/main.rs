//! Formats JSON with comments: `cargo run --release --example jsonc -- FILE`.
//!
//! It keeps every comment. A broken file is formatted too; its errors go to standard error, and the
//! exit status is 1.

mod format;
mod grammar;
#[path = "../support/mod.rs"]
mod support;

fn main() -> std::process::ExitCode {
    support::run("jsonc", |source, out| {
        let result = grammar::jsonc::recover::document(source);
        // There is a tree unless a limit is passed.
        let formatted = result.value.map(|tree| format::format(source, &tree));
        out.write_all(formatted.as_deref().unwrap_or(source).as_bytes())?;
        let errors =
            Vec::from_iter(result.errors.iter().map(|error| error.render(source).to_string()));
        if errors.is_empty() { Ok(()) } else { Err(errors.join("\n").into()) }
    })
}
