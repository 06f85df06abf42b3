//! `#[greedy]` where the parse that carries on is not in plain sight.

leftward::grammar! {
    #[tree]
    mod rivals {
        skip " +";
        skip BREAK = r"\n";
        token ID = "[a-z]";

        pub guarded = "if" head "{" "}";
        #[greedy] head = shape | name;
        shape = name "{" "}";
        name = ID;

        // The two parses part long before one of them can end, and only the engine can follow them.
        pub nested = either "!"?;
        #[greedy] either = round | square "!" "!";
        round = open round ")" | "x";
        square = other square ")" | "x";
        open = "(";
        other = "(";

        pub lines = (line (";" | &(BREAK | EOF)))*;
        #[greedy] line = "yield" (!BREAK ID)? | ID;
    }

    #[raw]
    mod counted {
        token DIGIT = "[0-9]";
        pub code = long DIGIT "!";
        pub plain = "#" digits DIGIT "!";
        #[greedy] long = "#" digits "%"?;
        digits = DIGIT*<1,20>;
    }
}

#[test]
fn the_longer_match_may_be_another_rule() {
    assert!(rivals::guarded("if t {} {}").is_ok());
    assert_eq!(rivals::guarded("if t {}").unwrap_err().span(), 7..7);
}

#[test]
fn parses_that_parted_long_ago_still_count() {
    assert!(rivals::nested("((x))").is_ok() && rivals::nested("((x))!!!").is_ok());
    let error = rivals::nested("((x))!").unwrap_err();
    assert_eq!((error.span(), Vec::from_iter(error.expected())), (6..6, vec![r#""!""#]));
}

#[test]
fn a_parse_whose_test_fails_carries_nothing_on() {
    let count = |text| rivals::lines(text).unwrap().root().children().count();
    assert_eq!((count("yield a"), count("yield\na")), (1, 2));
}

#[test]
fn a_rule_is_greedy_only_where_a_greedy_rule_calls_it() {
    assert!(counted::code("#123!").is_err() && counted::code("#12%3!").is_ok());
    assert!(counted::plain("#123!").is_ok());
}
