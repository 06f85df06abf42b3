//! Tests on what comes next, counts and prefixes.

use leftward::grammar;

grammar! {
    pub mod table {
        token CELL = r"[^,\n]+";
        pub rows -> Vec<Vec<&'input str>> = row*;
        row -> Vec<&'input str> = cells:(CELL ++ ",") ("\n" | &EOF) { cells };
    }

    pub mod named {
        token EOF = "<eof>";
        pub r = "a" &EOF EOF "b";
    }

    #[allow(ambiguous)]
    pub mod lines {
        skip " +";
        skip NEWLINE = r"\n";
        token ID = "[a-z]+";
        pub block -> Vec<String> = statement*;
        statement -> String
            = x:e end { x }
            | "return" x:(!NEWLINE e)? end { format!("return {x:?}") }
            | "throw" !NEWLINE e end { "throw".into() };
        end = ";" | &NEWLINE | &EOF;
        e -> String = x:ID { x.into() } > l:e "+" r:e { format!("{l}+{r}") };
    }

    #[deny(ambiguous)]
    pub mod braces {
        token ID = "[a-z]";
        pub s -> &'static str = "{" s* "}" { "block" } | !"{" e { "value" };
        e = ID | "{" "}" | "(" e ")";
        pub depth -> u32 = ID { 0 } | "0" { 0 } | &ID n:depth "'" { n + 1 };
    }

    #[raw]
    pub mod counts {
        token HEX = "[0-9a-f]";
        pub colours -> Vec<&'input str> = colour ++<1,2> " ";
        #[text] colour = "#" (HEX*<3> | HEX*<6>);
        pub few -> Vec<&'input str> = HEX*<0,3>;
        pub many -> Vec<&'input str> = HEX **<2,> ",";
        #[text] pub unbracketed = (!("a" | "b") HEX)+;
    }

    pub mod embedded {
        skip " +";
        token NUM = "[0-9]+";
        #[prefix] pub sum -> i32 = number | l:sum "+" r:number { l + r };
        number -> i32 = n:NUM { n.parse()? };
        pub whole -> i32 = "(" sum ")";
        #[prefix] pub before_bracket -> i32 = number &")";
    }

    #[tree]
    pub mod characters {
        extern char;
        skip ' ';
        skip NEWLINE = '\n';
        token "+" = '+';
        token DIGIT = '0'..='9';
        #[prefix] pub sum = number | sum !NEWLINE "+" number;
        #[text] number = DIGIT+<1,2> !DIGIT;
    }

    #[forest]
    pub mod readings {
        skip " ";
        #[prefix] pub e = "x" | e "-" e | "-" !"-" e;
    }
}

#[test]
fn the_last_line_may_lack_its_newline() {
    assert_eq!(table::rows("a,b\nc").unwrap(), [vec!["a", "b"], vec!["c"]]);
    assert_eq!(table::rows("a,b\nc\n").unwrap(), [vec!["a", "b"], vec!["c"]]);
    assert_eq!(table::rows("a,\n").unwrap_err().span(), 2..3);
}

#[test]
fn a_token_may_be_called_eof() {
    assert_eq!(named::r("a<eof>b"), Ok(()));
}

#[test]
fn a_line_break_ends_a_statement_only_where_it_has_to() {
    assert_eq!(lines::block("a\n+ b\nc").unwrap(), ["a+b", "c"]);
    assert_eq!(lines::block("return \n a").unwrap(), ["return None", "a"]);
    assert_eq!(lines::block("return a").unwrap(), [r#"return Some("a")"#]);
}

#[test]
fn what_is_expected_depends_on_the_skipped_text() {
    let error = lines::block("a b").unwrap_err();
    assert_eq!(
        (error.span(), Vec::from_iter(error.expected())),
        (2..3, vec!["\"+\"", "\";\"", "end of input"])
    );
    assert_eq!(Vec::from_iter(lines::block("throw ;").unwrap_err().expected()), ["ID"]);
    let error = lines::block("throw\na").unwrap_err();
    assert_eq!((error.span(), error.expected().len()), (6..7, 0));
}

#[test]
fn a_statement_may_not_start_with_a_brace() {
    assert_eq!((braces::s("{}").unwrap(), braces::s("({})").unwrap()), ("block", "value"));
}

#[test]
fn a_test_may_stand_before_a_left_recursive_call() {
    assert_eq!((braces::depth("a''").unwrap(), braces::depth("0").unwrap()), (2, 0));
    assert_eq!(braces::depth("0'").unwrap_err().span(), 1..2);
}

#[test]
fn a_raw_test_looks_at_the_text() {
    assert_eq!(counts::unbracketed("0cf").unwrap(), "0cf");
    assert_eq!(counts::unbracketed("0cb").unwrap_err().span(), 2..3);
}

#[test]
fn a_count_bounds_a_repetition() {
    assert_eq!(counts::colours("#abc #00ff00").unwrap(), ["#abc", "#00ff00"]);
    assert_eq!(counts::colours("#abcd").unwrap_err().span(), 5..5);
    assert_eq!(counts::colours("#abc #abc #abc").unwrap_err().span(), 9..10);
    for length in 0..6 {
        let items = &["1", "2", "3", "4", "5"][..length];
        assert_eq!(counts::few(&items.concat()).ok().as_deref(), (length <= 3).then_some(items));
        assert_eq!(counts::many(&items.join(",")).ok().as_deref(), (length >= 2).then_some(items));
    }
}

#[test]
fn a_prefix_ends_where_it_cannot_go_on() {
    assert_eq!(embedded::sum("1 + 2 }} €").unwrap(), (3, 5));
    assert_eq!(embedded::sum("1 2").unwrap(), (1, 1));
    assert_eq!(embedded::sum("1 )").unwrap(), (1, 1));
    assert_eq!(embedded::whole("(1 + 2)").unwrap(), 3);
    let error = embedded::sum("1 + }}").unwrap_err();
    assert_eq!((error.span(), Vec::from_iter(error.expected())), (4..5, vec!["NUM"]));
}

#[test]
fn a_test_at_the_end_of_a_prefix_sees_the_real_text() {
    assert_eq!(embedded::before_bracket("1 ) 2").unwrap(), (1, 1));
    assert_eq!(embedded::before_bracket("1 (").unwrap_err().span(), 2..3);
}

#[test]
fn all_but_raw_rules_work_with_a_lexer_of_the_users() {
    let sum = |text| characters::sum(text, str::char_indices(text).map(|(at, c)| (c, at..at + 1)));
    let (tree, end) = sum("12 + 3\n+ 4").unwrap();
    assert_eq!((tree.to_string().as_str(), end), (r#"(sum (sum "12") "+" "3")"#, 6));
    assert_eq!(tree.skipped_at_end().count(), 0);
    assert_eq!(sum("123").unwrap_err().span(), 2..3);
    assert_eq!(
        sum("1 + +").unwrap_err().to_string(),
        r#"line 1, column 5: expected DIGIT, found "+""#
    );
}

#[test]
fn a_forest_may_be_of_a_prefix() {
    let (forest, end) = readings::e("x - x - x x").unwrap();
    assert_eq!((forest.count(), end), (Some(2), 9));
    assert_eq!(readings::e("- - x").unwrap_err().span(), 2..3);
}
