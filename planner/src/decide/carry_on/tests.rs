use crate::testing::{Example, Pass, assert_text};

#[test]
fn a_dangling_else_is_taken_at_once() {
    let example = Example::new(r#"s = "if" s | "if" s "else" s | "x""#);
    assert_text(
        example.after(Pass::Stacks),
        r#"s -> "if" s s'  # followed on "if"
              | "x" {s.3}  # followed on "x"
           s' -> "else" s {s.2}  # followed on "else"
               | {s.1}           # followed on end of input, "else""#,
    );
    assert_text(
        example.after(Pass::CarryOn),
        r#"s -> "if" s s'  # followed on "if"
              | "x" {s.3}  # followed on "x"
           s' -> "else" s {s.2}  # followed on "else"
               | {s.1}           # followed on end of input"#,
    );
}

#[test]
fn a_token_that_the_caller_cannot_do_without_stays_contested() {
    let example = Example::new(
        r#"s = "do" t "else" "x"
           t = "if" | "if" "else" "y""#,
    );
    assert_eq!(example.after(Pass::CarryOn), example.after(Pass::Stacks));
}

#[test]
fn in_raw_rules_the_proof_follows_the_loser_into_its_calls() {
    let example = Example::new(
        r#"#[raw] s = "," ws value
           #[raw] value = ws "v"
           #[raw] ws = ws "_" | ()"#,
    );
    assert_text(
        example.after(Pass::Stacks),
        r#"s -> s~2
           s~2 -> "," ws value {s.1}
           ws -> {ws.2} ws'
           ws' -> ε               # followed on "v", "_"
                | "_" {ws.1} ws'  # followed on "_"
           value -> ws "v" {value.1}"#,
    );
    assert_text(
        example.after(Pass::CarryOn),
        r#"s -> s~2
           s~2 -> "," ws value {s.1}
           ws -> {ws.2} ws'
           ws' -> ε               # followed on "v"
                | "_" {ws.1} ws'  # followed on "_"
           value -> ws "v" {value.1}"#,
    );
}
