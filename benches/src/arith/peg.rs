//! peg's precedence climbing, on bytes. Each token takes the white space after it.

use super::numbers::{divide, number};

peg::parser! {
    grammar calc() for [u8] {
        pub rule whole() -> i64 = _ e:expr() { e }

        rule expr() -> i64 = precedence! {
            l:(@) "+" _ r:@ { l.wrapping_add(r) }
            l:(@) "-" _ r:@ { l.wrapping_sub(r) }
            --
            l:(@) "*" _ r:@ { l.wrapping_mul(r) }
            l:(@) "/" _ r:@ { divide(l, r) }
            --
            n:literal() _ { n }
            "(" _ e:expr() ")" _ { e }
            "-" _ e:@ { e.wrapping_neg() }
        }

        rule literal() -> i64 = digits:$([b'0'..=b'9']+) { number(digits) }
        rule _ = quiet! { [b' ']* }
    }
}

pub fn eval(input: &str) -> Option<i64> {
    calc::whole(input.as_bytes()).ok()
}
