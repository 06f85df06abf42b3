use crate::testing::{Example, Pass, assert_text};

#[test]
fn a_tail_becomes_a_loop_in_the_same_function() {
    let example = Example::new(r#"sum = sum "+" N | N"#);
    assert_text(
        example.shape_after(Pass::Build),
        r#"sum -> N {sum.2} sum'
           sum' -> ε
                 | "+" N {sum.1} sum'"#,
    );
    assert_eq!(example.machine(Pass::Build).functions.len(), 1);
}

#[test]
fn a_common_prefix_is_factored() {
    let example = Example::new(
        r#"s = "a" t "b" | "a" t "c"
           t = "t""#,
    );
    assert_text(
        example.shape_after(Pass::Build),
        r#"s -> "a" t s'
           s' -> "b" {s.1}
               | "c" {s.2}
           t -> "t" {t.1}"#,
    );
}

#[test]
fn a_ladder_is_written_in_place() {
    let example = Example::new(r#"e = N > e "*" e > e "+" e"#);
    assert_text(
        example.shape_after(Pass::Build),
        r#"e -> e[primary] e'
           e' -> "*" e[0] {e.2} e'
               | e'2
           e'2 -> "+" e[2] {e.3} e'2
                | ε
           e[primary] -> N {e.1}
           e[0] -> e[primary]
           e[2] -> e[primary] e[2]'
           e[2]' -> "*" e[0] {e.2} e[2]'
                  | ε"#,
    );
}

#[test]
fn a_greedy_rule_cannot_end_before_a_token_that_carries_it_on() {
    let example = Example::new(
        r#"s = list ID
           #[greedy] list = list ID | ID"#,
    );
    let machine = example.machine(Pass::Build);
    let guarded = machine.edges().filter_map(|(_, edge)| {
        let guard = edge.guard.as_ref()?;
        Some((edge.step.is_return(), example.names(&guard.barred), guard.binding))
    });
    assert_eq!(Vec::from_iter(guarded), [(true, "ID".to_owned(), true)]);
}
