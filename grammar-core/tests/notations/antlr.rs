//! What becomes of ANTLR's grammars. The tests of `leftward` compile some.

use grammar_core::text::Source;

use crate::module::check;

#[test]
fn a_fixed_token_is_a_literal_unless_an_earlier_rule_takes_its_text() {
    let source =
        "grammar G; s : IF 'do' ID DO EOF ; IF : 'if' ; OR : 'or' ; ID : [a-z]+ ; DO : 'do' ;";
    check(source, &[r#"pub s = "if" DO ID DO;"#, r#"token UNUSED = r"or";"#, "#[ordered]"], &[]);
}

#[test]
fn commands_hide_and_rename_tokens() {
    let source = "grammar G; s : A | WS B | B WS? ; A : 'a'+ ; B : 'b'+ ; C : 'c'+ -> type(A) ;
        WS : ' ' -> channel(HIDDEN) ;";
    check(source, &["pub s = (A | C) | B;", r#"skip WS = r" ";"#], &[]);
    assert!(Source::read(source).unwrap().warnings[0].message.contains("`WS` never reach"));
}

#[test]
fn case_is_ignored_where_the_options_say() {
    let source = "grammar G; options { caseInsensitive = true; } s : 'go' N X ;
        X options { caseInsensitive = false; } : 'x' ; N : 'n' ~[a-c] ;";
    check(source, &["#[ignore_case]", r#"N = r"(?i-u:n)[^A-Ca-c]";"#, r#"X = r"x";"#], &[]);
}

#[test]
fn labels_become_views_where_they_fit() {
    let source = "grammar G; s : type=A node=s? # One | x+=A x+=A # Two | y=A (',' y=A)* # Three ; A : 'a' ;";
    let parts = ["#[views]", r#"#[node(One)] type_:"a" node_:s?"#, r#"#[node(Two)] "a" "a""#];
    check(source, &parts, &["the labels `x`", "labels inside groups"]);
}

#[test]
fn code_predicates_and_modes_are_named() {
    let source = "parser grammar P; @members { char c = '}'; }
        s[int[] n] returns [int v] locals [int w] @init { v = 0; } : {n > 0}?<fail='no'> A s[n]* ;
        catch [Exception e] { }
        lexer grammar L; A : 'a' -> pushMode(M) ; mode M; B : [b] -> popMode ;";
    check(source, &[r#"pub s = "a" s*;"#], &["predicates", "actions", "lexer modes"]);
}

#[test]
fn a_rule_takes_the_place_of_an_imported_one_and_a_message_names_its_file() {
    let main = ("main.g4", "grammar Main; import Base;\ns : t EOF ; A : 'x' ;");
    let source = Source::read_files(
        &[("base.g4", "grammar Base; t : A B ; A : 'a' ; B : 'b' ;"), main],
        None,
    );
    assert_eq!(
        source.unwrap().to_grammar().unwrap().grammar.to_string(),
        "s -> t\nt -> \"x\" \"b\"\n"
    );
    let error =
        Source::read_files(&[main, ("base.g4", "grammar Base;\nt : u ;")], None).unwrap_err();
    assert_eq!(
        error.to_string().split(" (").next(),
        Some("`base.g4`, line 2: the rule `u` is not defined")
    );
}

#[test]
fn errors_have_the_line_and_the_cause() {
    let deep = format!("grammar G;\ns : {}", "(".repeat(100_000));
    for (text, cause) in [
        ("grammar G;\ns : 'a ;", "no closing `'`"),
        ("grammar G;\ns : 'a'", "expected `;`, not the end"),
        ("grammar G;\nimport H; s : 'a' ;", "`H` is imported but was not found"),
        ("grammar G; s : A ;\nA : B ;", "`B` is no rule of the lexer"),
        ("grammar G; s : A ;\nA : B 'a' | 'c' ; B : A 'b' ;", "left-recursive"),
        ("grammar G; s : A ;\nA : ~'ab' ;", "only single characters"),
        ("grammar G; s : A ;\nA : [\\p{Nonsense}] ;", "cannot be read"),
        ("grammar G; s : A ;\ns : A ;", "defined twice"),
        ("\nlexer grammar L; A : 'a' ;", "no rules for a parser"),
        ("grammar G; s : 'a' ;\ngrammar H; t : 'a' ;", "two parsers"),
        (&deep, "nested more than"),
    ] {
        let error = Source::read(text).unwrap_err();
        assert!(error.line == 2 && error.message.contains(cause), "{cause}: {error}");
    }
}

#[test]
fn a_token_that_nests_enters_the_contest_with_all_that_is_regular() {
    let source = "grammar G; s : P ; P : '$' B? ; fragment B : '(' (~[()] | B)* ')' ;";
    let pattern = r#"P = r"\$(\([^()]*\))?|\$\([^()]*\(" => g_nesting::rest::<0>;"#;
    check(source, &[pattern, "mod g_nesting"], &["tokens that nest: `P`"]);
}

#[test]
fn a_lazy_alternative_is_a_token_of_its_own_so_that_the_longest_wins() {
    let source = "grammar G; s : T ; T : '~' ('<>' | '<' | '<>>' .*? '!') ;";
    check(source, &[r#"T = r"~<>>(?s:.)*?!";"#, r#"T_ = r"~(<>|<)";"#, "s = (T | T_);"], &[]);
}
