//! lalrpop's recursive ascent, on the tokens of logos.

use logos::Logos;

use super::logos::Token;

lalrpop_util::lalrpop_mod!(grammar, "/arith/grammar.rs");

pub fn eval(input: &str) -> Option<i64> {
    let tokens = Token::lexer(input).spanned();
    let tokens = tokens.map(|(token, span)| token.map(|token| (span.start, token, span.end)));
    grammar::SumParser::new().parse(tokens).ok()
}
