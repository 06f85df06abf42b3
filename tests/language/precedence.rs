//! Precedence in its less common shapes. The differential test covers the common ones.

use crate::braces;

leftward::grammar! {
    #[tree]
    #[deny(ambiguous)]
    pub mod helpers {
        skip " ";
        token ID = "[a-z]";

        pub term = ID > term "*" term > negated > term "+" term;
        negated = "-" term;

        pub tailed = ID > tailed times > tailed plus;
        times = "*" tailed;
        plus = "+" tailed;

        pub lent = ID | binary;
        binary = #[right] lent "^" lent > lent "*" lent > lent "+" lent;

        pub optional = ID > optional "*" optional > optional "not"? "in" optional > "!" optional > optional "+" optional;
        pub loose = ID > loose "+" loose > loose "?" > loose "=" loose;
        pub strict = ID > #[nonassoc] strict "<" strict > "!" strict;
        pub apply = ID | "(" apply ")" > apply apply > "-" apply > apply "-" apply;
        pub index = ID | "[" index ** "," "]" | index "[" index "]" > index index;
    }
}

leftward::grammar! {
    #[tree]
    #[allow(ambiguous)]
    pub mod mixed {
        skip " ";
        token ID = "[a-z]";
        pub sum = ID > negated > sum "+" sum;
        negated = "-" sum | negated "," negated;
    }

    #[forest]
    pub mod packed {
        skip " ";
        token ID = "[a-z]";
        pub call = ID | "(" call? ")" > call call | call "(" call ")";
    }
}

#[test]
fn declared_levels_reach_through_a_rule_with_default_ones() {
    assert_eq!(braces(mixed::sum("- a + b")), "{{- a} + b}");
    assert_eq!(braces(mixed::sum("- a , - b , - c + d")), "{{{{- a} , {- b}} , {- c}} + d}");
}

#[test]
fn a_forest_reads_a_token_as_an_operator_where_it_can() {
    for text in ["f (x)", "f ()", "f (x) () (y)"] {
        assert_eq!(packed::call(text).unwrap().count(), Some(1), "{text}");
    }
}

#[test]
fn an_operator_in_a_helper_takes_the_level_where_it_is_named() {
    assert_eq!(braces(helpers::term("- a * b + c")), "{{- {a * b}} + c}");
    assert_eq!(braces(helpers::tailed("a * b + c * d")), "{{a {* b}} {+ {c {* d}}}}");
    assert_eq!(braces(helpers::lent("a * b ^ c ^ d + e")), "{{a * {b ^ {c ^ d}}} + e}");
    assert!(
        !helpers::REWRITTEN
            .lines()
            .any(|line| line.starts_with("term") && line.contains("fallback"))
    );
}

#[test]
fn loose_prefix_and_suffix_operators_follow_pratt() {
    assert_eq!(
        braces(helpers::optional("a * ! b in c not in d + e")),
        "{{a * {! {{b in c} not in d}}} + e}"
    );
    assert_eq!(braces(helpers::loose("a = b + c ? + d")), "{a = {{{b + c} ?} + d}}");
    assert_eq!(braces(helpers::strict("a < ! b < c")), "{a < {! {b < c}}}");
    assert_eq!(braces(helpers::strict("! a < b < c")), "error at 8");
}

#[test]
fn a_token_is_an_operator_before_it_begins_a_juxtaposed_operand() {
    assert_eq!(braces(helpers::apply("f x - g (- y)")), "{{f x} - {g {( {- y} )}}}");
    assert_eq!(braces(helpers::index("f x [i]")), "{f {x [ i ]}}");
    assert_eq!(braces(helpers::index("f x [i, j]")), "{{f x} {[ i , j ]}}");
}
