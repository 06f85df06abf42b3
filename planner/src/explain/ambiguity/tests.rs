use super::{Ambiguity, Certainties, Reason, Rereading, ambiguities};
use crate::testing::{Example, Pass, assert_text};

/// Each ambiguity's rule, reason and sentence, and then its two trees.
fn proofs(example: &Example, rereadings: &[Rereading]) -> String {
    let certainties = Certainties {
        rereadings,
        can_follow: &|_, _| true,
        holds: &|_, _, _| true,
        is_tree: false,
    };
    let describe = |it: &Ambiguity| {
        assert!(it.is_first_chosen);
        let reason = match it.reason {
            Reason::SoftToken(_) => "SoftToken".to_owned(),
            Reason::LevelsOf(rule) => format!("LevelsOf({})", example.spec.grammar[rule].name),
            ref other => format!("{other:?}"),
        };
        let rule = &example.spec.grammar[it.rule].name;
        format!("{reason} in {rule}: {}\n{}\n", it.sentence, it.trees.join("\n"))
    };
    let parser = example.machine(Pass::Lookahead);
    ambiguities(&example.spec, &certainties, &parser).iter().map(describe).collect()
}

#[test]
fn a_dangling_else() {
    let example = Example::new(r#"s = "if" s | "if" s "else" s | "x""#);
    assert_text(
        proofs(&example, &[]),
        r#"FirstDifference in s: "if" "if" "x" "else" "x"
           (s "if" (s "if" (s "x") "else" (s "x")))
           (s "if" (s "if" (s "x")) "else" (s "x"))"#,
    );
}

#[test]
fn operators_without_levels() {
    let example = Example::new(r#"e = e "+" e | N"#);
    assert_text(
        proofs(&example, &[]),
        r#"DefaultPrecedence in e: N "+" N "+" N
           (e (e (e N) "+" (e N)) "+" (e N))
           (e (e N) "+" (e (e N) "+" (e N)))"#,
    );
}

#[test]
fn two_ways_to_be_empty_before_a_left_recursive_call() {
    let example = Example::new(
        r#"s = n s "x" | "y"
           n = a | b
           a = ()
           b = ()"#,
    );
    assert_text(
        proofs(&example, &[]),
        r#"EmptyMatch in n: "y" "x"
           (n (a))
           (n (b))"#,
    );
}

#[test]
fn an_operand_that_the_levels_of_another_rule_cut_short() {
    let example = Example::new(
        r#"e = atom > e "+" e
           atom = ID | "fn" e"#,
    );
    assert_text(
        proofs(&example, &[]),
        r#"LevelsOf(e) in atom: "fn" ID "+" ID
           (e (e (atom "fn" (e (atom ID)))) "+" (e (atom ID)))
           (e (atom "fn" (e (e (atom ID)) "+" (e (atom ID)))))"#,
    );
}

#[test]
fn a_soft_token_that_is_also_a_name() {
    let mut example = Example::new(r#"s = "match" | ID"#);
    let [token, name] = ["\"match\"", "ID"].map(|it| example.terminal(it));
    example.alphabet.terminals[token].whole.insert(name);
    assert_text(
        proofs(&example, &[Rereading { token, instead: vec![name] }]),
        r#"SoftToken in s: "match"
           (s "match")
           (s ID)"#,
    );
}

#[test]
fn declared_levels_and_mere_conflicts_are_not_ambiguous() {
    for text in [r#"e = N > e "*" e > e "+" e"#, r#"m = "a" m "a" | ()"#] {
        assert_eq!(proofs(&Example::new(text), &[]), "");
    }
}
