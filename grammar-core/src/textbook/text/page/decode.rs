//! From bytes to text.

use crate::text::diagnostic::Diagnostic;

/// What Windows-1252 has at 0x80 to 0x9F, where Latin-1 has control characters.
const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text, with `\n` for every line end, and whether its encoding is a guess.
pub fn decode(bytes: &[u8]) -> Result<(String, bool), Diagnostic> {
    // With no byte-order mark, UTF-16 shows in the zero halves of ASCII characters.
    let zeros = |from| (bytes.iter().skip(from).step_by(2)).filter(|&&b| b == 0).count();
    let (text, is_guess) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err(Diagnostic::new(1, "the file is UTF-32; save it as UTF-8"));
        }
        [0xFF, 0xFE, rest @ ..] => (utf16(rest, u16::from_le_bytes)?, false),
        [0xFE, 0xFF, rest @ ..] => (utf16(rest, u16::from_be_bytes)?, false),
        _ if zeros(1) > bytes.len() / 8 => (utf16(bytes, u16::from_le_bytes)?, false),
        _ if zeros(0) > bytes.len() / 8 => (utf16(bytes, u16::from_be_bytes)?, false),
        _ => match str::from_utf8(bytes) {
            Ok(text) => (text.to_owned(), false),
            Err(_) => (latin1(bytes)?, true),
        },
    };
    Ok((unify_line_ends(text.trim_start_matches('\u{feff}')), is_guess))
}

fn unify_line_ends(text: &str) -> String {
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    text.replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}

fn error_after(text: &str, message: &str) -> Diagnostic {
    Diagnostic::new(unify_line_ends(text).split('\n').count(), message)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Diagnostic> {
    const BROKEN: &str = "the file looks like UTF-16, but has half a character here";
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::new();
    for decoded in char::decode_utf16(pairs.iter().map(|&pair| unit(pair))) {
        text.push(decoded.map_err(|_| error_after(&text, BROKEN))?);
    }
    match odd {
        [] => Ok(text),
        _ => Err(error_after(&text, BROKEN)),
    }
}

/// Refuses a file that is plainly UTF-8 in part, whose arrows would turn into other symbols.
fn latin1(bytes: &[u8]) -> Result<String, Diagnostic> {
    let mut valid = bytes.utf8_chunks().map(|chunk| chunk.valid()).peekable();
    let before = valid.peek().copied().unwrap_or_default();
    if valid.any(|text| text.contains(['\u{feff}', '→', '⟶', 'ε', 'ϵ'])) {
        let message = "the file is UTF-8, but for a byte on this line; save it all as UTF-8";
        return Err(error_after(before, message));
    }
    let widen = |&byte: &u8| match byte {
        0x80..0xA0 => WINDOWS.chars().nth(usize::from(byte - 0x80)),
        _ => Some(char::from(byte)),
    };
    Ok(bytes.iter().filter_map(widen).collect())
}
