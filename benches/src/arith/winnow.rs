//! winnow on bytes, with the empty error type and `dispatch!` in place of `alt`.

use winnow::ascii::digit1;
use winnow::combinator::{delimited, dispatch, fail, peek, preceded, terminated};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, take_while};

use super::numbers::{divide, number};

type Parsed = Result<i64, EmptyError>;

pub fn eval(input: &str) -> Option<i64> {
    sum.parse(input.as_bytes()).ok()
}

fn sum(input: &mut &[u8]) -> Parsed {
    let mut value = product(input)?;
    loop {
        value = match input.first() {
            Some(b'+') => value.wrapping_add(preceded(any, product).parse_next(input)?),
            Some(b'-') => value.wrapping_sub(preceded(any, product).parse_next(input)?),
            _ => return Ok(value),
        };
    }
}

fn product(input: &mut &[u8]) -> Parsed {
    let mut value = factor(input)?;
    loop {
        value = match input.first() {
            Some(b'*') => value.wrapping_mul(preceded(any, factor).parse_next(input)?),
            Some(b'/') => divide(value, preceded(any, factor).parse_next(input)?),
            _ => return Ok(value),
        };
    }
}

fn factor(input: &mut &[u8]) -> Parsed {
    let bare = dispatch! {peek(any);
        b'0'..=b'9' => digit1.map(number),
        b'(' => preceded(any, terminated(sum, b')')),
        b'-' => preceded(any, factor).map(i64::wrapping_neg),
        _ => fail,
    };
    delimited(take_while(0.., b' '), bare, take_while(0.., b' ')).parse_next(input)
}
