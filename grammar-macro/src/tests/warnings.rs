//! What the warnings say, and when they keep quiet.

use proc_macro2::{TokenStream, TokenTree};

/// The notes of the expansion's warnings, with its errors, which start with `error: `.
pub(super) fn messages_in(expansion: TokenStream) -> Vec<String> {
    fn collect(tokens: TokenStream, found: &mut Vec<String>) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for (index, token) in tokens.iter().enumerate() {
            let text = |tokens: TokenStream| syn::parse2::<syn::LitStr>(tokens).unwrap().value();
            match (token, &tokens[index + 1..]) {
                (TokenTree::Ident(word), [_, note, ..]) if word == "note" => {
                    found.push(text(note.clone().into()))
                }
                (TokenTree::Ident(word), [_, TokenTree::Group(error), ..])
                    if word == "compile_error" =>
                {
                    found.push(format!("error: {}", text(error.stream())));
                }
                (TokenTree::Group(group), _) => collect(group.stream(), found),
                _ => {}
            }
        }
    }
    let mut found = Vec::new();
    collect(expansion, &mut found);
    found
}

fn messages(grammar: &str) -> Vec<String> {
    messages_in(crate::expand(grammar.parse().unwrap()))
}

/// The rules get one message, which has all the `parts`.
#[track_caller]
pub(super) fn says(rules: &str, parts: &[&str]) {
    let found = messages(&format!("mod g {{ {rules} }}"));
    let [message] = &found[..] else { panic!("{found:#?}") };
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    assert_eq!(message.starts_with("error: "), parts.contains(&"error: "), "{message}");
}

#[track_caller]
pub(super) fn is_silent(rules: &str) {
    assert_eq!(messages(&format!("mod g {{ {rules} }}")), [""; 0]);
}

