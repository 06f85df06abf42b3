use crate::testing::{Example, Pass, assert_text};
use crate::{Case, Outcome, Probe, ProbeId, Question};

#[test]
fn one_token_needs_no_automaton() {
    let example = Example::new(r#"s = "a" | "b" s"#);
    assert!(example.machine(Pass::Lookahead).probes.is_empty());
    assert_text(
        example.after(Pass::Lookahead),
        r#"s -> "a" {s.1}    # on "a"
              | "b" s {s.2}  # on "b""#,
    );
}

#[test]
fn the_second_token_settles_an_empty_match() {
    let example = Example::new(
        r#"s = "x" "y" | n "x" "z"
           n = ()"#,
    );
    assert_text(
        example.after(Pass::Split),
        r#"s -> "x" "y" {s.1}    # followed on "x"
              | n "x" "z" {s.2}  # followed on "x"
           n -> {n.1}"#,
    );
    assert_text(
        example.after(Pass::Lookahead),
        r#"s -> "x" "y" {s.1}    # on "x" then "y"
              | n "x" "z" {s.2}  # on "x" then "z"
           n -> {n.1}"#,
    );
}

#[test]
fn a_scan_goes_round_a_list() {
    let example = Example::new(
        r#"s = type ID ";" | name "=" ID
           type = ID | type "." ID
           name = ID | name "." ID"#,
    );
    assert_text(
        automata(&example),
        r#"0: token ID => edge 0, "=" => edge 1, "." => 1
           1: token ID => 2
           2: token ID => edge 0, "=" => edge 1, "." => 1"#,
    );
}

#[test]
fn of_two_readings_that_meet_the_first_written_wins() {
    let example = Example::new(
        r#"t = x | y
           x = ID
           y = ID"#,
    );
    assert_text(
        example.after(Pass::Lookahead),
        r#"t -> <x | y> t'
           t' -> {t.1}  # after exit 1: x
               | {t.2}  # after exit 2: y
           <x | y> -> ID <x | y>'
           <x | y>' -> {x.1} exit 1  # on end of input
                     | {y.1} exit 2  # never preferred"#,
    );
}

#[test]
fn a_soft_token_is_settled_by_what_follows() {
    let mut example = Example::new(r#"s = "match" ID | ID "=" ID"#);
    let [soft, name] = ["\"match\"", "ID"].map(|it| example.terminal(it));
    example.alphabet.terminals[soft].whole.insert(name);
    assert_text(
        example.after(Pass::Lookahead),
        r#"s -> "match" ID {s.1}  # on "match" then "match", ID
              | ID "=" ID {s.2}   # on ID; on "match" then "=""#,
    );
}

#[test]
fn a_palindrome_is_left_to_the_fallback() {
    let example = Example::new(r#"m = "a" m "a" | ()"#);
    assert_text(
        example.after(Pass::Lookahead),
        r#"m -> "a" m "a" {m.1}  # scan on "a", else fallback
              | {m.2}            # on end of input; scan on "a", else fallback"#,
    );
}

#[test]
fn a_scan_passes_over_brackets_that_both_rivals_read_alike() {
    let example = Example::new(
        r#"s = a group "class" | b group "void"
           a = "@"
           b = "@"
           group = "(" items ")"
           items = items group | ()"#,
    );
    assert_text(
        automata(&example),
        r#"0: token "(" => 1
           1: brackets ")" => 2
           2: token "class" => edge 0, "void" => edge 1"#,
    );
}

/// Each probe: its question, and what follows from each answer.
fn automata(example: &Example) -> String {
    let line = |(id, probe): (ProbeId, &Probe)| {
        let case = |(answers, outcome): &Case| match outcome {
            Outcome::Edge(edge) => format!("{} => edge {edge}", example.names(answers)),
            Outcome::Probe(then) => format!("{} => {}", example.names(answers), then.index()),
            Outcome::Fallback => format!("{} => fallback", example.names(answers)),
        };
        let question =
            if let Question::Brackets(..) = probe.question { "brackets" } else { "token" };
        format!(
            "{}: {question} {}\n",
            id.index(),
            Vec::from_iter(probe.cases.iter().map(case)).join(", ")
        )
    };
    example.machine(Pass::Lookahead).probes.iter().map(line).collect()
}
