//! pest, with as few pairs as its Pratt parser needs.

use pest::Parser;
use pest::iterators::Pairs;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::numbers::{divide, number};

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
    whole    = _{ SOI ~ expr ~ !ANY }
    expr     =  { operand ~ ((add | subtract | multiply | divide) ~ operand)* }
    operand  = _{ ws ~ (negate ~ ws)* ~ (number | "(" ~ expr ~ ")") ~ ws }
    number   = @{ ASCII_DIGIT+ }
    add      =  { "+" }
    subtract =  { "-" }
    multiply =  { "*" }
    divide   =  { "/" }
    negate   =  { "-" }
    ws       = _{ " "* }
"#]
struct Calc;

pub fn eval(input: &str) -> Option<i64> {
    let pratt = PrattParser::new()
        .op(Op::infix(Rule::add, Assoc::Left) | Op::infix(Rule::subtract, Assoc::Left))
        .op(Op::infix(Rule::multiply, Assoc::Left) | Op::infix(Rule::divide, Assoc::Left))
        .op(Op::prefix(Rule::negate));
    fold(Calc::parse(Rule::whole, input).ok()?.next()?.into_inner(), &pratt)
}

fn fold(pairs: Pairs<Rule>, pratt: &PrattParser<Rule>) -> Option<i64> {
    pratt
        .map_primary(|pair| match pair.as_rule() {
            Rule::number => Some(number(pair.as_str().as_bytes())),
            _ => fold(pair.into_inner(), pratt),
        })
        .map_prefix(|_, operand| Some(operand?.wrapping_neg()))
        .map_infix(|l, operator, r| {
            Some(match operator.as_rule() {
                Rule::add => l?.wrapping_add(r?),
                Rule::subtract => l?.wrapping_sub(r?),
                Rule::multiply => l?.wrapping_mul(r?),
                _ => divide(l?, r?),
            })
        })
        .parse(pairs)
}
