//! chumsky on bytes, with its zero-sized default error.

use chumsky::prelude::*;

use super::text;
use super::value::Value;

fn parser<'a>() -> impl Parser<'a, &'a [u8], Value<'a>> {
    let space = any().filter(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n')).repeated();

    let digits = any().filter(u8::is_ascii_digit).repeated().at_least(1);
    let exponent = one_of(b"eE").then(one_of(b"+-").or_not()).then(digits);
    let number = just(b'-')
        .or_not()
        .then(just(b'0').ignored().or(digits))
        .then(just(b'.').then(digits).or_not())
        .then(exponent.or_not())
        .to_slice()
        // SAFETY: a number is ASCII.
        .map(|number| unsafe { text(number) });

    let plain = any().filter(|byte| !matches!(byte, b'"' | b'\\' | ..b' ')).repeated();
    let code = just(b'u').ignore_then(any().filter(u8::is_ascii_hexdigit).repeated().exactly(4));
    let escape = just(b'\\').then(one_of(b"\"\\/bfnrt").ignored().or(code));
    let string = plain
        .then(escape.then(plain).repeated())
        .to_slice()
        .delimited_by(just(b'"'), just(b'"'))
        // SAFETY: the body lies between quotes in the text that `parse` was given.
        .map(|body| unsafe { text(body) });

    recursive(|value| {
        let key = string.padded_by(space).then_ignore(just(b':'));
        let members = key.then(value.clone()).separated_by(just(b',')).collect();
        let items = value.separated_by(just(b',')).collect();
        choice((
            string.map(Value::String),
            number.map(Value::Number),
            items.delimited_by(just(b'[').then(space), just(b']')).map(Value::Array),
            members.delimited_by(just(b'{').then(space), just(b'}')).map(Value::Object),
            just(b"null").to(Value::Null),
            just(b"true").to(Value::Bool(true)),
            just(b"false").to(Value::Bool(false)),
        ))
        .padded_by(space)
    })
}

pub fn parse(input: &str) -> Option<Value<'_>> {
    parser().parse(input.as_bytes()).into_output()
}
