//! The text of `Source::to_macro`. The tests of `leftward` compile it.

use grammar_core::text::Source;

/// Checks that the module has each of `parts`, whatever its spaces, and gives just these warnings.
#[track_caller]
fn check(source: &str, parts: &[&str], causes: &[&str]) {
    let module = Source::read(source).unwrap().to_macro("g");
    let text = module.text.split_whitespace().collect::<Vec<_>>().join(" ");
    for part in parts {
        assert!(text.contains(part), "no `{part}` in\n{}", module.text);
    }
    assert_eq!(module.warnings.len(), causes.len(), "{}", module.text);
    for cause in causes {
        assert!(module.warnings.iter().any(|w| w.message.contains(cause)), "{}", module.text);
    }
}

#[test]
fn rules_stay_as_written() {
    let module =
        Source::read("E' -> E' + id | if-self\nif-self -> x | ε").unwrap().to_macro("My-File");
    let expected = r#"// Source line 1: tokens that still need a pattern, marked `TODO`: `id`
leftward::grammar! {
    #[tree]
    pub mod my_file {
        skip r"[\t\n\r ]+"; // assumed: the source does not say where space may stand
        token id = r"[A-Za-z_][A-Za-z0-9_]*"; // TODO: needs a pattern; this is a guess

        pub E_prime = E_prime "+" id | if_self;
        if_self = "x" | ();
    }
}
"#;
    assert_eq!(module.text, expected);
}

#[test]
fn names_stay_distinct_and_allowed() {
    check(
        "self -> a-b a_b\na-b -> 'x'\na_b -> 'y'\n2nd -> 'z'",
        &["pub self_ = a_b a_b_;", "pub n2nd"],
        &[],
    );
    assert!(Source::read("a -> b").unwrap().to_macro("type").text.contains("mod type_grammar"));
}

#[test]
fn abnf_is_raw_and_keeps_its_counts() {
    let parts = [
        "#[raw]",
        r#"token AB = r"(?i-u)ab";"#,
        r#"pub a = AB*<2> X30_39*<1,3> ("c"*<2,>)? ("."*)?;"#,
    ];
    check(r#"a = 2"Ab" 1*3%x30-39 [2*%s"c"] [*"."]"#, &parts, &[]);
}

#[test]
fn rules_with_small_names_beneath_camel_case_spell_tokens() {
    let source = r#"Block = "{" { Item } "}" . Item = number | call .
        number = digit { [ "_" ] digit } . digit = "0" | "1" . call = "call" number ."#;
    check(source, &["#[raw] number =", "; call ="], &[]);
}

#[test]
fn a_repetition_of_what_may_be_empty_is_rewritten() {
    check("a = *( [%x61] b )\nb = *%x62 / %x63 %x64", &[r#"a = ("a" | "b" | "c" "d")*;"#], &[]);
    check("a = 1*1001%x61", &[], &["count above 1000"]);
    check("a = b / %x61\nb = a", &[], &["will refuse `a`, which derives just itself"]);
}

#[test]
fn space_is_skipped_unless_the_rules_spell_it() {
    let words = "s = w, '=', w; w = l, {l}; l = 'a' | 'b' | ' ';";
    check(words, &["skip", "pub s", "#[raw] w", "#[raw] l"], &[]);
    check("s ::= 'a' ws 'b'\nws ::= #x20+", &["#[raw] // nothing is skipped"], &[]);
    check("s ::= NIL+\nNIL ::= '(' WS* ')'\nWS ::= #x20", &["skip", "#[raw] NIL"], &[]);
    check("%%\ns : 'a' '\\n' ;", &[r#"skip r"[\t\r ]+""#], &[]);
}

#[test]
fn precedence_becomes_levels() {
    let head = "%nonassoc '<'\n%left '-'\n%right '^'\n%left NEG\n%%\n";
    let operators = "e '<' e | e '-' e | '-' e %prec NEG | e '^' e";
    let levels = r#""-" e > #[right] e "^" e > e "-" e > #[nonassoc] e "<" e"#;
    check(&format!("{head}e : {operators} | 'n' ;"), &[&format!(r#"e = "n" > {levels};"#)], &[]);
    check(&format!("{head}e : op | 'n' ; op : {operators} ;"), &[&format!("op = {levels};")], &[]);
    // Without precedence, a suffix always takes its operand and a prefix all that follows.
    let expected = r#"e = "n" | e "!" > e "-" e > #[right] f;"#;
    check("%left '-'\n%%\ne : f | e '-' e | 'n' | e '!' ; f : 'f' e ;", &[expected], &[]);
    check("%%\ne : e '-' e | 'n' ;", &[r#"e = "n" > #[right] e "-" e;"#], &[]);
}

#[test]
fn what_yacc_has_beyond_that_is_named() {
    check("%nonassoc '-'\n%%\ne : '-' e | e '-' e | 'n' ;", &[], &["`%nonassoc` level"]);
    let text = "%token END 0 ID\n%nonassoc ELSE\n%left '?'\n%left '+'\n%%\n\
                s : e END { go(); } | bad | 'i' s ELSE s %dprec 1 ;\nbad : error ';' ;\n\
                e : e '?' e ':' e | e '+' e | ID ;";
    let causes =
        ["actions", "`error`", "%dprec", "precedence of `ELSE`", "`e: e ? e : e`", "`ELSE`"];
    check(text, &[r#"pub s = e &EOF | "i" s ELSE s;"#, "token ELSE"], &causes);
}
