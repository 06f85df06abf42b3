//! Leftward, with a left-recursive rule for each level.

use super::numbers::{divide, number};

leftward::grammar! {
    pub mod calc {
        skip " +";
        token NUM = r"[0-9]+";

        pub sum -> i64
            = l:sum "+" r:product { l.wrapping_add(r) }
            | l:sum "-" r:product { l.wrapping_sub(r) }
            | product;
        product -> i64
            = l:product "*" r:factor { l.wrapping_mul(r) }
            | l:product "/" r:factor { divide(l, r) }
            | factor;
        factor -> i64
            = n:NUM { number(n.as_bytes()) }
            | "(" sum ")"
            | "-" e:factor { e.wrapping_neg() };
    }
}

pub fn eval(input: &str) -> Option<i64> {
    calc::sum(input).ok()
}
