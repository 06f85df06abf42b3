//! peg with the left-recursive rules as written, which it memoises.

use super::numbers::{divide, number};

peg::parser! {
    grammar calc() for [u8] {
        pub rule whole() -> i64 = _ e:sum() { e }

        #[cache_left_rec]
        rule sum() -> i64
            = l:sum() "+" _ r:product() { l.wrapping_add(r) }
            / l:sum() "-" _ r:product() { l.wrapping_sub(r) }
            / product()

        #[cache_left_rec]
        rule product() -> i64
            = l:product() "*" _ r:factor() { l.wrapping_mul(r) }
            / l:product() "/" _ r:factor() { divide(l, r) }
            / factor()

        rule factor() -> i64
            = digits:$([b'0'..=b'9']+) _ { number(digits) }
            / "(" _ e:sum() ")" _ { e }
            / "-" _ e:factor() { e.wrapping_neg() }

        rule _ = quiet! { [b' ']* }
    }
}

pub fn eval(input: &str) -> Option<i64> {
    calc::whole(input.as_bytes()).ok()
}
