//! A large `Cargo.lock`, beside the `toml` crate.

#[path = "../../examples/toml/document.rs"]
mod document;
#[path = "../../examples/toml/grammar.rs"]
mod grammar;
#[path = "../../examples/toml/print.rs"]
mod print;
#[path = "../../examples/toml/scalars.rs"]
mod scalars;
#[path = "../../examples/toml/value.rs"]
mod value;

use fastrand::Rng;

use self::value::{Table, Value};
use crate::measure::trial;
use crate::race::{Race, Role};
use crate::{Report, Result};

type Recognise = fn(&str) -> bool;

// Defines `RECOGNISE`, from TOML's ABNF if that was there at build time.
include!(concat!(env!("OUT_DIR"), "/toml.rs"));

const PACKAGES: usize = 5000;

/// A seeded file in the form that cargo writes.
fn lock_file() -> String {
    let mut rng = Rng::with_seed(1);
    let word = |rng: &mut Rng| (0..rng.usize(3..8)).map(|_| rng.lowercase()).collect::<String>();
    let name =
        |rng: &mut Rng| (0..rng.usize(1..3)).map(|_| word(rng)).collect::<Vec<_>>().join("-");
    let mut text = "# A generated lock file.\nversion = 4\n".to_owned();
    for _ in 0..PACKAGES {
        let version = format!("{}.{}.{}", rng.u8(..3), rng.u8(..30), rng.u8(..20));
        let checksum = format!("{:032x}{:032x}", rng.u128(..), rng.u128(..));
        text += &format!(
            "\n[[package]]\nname = \"{}\"\nversion = \"{version}\"\n\
             source = \"registry+https://example.org/rust-lang/packages-index\"\n\
             checksum = \"{checksum}\"\n",
            name(&mut rng)
        );
        if rng.u8(..4) > 0 {
            let lines = (0..rng.usize(1..9)).map(|_| format!(" \"{}\",\n", name(&mut rng)));
            text += &format!("dependencies = [\n{}]\n", lines.collect::<String>());
        }
    }
    text
}

pub fn row(report: &mut Report) -> Result {
    let input = &*lock_file();
    let expected = &input.parse::<toml::Table>()?;
    let mut race = Race::new("Cargo.lock", input.len());
    let is_right =
        |table: &Option<Table>| table.as_ref().is_some_and(|table| same(table, expected));
    race.enter(
        "leftward, a value",
        Role::Ours,
        trial(input, |text| grammar::parse(text).ok(), is_right),
    );
    if let Some(recognise) = RECOGNISE {
        race.enter("leftward, the ABNF", Role::Ours, trial(input, recognise, |&valid| valid));
    }
    let owned = |text: &str| text.parse::<toml::Table>().ok();
    race.enter("toml, Table", Role::Peer { goal: 2.0 }, trial(input, owned, Option::is_some));
    let borrowed = |text| toml::de::DeTable::parse(text).ok();
    race.enter(
        "toml, borrowed DeTable",
        Role::Peer { goal: 1.0 },
        trial(input, borrowed, Option::is_some),
    );
    race.run_for_chart(report)?;
    RECOGNISE
        .ok_or("for the ABNF, set LEFTWARD_SHARED when building, as benches/README.md describes")?;
    Ok(())
}

/// Whether two tables are equal, as far as a lock file's kinds of value go.
fn same(ours: &Table, theirs: &toml::Table) -> bool {
    let mut pairs = ours.entries.iter().zip(theirs);
    ours.entries.len() == theirs.len()
        && pairs.all(|(ours, theirs)| ours.0 == theirs.0 && same_value(ours.1, theirs.1))
}

fn same_value(ours: &Value, theirs: &toml::Value) -> bool {
    match (ours, theirs) {
        (Value::String(ours), toml::Value::String(theirs)) => ours == theirs,
        (Value::Integer(ours), toml::Value::Integer(theirs)) => ours == theirs,
        (Value::Array(ours), toml::Value::Array(theirs)) => {
            let mut pairs = ours.items.iter().zip(theirs);
            ours.items.len() == theirs.len() && pairs.all(|(ours, theirs)| same_value(ours, theirs))
        }
        (Value::Tables(ours), toml::Value::Array(theirs)) => {
            let mut pairs = ours.iter().zip(theirs.iter().map(toml::Value::as_table));
            ours.len() == theirs.len()
                && pairs.all(|(ours, theirs)| theirs.is_some_and(|theirs| same(ours, theirs)))
        }
        _ => false,
    }
}
