//! The text of `Source::to_macro`. The tests of `leftward` compile it.

use grammar_core::text::Source;

/// Checks that the module has each of `parts`, whatever its spaces, and gives just these warnings.
#[track_caller]
pub fn check(source: &str, parts: &[&str], causes: &[&str]) {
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
    check(source, &["token number =", "pattern digit =", "; call ="], &[]);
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
    check(words, &["skip", "pub s = w", "token w =", "pattern l ="], &["read as words"]);
    check("s ::= 'a' ws 'b'\nws ::= #x20+", &["#[raw] // nothing is skipped"], &[]);
    check(
        "s ::= NIL+\nNIL ::= '(' WS* ')'\nWS ::= #x20",
        &[r#"skip r"[\t\n\r ]+""#, "token NIL ="],
        &[],
    );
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

#[test]
fn words_are_told_from_phrases() {
    for (source, part) in [
        ("s = n {'+' n}; n = d {d}; d = '0'..'9';", "pub s = n (\"+\" n)*;"),
        ("s = r {',' r}; r = n '.' n; n = d {d}; d = '0'..'9';", r#"token r = r"(?&n)\.(?&n)";"#),
        ("s = i {'.' i}; i = l {l}; l = 'a'..'z';", "pub s = i (\".\" i)*;"),
        ("<s> ::= <n> + <s> | <n>\n<n> ::= <d> | <n> <d>\n<d> ::= 0 | 1", r#"n = r"(?&d)(?&d)*";"#),
        ("s ::= [0-9]+ | '(' s ')'", "pub s = s_part | \"(\" s \")\";"),
        ("s ::= w+\nw ::= ([a-z] | e)+\ne ::= '%' [0-9] [0-9]", r#"token w = r"([a-z]|(?&e))+";"#),
        ("s ::= w '!'\nw ::= [a-z]*", r#"w = r"[a-z]*" - r""; pub s = w? "!";"#),
    ] {
        check(source, &[part], &["read as words"]);
    }
    check("S -> S A | A\nA -> a | b", &["pub S = S A | A;"], &[]);
}

#[test]
fn the_user_may_say_which_rules_are_words_and_where_to_start() {
    let mut source = Source::read("s = v; v = '$' n; n = 'a'..'z' {'a'..'z'}; t = s s;").unwrap();
    assert!(source.to_macro("g").text.contains("v = \"$\" n;"));
    source.set_is_word("v", true).unwrap();
    source.set_starts(&["s"]).unwrap();
    let text = source.to_macro("g").text;
    assert!(text.contains(r#"token v = r"\$(?&n)";"#) && !text.contains(" t ="), "{text}");
    assert!(source.set_starts(&["u"]).unwrap_err().message.contains("`u` is not a rule"));
}

#[test]
fn prose_is_marked_and_an_exception_from_a_phrase_is_named() {
    let prose = "Word = letter { letter } .\nletter = /* any letter */ .";
    check(prose, &[r#"pattern letter = r"[A-Za-z]"; // TODO"#], &["`letter`", "read as words"]);
    check("s = ('a' s | 'b') - 'b';", &["pub s = (\"a\" s | \"b\");"], &["the exception"]);
    check("a = 1*( %x61 / %xD800-DFFF )", &["pub a = (\"a\")+;"], &[]);
}

#[test]
fn operators_in_other_rules_get_their_levels() {
    let source = "%left '+'\n%left '*'\n%%\ne : 'n' | two | one ;\ntwo : e '+' e | e '*' e ;\n\
                  one : '-' e %prec '*' ;";
    let parts = [r#"e = "n" > two | one > two_2;"#, r#"two_2 = #[node(two)] e "+" e;"#];
    check(source, &parts, &[]);
    // `e op e` has no precedence, so yacc always shifts.
    let source = "%left '+'\n%%\ne : 'n' | e op e ; op : '+' ;";
    check(source, &["> #[right] e op e;"], &["the precedence of `+`"]);
}

#[test]
fn free_text_stays_out_of_the_contest() {
    let source = "s ::= (KEY '=' [^;]+ ';')+\nKEY ::= [a-z]+";
    check(
        source,
        &[r#"pub s = (KEY "=" s_part_part ";")+;"#, "#[raw] s_part_part = s_part;"],
        &["as words"],
    );
    let source = "s ::= (KEY TEXT ';')+\nKEY ::= [a-z]+\nTEXT ::= [^,]+";
    check(source, &["#[raw] TEXT_part = TEXT;"], &["`TEXT` takes its longest match"]);
}

#[test]
fn a_guess_is_never_built_into_other_rules() {
    let source = "s = ' ', t, 'ab'; t = {c} - ({c}, 'ab', {c}); c = ? any character ?;";
    check(source, &["#[raw] //", "pattern c ="], &["`c`", "`t` takes its longest match"]);
}