#[test]
fn the_chosen_tree_is_named() {
    says(
        r#"pub s = a | b; a = "x" "y"?; b = "x";"#,
        &[r#"chosen: (s (b "x"))"#, r#"other: (s (a "x"))"#],
    );
    says(r#"pub e = e "-" e | "x";"#, &[r#"chosen: (e (e (e "x") "-" (e "x")) "-" (e "x"))"#]);
    says(r#"pub s = "a" | "a";"#, &[r#"chosen: (s.1 "a")"#, r#"other: (s.2 "a")"#]);
}

#[test]
fn only_the_part_that_differs_is_shown() {
    let rules = r#"
        pub program = "begin" statement "end";
        statement = "if" expression statement ("else" statement)? | expression ";";
        expression = comparison; comparison = sum; sum = "x";"#;
    says(rules, &[r#"chosen: (statement "if" "x" (statement "if" "x" "x" ";" "else" "x" ";"))"#]);
}

#[test]
fn a_soft_token_that_decides_is_reported() {
    let rules = r#"#![deny(ambiguous)] token ID = "[a-z]+"; soft ">>";
        pub e = ID | "(" e ")" | ID "<" ty ">" "(" e ")" > e ">>" e > e "<" e;
        ty = ID ("<" ty ">")?;"#;
    says(rules, &[r#"The soft ">>" can also be read as ">" ">""#]);
    says(
        r#"token ID = "[a-z]+"; soft "not"; pub s = "not" ID | ID ID;"#,
        &[r#"chosen: (s "not" ID)"#, "other: (s ID ID)"],
    );
    says(
        r#"extern T; token "not" = T::Word("not"); token ID = T::Word(_); soft "not"; pub s = "not" ID | ID ID;"#,
        &[r#"The soft "not" can also be read as ID"#],
    );
    is_silent(r#"token ID = "[a-z]+"; soft "not"; pub s = "not" ID | ID;"#);
    is_silent(
        r#"extern T; token "not" = T::Word("not"); token N = T::Number(_); soft "not"; pub s = "not" | N;"#,
    );
}

#[test]
fn precedence_that_cuts_an_operand_in_another_rule_is_reported() {
    says(
        r#"#![deny(ambiguous)] pub e = atom > e "+" e; atom = "x" | "fn" e;"#,
        &[
            r#"`atom` is ambiguous"#,
            r#"chosen: (e (e (atom "fn" (e (atom "x")))) "+" (e (atom "x")))"#,
        ],
    );
    says(
        r#"pub e = "x" > lambda > e "+" e; lambda = "fn" body; body = e | "{" "}";"#,
        &["precedence of `e`"],
    );
    is_silent(r#"pub e = "x" > negated > e "+" e; negated = "-" e;"#);
    is_silent(r#"pub e = "x" | "-" e > e "+" e;"#);
    is_silent(r#"pub e = "x" | call > e "+" e; call = e "(" e ")";"#);
    is_silent(r#"pub e = "x" | binary; binary = e "*" e > "-" e > e "+" e;"#);
}

#[test]
fn an_ambiguity_among_merged_rules_is_reported() {
    says(r#"pub a = a b | "x"; b = c | a; c = "x" "y" | c "y" "x";"#, &["is ambiguous"]);
}

#[test]
fn two_ways_to_be_empty_are_reported() {
    says(
        r#"#![deny(ambiguous)] pub s = n s "x" | "y"; n = a | b; a = (); b = ();"#,
        &["`n` is ambiguous", "chosen: (n (a))", "other: (n (b))"],
    );
}

#[test]
fn the_search_respects_tests_and_raw_tokens() {
    is_silent(r#"pub s = "{" "}" | !"{" e; e = "{" "}" | "x";"#);
    is_silent(r#"pub s = "if" s !"else" | "if" s "else" s | "x";"#);
    is_silent(r#"skip NL = "\n"; pub s = "a" &NL "b" | "a" !NL "b";"#);
    is_silent(r#"skip NL = "\n"; pub s = "a" (";" | &NL | &EOF);"#);
    says(r#"skip NL = "\n"; pub s = "a" &NL "b" | "a" "b";"#, &["where the named skips stand"]);
    is_silent(r#"token W = "[a-z]+"; #[raw] pub s = W W? W?;"#);
    says(r#"token C = "[a-z]"; #[raw] pub s = C C? C?;"#, &["is ambiguous"]);
}

#[test]
fn a_choice_that_is_left_to_the_engine_is_reported_on_request() {
    let mirror = r#"pub s = "<" m; m = "a" m "a" | ();"#;
    is_silent(mirror);
    is_silent(r#"#![deny(fallback)] pub s = "(" s ")" | ();"#);
    says(
        &format!("#![warn(fallback)] {mirror}"),
        &[
            "`m` leaves",
            r#"reading "a" in `m = "a" m "a"`"#,
            "ending `m = ()`",
            r#"`"<" "#,
            "go on alike",
        ],
    );
    says(&mirror.replace("m =", "#[deny(fallback)] m ="), &["error: "]);
}

#[test]
fn a_skip_that_swallows_a_token_is_reported() {
    says(r#"skip r"\s+"; pub s = "a" ++ "\n";"#, &[r#"swallows "\n""#]);
    says(r#"token NL = r"\r?\n"; skip r"\s+"; pub s = "a" ++ NL;"#, &["swallows `NL`"]);
    says(r##"skip " "; skip "#.*"; pub s = "#if" "a";"##, &[r##"swallows "#if""##]);
    is_silent(r#"skip r"\s"; pub s = "a" ++ "\n";"#);
    is_silent(r#"skip r"[ \t]+"; skip r"\\\n"; skip r"\n[ \t]+"; pub s = "a" ++ "\n";"#);
    is_silent(r#"token NL = r"\s*\n\s*"; skip r"\s+"; pub s = "a" ++ NL;"#);
    is_silent(r#"skip r"\s+"; skip "--.*"; pub s = "-" "a";"#);
    is_silent(r#"skip r"\s+"; #[raw] pub s = "a" ++ "\n";"#);
    is_silent(r#"#[allow(suspicious)] skip r"\s+"; pub s = "a" ++ "\n";"#);
}

#[test]
fn a_regex_in_place_of_a_literal_is_reported() {
    for regex in [r"[0-9]+", r"[a-z]", r"\d+", r"\p{L}", r"[a-zA-Z_]\w*", r"'[^']*'"] {
        says(&format!("pub s = {regex:?};"), &["declare `token NAME"]);
    }
    is_silent(
        r#"pub s = r"\" r"\[" "[]" "++" ".*" "[*]" r"\d" "[no-op]" "[[" r"\part" "[^1]" "a|b";"#,
    );
}

#[test]
fn braces_round_symbols_are_reported_even_if_they_could_be_rust() {
    says(r#"token ID = "[a-z]+"; pub s = ID { ID };"#, &["`( ... )*`"]);
    says(r#"pub s = { "a" | "b" };"#, &["`( ... )*`"]);
    says(r#"#![tree] pub s = "(" { s };"#, &["error: ", "`( ... )*`"]);
    is_silent(r#"pub Null -> Null = "null" { Null };"#);
    is_silent(r#"pub s = "a" { done() } | "b" {};"#);
}

#[test]
fn a_suspicious_grammar_can_be_denied() {
    says(r#"#[deny(suspicious)] pub s = "[0-9]+";"#, &["error: "]);
    says(
        r#"#![allow(suspicious)] pub s = "[a-z]+"; #[warn(suspicious)] pub t = "[0-9]+";"#,
        &["0-9"],
    );
}

#[test]
fn an_argument_is_only_a_name_and_a_type() {
    for (argument, mend) in
        [("(a, b): (u8, u8)", "`name: Type`"), ("#[cfg(true)] a: u8", "no attributes")]
    {
        let found = messages(&format!(r#"mod g({argument}) {{ pub s = "a"; }}"#));
        assert!(found[0].contains(mend), "{found:?}");
    }
}

#[test]
fn a_pattern_that_can_be_no_token_is_reported() {
    says(r#"token T = "x*|[a&&b]"; pub s = T;"#, &["empty string"]);
    says(r#"token T = r"[^\s\S]"; pub s = T | "x";"#, &["matches no text"]);
}

#[test]
fn an_attribute_with_no_effect_is_reported() {
    says(r#"#[nonsense] soft "a"; pub s = "a";"#, &["`#[nonsense]` has no effect"]);
    says(
        r#"#[allow(unused)] extern T; token A = T::A; pub s = A;"#,
        &["no effect on this `extern`"],
    );
    says(r#"#[deny(ambiguous)] token A = "a"; pub s = A;"#, &["no effect on a token"]);
    says(r#"#[display("x")] #[display("y")] token A = "a"; pub s = A;"#, &["second `#[display]`"]);
    says(r#"#![forest] #![stack_limit(1)] pub s = "a";"#, &["no effect on a `#[forest]`"]);
    says(r#"#![allow(unused)] pub s = "a"; t = "b"; #[warn(unused)] u = "c";"#, &["`u` is unused"]);
}

#[test]
fn a_habit_from_another_notation_gets_its_spelling_here() {
    let habits = [
        ("ID.to_string()", "Rust goes in an action"),
        (r#"ID { "," ID }"#, "`( ... )*`"),
        (r#"ID { ("," | ";") ID }"#, "`( ... )*`"),
        (r#"ID - "var""#, r#"`!"var" x`"#),
        ("ID{2,3}", "`x*<2,3>`"),
        ("ID{4} ID", "`x*<4>`"),
        ("1*ID", "`x+`"),
        ("*ID", "`x*`"),
        (r#""a".."z""#, "[a-z]"),
        (r#"ID % ",""#, r#"`x ++ ","`"#),
        ("%empty", "`()`"),
        ("ID %prec ID", "level"),
        ("{ ID ~ ID }", "no `~`"),
        ("x=ID", "`name:symbol`"),
        ("ID { $$ = $1; }", "bind the symbols"),
        ("ID {? Ok(()) }", "any action may fail"),
        ("@{ ID }", "`#[raw] name"),
        ("_{ ID }", "`#[hidden] name"),
        ("precedence! { ID }", "tightest first"),
        ("$(ID+)", "`#[text]`"),
        ("ID $", "`&EOF`"),
        ("ID ...", "`x+`"),
        ("ID*?", "never lazy"),
        (r#"",".ID+"#, r#"`x ++ ","`"#),
        (r#""a.b"i"#, r"(?i)a\.b"),
        ("~[ab]", "[^...]"),
        ("ID # Label", "no label"),
        ("ID-list", "`_` for `-`"),
        ("/ ID", "no `=/`"),
        ("ASCII_DIGIT+", r#"`token ASCII_DIGIT = r"[0-9]";`"#),
        (r#"ID | error ";""#, "`#[recover]`"),
        ("Name(a):ID", "`(Name(..)):symbol`"),
    ];
    for (habit, spelling) in habits {
        says(&format!(r#"token ID = "[a-z]+"; pub s = {habit};"#), &["error: ", spelling]);
    }
    is_silent(r#"pub s = precedence !"b"; precedence = fragment; fragment = "a";"#);
    says(r#"pub s <- "a";"#, &["error: ", "in place of `<-`"]);
    says(r#"pub a-list = "a";"#, &["error: ", "`_` for `-`"]);
    says(r#"token T = "a(?!b)"; pub s = T;"#, &["error: ", "put a test"]);
    says(r#"pub s = "a"; WHITESPACE = " ";"#, &["declare `skip"]);
    says(r#"%left "+"; pub s = "a";"#, &["error: ", "tightest first"]);
    is_silent(r#"pub s -> usize = n:"a" { n.len() as usize } | "b" { 4 } | f:"c" { f(f)[0] };"#);
}

#[test]
fn recovery_says_where_it_cannot_act() {
    let rule = r#"pub s -> u8 = "a" { 1 } | #[error] { 0 };"#;
    says(rule, &["mark the module `#[recover]`"]);
    is_silent(&format!("#![recover] {rule}"));
    says(r#"#![recover] #![forest] pub s = "a";"#, &["error: ", "`#[tree]` instead"]);
    says(r#"#![recover] #![tree] pub s = "a" | #[error] { };"#, &["error: ", "needs none here"]);
}
