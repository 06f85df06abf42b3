//! What is said of pieces, exceptions and tests that are misused.

use super::warnings::{is_silent, says};

#[test]
fn a_piece_belongs_in_a_regex() {
    let piece = r#"pattern D = "[0-9]"; token N = "(?&D)+";"#;
    is_silent(&format!("{piece} pub s = N;"));
    says(&format!("{piece} pub s = N D;"), &["error: ", "declare it with `token`"]);
    says(&format!("{piece} pub s = N !D;"), &["error: ", "declare it with `token`"]);
    says(&format!(r#"{piece} pub s = N; D = "d";"#), &["error: ", "`D` is defined twice"]);
    says(r#"pattern D = "[0-9]"; pub s = "x";"#, &["the pattern `D` is unused"]);
    says(r#"pattern D = "[0-9]" => f; pub s = "x";"#, &["error: ", "has no callback"]);
    says(r#"extern u8; pattern D = "0"; token X = 0; pub s = X;"#, &["error: ", "your own lexer"]);
    says(
        r#"token A = "a" => f; token B = "b(?&A)"; pub s = A B;"#,
        &["error: ", "`A` has a callback"],
    );
}

#[test]
fn an_exception_is_a_regex_that_leaves_something() {
    says(r#"token A = "a+" - B; pub s = A;"#, &["error: ", r#"- "(?&NAME)""#]);
    says(r#"token A = "a" - "[a-z]"; pub s = A;"#, &["its exceptions leave nothing"]);
}

#[test]
fn a_test_names_only_a_rule_of_single_tokens() {
    is_silent(r#"pub s = "a" !sign "a"?; sign = "+" | ("-" | dot); dot = ".";"#);
    for rule in [r#""+" "-""#, r#""+"?"#, r#""+"+"#, r#""+" | &"a""#] {
        says(
            &format!(r#"pub s = "a" !sign; sign = {rule};"#),
            &["error: ", "`sign` is not just a choice"],
        );
    }
    says(r#"pub s = !("a" "b") "c";"#, &["error: ", "put the test after the first"]);
}

#[test]
fn a_path_is_not_taken_for_the_sign_of_bnf() {
    says(r#"pub s = other::e ";";"#, &["error: ", "another grammar"]);
}

#[test]
fn an_ordered_module_may_be_ambiguous() {
    let rules = r#"pub s = a | b; a = "x"; b = "x";"#;
    says(rules, &["is ambiguous", "`#[ordered]`"]);
    is_silent(&format!("#![ordered] {rules}"));
    says(&format!("#![ordered] #![warn(ambiguous)] {rules}"), &["is ambiguous"]);
}
