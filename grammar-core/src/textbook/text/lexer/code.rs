//! The lengths of comments, and of code in C or the like.

/// The length of `/* this */`, or of any other comment, which ends with its line.
pub fn comment(rest: &str) -> Result<usize, String> {
    match rest.strip_prefix("/*") {
        Some(inside) => Ok(inside.find("*/").ok_or("the comment `/*` is never closed")? + 4),
        None => Ok(rest.find('\n').unwrap_or(rest.len())),
    }
}

/// The length of the string or character at the start of `rest`, if it is closed on its line.
fn literal(rest: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match *rest.get(at)? {
            b'\n' => return None,
            b'\\' => at += 2,
            byte if byte == rest[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The length of a block from `open` to its `close`. Those in strings and comments do not count.
pub fn block(text: &str, open: &str, close: &str) -> Result<usize, String> {
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(rest) = text.as_bytes().get(at..) {
        at += match rest {
            _ if rest.starts_with(open.as_bytes()) => {
                depth += 1;
                open.len()
            }
            _ if rest.starts_with(close.as_bytes()) => {
                depth -= 1;
                if depth == 0 {
                    return Ok(at + close.len());
                }
                close.len()
            }
            [b'/', b'/' | b'*', ..] => comment(&text[at..])?,
            [b'\\', ..] | [b'-', b'>', ..] => 2,
            // Other apostrophes are in numbers like `1'000`, or start lifetimes.
            [b'"', ..] | [b'\'', b'\\', ..] | [b'\'', _, b'\'', ..] => literal(rest).unwrap_or(1),
            _ => 1,
        };
    }
    Err(format!("the code `{open}` is never closed"))
}
