//! Tokens from the user's own lexer.

use std::num::ParseIntError;

use leftward::ErrorKind;
use logos::Logos;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum LexError {
    #[default]
    Unknown,
    Number(ParseIntError),
}

#[derive(Logos, Debug)]
#[logos(skip " ", error = LexError)]
pub enum Token<'a> {
    #[regex("[0-9]+", |lexer| lexer.slice().parse().map_err(LexError::Number))]
    Number(u8),
    #[regex("[a-z]+")]
    Word(&'a str),
    #[regex("'[a-z]*'", |lexer| lexer.slice().replace('\'', ""))]
    Quoted(String),
    #[regex("[-(),>%]", |lexer| lexer.slice().chars().next())]
    Sign(char),
    #[token("#")]
    Comment,
}

leftward::grammar! {
    pub mod typed {
        extern Token<'input>;
        skip Token::Comment;
        token ZERO = Token::Number(n) if *n == 0;
        token NUM -> u8 = Token::Number(n) => n;
        token "let" = Token::Word("let");
        token ID = Token::Word(_);
        token TEXT -> String = Token::Quoted(text) => text;
        token "-" = Token::Sign('-');
        token "(" = Token::Sign('(');
        token ")" = Token::Sign(')');
        token "," = Token::Sign(',');
        token ">" = Token::Sign('>');
        soft "let";

        pub form -> String
            = n:NUM { n.to_string() } | ZERO { "zero".to_owned() } | TEXT | x:ID at:@ { format!("{x}@{at:?}") }
            | "(" all:form ++ "," ")" { all.join("|") }
            > l:form "-" r:form { format!("({l}-{r})") }
            > "(" names:ID ++ "," ")" ">" body:form { format!("{names:?}{body}") }
            | "let" x:ID body:form { format!("let {x} {body}") };
    }

    #[tree]
    pub mod plain {
        extern char;
        token "+" = '+';
        token DIGIT = '0'..='9';
        pub sum = sum "+" DIGIT | DIGIT;
    }
}

fn form(text: &str) -> Result<String, leftward::Error> {
    typed::form(text, Token::lexer(text).spanned())
}

#[test]
fn payloads_reach_actions_by_value() {
    assert_eq!(form("7 - 'ab' # - 0").unwrap(), "((7-ab)-zero)");
    assert_eq!(form("(a, b) > (a, b, 1)").unwrap(), "[\"a\", \"b\"]a@10..11|b@13..14|1");
    assert_eq!(form("let x let").unwrap(), "let x let@6..9");
}

#[test]
fn errors_are_exact() {
    assert_eq!(
        form("(a, 1) > 2").unwrap_err().to_string(),
        "line 1, column 8: expected \"-\" or end of input, found \">\""
    );
    assert_eq!(form("1 % 2").unwrap_err().span(), 2..3);
    assert_eq!(form("1 - ").unwrap_err().span(), 4..4);
}

#[test]
fn a_lexers_error_is_reported_at_its_place_unless_one_comes_before() {
    let error = form("(a, 999)").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Syntax, 4..7));
    assert!(matches!(error.lexer_error(), Some(LexError::Number(_))));
    assert_eq!(form(") 999").unwrap_err().lexer_error::<LexError>(), None);

    let failure = "x".parse::<u8>().unwrap_err();
    let error = plain::sum("1", [(Err::<char, _>(failure.clone()), 0..1)]).unwrap_err();
    assert_eq!(error.downcast_ref(), Some(&failure));
}

#[test]
fn any_iterator_will_do() {
    let chars = |text: &'static str| text.char_indices().map(|(at, c)| (c, at..at + 1));
    assert_eq!(plain::sum("1+2", chars("1+2")).unwrap().to_string(), r#"(sum (sum "1") "+" "2")"#);
    assert_eq!(plain::sum("11", chars("11").cycle()).unwrap_err().span(), 1..2);
    assert_eq!(plain::sum("é", [('+', 1..99)]).unwrap_err().span(), 0..2);
}

#[test]
fn an_error_keeps_the_lexers_span_if_there_is_no_text() {
    let error = plain::sum("", [('1', 4..5), ('2', 7..9)]).unwrap_err();
    assert!(
        error.span() == (7..9) && error.render("").to_string().contains("found DIGIT"),
        "{error}"
    );
    assert_eq!(plain::sum("", [('1', 4..5), ('+', 7..9)]).unwrap_err().span(), 9..9);
}

#[test]
fn a_token_with_no_text_is_found_by_name() {
    let error = plain::sum("1", [('1', 0..1), ('2', 1..1)]).unwrap_err();
    assert!(error.to_string().ends_with("found DIGIT"), "{error}");
}
