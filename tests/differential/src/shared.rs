//! Worked examples from the folder that `LEFTWARD_SHARED` names.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use grammars::cases;
use parsers::parser::Output;
use parsers::{atis, textbook};

use crate::compare;

/// A file from that folder.
pub fn shared_file(name: &str) -> String {
    let folder = env::var("LEFTWARD_SHARED").expect("LEFTWARD_SHARED must name the data folder");
    String::from_utf8_lossy(&fs::read(Path::new(&folder).join(name)).expect(name)).into_owned()
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn each_sentence_of_atis_has_its_published_number_of_parses() {
    let file = shared_file("data/atis/atis_sentences.txt");
    let lines = file.lines().filter(|line| !line.starts_with('#'));
    let sentences: Vec<_> = lines.filter_map(|line| line.split_once(" : ")).collect();
    assert_eq!(sentences.len(), 98);
    for (published, sentence) in sentences {
        let count = match atis::PARSERS[0].run(sentence, &[]) {
            Ok((Output::Forest(forest), _)) => forest.count,
            _ => Some(0),
        };
        assert_eq!(count, Some(published.parse().unwrap()), "{sentence}");
    }
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn cases_give_their_results() {
    assert!(!parsers::cases::PARSERS.is_empty());
    compare::with_cases(parsers::cases::PARSERS, &shared_file("cases.txt"));
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn cases_agree_with_the_oracle() {
    compare::with_oracle(parsers::cases::PARSERS);
}

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn textbook_grammars_agree_with_the_oracle() {
    let file = shared_file("textbook.txt");
    for (title, ..) in cases::sections(&file) {
        let built = textbook::PARSERS.iter().any(|parser| parser.title == title);
        assert_eq!(built, !title.contains("cyclic"), "{title}");
    }
    compare::with_oracle(textbook::PARSERS);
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
    let folder = root.join("target/tmp/refused");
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
