//! logos, with recursive descent written by hand.

use logos::{Lexer, Logos};

use super::numbers::{divide, number};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip " +")]
pub enum Token {
    #[regex("[0-9]+", |lexer| number(lexer.slice().as_bytes()))]
    Number(i64),
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

pub fn eval(input: &str) -> Option<i64> {
    match sum(&mut Token::lexer(input))? {
        (value, None) => Some(value),
        _ => None,
    }
}

/// A value and the token after it.
type Parsed = Option<(i64, Option<Token>)>;

fn sum(lexer: &mut Lexer<Token>) -> Parsed {
    let (mut value, mut next) = product(lexer)?;
    loop {
        (value, next) = match next {
            Some(Token::Plus) => product(lexer).map(|(r, next)| (value.wrapping_add(r), next))?,
            Some(Token::Minus) => product(lexer).map(|(r, next)| (value.wrapping_sub(r), next))?,
            _ => return Some((value, next)),
        };
    }
}

fn product(lexer: &mut Lexer<Token>) -> Parsed {
    let mut value = factor(lexer)?;
    loop {
        value = match lexer.next().transpose().ok()? {
            Some(Token::Star) => value.wrapping_mul(factor(lexer)?),
            Some(Token::Slash) => divide(value, factor(lexer)?),
            next => return Some((value, next)),
        };
    }
}

fn factor(lexer: &mut Lexer<Token>) -> Option<i64> {
    match lexer.next()?.ok()? {
        Token::Number(value) => Some(value),
        Token::Minus => Some(factor(lexer)?.wrapping_neg()),
        Token::Open => match sum(lexer)? {
            (value, Some(Token::Close)) => Some(value),
            _ => None,
        },
        _ => None,
    }
}
