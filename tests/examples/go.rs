use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::checker::Checker;
use crate::files;
use crate::run::folder;

const GO: Checker = Checker("go");

fn in_function(statements: &str) -> String {
    format!("package p\nfunc f() {{\n{statements}\n}}")
}

#[test]
fn a_line_ends_with_a_semicolon_only_after_some_tokens() {
    let text = in_function("x = a +\nb; y = 0x1p-2i /* one\ntwo */ z = []int{\n1,\n}\nreturn\nx++");
    assert_eq!(GO.uses("Assignment", &text), ["x = a +\nb", "y = 0x1p-2i", "z = []int{\n1,\n}"]);
    assert_eq!(GO.uses("ReturnStmt", &text), ["return"]);
    assert_eq!(GO.error_lines(&in_function("if x\n{\n}")), [4]);
}

#[test]
fn the_usual_meaning_is_preferred() {
    let text = in_function("y = f(x) + *p.x + []byte(s)");
    assert_eq!(GO.uses("Arguments", &text), ["(x)"]);
    assert_eq!(GO.uses("Conversion", &text), ["[]byte(s)"]);
    assert_eq!(GO.uses("UnaryExpr", &text), ["*p.x"]);
}

#[test]
fn every_error_of_a_file_is_reported() {
    let text = in_function("x = f(1\ny = 2\nfor i := range xs {\ng(i i)\n}\nz = 3 3");
    assert_eq!(GO.error_lines(&text), [3, 6, 8]);
}

fn library() -> Vec<PathBuf> {
    let mut paths = files::find(&folder("LEFTWARD_GO"), "go").unwrap();
    paths.retain(|path| !path.iter().any(|part| part == "testdata"));
    paths
}

#[test]
#[ignore = "needs LEFTWARD_GO"]
fn the_whole_library_parses() {
    assert_eq!(GO.errors(&library()), BTreeMap::new());
}

#[test]
#[ignore = "needs LEFTWARD_GO and go"]
fn the_trees_are_those_of_gos_own_parser() {
    let judge = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/examples/go_spans.go");
    assert!(GO.compare(&library(), Command::new("go").arg("run").arg(judge)) > 400);
}

#[test]
#[ignore = "needs LEFTWARD_GO"]
fn one_wrong_token_is_mostly_one_error() {
    assert!(GO.single_errors(&library()) >= 90.0);
}
