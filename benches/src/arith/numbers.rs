//! The operations on numbers that the calculators share.

/// Random input has zero divisors, and must not stop at them.
#[inline]
pub fn divide(dividend: i64, divisor: i64) -> i64 {
    dividend.checked_div(divisor).unwrap_or(0)
}

/// The value of ASCII digits. It spares the parsers that work on bytes a check for UTF-8.
#[inline]
pub fn number(digits: &[u8]) -> i64 {
    digits.iter().copied().fold(0, append_digit)
}

#[inline]
pub fn append_digit(value: i64, digit: u8) -> i64 {
    value.wrapping_mul(10).wrapping_add((digit - b'0').into())
}
