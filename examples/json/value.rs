//! A JSON value that borrows from its source.

use std::fmt;

/// Numbers and strings stay as they were written; a string loses its quotes and keeps its escapes.
///
/// Dropping and printing recurse, but only as deep as the brackets nest, which the parser bounds.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    Number(&'a str),
    String(&'a str),
    Array(Vec<Value<'a>>),
    Object(Vec<Member<'a>>),
}

pub type Member<'a> = (&'a str, Value<'a>);

/// Prints JSON without white space.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |index| if index == 0 { "" } else { "," };
        match self {
            Value::Null => f.write_str("null"),
            Value::Bool(value) => value.fmt(f),
            Value::Number(text) => f.write_str(text),
            Value::String(text) => write!(f, "\"{text}\""),
            Value::Array(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    f.write_str(comma(index))?;
                    item.fmt(f)?;
                }
                f.write_str("]")
            }
            Value::Object(members) => {
                f.write_str("{")?;
                for (index, (key, value)) in members.iter().enumerate() {
                    write!(f, "{}\"{key}\":", comma(index))?;
                    value.fmt(f)?;
                }
                f.write_str("}")
            }
        }
    }
}
