use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::checker::Checker;
use crate::files;
use crate::run::{assert_refused, example, folder, printed};

const PYTHON: Checker = Checker("python");

#[test]
fn a_statement_ends_with_its_last_token() {
    let text =
        "if a:\r\n\tb = (1,\n2) \\\n + 3  # why\n\n  # no line\nelif c: pass\nmatch = type\n";
    assert_eq!(PYTHON.uses("assignment", text), ["b = (1,\n2) \\\n + 3", "match = type"]);
    assert_eq!(PYTHON.uses("elif_stmt", text), ["elif c: pass"]);
    let text = "match (x):\n  case [_, *y] if y: pass\nmatch (x)\ntype T[U] = U";
    assert_eq!(PYTHON.uses("primary", text), ["match (x)"]);
    assert_eq!(PYTHON.uses("type_alias", text), ["type T[U] = U"]);
}

#[test]
fn every_error_of_a_file_is_reported() {
    let text = "def f(a):\n    x = g(1, [2]\n    return x\n\nif x\n    y = 1\n  z = 2\nwhile x:\n    x = = 1\n";
    assert_eq!(PYTHON.error_lines(text), [3, 5, 7, 9]);
}

#[test]
fn the_command_names_a_file_that_it_cannot_read() {
    let run = |path: &Path| example("python").arg(path).output().unwrap();
    assert_refused(run(&PYTHON.file("x\0 \0=\0")), "UTF-16");
    assert_refused(run(Path::new("absent.py")), "absent.py");
    assert_eq!(printed(run(&PYTHON.file("\u{feff}x = 1"))), "");
}

fn judge() -> Command {
    let mut command = Command::new("python3.11");
    command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/examples/python_spans.py"));
    command
}

/// The files that CPython accepts. Its tests have a few that it does not.
static LIBRARY: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let mut paths = files::find(&folder("LEFTWARD_PYTHON"), "py").unwrap();
    paths.retain(|path| !path.iter().any(|part| part == "site-packages"));
    printed(judge().arg("--valid").args(paths).output().unwrap())
        .lines()
        .map(PathBuf::from)
        .collect()
});

#[test]
#[ignore = "needs LEFTWARD_PYTHON and python3.11"]
fn the_whole_library_parses() {
    assert_eq!(PYTHON.errors(&LIBRARY), BTreeMap::new());
}

#[test]
#[ignore = "needs LEFTWARD_PYTHON and python3.11"]
fn the_spans_are_those_of_cpythons_ast() {
    assert!(PYTHON.compare(&LIBRARY, &mut judge()) > 50);
}

#[test]
#[ignore = "needs LEFTWARD_PYTHON and python3.11"]
fn one_wrong_token_is_mostly_one_error() {
    assert!(PYTHON.single_errors(&LIBRARY) >= 90.0);
}
