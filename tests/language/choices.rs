//! Which choices are static, `#[greedy]`, and the cost of the fallback.

use leftward::ErrorKind;

use crate::braces;

leftward::grammar! {
    #[tree]
    #[allow(ambiguous)]
    pub mod settled {
        skip " ";
        token ID = "[a-z]";

        pub action = slot "=" ID | apply;
        base = slot | apply;
        slot = ID | base "." ID;
        apply = base "(" ")";

        pub target = owner "." ID;
        owner = ID | owner "." ID;

        pub step = "if" ID step | "if" ID step "else" step | "loop" step | "{" step* "}" | ID;
        pub brief = "if" ID brief ("else" brief)? | ID;
        pub calc = calc "-" calc | "-" calc | calc "!" | ID;
        pub logic = ID > logic "<" logic > "not" logic > logic "and" logic | "if" logic "then" logic "else" logic;
        pub ml = ID > ml ml > ("-" | "!") ml > ml ("+" | "-") ml;
        pub list = "[" (ID ++ "," ","?)? "]";
    }

    #[tree]
    #[deny(ambiguous)]
    pub mod greedy {
        skip " ";
        token ID = "[a-z]";

        pub block = statement*;
        statement = ID "=" prefix | call;
        #[greedy]
        prefix = ID | call | "(" prefix ")";
        call = prefix "(" prefix? ")";

        pub last = words ID;
        #[greedy]
        words = ID+;

        pub through = outer "!"?;
        #[greedy]
        outer = "<" inner;
        inner = ID | ID "!";
    }

    #[tree]
    pub mod lambda {
        skip " ";
        token ID = "[a-z]+";
        pub forms = form | forms "," form;
        form = "(" names ")" "->" form | "(" forms ")" | ID;
        names = ID | names "," ID;

        pub chain = form ";" chain | form ";" "." | "(" "!";
    }

    #[allow(ambiguous)]
    pub mod dense {
        pub many = many many "x" | many many many "x" | ();
    }
}

#[test]
fn common_conflicts_need_no_fallback() {
    assert!(!settled::REWRITTEN.contains("fallback"), "{}", settled::REWRITTEN);
    assert_eq!(braces(settled::action("a().b = c")), "{{{a ( )} . b} = c}");
    assert_eq!(braces(settled::target("a.b.c")), "{{a . b} . c}");
    assert_eq!(braces(settled::step("if p loop if q a else b")), "{if p {loop {if q a else b}}}");
    assert_eq!(braces(settled::brief("if p if q a else b")), "{if p {if q a else b}}");
    assert_eq!(braces(settled::calc("- a ! - b - c")), "{{{- {a !}} - b} - c}");
    assert_eq!(braces(settled::logic("a < not b < c and d")), "{{a < {not {b < c}}} and d}");
    assert_eq!(braces(settled::ml("f a - g ! b")), "{{f a} - {g {! b}}}");
    assert_eq!(braces(settled::list("[a, b,]")), "{[ a , b , ]}");
}

#[test]
fn a_greedy_rule_never_looks_back() {
    assert!(!greedy::REWRITTEN.contains("fallback"), "{}", greedy::REWRITTEN);
    assert_eq!(braces(greedy::block("a = b (f)()")), "{a = {{b ( f )} ( )}}");
    assert_eq!(braces(greedy::block("f() (g)()")), "{{{f ( )} ( g )} ( )}");
    assert_eq!(braces(greedy::last("a b c")), "error at 5");
    assert_eq!(braces(greedy::through("< a !")), "{< {a !}}");
}

#[test]
fn the_rewritten_grammar_names_the_tokens_that_go_to_the_fallback() {
    assert!(dense::REWRITTEN.contains("fallback on \"x\""), "{}", dense::REWRITTEN);
}

#[test]
fn a_list_of_names_is_told_from_one_of_forms_by_a_scan() {
    assert!(lambda::REWRITTEN.contains("scan on \",\""), "{}", lambda::REWRITTEN);
    assert!(!lambda::REWRITTEN.contains("fallback"), "{}", lambda::REWRITTEN);
}

#[test]
fn local_and_nested_doubts_stay_within_the_limits() {
    let row = vec!["(a, b) -> (c, (d))"; 10_000].join(", ");
    assert_eq!(lambda::forms(&row).unwrap().root().span(), 0..row.len());
    let nested = format!("{}a{}", "(x, ".repeat(200), ")".repeat(200));
    assert!(lambda::forms(&nested).is_ok());
    let chain = "(a, b); ".repeat(100_000) + "a; .";
    assert!(lambda::chain(&chain).is_ok());
    assert_eq!(lambda::forms(&(row.clone() + " )")).unwrap_err().span().start, row.len() + 1);
}

#[test]
fn dense_ambiguity_is_parsed_until_it_is_too_complex() {
    // The best few parses are enough to show a sentence, but an error needs them all.
    let text = "x".repeat(2_000);
    assert!(dense::many(&text).is_ok());
    assert_eq!(dense::many(&format!("{}?", &text[..40])).unwrap_err().span(), 40..41);
    assert_eq!(dense::many(&format!("{text}?")).unwrap_err().kind(), ErrorKind::TooComplex);
}
