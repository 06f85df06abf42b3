//! winnow on bytes, with the empty error type and `dispatch!` in place of `alt`.

use winnow::ascii::{digit0, digit1, multispace0};
use winnow::combinator::{
    alt, delimited, dispatch, empty, fail, opt, peek, preceded, separated, separated_pair,
};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_till, take_while};

use super::text;
use super::value::{Member, Value};

type Parsed<T> = Result<T, EmptyError>;

pub fn parse(input: &str) -> Option<Value<'_>> {
    value.parse(input.as_bytes()).ok()
}

fn value<'a>(input: &mut &'a [u8]) -> Parsed<Value<'a>> {
    let bare = dispatch! {peek(any);
        b'"' => string.map(Value::String),
        b'-' | b'0'..=b'9' => number.map(Value::Number),
        b'[' => delimited((any, multispace0), separated(0.., value, b','), b']').map(Value::Array),
        b'{' => delimited((any, multispace0), separated(0.., member, b','), b'}').map(Value::Object),
        b'n' => "null".map(|_| Value::Null),
        b't' => "true".map(|_| Value::Bool(true)),
        b'f' => "false".map(|_| Value::Bool(false)),
        _ => fail,
    };
    delimited(multispace0, bare, multispace0).parse_next(input)
}

fn member<'a>(input: &mut &'a [u8]) -> Parsed<Member<'a>> {
    separated_pair(preceded(multispace0, string), (multispace0, b':'), value).parse_next(input)
}

fn string<'a>(input: &mut &'a [u8]) -> Parsed<&'a str> {
    let body = delimited(b'"', characters.take(), b'"').parse_next(input)?;
    // SAFETY: the body lies between quotes in the text that `parse` was given.
    Ok(unsafe { text(body) })
}

fn characters(input: &mut &[u8]) -> Parsed<()> {
    loop {
        take_till(0.., |byte| matches!(byte, b'"' | b'\\' | ..b' ')).parse_next(input)?;
        if opt(b'\\').parse_next(input)?.is_none() {
            return Ok(());
        }
        dispatch! {any;
            b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => empty,
            b'u' => take_while(4, |byte: u8| byte.is_ascii_hexdigit()).void(),
            _ => fail,
        }
        .parse_next(input)?;
    }
}

fn number<'a>(input: &mut &'a [u8]) -> Parsed<&'a str> {
    let whole = alt(((one_of(b'1'..=b'9'), digit0).void(), b'0'.void()));
    let exponent = (one_of([b'e', b'E']), opt(one_of([b'+', b'-'])), digit1);
    let number = (opt(b'-'), whole, opt((b'.', digit1)), opt(exponent)).take().parse_next(input)?;
    // SAFETY: a number is ASCII.
    Ok(unsafe { text(number) })
}
