use crate::testing::{Example, Pass, assert_text};

#[test]
fn rivals_that_nest_get_a_merged_function() {
    let example = Example::new(
        r#"s = round | square
           round = "(" round ")" | "x"
           square = "(" square "]" | "y""#,
    );
    assert_text(
        example.after(Pass::CarryOn),
        r#"s -> round {s.1}   # followed on "(", "x"
              | square {s.2}  # followed on "(", "y"
           round -> "(" round ")" {round.1}  # followed on "("
                  | "x" {round.2}            # followed on "x"
           square -> "(" square "]" {square.1}  # followed on "("
                   | "y" {square.2}             # followed on "y""#,
    );
    assert_text(
        example.shape_after(Pass::Merge),
        r#"s -> <round | square> s'
           s' -> {s.1}
               | {s.2}
           <round | square> -> "(" <round | square> <round | square>'
                             | "x" {round.2} exit 1
                             | "y" {square.2} exit 2
           <round | square>' -> ")" {round.1} exit 1
                              | "]" {square.1} exit 2"#,
    );
    assert!(!example.machine(Pass::Split).has_conflicts());
}

#[test]
fn calls_that_begin_alike_are_opened() {
    let example = Example::new(
        r#"s = a | b
           a = "x" "y"
           b = "x" "z""#,
    );
    assert_text(
        example.shape_after(Pass::Merge),
        r#"s -> <a | b> s'
           s' -> {s.1}
               | {s.2}
           <a | b> -> "x" <a | b>'
           <a | b>' -> "y" {a.1} exit 1
                     | "z" {b.1} exit 2"#,
    );
}

#[test]
fn a_call_is_parsed_together_with_the_rest_of_a_production() {
    let example = Example::new(
        r#"s = "go" t "!" | "go" "x" "?"
           t = "x""#,
    );
    assert_text(
        example.shape_after(Pass::Merge),
        r#"s -> "go" <"x"… | t> s'
           s' -> {s.2}
               | "!" {s.1}
           <"x"… | t> -> "x" <"x"… | t>'
           <"x"… | t>' -> "?" exit 1
                        | {t.1} exit 2"#,
    );
}

#[test]
fn a_loop_is_merged_with_the_caller_that_it_runs_into() {
    let example = Example::new(
        r#"s = owner "." ID "("
           owner = owner "." ID | ID"#,
    );
    assert!(example.machine(Pass::CarryOn).has_conflicts());
    assert!(!example.machine(Pass::Split).has_conflicts());
    assert_text(
        example.shape_after(Pass::Merge),
        r#"s -> ID {owner.2} s'
           s' -> "." ID s'2
           s'2 -> "(" {s.1}
                | {owner.1} s'"#,
    );
}

#[test]
fn an_empty_match_that_only_one_rival_makes_is_left_to_lookahead() {
    let example = Example::new(
        r#"s = a | c
           a = "x" "y"
           c = n "x"
           n = ()"#,
    );
    assert_eq!(example.shape_after(Pass::Merge), example.shape_after(Pass::CarryOn));
}

#[test]
fn past_the_budget_only_small_rules_are_merged() {
    // Opening `a0` down to its first token would make 2⁴⁰ items.
    let mut text = r#"s = a0 | "k" "k" "z" | p | q
                      p = "u" "v"
                      q = "u" "w"
                      a40 = "k" "k""#
        .to_owned();
    for (level, next) in (0..40).zip(1..) {
        text += &format!("\na{level} = b{level} | c{level}");
        text += &format!("\nb{level} = a{next} \"x\"\nc{level} = a{next} \"y\"");
    }
    let machine = Example::new(&text).machine(Pass::Split);
    assert!(machine.functions.values().any(|function| function.name == "<p | q>"));
    assert!(machine.has_conflicts());
}
