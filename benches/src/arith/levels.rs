//! Leftward, with precedence levels in one rule.

use super::numbers::{divide, number};

leftward::grammar! {
    mod calc {
        skip " +";
        token NUM = r"[0-9]+";

        pub expr -> i64
            = n:NUM { number(n.as_bytes()) }
            | "(" expr ")"
            > "-" e:expr { e.wrapping_neg() }
            > l:expr "*" r:expr { l.wrapping_mul(r) }
            | l:expr "/" r:expr { divide(l, r) }
            > l:expr "+" r:expr { l.wrapping_add(r) }
            | l:expr "-" r:expr { l.wrapping_sub(r) };
    }
}

pub fn eval(input: &str) -> Option<i64> {
    calc::expr(input).ok()
}
