//! Lua 5.4, rule for rule as in section 9 of its reference manual.
//!
//! This is syntax only: a `goto` without its label or a `break` outside a loop passes.

leftward::grammar! {
    #[tree]
    #[recover]
    pub mod lua {
        skip r"[ \t\r\n\v\f]+";
        // A line comment is any that does not open a long bracket.
        skip r"--([^\[\r\n][^\r\n]*|\[=*([^=\[\r\n][^\r\n]*)?)?";
        skip r"--\[=*\[" => long_bracket;

        #[display("a name")]
        token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
        #[display("a number")]
        token NUMERAL = r"(?x)
              ([0-9]+ \.? [0-9]* | \. [0-9]+) ([eE] [+-]? [0-9]+)?
            | 0[xX] ([[:xdigit:]]+ \.? [[:xdigit:]]* | \. [[:xdigit:]]+) ([pP] [+-]? [0-9]+)?
        " => numeral_end;
        #[display("a string")]
        token STRING = r#"(?xs)
              " ([^"\\\r\n] | \\ (z [[:space:]]* | \r\n | \n\r | .))* "
            | ' ([^'\\\r\n] | \\ (z [[:space:]]* | \r\n | \n\r | .))* '
        "# => check_escapes;
        #[display("a long string")]
        token LONG_STRING = r"\[=*\[" => long_bracket;

        pub chunk = block;
        block = stat* retstat?;

        stat
            = ";"
            | varlist "=" explist
            | functioncall
            | label
            | "break"
            | "goto" NAME
            | "do" block "end"
            | "while" exp "do" block "end"
            | "repeat" block "until" exp
            | "if" exp "then" block ("elseif" exp "then" block)* ("else" block)? "end"
            | "for" NAME "=" exp "," exp ("," exp)? "do" block "end"
            | "for" namelist "in" explist "do" block "end"
            | "function" funcname funcbody
            | "local" "function" NAME funcbody
            | "local" attnamelist ("=" explist)?;

        attnamelist = NAME attrib ("," NAME attrib)*;
        attrib = ("<" NAME ">")?;
        retstat = "return" explist? ";"?;
        label = "::" NAME "::";
        funcname = NAME ("." NAME)* (":" NAME)?;
        varlist = var ("," var)*;
        namelist = NAME ("," NAME)*;
        explist = exp ("," exp)*;

        // The levels are those of section 3.4.8.
        exp
            = "nil" | "false" | "true" | NUMERAL | STRING | LONG_STRING | "..."
            | functiondef | prefixexp | tableconstructor
            > #[right] exp "^" exp
            > ("not" | "#" | "-" | "~") exp
            > exp ("*" | "/" | "//" | "%") exp
            > exp ("+" | "-") exp
            > #[right] exp ".." exp
            > exp ("<<" | ">>") exp
            > exp "&" exp
            > exp "~" exp
            > exp "|" exp
            > exp ("<" | ">" | "<=" | ">=" | "~=" | "==") exp
            > exp "and" exp
            > exp "or" exp;

        // Section 3.3.1: a `(` that could open arguments or a new statement opens arguments.
        #[greedy]
        prefixexp = var | functioncall | "(" exp ")";
        var = NAME | prefixexp "[" exp "]" | prefixexp "." NAME;
        functioncall = prefixexp args | prefixexp ":" NAME args;

        args = "(" explist? ")" | tableconstructor | STRING | LONG_STRING;
        functiondef = "function" funcbody;
        funcbody = "(" parlist? ")" block "end";
        parlist = namelist ("," "...")? | "...";
        tableconstructor = "{" fieldlist? "}";
        fieldlist = field (fieldsep field)* fieldsep?;
        field = "[" exp "]" "=" exp | NAME "=" exp | exp;
        fieldsep = "," | ";";
    }
}

/// The text of a file as Lua reads it, with its lines in place.
///
/// A first line that starts with `#` is dropped. Bytes that are not UTF-8 become U+FFFD, which
/// like them may stand in strings and comments and nowhere else.
pub fn decode(bytes: &[u8]) -> String {
    let mut bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    if bytes.starts_with(b"#") {
        let line_end = bytes.iter().position(|&byte| byte == b'\n');
        bytes = &bytes[line_end.unwrap_or(bytes.len())..];
    }
    String::from_utf8_lossy(bytes).into_owned()
}

/// Finds the closing bracket that has as many `=` as the opening one.
fn long_bracket(opening: &str, rest: &str) -> Option<usize> {
    let closing = opening.trim_start_matches('-').replace('[', "]");
    Some(rest.find(&closing)? + closing.len())
}

/// Lua reads `3x` and `1..2` as malformed numbers, not as two tokens.
fn numeral_end(_numeral: &str, rest: &str) -> Option<usize> {
    let runs_on = rest.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.');
    (!runs_on).then_some(0)
}

/// Refuses a string with an escape that is unknown or out of range.
fn check_escapes(mut string: &str, _rest: &str) -> Option<usize> {
    let is_hex = |text: &str| text.bytes().all(|byte| byte.is_ascii_hexdigit());
    while let Some((_, escape)) = string.split_once('\\') {
        let valid = match escape.bytes().next()? {
            b'x' => is_hex(escape.get(1..3)?),
            b'u' => {
                let (digits, _) = escape.strip_prefix("u{")?.split_once('}')?;
                is_hex(digits) && i32::from_str_radix(digits, 16).is_ok()
            }
            b'0'..=b'9' => {
                let length = escape.bytes().take(3).take_while(u8::is_ascii_digit).count();
                escape[..length].parse::<u8>().is_ok()
            }
            other => b"abfnrtvz\\\"'\r\n".contains(&other),
        };
        if !valid {
            return None;
        }
        string = &escape[1..];
    }
    Some(0)
}
