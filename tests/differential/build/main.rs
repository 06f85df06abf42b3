//! Writes the grammars that the tests include, as source for the real macro.

#[allow(dead_code, reason = "the oracle reads the rest")]
#[path = "../src/grammar/mod.rs"]
mod grammar;
mod operators;
mod outside;
mod random;
mod source;
mod token_sets;

use std::path::{Path, PathBuf};
use std::{env, fs};

use grammar::cases;
use source::{Form, Named};

fn main() {
    let first = number("LEFTWARD_SEED", 0);
    let count = number("LEFTWARD_GRAMMARS", 200);
    let seeded = |count: u64, make: fn(u64) -> String| -> Vec<Named> {
        (first..first + count).map(|seed| (format!("seed {seed}"), make(seed))).collect()
    };
    let regressions = accepted_cases(&read(Path::new("regressions.txt")));
    let grammars = |count| [regressions.clone(), seeded(count, random::grammar)].concat();
    write("trees", Form::Tree, &grammars(count));
    write("actions", Form::Typed, &grammars(count));
    write("forests", Form::Forest, &grammars(count));
    write("tokens", Form::Tree, &seeded(count.div_ceil(4), token_sets::grammar));

    let shared = variable("LEFTWARD_SHARED").map(PathBuf::from);
    let from_shared = |file: &str, convert: fn(&str) -> Vec<Named>| match &shared {
        Some(folder) => convert(&read(&folder.join(file))),
        None => Vec::new(),
    };
    write("cases", Form::Tree, &from_shared("cases.txt", accepted_cases));
    write("textbook", Form::Tree, &from_shared("textbook.txt", outside::textbook));
    write("atis", Form::Forest, &from_shared("data/atis/atis.cfg", outside::atis));
}

fn accepted_cases(file: &str) -> Vec<Named> {
    let cases = cases::read(file).into_iter().filter(|case| case.compile_error().is_none());
    cases.map(|case| (case.title, case.grammar)).collect()
}

fn variable(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok()
}

fn number(name: &str, default: u64) -> u64 {
    variable(name).map_or(default, |text| {
        text.parse().unwrap_or_else(|_| panic!("{name} must be a number, not `{text}`"))
    })
}

fn read(path: &Path) -> String {
    println!("cargo::rerun-if-changed={}", path.display());
    let bytes = fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    String::from_utf8_lossy(&bytes).into_owned()
}

fn write(name: &str, form: Form, grammars: &[Named]) {
    let path = PathBuf::from(env::var_os("OUT_DIR").unwrap()).join(format!("{name}.rs"));
    fs::write(path, source::file(form, grammars)).unwrap();
}
