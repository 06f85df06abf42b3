//! Recursive descent on bytes, with no error details and no limit on depth.
//!
//! Tokens here are too short for scanning a word at a time to pay.

use super::numbers::divide;

pub fn eval(input: &str) -> Option<i64> {
    let mut parser = Parser { bytes: input.as_bytes(), at: 0 };
    let value = parser.sum()?;
    (parser.at == input.len()).then_some(value)
}

struct Parser<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Parser<'_> {
    #[inline(always)]
    fn byte(&self) -> u8 {
        self.bytes.get(self.at).copied().unwrap_or(0)
    }

    /// The next byte that is not white space.
    #[inline(always)]
    fn peek(&mut self) -> u8 {
        while matches!(self.byte(), b' ' | b'\t' | b'\r' | b'\n') {
            self.at += 1;
        }
        self.byte()
    }

    fn sum(&mut self) -> Option<i64> {
        let mut value = self.product()?;
        loop {
            match self.byte() {
                b'+' => {
                    self.at += 1;
                    value = value.wrapping_add(self.product()?);
                }
                b'-' => {
                    self.at += 1;
                    value = value.wrapping_sub(self.product()?);
                }
                _ => return Some(value),
            }
        }
    }

    /// Also takes the white space that follows.
    #[inline(always)]
    fn product(&mut self) -> Option<i64> {
        let mut value = self.factor()?;
        loop {
            match self.peek() {
                b'*' => {
                    self.at += 1;
                    value = value.wrapping_mul(self.factor()?);
                }
                b'/' => {
                    self.at += 1;
                    value = divide(value, self.factor()?);
                }
                _ => return Some(value),
            }
        }
    }

    #[inline(always)]
    fn factor(&mut self) -> Option<i64> {
        let mut sign = 1;
        loop {
            match self.peek() {
                b'0'..=b'9' => return Some(self.number()?.wrapping_mul(sign)),
                b'(' => {
                    self.at += 1;
                    let value = self.sum()?;
                    let closed = self.byte() == b')';
                    self.at += 1;
                    return closed.then_some(value.wrapping_mul(sign));
                }
                b'-' => {
                    self.at += 1;
                    sign = -sign;
                }
                _ => return None,
            }
        }
    }

    #[inline(always)]
    fn number(&mut self) -> Option<i64> {
        let mut value = 0_i64;
        while let digit @ b'0'..=b'9' = self.byte() {
            value = value.checked_mul(10)?.checked_add((digit - b'0').into())?;
            self.at += 1;
        }
        Some(value)
    }
}
