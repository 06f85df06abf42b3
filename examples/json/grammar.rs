//! JSON (RFC 8259), with its lists written left-recursively.

use super::value::{Member, Value};

leftward::grammar! {
    pub mod json {
        skip r"[ \t\r\n]+";
        #[display("a number")]
        token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
        #[display("a string")]
        token STRING = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

        pub value -> Value<'input>
            = "null" { Value::Null }
            | "true" { Value::Bool(true) }
            | "false" { Value::Bool(false) }
            | text:NUMBER { Value::Number(text) }
            | text:string { Value::String(text) }
            | "[" "]" { Value::Array(Vec::new()) }
            | "[" list:items "]" { Value::Array(list) }
            | "{" "}" { Value::Object(Vec::new()) }
            | "{" list:members "}" { Value::Object(list) };

        items -> Vec<Value<'input>>
            = first:value { start(first) }
            | mut list:items "," next:value { list.push(next); list };

        members -> Vec<Member<'input>>
            = first:member { start(first) }
            | mut list:members "," next:member { list.push(next); list };

        member -> Member<'input> = key:string ":" item:value { (key, item) };

        string -> &'input str = quoted:STRING { &quoted[1..quoted.len() - 1] };
    }
}

/// Starts a list with room to grow: `vec![first]` would reallocate at the second item.
pub fn start<T>(first: T) -> Vec<T> {
    let mut list = Vec::with_capacity(4);
    list.push(first);
    list
}
