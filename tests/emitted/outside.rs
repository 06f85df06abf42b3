// The test adds the modules `calc`, `mfcalc` and `toml`. TOML's own grammar is ambiguous.
#![allow(deprecated)]

use std::path::{Path, PathBuf};

use mfcalc::Rule;

fn value(node: leftward::Node<'_, '_, Rule>) -> f64 {
    let children: Vec<_> = node.children().collect();
    match children[..] {
        [number] => number.text().parse().unwrap(),
        [_minus, operand] => -value(operand),
        [open, inner, _] if open.rule().is_none() => value(inner),
        [left, operator, right] => match (value(left), operator.text(), value(right)) {
            (a, "+", b) => a + b,
            (a, "-", b) => a - b,
            (a, "*", b) => a * b,
            (a, "/", b) => a / b,
            (a, _, b) => a.powf(b),
        },
        _ => panic!("not arithmetic: {}", node.text()),
    }
}

fn toml_files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { toml_files(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "toml")).collect()
}

fn main() {
    calc::input("1 + 2 * (3 - 4)\n\n5\n").unwrap();
    assert_eq!(calc::input("1 + * 2\n").unwrap_err().span(), 4..5);
    for (text, expected) in [
        ("8 - 4 - 2\n", 2.0),
        ("1 + 2 * 3\n", 7.0),
        ("2 ^ 3 ^ 2\n", 512.0),
        ("-2 ^ 2\n", -4.0),
        ("2 ^ -1 * (1.5 + 2.5)\n", 2.0),
    ] {
        let tree = mfcalc::input(text).unwrap();
        let line = tree.root().child(Rule::line).unwrap();
        assert_eq!(value(line.child(Rule::exp).unwrap()), expected, "{text}");
    }

    let shared = PathBuf::from(std::env::var_os("LEFTWARD_SHARED").unwrap());
    let valid = toml_files(&shared.join("data/toml/valid"));
    assert_eq!(valid.len(), 220);
    for file in valid {
        let text = std::fs::read_to_string(&file).unwrap();
        toml::toml(&text).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
    }
    for text in ["a = ", "a = 01", "a = 1 b = 2", "a = \"\\u12\"", "a = TRUE", "[a"] {
        assert!(toml::toml(text).is_err(), "{text}");
    }
}
