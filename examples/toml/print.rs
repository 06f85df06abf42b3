//! Values as the JSON of the toml-test suite, in which a scalar is `{"type": ..., "value": ...}`.

use std::fmt::{self, Display, Formatter, Write};

use super::value::{Date, DateTime, Offset, Table, Time, Value};

impl Display for Table<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('{')?;
        for (index, (key, value)) in self.entries.iter().enumerate() {
            write!(f, "{}\"{}\":{value}", if index == 0 { "" } else { "," }, Escaped(key))?;
        }
        f.write_char('}')
    }
}

impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut scalar = |kind: &str, text: fmt::Arguments<'_>| {
            write!(f, r#"{{"type":"{kind}","value":"{text}"}}"#)
        };
        match self {
            Value::String(text) => scalar("string", format_args!("{}", Escaped(text))),
            Value::Integer(number) => scalar("integer", format_args!("{number}")),
            Value::Float(number) if number.is_nan() => scalar("float", format_args!("nan")),
            Value::Float(number) => scalar("float", format_args!("{number:?}")),
            Value::Boolean(truth) => scalar("bool", format_args!("{truth}")),
            Value::DateTime(moment) => match moment {
                DateTime::Offset(date, time, offset) => {
                    scalar("datetime", format_args!("{date}T{time}{offset}"))
                }
                DateTime::Local(date, time) => {
                    scalar("datetime-local", format_args!("{date}T{time}"))
                }
                DateTime::Date(date) => scalar("date-local", format_args!("{date}")),
                DateTime::Time(time) => scalar("time-local", format_args!("{time}")),
            },
            Value::Array(array) => list(&array.items, f),
            Value::Tables(tables) => list(tables, f),
            Value::Table(table) => table.fmt(f),
        }
    }
}

fn list(items: &[impl Display], f: &mut Formatter<'_>) -> fmt::Result {
    f.write_char('[')?;
    for (index, item) in items.iter().enumerate() {
        write!(f, "{}{item}", if index == 0 { "" } else { "," })?;
    }
    f.write_char(']')
}

/// The inside of a JSON string.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '"' | '\\' => write!(f, "\\{character}"),
            '\n' => f.write_str("\\n"),
            _ if character.is_control() => write!(f, "\\u{:04x}", u32::from(character)),
            _ => f.write_char(character),
        })
    }
}

impl Display for Date {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

impl Display for Time<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { hour, minute, second, fraction } = self;
        write!(f, "{hour:02}:{minute:02}:{second:02}{fraction}")
    }
}

impl Display for Offset {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (sign, minutes) =
            (if self.minutes_east < 0 { '-' } else { '+' }, self.minutes_east.abs());
        match minutes {
            0 => f.write_char('Z'),
            _ => write!(f, "{sign}{:02}:{:02}", minutes / 60, minutes % 60),
        }
    }
}
