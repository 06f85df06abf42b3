//! Tests of the passes together.

use crate::testing::{Example, Pass, assert_text};
use crate::{forest, parser, print};

#[test]
fn the_tests_run_the_same_passes_as_the_parser() {
    // Each pass has something to do here.
    let example = Example::new(
        r#"s = "if" s | "if" s "else" s | "a" x "c" | "a" y "d" | "b" y "c" | "b" x "d" | !"(" e | word
           x = "x"
           y = "x"
           e = N | "(" e ")" > "-" e > e "+" e
           #[raw] word = "<" ">""#,
    );
    let whole = parser(&example.spec, &example.alphabet).unwrap();
    assert_eq!(format!("{whole:?}"), format!("{:?}", example.machine(Pass::Lookahead)));
}

#[test]
fn the_forest_keeps_left_recursion_and_settles_nothing() {
    let example = Example::new(r#"e = e "+" e | N"#);
    assert_text(
        print(&example.spec, &forest(&example.spec).unwrap()),
        r#"e -> N {e.2}        # followed on N
              | e "+" e {e.1}  # followed on N"#,
    );
}

#[test]
fn the_architecture_page_shows_the_real_stages() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/architecture.md");
    // A packaged crate has no manual.
    let Ok(page) = std::fs::read_to_string(path) else { return };
    let blocks =
        Vec::from_iter(page.split("```text").skip(1).filter_map(|it| it.split("```").next()));
    let example = Example::new("sum = sum \"-\" number | number\nnumber = NUM");
    assert_text(example.after(Pass::Marks), blocks[1]);
    assert_text(example.after(Pass::LeftRecursion), blocks[2]);
}
