use super::{Encoding, Levels, apply};
use crate::testing::{Example, Pass, assert_text};
use grammar_core::passes::Budget;

#[test]
fn each_level_becomes_a_rung() {
    let example = Example::new(r#"e = N > e "*" e > e "+" e"#);
    assert_text(example.after(Pass::Marks), r#"e -> N {e.1} | e "*" e {e.2} | e "+" e {e.3}"#);
    assert_text(
        example.after(Pass::Precedence),
        r#"e -> e[..3] {only end of input}
           e[..3] -> e[..2] {pass} | e[..3] "+" e[2] {e.3}
           e[..2] -> e[..0] {pass} | e[..2] "*" e[0] {e.2}
           e[2] -> e[..2] {only end of input "+"}
           e[..0] -> e[primary] {pass}
           e[0] -> e[..0] {only end of input "*" "+"}
           e[primary] -> N {e.1}"#,
    );
}

#[test]
fn a_right_level_takes_itself_in_its_last_operand() {
    let example = Example::new(r#"e = N > #[right] e "^" e"#);
    assert_text(
        example.after(Pass::Precedence),
        r#"e -> e[..2] {only end of input}
           e[..2] -> e[..0] {pass} | e[..0] "^" e {e.2}
           e[..0] -> e[primary] {pass}
           e[primary] -> N {e.1}"#,
    );
}

#[test]
fn a_nonassoc_level_takes_itself_in_neither_operand() {
    let example = Example::new(r#"e = N > #[nonassoc] e "<" e"#);
    assert_text(
        example.after(Pass::Precedence),
        r#"e -> e[..2] {only end of input}
           e[..2] -> e[..0] {pass} | e[..0] "<" e[0] {e.2}
           e[..0] -> e[primary] {pass}
           e[0] -> e[..0] {only end of input}
           e[primary] -> N {e.1}"#,
    );
}

#[test]
fn infix_operators_without_levels_group_to_the_left() {
    let example = Example::new(r#"e = e "+" e | N"#);
    assert_text(
        example.after(Pass::Precedence),
        r#"e -> e[..3] {only end of input}
           e[..3] -> e[..0] {pass} | e[..3] "+" e[0] {e.1}
           e[..0] -> e[primary] {pass}
           e[0] -> e[..0] {only end of input "+"}
           e[primary] -> N {e.2}"#,
    );
}

#[test]
fn a_limit_travels_through_another_rule() {
    let example = Example::new(
        r#"e = N > sum
           sum = e "+" e"#,
    );
    assert_text(
        example.after(Pass::Precedence),
        r#"e -> e[..2] {only end of input}
           e[..2] -> e[..0] {pass} | sum[part] {e.2}
           e[..0] -> e[primary] {pass}
           e[0] -> e[..0] {only end of input "+"}
           sum[part] -> e[..2] "+" e[0] {sum.1}
           e[primary] -> N {e.1}"#,
    );
}

#[test]
fn a_loose_prefix_operator_takes_copies_or_a_guard() {
    let example = Example::new(r#"e = N > e "*" e > "not" e"#);
    let exact = apply(&example.spec, Encoding::Exact, Levels::ALL, &mut Budget(1_000));
    assert_text(
        example.show(&exact.unwrap()),
        r#"e -> e[..2]
           e[..2] -> e[..0] {pass} | e[..2]~2 "*" e[0] {e.2}
           e[..0] -> e[primary]~2 {pass}
           e[..2]~2 -> e[..0]~2 {pass} | e[..2]~2 "*" e[0]~2 {e.2}
           e[0] -> e[..0]
           e[..0]~2 -> e[primary] {pass}
           e[0]~2 -> e[..0]~2
           e[primary] -> N {e.1}
           e[primary]~2 -> N {e.1} | "not" e {e.3}"#,
    );
    assert_text(
        example.after(Pass::Precedence),
        r#"e -> e[..2] {only end of input}
           e[..2] -> e[..0] {pass} | e[..2] "*" e[0] {e.2}
           e[..0] -> e[primary] {pass}
           e[0] -> e[..0] {only end of input "*"}
           e[primary] -> N {e.1} | "not" e {e.3}"#,
    );
}

#[test]
fn a_rule_without_operators_is_left_alone() {
    let example = Example::new(r#"s = s "x" | "(" s ")" | ()"#);
    assert_eq!(example.after(Pass::Precedence), example.after(Pass::Marks));
}
