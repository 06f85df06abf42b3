//! Recursive descent on bytes, with no error details and no limit on depth. Strings, digits and
//! indentation are scanned eight bytes at a time.

use super::value::Value;

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH_BITS: u64 = ONES * 0x80;

pub fn parse(text: &str) -> Option<Value<'_>> {
    let mut parser = Parser { text, at: 0 };
    let value = parser.value()?;
    parser.peek();
    (parser.at == text.len()).then_some(value)
}

/// Sets the high bit of the first byte below `limit`, and of no byte before it.
fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word & HIGH_BITS
}

/// Zeroes the bytes that equal `byte`.
fn without(word: u64, byte: u8) -> u64 {
    word ^ (ONES * u64::from(byte))
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Parser<'a> {
    #[inline(always)]
    fn byte(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.byte() == byte;
        if found {
            self.at += 1;
        }
        found
    }

    /// Advances to the first byte in which `stops` sets a bit. It must stop at a zero byte.
    #[inline(always)]
    fn scan(&mut self, stops: impl Fn(u64) -> u64) {
        loop {
            let rest = &self.text.as_bytes()[self.at..];
            let word = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
            let found = stops(u64::from_le_bytes(word));
            if found != 0 {
                self.at += found.trailing_zeros() as usize / 8;
                return;
            }
            self.at += 8;
        }
    }

    /// The next byte that is not white space.
    #[inline(always)]
    fn peek(&mut self) -> u8 {
        loop {
            match self.byte() {
                byte @ b'!'.. => return byte,
                b' ' | b'\t' | b'\r' => self.at += 1,
                b'\n' => {
                    self.at += 1;
                    self.scan(|word| without(word, b' '));
                }
                byte => return byte,
            }
        }
    }

    #[inline(always)]
    fn token(&mut self, byte: u8) -> bool {
        self.peek();
        self.eat(byte)
    }

    #[inline(always)]
    fn value(&mut self) -> Option<Value<'a>> {
        match self.peek() {
            b'"' => self.string().map(Value::String),
            b'-' | b'0'..=b'9' => self.number().map(Value::Number),
            b'[' => self.array(),
            b'{' => self.object(),
            b'n' => self.keyword("null").map(|()| Value::Null),
            b't' => self.keyword("true").map(|()| Value::Bool(true)),
            b'f' => self.keyword("false").map(|()| Value::Bool(false)),
            _ => None,
        }
    }

    fn array(&mut self) -> Option<Value<'a>> {
        self.list(b']', Self::value).map(Value::Array)
    }

    fn object(&mut self) -> Option<Value<'a>> {
        let members = self.list(b'}', |parser| {
            (parser.peek() == b'"').then_some(())?;
            let key = parser.string()?;
            parser.token(b':').then_some(())?;
            Some((key, parser.value()?))
        });
        members.map(Value::Object)
    }

    #[inline(always)]
    fn list<T>(&mut self, close: u8, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.at += 1;
        if self.token(close) {
            return Some(Vec::new());
        }
        let mut list = Vec::with_capacity(4);
        loop {
            list.push(item(self)?);
            if !self.token(b',') {
                return self.eat(close).then_some(list);
            }
        }
    }

    #[inline(always)]
    fn keyword(&mut self, word: &str) -> Option<()> {
        let found = self.text.as_bytes()[self.at..].starts_with(word.as_bytes());
        found.then(|| self.at += word.len())
    }

    #[inline(always)]
    fn string(&mut self) -> Option<&'a str> {
        self.at += 1;
        let start = self.at;
        loop {
            self.scan(|w| {
                below(without(w, b'"'), 1) | below(without(w, b'\\'), 1) | below(w, b' ')
            });
            if self.eat(b'"') {
                return self.text.get(start..self.at - 1);
            }
            self.at += match &self.text.as_bytes()[self.at..] {
                [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [b'\\', b'u', hex @ ..] if hex.get(..4)?.iter().all(u8::is_ascii_hexdigit) => 6,
                _ => return None,
            };
        }
    }

    #[inline(always)]
    fn number(&mut self) -> Option<&'a str> {
        let start = self.at;
        self.eat(b'-');
        if !self.eat(b'0') {
            self.digits()?;
        }
        if self.eat(b'.') {
            self.digits()?;
        }
        if self.eat(b'e') || self.eat(b'E') {
            let _sign = self.eat(b'+') || self.eat(b'-');
            self.digits()?;
        }
        self.text.get(start..self.at)
    }

    #[inline(always)]
    fn digits(&mut self) -> Option<()> {
        let start = self.at;
        self.scan(|word| {
            // Digits become 0 to 9. Any other byte has its high bit set, or gains it in the sum.
            let values = without(word, b'0');
            (values | values.wrapping_add(ONES * (0x80 - 10))) & HIGH_BITS
        });
        (self.at > start).then_some(())
    }
}

#[cold]
fn padded(tail: &[u8]) -> [u8; 8] {
    let mut word = [0; 8];
    word[..tail.len()].copy_from_slice(tail);
    word
}
