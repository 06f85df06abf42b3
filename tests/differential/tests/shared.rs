//! Worked examples from the folder that `LEFTWARD_SHARED` names.

use std::fs;
use std::path::Path;
use std::process::Command;

use differential::{compare, shared_file};
use oracle::grammar::cases;

mod case_parsers {
    include!(concat!(env!("OUT_DIR"), "/cases.rs"));
}

mod textbook {
    include!(concat!(env!("OUT_DIR"), "/textbook.rs"));
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn cases_give_their_results() {
    compare::with_cases(case_parsers::PARSERS, &shared_file("cases.txt"));
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn cases_agree_with_the_oracle() {
    compare::with_oracle(case_parsers::PARSERS, compare::tree);
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn textbook_grammars_agree_with_the_oracle() {
    let file = shared_file("textbook.txt");
    for (title, ..) in cases::sections(&file) {
        let built = textbook::PARSERS.iter().any(|parser| parser.title == title);
        assert_eq!(built, !title.contains("cyclic"), "{title}");
    }
    compare::with_oracle(textbook::PARSERS, compare::tree);
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn cyclic_cases_do_not_compile() {
    let mut refused = 0;
    for case in cases::read(&shared_file("cases.txt")) {
        let Some(words) = case.compile_error() else {
            continue;
        };
        let errors = compile_errors(&case.grammar);
        assert_eq!(errors.len(), 1, "{}: {errors:?}", case.title);
        for word in words {
            assert!(errors[0].contains(word), "{}: no `{word}` in {errors:?}", case.title);
        }
        refused += 1;
    }
    assert!(refused > 0);
}

/// Checks a crate that holds only this grammar. The short format quotes no source, so every word
/// in an error is the macro's own.
fn compile_errors(grammar: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("refused");
    fs::create_dir_all(folder.join("src")).unwrap();
    let manifest = format!(
        "[workspace]\n[package]\nname = \"refused\"\nedition = \"2024\"\n\
         [dependencies]\nleftward.path = {root:?}\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let source = format!("leftward::grammar! {{ #[tree] pub mod g {{ {grammar} }} }}");
    fs::write(folder.join("src/lib.rs"), source).unwrap();
    let output = Command::new(env!("CARGO"))
        .args(["check", "--offline", "--color=never", "--message-format=short"])
        .current_dir(folder)
        .output()
        .unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success(), "{grammar}\n{stderr}");
    let errors = stderr.lines().filter_map(|line| line.split_once(": error"));
    errors.map(|(_, message)| message.to_owned()).collect()
}
