//! Any pattern, of any type of token.

use std::ops::Range;

#[derive(PartialEq)]
pub enum Token<'a> {
    Text(String),
    Number(i64),
    Word(&'a str),
    Byte(&'a u8),
    List(Vec<u8>),
    Pair { left: u8, right: u8 },
}

use Token::Word as Keyword;

mod alias {
    pub use super::Token::Word as Name;
}

const ZERO: Token = Token::Number(0);

leftward::grammar! {
    mod owned {
        extern Token<'_>;
        token LONG -> String = Token::Text(mut text) if text.len() > 1 => { text.push('?'); text };
        token TEXT -> String = Token::Text(mut text) => { text.push('!'); text };
        token "0" = ZERO;
        token PLUS -> i64 = Token::Number(mut n) if *n > 0 => { n += 1; n };
        token ODD -> u8 = Token::Byte(&byte) if *byte % 2 == 1 => byte;
        token "2" = Token::Byte(&2);
        token LAST -> Option<u8> = Token::List(ref mut list) => list.pop();
        token SAME -> u8 = Token::Pair { left, right: ref other } if left == other => left;
        token "get" = self::Keyword("get");
        token NAME = alias::Name(_);
        soft "get";

        pub all -> Vec<String> = one*;
        one -> String = LONG | TEXT | x:("0" | "2") { x.into() } | n:PLUS { n.to_string() }
            | n:(ODD | SAME) { n.to_string() } | n:LAST { format!("{n:?}") };
        pub soft = "get" NAME NAME | NAME;
    }

    mod slices {
        extern &'input str;
        token "go" = "go";
        token "stop" = &"stop";
        token TURN = word @ ("left" | "right") if word.len() > 4;
        token WORD -> usize = word => word.len();
        pub order -> usize = "go" _:TURN n:WORD "stop" { n };
    }

    mod borrowed<'t> {
        extern &'t Token<'t>;
        token BIG -> i64 = Token::Number(n) if *n > 9 => *n;
        token SMALL -> i64 = &Token::Number(n) => n;
        pub sum -> i64 = a:BIG b:SMALL { a + b };
    }
}

/// Gives each token one byte.
fn spanned<T>(tokens: impl IntoIterator<Item = T>) -> impl Iterator<Item = (T, Range<usize>)> {
    tokens.into_iter().enumerate().map(|(at, token)| (token, at..at + 1))
}

#[test]
fn a_pattern_means_what_it_would_in_a_match() {
    let tokens = [
        Token::Text("ab".into()),
        Token::Text("a".into()),
        Token::Number(0),
        Token::Number(4),
        Token::Byte(&3),
        Token::Byte(&2),
        Token::List(vec![1, 2]),
        Token::Pair { left: 6, right: 6 },
    ];
    let found = owned::all("..0..2..", spanned(tokens)).unwrap();
    assert_eq!(found, ["ab?", "a!", "0", "5", "3", "2", "Some(2)", "6"]);
    assert!(owned::all(".", spanned([Token::Number(-1)])).is_err());
}

#[test]
fn a_soft_token_is_read_as_its_variant_under_another_name() {
    assert_eq!(owned::soft(".", spanned([Token::Word("get")])), Ok(()));
}

#[test]
fn a_token_may_be_a_reference() {
    assert_eq!(slices::order("....", spanned(["go", "right", "left", "stop"])), Ok(4));
    assert_eq!(borrowed::sum("..", spanned(&[Token::Number(10), Token::Number(1)])), Ok(11));
}
