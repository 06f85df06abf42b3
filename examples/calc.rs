//! Integer arithmetic: `cargo run --example calc -- "1 - 2 - 3"` prints `-4`.

use std::process::ExitCode;

const OVERFLOW: &str = "the result does not fit in 64 bits";

leftward::grammar! {
    mod calc {
        skip r"\s+";
        #[display("a number")]
        token NUM = r"[0-9]+";

        pub expr -> i64
            = n:NUM { n.parse()? }
            | "(" expr ")"
            > "-" e:expr { e.checked_neg().ok_or(OVERFLOW)? }
            > l:expr "*" r:expr { l.checked_mul(r).ok_or(OVERFLOW)? }
            | l:expr "/" r:expr { divide(l, r)? }
            > l:expr "+" r:expr { l.checked_add(r).ok_or(OVERFLOW)? }
            | l:expr "-" r:expr { l.checked_sub(r).ok_or(OVERFLOW)? };
    }
}

fn divide(dividend: i64, divisor: i64) -> Result<i64, &'static str> {
    match divisor {
        0 => Err("division by zero"),
        _ => dividend.checked_div(divisor).ok_or(OVERFLOW),
    }
}

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    if words.is_empty() || words[0] == "--help" {
        eprintln!("usage: calc EXPRESSION    (integers, + - * / and parentheses)");
        return ExitCode::from(2);
    }
    let source = words.join(" ".as_ref());
    let source = source.to_string_lossy();
    match calc::expr(&source) {
        Ok(value) => {
            println!("{value}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.render(&source));
            ExitCode::FAILURE
        }
    }
}
