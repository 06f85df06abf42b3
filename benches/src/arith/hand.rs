//! Recursive descent on bytes, with no error details and no limit on depth.
//!
//! The position is an argument and a result, so that it stays in a register. Tokens here are too
//! short for scanning a word at a time to pay.

use super::numbers::{append_digit, divide};

/// A value, and the position of the next token.
type Parsed = (i64, usize);

/// No operator is found at this position, so every caller returns it without a test of its own.
const FAILED: Parsed = (0, usize::MAX);

pub fn eval(input: &str) -> Option<i64> {
    let (value, end) = sum(input.as_bytes(), 0);
    (end == input.len()).then_some(value)
}

#[inline(always)]
fn byte(input: &[u8], at: usize) -> u8 {
    input.get(at).copied().unwrap_or(0)
}

fn sum(input: &[u8], start: usize) -> Parsed {
    let (mut total, mut at) = product(input, start);
    while let operator @ (b'+' | b'-') = byte(input, at) {
        let (term, next) = product(input, at + 1);
        total = total.wrapping_add(if operator == b'+' { term } else { term.wrapping_neg() });
        at = next;
    }
    (total, at)
}

#[inline(always)]
fn product(input: &[u8], start: usize) -> Parsed {
    let mut left = factor(input, start);
    loop {
        let (value, at) = left;
        left = match byte(input, at) {
            b'*' => {
                let (right, next) = factor(input, at + 1);
                (value.wrapping_mul(right), next)
            }
            b'/' => {
                let (right, next) = factor(input, at + 1);
                (divide(value, right), next)
            }
            _ => return left,
        };
    }
}

#[inline(always)]
fn factor(input: &[u8], mut at: usize) -> Parsed {
    let mut is_negated = false;
    let (value, mut end) = loop {
        let first = byte(input, at);
        if first.is_ascii_digit() {
            break number(input, at + 1, append_digit(0, first));
        } else if first == b'(' {
            let (inner, close) = sum(input, at + 1);
            if byte(input, close) != b')' {
                return FAILED;
            }
            break (inner, close + 1);
        } else if first == b'-' {
            is_negated = !is_negated;
        } else if first != b' ' {
            return FAILED;
        }
        at += 1;
    };
    while byte(input, end) == b' ' {
        end += 1;
    }
    (if is_negated { value.wrapping_neg() } else { value }, end)
}

/// The rest of a number whose digits before `at` gave `value`.
#[inline(always)]
fn number(input: &[u8], mut at: usize, mut value: i64) -> Parsed {
    while let digit @ b'0'..=b'9' = byte(input, at) {
        value = append_digit(value, digit);
        at += 1;
    }
    (value, at)
}
