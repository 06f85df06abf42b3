//! Parses JSON to the borrowed value of the `json` example, checking all of RFC 8259's syntax.

#[cfg(feature = "peers")]
mod chumsky;
#[path = "../../../examples/json/grammar.rs"]
pub mod grammar;
mod hand;
#[cfg(feature = "peers")]
mod lalrpop;
#[cfg(feature = "peers")]
mod peg;
#[cfg(feature = "peers")]
mod pest;
#[path = "../../../examples/json/value.rs"]
mod value;
mod winnow;

use std::fs;
use std::path::Path;

use crate::measure::trial;
#[cfg(feature = "peers")]
use crate::race::PEER;
use crate::race::{Race, Role};
use crate::{Report, Result, folder};
use value::Value;

type Parse = fn(&str) -> Option<Value>;

fn parsers(winnow_goal: f64) -> Vec<(&'static str, Role, Parse)> {
    vec![
        ("leftward", Role::Ours, |input| grammar::json::value(input).ok()),
        ("hand-written", Role::Peer { goal: 0.95 }, hand::parse),
        ("winnow", Role::Peer { goal: winnow_goal }, winnow::parse),
        #[cfg(feature = "peers")]
        ("peg", PEER, peg::parse),
        #[cfg(feature = "peers")]
        ("lalrpop + logos", PEER, lalrpop::parse),
        #[cfg(feature = "peers")]
        ("chumsky", PEER, chumsky::parse),
        #[cfg(feature = "peers")]
        ("pest", PEER, pest::parse),
    ]
}

pub fn shared(name: &str, winnow_goal: f64, report: &mut Report) -> Result {
    file(&folder("LEFTWARD_SHARED")?.join("data/json"), name, winnow_goal, report)
}

/// Indented objects of short strings.
pub fn iso_codes(report: &mut Report) -> Result {
    let folder = folder("LEFTWARD_ISO_CODES").unwrap_or("/usr/share/iso-codes/json".into());
    file(&folder, "iso_639-3.json", 1.1, report)
}

fn file(folder: &Path, name: &str, winnow_goal: f64, report: &mut Report) -> Result {
    let path = folder.join(name);
    let input = &*fs::read_to_string(&path).map_err(|e| format!("{}: {e}", path.display()))?;
    let expected = &grammar::json::value(input)?;
    let mut race = Race::new(name, input.len());
    for (name, role, parse) in parsers(winnow_goal) {
        race.enter(name, role, trial(input, parse, |value| value.as_ref() == Some(expected)));
    }
    #[cfg(feature = "peers")]
    {
        // This one does more than the rest: it converts numbers, copies strings and builds maps.
        let owned = |text: &str| serde_json::from_str::<serde_json::Value>(text).ok();
        let expected = owned(&expected.to_string());
        let is_right = move |value: &Option<_>| value.is_some() && *value == expected;
        race.enter("serde_json, owned Value", PEER, trial(input, owned, is_right));
    }
    race.run_for_chart(report)
}

/// An array of small records, of at least `bytes` bytes.
pub fn records(bytes: usize) -> String {
    let record = r#"{"id": 1234, "name": "a \"quoted\" word", "at": [1.5, -2e3], "seen": null}"#;
    format!("[{}]", vec![record; bytes.div_ceil(record.len())].join(",\n"))
}

/// Spares the peers that work on bytes a second check for UTF-8.
///
/// # Safety
/// `bytes` must be cut from a `str`, next to an ASCII byte at each end.
unsafe fn text(bytes: &[u8]) -> &str {
    unsafe { str::from_utf8_unchecked(bytes) }
}

/// A parser that checked less than the others would have an unfair lead.
#[test]
fn all_parsers_take_the_same_language() {
    let valid = [" [ ]\r\n", "{ }", "[-0.5E+10 ,0]", r#"{"é\u00e9\/" : [true,false,null]}"#];
    let invalid = [
        "",
        "[1,]",
        "[1 2]",
        "[1]]",
        "{1:2}",
        r#"{"a"}"#,
        "01",
        "-",
        "1.",
        "1e",
        "1:",
        "nul",
        "\"a",
        "\"\t\"",
        r#""\x""#,
        r#""\u12g4""#,
        "\u{c}1",
    ];
    for (name, _, parse) in parsers(1.0) {
        for text in valid {
            assert_eq!(parse(text), Some(grammar::json::value(text).unwrap()), "{name}");
        }
        for text in invalid {
            assert_eq!(parse(text), None, "{name}: {text}");
        }
    }
}
