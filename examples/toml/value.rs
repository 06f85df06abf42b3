//! TOML's values, which borrow from their source where they can.

use std::borrow::Cow;
use std::collections::BTreeMap;

/// Dropping and printing recurse, so a value nests at most so deep, and a key has at most so many
/// parts.
pub const DEEPEST: usize = 128;

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    String(Cow<'a, str>),
    Integer(i64),
    Float(f64),
    Boolean(bool),
    DateTime(DateTime<'a>),
    Array(Array<'a>),
    Table(Table<'a>),
    /// The tables of the headers `[[name]]`. There is at least one.
    Tables(Vec<Table<'a>>),
}

#[derive(Debug, PartialEq)]
pub struct Array<'a> {
    pub items: Vec<Value<'a>>,
    depth: usize,
}

#[derive(Debug, Default, PartialEq)]
pub struct Table<'a> {
    pub entries: BTreeMap<Cow<'a, str>, Value<'a>>,
    pub origin: Origin,
}

/// How a table came to be, which decides what may add to it later.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Origin {
    /// `a` in the header `[a.b]`.
    #[default]
    Implied,
    Header,
    /// `a` in `a.b = 1`.
    DottedKey,
    Inline {
        depth: usize,
    },
}

impl Value<'_> {
    /// How deep a value that was written after `=` nests.
    pub fn depth(&self) -> usize {
        match *self {
            Value::Array(Array { depth, .. })
            | Value::Table(Table { origin: Origin::Inline { depth }, .. }) => depth,
            _ => 0,
        }
    }
}

pub fn checked_depth(depth: usize) -> Result<usize, String> {
    if depth <= DEEPEST { Ok(depth) } else { Err(format!("this nests over {DEEPEST} levels deep")) }
}

impl<'a> Array<'a> {
    pub fn new(items: Vec<Value<'a>>) -> Result<Self, String> {
        let depth = checked_depth(1 + items.iter().map(Value::depth).max().unwrap_or(0))?;
        Ok(Self { items, depth })
    }
}

#[derive(Debug, PartialEq)]
pub enum DateTime<'a> {
    Offset(Date, Time<'a>, Offset),
    Local(Date, Time<'a>),
    Date(Date),
    Time(Time<'a>),
}

#[derive(Debug, PartialEq)]
pub struct Date {
    pub year: u16,
    pub month: u8,
    pub day: u8,
}

#[derive(Debug, PartialEq)]
pub struct Time<'a> {
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    /// With its point; or empty.
    pub fraction: &'a str,
}

#[derive(Debug, PartialEq)]
pub struct Offset {
    pub minutes_east: i16,
}

impl Date {
    pub fn new(year: u16, month: u8, day: u8) -> Result<Self, &'static str> {
        let is_leap = year.is_multiple_of(if year.is_multiple_of(100) { 400 } else { 4 });
        let days = match month {
            2 => 28 + u8::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => return Err("there is no such month"),
        };
        (1..=days).contains(&day).then_some(Self { year, month, day }).ok_or("there is no such day")
    }
}

impl<'a> Time<'a> {
    /// A leap second is allowed in any minute, since the offset may be unknown.
    pub fn new(hour: u8, minute: u8, second: u8, fraction: &'a str) -> Result<Self, &'static str> {
        let exists = hour < 24 && minute < 60 && second <= 60;
        exists.then_some(Self { hour, minute, second, fraction }).ok_or("there is no such time")
    }
}

impl Offset {
    pub const UTC: Self = Self { minutes_east: 0 };

    pub fn new(is_west: bool, hours: i16, minutes: i16) -> Result<Self, &'static str> {
        let minutes_east = (hours * 60 + minutes) * if is_west { -1 } else { 1 };
        (hours < 24 && minutes < 60)
            .then_some(Self { minutes_east })
            .ok_or("there is no such offset")
    }
}
