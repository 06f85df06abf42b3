//! chumsky on bytes, with its zero-sized default error.

use chumsky::prelude::*;

use super::numbers::{divide, number};

fn parser<'a>() -> impl Parser<'a, &'a [u8], i64> {
    recursive(|sum| {
        let digits = any().filter(u8::is_ascii_digit).repeated().at_least(1).to_slice();
        let literal = digits.map(number);
        let spaces = just(b' ').repeated();
        let atom = literal.or(sum.delimited_by(just(b'('), just(b')'))).padded_by(spaces);
        let factor =
            just(b'-').padded_by(spaces).repeated().foldr(atom, |_, e: i64| e.wrapping_neg());
        let product = factor.clone().foldl(
            just(b'*').or(just(b'/')).then(factor).repeated(),
            |l: i64, (op, r)| {
                if op == b'*' { l.wrapping_mul(r) } else { divide(l, r) }
            },
        );
        product.clone().foldl(
            just(b'+').or(just(b'-')).then(product).repeated(),
            |l: i64, (op, r)| {
                if op == b'+' { l.wrapping_add(r) } else { l.wrapping_sub(r) }
            },
        )
    })
}

pub fn eval(input: &str) -> Option<i64> {
    parser().parse(input.as_bytes()).into_output()
}
