//! Raw rules, in which the parser chooses the token.

use leftward::grammar;

grammar! {
    pub mod pairs {
        token KEY = "[a-z]+";
        token VALUE = r"[^\n]+";
        #[raw] pub pairs -> Vec<(&'input str, &'input str)> = (KEY "=" VALUE) ** "\n";
    }

    #[raw]
    pub mod version {
        token POSITIVE = "[1-9][0-9]*";
        token LABEL = "[0-9A-Za-z-]+";
        token REST = r"[^\n]+";
        pub version -> (Vec<&'input str>, Option<&'input str>)
            = parts:(number ++<3> ".") label:("-" LABEL)? { (parts, label) };
        number -> &'input str = "0" | POSITIVE;
        pub comment -> &'input str = "#" REST;
        pub line -> &'input str = REST;
    }

    pub mod script {
        skip " +";
        skip "#[^\n]*";
        token ID = "[a-z]+";
        token REGEX = "/[^/]+/";
        token PLAIN = r#"[^"$]+"#;
        pub e -> String
            = x:ID { x.to_uppercase() } | string | r:regex { format!("re{r}") }
            > l:e "/" r:e { format!("({l} div {r})") }
            > l:e "+" r:e { l + &r };
        #[raw] regex -> &'input str = REGEX;
        #[raw] pub string -> String = "\"" parts:part* "\"" { parts.concat() };
        #[raw] part -> String = text:PLAIN { text.into() } | "${" e "}";
        pub spans -> Vec<std::ops::Range<usize>> = spanned*;
        spanned -> std::ops::Range<usize> = string at:@ { at };
    }

    pub mod cuttings {
        skip " ";
        token ID = "[a-z]+";
        token THREE = "[ a-z]{3}";
        pub s -> (&'input str, bool) = ID ":" x:three dot:ID? "." { (x, dot.is_some()) };
        #[raw] three -> &'input str = THREE;
        #[raw] pub longest -> Vec<&'input str> = ("a" | "ab" | "bc" | "c" | "bd")*;
    }

    #[tree]
    pub mod shapes {
        skip " +";
        token DIGIT = "[0-9]";
        pub list = (number | quoted)+;
        pub pair = number number;
        #[raw] #[text] #[greedy] number = DIGIT+;
        #[raw] quoted = nothing "'" blanks "'";
        nothing = ();
        #[raw] #[text] blanks = " "*;
    }

    #[forest]
    #[raw]
    pub mod readings {
        token LETTER = "[a-z]";
        pub s = (one | other | two)*;
        one = "a";
        other = LETTER;
        #[text] two = "b" "c" | "de";
    }

    #[raw]
    pub mod runs {
        token WIDE = r"[^\x00-\x7f]";
        token LOW = "[a-z]";
        token ODD = "[13579!#%]";
        #[text] pub string = "\"" character* "\"";
        character = plain | "\\" LOW;
        plain = LOW | " " | WIDE;
        #[text] pub odd = (ODD | LOW)+;
    }
}

#[test]
fn patterns_may_overlap() {
    assert_eq!(pairs::pairs("k=v\nurl=a=b c").unwrap(), [("k", "v"), ("url", "a=b c")]);
    assert_eq!(version::version("1.0.20-0").unwrap(), (vec!["1", "0", "20"], Some("0")));
    assert!(!pairs::REWRITTEN.contains("fallback"), "{}", pairs::REWRITTEN);
}

#[test]
fn a_regular_expression_stands_only_where_division_cannot() {
    assert_eq!(script::e("a / b / c").unwrap(), "((A div B) div C)");
    assert_eq!(script::e(" / b / / c").unwrap(), "(re/ b / div C)");
    assert!(!script::REWRITTEN.contains("fallback"), "{}", script::REWRITTEN);
}

#[test]
fn strings_hold_expressions_to_any_depth() {
    assert_eq!(script::e(r#" " a # ${ b + " ${c}" } + d" + e "#).unwrap(), " a # B C + dE");
    let deep = format!("{}x{}", "\" ${ ".repeat(2_000), " }\"".repeat(2_000));
    assert_eq!(script::e(&deep).unwrap(), " ".repeat(2_000) + "X");
}

#[test]
fn a_raw_entry_point_skips_nothing_at_its_ends() {
    assert_eq!(script::string(r#""a""#).unwrap(), "a");
    assert_eq!(script::string(r#" "a""#).unwrap_err().span(), 0..1);
    let error = script::string(r#""a" "#).unwrap_err();
    assert_eq!(error.to_string(), r#"line 1, column 4: expected end of input, found " ""#);
}

#[test]
fn errors_are_exact() {
    let error = version::version("1.01.2").unwrap_err();
    assert_eq!(error.to_string(), r#"line 1, column 4: expected ".", found "1""#);
    let error = script::e(r#""a ${ b + }""#).unwrap_err();
    assert_eq!(
        (error.span(), Vec::from_iter(error.expected())),
        (10..11, vec!["\"\\\"\"", "ID", "REGEX"])
    );
}

#[test]
fn spans_leave_skipped_text_out() {
    assert_eq!(script::spans(r#"  "a"   " ${ b }" "#).unwrap(), [2..5, 8..17]);
}

#[test]
fn the_longer_first_token_wins_among_the_cuttings_that_parse() {
    assert_eq!(cuttings::longest("abc").unwrap(), ["ab", "c"]);
    assert_eq!(cuttings::longest("abd").unwrap(), ["a", "bd"]);
}

#[test]
fn a_raw_token_may_start_at_any_skipped_piece() {
    assert_eq!(cuttings::s("k:  abc.").unwrap(), ("  a", true));
    assert_eq!(cuttings::s("k:  a b c.").unwrap(), ("a b", true));
}

#[test]
fn a_byte_order_mark_is_skipped_unless_a_sentence_can_start_with_it() {
    assert_eq!(version::comment("\u{feff}#a").unwrap(), "a");
    assert_eq!(version::line("\u{feff}#a").unwrap(), "\u{feff}#a");
}

#[test]
fn a_text_rule_is_one_leaf() {
    let tree = shapes::list(" 12 3  '  '''").unwrap();
    assert_eq!(
        tree.to_string(),
        r#"(list "12" "3" (quoted (nothing) "'" "  " "'") (quoted (nothing) "'" "" "'"))"#
    );
    let children: Vec<_> = tree.root().children().map(|node| (node.token(), node.span())).collect();
    assert_eq!(
        children,
        [(Some("number"), 1..3), (Some("number"), 4..5), (None, 7..11), (None, 11..13)]
    );
}

#[test]
fn a_greedy_raw_rule_gives_nothing_back() {
    assert_eq!(shapes::pair("12 3").unwrap().to_string(), r#"(pair "12" "3")"#);
    assert_eq!(shapes::pair("123").unwrap_err().span(), 3..3);
}

#[test]
fn a_forest_keeps_every_tree_of_the_winning_cutting() {
    let trees =
        |text| Vec::from_iter(readings::s(text).unwrap().trees().map(|tree| tree.to_string()));
    assert_eq!(readings::s("aa").unwrap().count(), Some(4));
    assert_eq!(trees("de"), [r#"(s "de")"#]);
    assert_eq!(trees("bc").len(), 2);
    let forest = readings::s("de").unwrap();
    let leaves = forest.nodes().filter_map(|node| Some((node.token()?, node.span())));
    assert_eq!(Vec::from_iter(leaves), [("two", 0..2)]);
}

#[test]
fn a_run_of_characters_ends_at_the_right_one() {
    for length in 0..70 {
        let body: String = "ab é\u{10000}z".chars().cycle().take(length).collect();
        let string = format!("\"{body}\\n{body}\"");
        assert_eq!(runs::string(&string).unwrap(), string);
        let error = runs::string(&format!("\"{body}A{body}\"")).unwrap_err();
        assert_eq!(error.span().start, body.len() + 1);
        let odd: String = "1a3!%z".chars().cycle().take(length + 1).collect();
        assert_eq!(runs::odd(&odd).unwrap(), odd);
        assert_eq!(runs::odd(&format!("{odd}2")).unwrap_err().span().start, odd.len());
    }
}
