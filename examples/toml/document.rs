//! Putting keys into tables, by TOML's rule that nothing is defined twice.

use std::borrow::Cow;
use std::collections::btree_map::Entry;
use std::mem;

use super::value::{Origin, Table, Value, checked_depth};

/// `a.b.c` has the parents `a` and `b`, and the name `c`.
pub struct Key<'a> {
    parents: Vec<Cow<'a, str>>,
    name: Cow<'a, str>,
}

pub struct Pair<'a> {
    pub key: Key<'a>,
    pub value: Value<'a>,
}

impl<'a> Key<'a> {
    pub fn new(name: Cow<'a, str>) -> Self {
        Self { parents: Vec::new(), name }
    }

    pub fn dotted(
        first: Cow<'a, str>,
        rest: impl Iterator<Item = Cow<'a, str>>,
    ) -> Result<Self, String> {
        let mut key = Self::new(first);
        key.parents = rest.map(|name| mem::replace(&mut key.name, name)).collect();
        checked_depth(key.parents.len() + 1)?;
        Ok(key)
    }
}

/// The tables read so far. That of the latest header is kept apart until the next header, so that
/// adding to it needs no search.
#[derive(Default)]
pub struct Document<'a> {
    root: Table<'a>,
    /// `None` before the first header.
    section: Option<(Key<'a>, Table<'a>)>,
}

impl<'a> Document<'a> {
    pub fn insert(&mut self, pair: Pair<'a>) -> Result<(), String> {
        insert(self.section.as_mut().map_or(&mut self.root, |(_, table)| table), pair)
    }

    /// The header `[key]`.
    pub fn open_table(&mut self, key: Key<'a>) -> Result<(), String> {
        self.close_section();
        match self.under_header(&key, || Value::Table(Table::default()))? {
            Value::Table(table) if table.origin == Origin::Implied => {
                let table = Table { origin: Origin::Header, ..mem::take(table) };
                self.section = Some((key, table));
                Ok(())
            }
            _ => Err(defined_twice(&key.name)),
        }
    }

    /// The header `[[key]]`.
    pub fn open_array_table(&mut self, key: Key<'a>) -> Result<(), String> {
        self.close_section();
        let Value::Tables(_) = self.under_header(&key, || Value::Tables(Vec::new()))? else {
            return Err(defined_twice(&key.name));
        };
        self.section = Some((key, Table { origin: Origin::Header, ..Table::default() }));
        Ok(())
    }

    pub fn finish(mut self) -> Table<'a> {
        self.close_section();
        self.root
    }

    fn close_section(&mut self) {
        let Some((key, table)) = self.section.take() else { return };
        match self.under_header(&key, || unreachable!("its header made it")) {
            Ok(Value::Tables(tables)) => tables.push(table),
            Ok(place) => *place = Value::Table(table),
            Err(_) => unreachable!("its header was accepted"),
        }
    }

    /// The value that a header names, which is made if it is new.
    fn under_header(
        &mut self,
        key: &Key<'a>,
        make: fn() -> Value<'a>,
    ) -> Result<&mut Value<'a>, String> {
        let mut table = &mut self.root;
        for name in &key.parents {
            table = match child(table, name.clone()) {
                Value::Table(table) if !matches!(table.origin, Origin::Inline { .. }) => table,
                Value::Tables(tables) => tables.last_mut().expect("its header added one"),
                _ => return Err(closed(name)),
            };
        }
        Ok(table.entries.entry(key.name.clone()).or_insert_with(make))
    }
}

pub fn inline_table<'a>(pairs: impl Iterator<Item = Pair<'a>>) -> Result<Table<'a>, String> {
    let (mut table, mut depth) = (Table::default(), 1);
    for pair in pairs {
        depth = depth.max(checked_depth(pair.key.parents.len() + 1 + pair.value.depth())?);
        insert(&mut table, pair)?;
    }
    Ok(Table { origin: Origin::Inline { depth }, ..table })
}

fn insert<'a>(mut table: &mut Table<'a>, Pair { key, value }: Pair<'a>) -> Result<(), String> {
    for name in &key.parents {
        table = match child(table, name.clone()) {
            Value::Table(table) if matches!(table.origin, Origin::Implied | Origin::DottedKey) => {
                table
            }
            _ => return Err(closed(name)),
        };
        table.origin = Origin::DottedKey;
    }
    match table.entries.entry(key.name) {
        Entry::Vacant(entry) => _ = entry.insert(value),
        Entry::Occupied(entry) => return Err(defined_twice(entry.key())),
    }
    Ok(())
}

/// What `name` stands for in `table`, which is an implied table if it is new.
fn child<'t, 'a>(table: &'t mut Table<'a>, name: Cow<'a, str>) -> &'t mut Value<'a> {
    table.entries.entry(name).or_insert_with(|| Value::Table(Table::default()))
}

fn defined_twice(name: &str) -> String {
    format!("{name:?} is already defined")
}

fn closed(name: &str) -> String {
    format!("{name:?} is already defined, and cannot be added to here")
}
