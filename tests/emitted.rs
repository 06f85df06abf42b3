//! Compiles what `eliminate --emit macro` prints, and parses with it.
//!
//! One ignored test needs bison and a C compiler. The other reads TOML's ABNF and files from the folder `LEFTWARD_SHARED`, and bison's
//! examples from `LEFTWARD_BISON`.

use std::path::{Path, PathBuf};

use grammar_core::tool;

#[path = "emitted/bison.rs"]
mod bison;

fn emit(file: &Path) -> String {
    let words = vec!["--emit=macro".into(), file.into()];
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let status = tool::run(words, &mut std::io::empty(), &mut out, &mut err);
    assert_eq!(status, 0, "{}", String::from_utf8_lossy(&err));
    String::from_utf8(out).unwrap()
}

/// Builds and runs `tests/emitted/NAME.rs`, with the module of each file added unchanged.
fn run(name: &str, files: &[PathBuf]) {
    let mut program = std::fs::read_to_string(format!("tests/emitted/{name}.rs")).unwrap();
    program.extend(files.iter().map(|file| emit(file)));
    build_and_run(name, &program);
}

fn build_and_run(name: &str, program: &str) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("emitted_{name}.rs"));
    std::fs::write(&path, program).unwrap();
    trybuild::TestCases::new().pass(path);
}

#[test]
fn each_notation_becomes_a_parser() {
    let files = [
        "book.txt",
        "operators.y",
        "version.abnf",
        "settings.ebnf",
        "words.ebnf",
        "markup.ebnf",
        "ScriptParser.g4",
    ];
    run("own", &files.map(|file| Path::new("tests/emitted").join(file)));
}

#[test]
#[ignore = "needs LEFTWARD_SHARED and LEFTWARD_BISON"]
fn toml_and_the_calculators_of_bison_become_parsers() {
    let folder = |name| PathBuf::from(std::env::var_os(name).expect(name));
    let (shared, bison) = (folder("LEFTWARD_SHARED"), folder("LEFTWARD_BISON"));
    let calculators = ["c/calc/calc.y", "c/mfcalc/mfcalc.y"].map(|file| bison.join(file));
    run("outside", &[&calculators[..], &[shared.join("data/toml/toml.abnf")]].concat());
}
