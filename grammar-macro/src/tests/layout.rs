//! What is said of a layout that is misused.

use super::warnings::{is_silent, says};

fn with_layout(lines: &str, more: &str) -> String {
    format!(
        r#"skip B = r"\n"; token ID = "[a-z]+"; layout B {{ {lines} }} pub s = ID "(" ")" NL; {more}"#
    )
}

#[test]
fn each_fault_of_a_layout_is_one_error_with_its_mend() {
    is_silent(&with_layout(r#"newline NL after ID, ")",; nest "(" ")";"#, ""));
    is_silent(r#"pub s = layout; layout = "x";"#);
    for (lines, more, words) in [
        ("newline NL; indent IN;", "", "`indent INDENT DEDENT;`"),
        (r#"newline NL; indent "{" "}";"#, "", "`indent INDENT DEDENT;`"),
        (r#"newline NL; nest "(", ")";"#, "", "pairs of brackets"),
        (r#"newline NL; nest "(" "(";"#, "", "cannot both open and close"),
        ("newline NL; newline NL;", "", "one `newline` line"),
        ("newline NL; dedent D;", "", "starts with `newline`, `indent` or `nest`"),
        ("newline NL", "", "needs a `;`"),
        ("newline NL after s;", "", "`s` is a rule"),
        ("newline NL after IDS;", "", "`IDS` is no token"),
        ("newline NL after NL;", "", "supplied by the layout"),
        ("newline NL;", r#"token NL = ";";"#, "the `layout` declares"),
        ("newline NL;", "layout B { indent A Z; }", "one `layout`"),
        ("newline NL;", r#"#[raw] pub r = "r";"#, "remove `#[raw]`"),
        (r#"newline NL; nest "(" ")";"#, r#"soft "(("; pub t = "((";"#, r#"reads the soft "((""#),
    ] {
        says(&with_layout(lines, more), &["error: ", words]);
    }
    says(r#"layout B { newline NL; } pub s = NL;"#, &["error: ", "declare `skip B ="]);
    says(r#"layout { newline NL; } pub s = NL;"#, &["error: ", "names the skips that end a line"]);
    says(
        "extern u8; skip B = 0; layout B { newline NL; } pub s = NL;",
        &["error: ", "your own lexer"],
    );
}

#[test]
fn what_no_rule_uses_gets_a_warning() {
    says(&with_layout(r#"newline NL after ID, "retrun";"#, ""), &[r#"no rule uses "retrun""#]);
    says(r#"skip B = r"\n"; layout B { newline NL; } pub s = "x";"#, &["no rule uses NL"]);
}

#[test]
fn a_skip_that_hides_line_breaks_gets_a_warning() {
    let with_skip = |regex: &str| with_layout("newline NL;", &format!("skip {regex:?};"));
    for regex in [r"\s+", r"#[^\n]*\n"] {
        says(&with_skip(regex), &["hides line breaks"]);
    }
    for regex in [r"[ \t]+", r"#[^\n]*", r"\\\r?\n", r"\\ *\n", r"/\*(?s:.)*?\*/"] {
        is_silent(&with_skip(regex));
    }
}
