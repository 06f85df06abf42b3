//! Prints a grammar without its left recursion, or as a `grammar!` module. Try `--help`.

fn main() -> std::process::ExitCode {
    grammar_core::tool::main()
}
