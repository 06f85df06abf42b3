//! The table-driven parser gives what generated code gives, wherever it takes over.

use std::cell::Cell;
use std::fmt::Debug;

use leftward::__private::StackLimit;

thread_local!(static NATIVE_LEVELS: Cell<u32> = const { Cell::new(0) });

fn limit() -> StackLimit {
    StackLimit { bytes: 1 << 20, native_levels: NATIVE_LEVELS.get() }
}

/// Asserts that `parse` gives `expected` with any number of levels left to generated code.
#[track_caller]
fn assert_always<T: Debug + PartialEq<U>, U: Debug>(parse: impl Fn() -> T, expected: U) {
    for levels in [100, 3, 2, 1, 0] {
        NATIVE_LEVELS.set(levels);
        assert_eq!(parse(), expected, "with {levels} native levels");
    }
}

pub enum Token {
    Open,
    Close,
    Number(Box<u8>),
}

leftward::grammar! {
    #[stack_limit(limit())]
    mod typed<'a, L: Extend<usize>>(log: &'a mut L, mut count: usize) {
        skip " +";
        token NUM = "[0-9]+";
        token ID = "[a-z]+";
        soft "let";

        pub form -> String
            = n:NUM { count += 1; log.extend([count]); n.parse::<u8>()?.to_string() }
            | at:@ x:ID { format!("{x}@{at:?}") }
            | "let" x:ID "=" f:form { format!("{x}={f}") }
            | "(" all:form ** "," ")" { all.join("|") }
            | "(" all:ID ** "," ")" ">" f:form { format!("{all:?}>{f}") }
            | "[" pair:(ID form)? sign:("+" "-")? at:here "]" { format!("{pair:?} {sign:?} {at:?}") };
        here -> std::ops::Range<usize> = at:@ { at };
    }

    #[stack_limit(limit())]
    #[tree]
    mod tree {
        pub list = empty list "+" item | item;
        item = "x" | "(" list ")";
        empty = ();
    }

    #[stack_limit(limit())]
    mod lexed(pulled: &Cell<usize>) {
        extern Token;
        token "(" = Token::Open;
        token ")" = Token::Close;
        token NUM -> u8 = Token::Number(n) => *n;

        pub form -> String
            = n:NUM { n.to_string() } | "(" at:mark inner:form ")" { format!("{at}:{inner}") };
        mark -> usize = { pulled.get() };
    }
}

#[test]
fn values_and_the_order_of_actions_are_the_same() {
    let parse = || {
        let mut log = Vec::new();
        (typed::form("((1, let), ((a, b) > let let = (2)), [k (3) + - ], [ ])", &mut log, 10), log)
    };
    let value =
        r#"1|let@5..8|["a", "b"]>let=2|Some(("k", "3")) Some("+ -") 48..48|None None 53..53"#;
    assert_always(parse, (Ok(value.to_owned()), vec![11, 12, 13]));
}

#[test]
fn errors_are_the_same() {
    let error = |text| {
        let error = typed::form(text, &mut Vec::new(), 0).unwrap_err();
        (error.kind(), error.span())
    };
    assert_always(|| error("((( 300 )))"), (leftward::ErrorKind::Action, 4..7));
    assert_always(|| error("(((1 2)))"), (leftward::ErrorKind::Syntax, 5..6));
    assert_always(|| error("(((1 ?)))"), (leftward::ErrorKind::Syntax, 5..6));
}

#[test]
fn empty_matches_keep_their_place_in_a_tree() {
    let inner = r#"(list (empty) (list (item "x")) "+" (item "x"))"#;
    let expected = format!(r#"(list (empty) (list (item "(" {inner} ")")) "+" (item "x"))"#);
    assert_always(|| tree::list("(x+x)+x").unwrap().to_string(), expected);
}

#[test]
fn the_users_lexer_is_read_no_sooner_than_it_is_needed() {
    let parse = || {
        let pulled = Cell::new(0);
        let tokens =
            [Token::Open, Token::Open, Token::Number(7.into()), Token::Close, Token::Close];
        let tokens = tokens.into_iter().zip(0..).map(|(token, at)| (token, at..at + 1));
        lexed::form("((7))", tokens.inspect(|_| pulled.set(pulled.get() + 1)), &pulled).unwrap()
    };
    assert_always(parse, "1:2:7");
}
