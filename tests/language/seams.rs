//! Places where two features meet.

leftward::grammar! {
    #[tree]
    mod scans {
        skip " +";
        skip BREAK = r"\n";
        token ID = "[a-z]";
        pub line = verb list "do" | noun list &(BREAK | EOF);
        #[prefix] pub start = verb list "!" | noun list "?";
        verb = ID;
        noun = ID;
        list = "(" (ID | list) ** "," ")";
    }

    #[tree]
    #[allow(ambiguous)]
    mod defaults {
        token ID = "[a-z]";
        pub e = ID | e "+" e | "^" e &EOF | "-" e !"!";
    }

    #[tree]
    #[allow(ambiguous)]
    #[leftward(limits(copied_alternatives = 0))]
    mod kept {
        pub s = t "b" | "b" "b";
        pub t = u "a" | "b" v "a" | "b" u "b" u;
        u = s "a" "a";
        v = "a" "a" s | s;
    }

    #[tree]
    #[deny(ambiguous, fallback)]
    mod opposites {
        skip " +";
        skip BREAK = r"\n";
        token ID = "[a-z]";
        pub lines = (sum &(BREAK | EOF))*;
        sum = term | sum !BREAK "-" term;
        term = ID | "-" term;
    }

    #[tree]
    #[deny(fallback)]
    mod tags {
        skip " +";
        token ID = "[a-z]";
        #[raw] pub tag = "<" e "->";
        e = ID > e "-" e;
    }

    #[tree]
    #[allow(ambiguous)]
    #[leftward(limits(helper_symbols = 0, merged_callers = 0, remembered_bytes = 0))]
    mod dense {
        pub s = s*<2> s | "b"+ | s s s+;
    }

    #[tree]
    #[deny(ambiguous)]
    mod alike {
        pub line = item !";" "." | item ++ ";" ";"? ".";
        item = "x";
    }
}

#[test]
fn a_scan_over_brackets_passes_skipped_text() {
    assert_eq!(
        scans::line("f( a , ( b ) )").unwrap().root().child(scans::Rule::noun).unwrap().text(),
        "f"
    );
    assert_eq!(scans::start("f( ( ) )! ?").unwrap().1, 9);
}

#[test]
fn default_precedence_gives_way_to_a_test_only_where_it_must() {
    let tree = |text| defaults::e(text).unwrap().to_string();
    assert_eq!(tree("^a+b"), r#"(e "^" (e (e "a") "+" (e "b")))"#);
    assert_eq!(tree("-a+b"), r#"(e (e "-" (e "a")) "+" (e "b"))"#);
}

#[test]
fn kept_left_recursion_ends_on_wrong_input() {
    assert!(kept::t("bbba").is_ok());
    assert_eq!(kept::s("bbbaa").unwrap_err().span(), 5..5);
}

#[test]
fn a_test_and_its_opposite_exclude_each_other() {
    assert_eq!(opposites::lines("a - b\n-c").unwrap().root().children().count(), 2);
}

#[test]
fn a_raw_token_is_told_from_its_start_by_what_could_follow_that() {
    assert_eq!(
        tags::tag("< a - b ->").unwrap().root().child(tags::Rule::e).unwrap().text(),
        "a - b"
    );
    assert_eq!(tags::tag("<a - >").unwrap_err().span(), 5..6);
}

#[test]
fn frames_do_not_multiply_at_each_token() {
    assert!(dense::s(&"b".repeat(30)).is_ok());
}

#[test]
fn parses_that_give_one_tree_are_no_ambiguity() {
    assert_eq!(alike::line("x.").unwrap().to_string(), r#"(line (item "x") ".")"#);
}
