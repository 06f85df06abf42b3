//! peg on bytes.

use super::text;
use super::value::{Member, Value};

peg::parser! {
    grammar json() for [u8] {
        pub rule value() -> Value<'input> = _ value:bare() _ { value }

        rule bare() -> Value<'input>
            = s:string() { Value::String(s) }
            // SAFETY: a number is ASCII.
            / n:$(number()) { Value::Number(unsafe { text(n) }) }
            / "[" _ items:(value() ** ",") "]" { Value::Array(items) }
            / "{" _ members:(member() ** ",") "}" { Value::Object(members) }
            / "null" { Value::Null }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }

        rule member() -> Member<'input> = _ key:string() _ ":" value:value() { (key, value) }

        // SAFETY: the body lies between quotes in the text that `parse` was given.
        rule string() -> &'input str
            = "\"" body:$(plain() (escape() plain())*) "\"" { unsafe { text(body) } }
        rule plain() = quiet! { [^ b'"' | b'\\' | 0..=0x1f]* }
        rule escape()
            = "\\" ([b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't'] / "u" hex()*<4>)
        rule hex() = [b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F']

        rule number() = quiet! {
            "-"? ("0" / digits()) ("." digits())? ([b'e' | b'E'] [b'+' | b'-']? digits())?
        }
        rule digits() = quiet! { [b'0'..=b'9']+ }
        rule _ = quiet! { [b' ' | b'\t' | b'\r' | b'\n']* }
    }
}

pub fn parse(input: &str) -> Option<Value<'_>> {
    json::value(input.as_bytes()).ok()
}
