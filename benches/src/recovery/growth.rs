//! Recovery where errors are everywhere, and in a grammar with typed values.

use fastrand::Rng;

use crate::lua::grammar::lua;
use crate::measure::{medians, trial};
use crate::race::{Race, Role};
use crate::{Report, Result, heap};

const SIZES: [usize; 2] = [20_000, 200_000];

const WORDS: &str =
    "a b 1 'c' = == , ; . : ( ) { } [ ] + - if then else end do function local return ? \n";

const BROKEN_LINES: [&str; 6] = [
    "local a = f(b, c\n",
    "a.b = = 1\n",
    "if a b() end\n",
    "t = { 1, 2 3 }\n",
    "print(a))\n",
    "for i = 1, n ? do f(i) end\n",
];

/// Pieces in a random order, up to `size` bytes.
fn jumble(pieces: &[&str], size: usize) -> String {
    let (mut rng, mut text) = (Rng::with_seed(1), String::new());
    while text.len() < size {
        text += pieces[rng.usize(..pieces.len())];
    }
    text
}

pub fn growth(report: &mut Report) -> Result {
    println!("Ten times the length should take ten times the time and memory.\n");
    println!(
        "| Lua | bytes | errors | ms | times a tenth's | peak heap, times a tenth's |\n|---|--:|--:|--:|--:|--:|"
    );
    let words: Vec<_> = WORDS.split_inclusive(' ').collect();
    for (name, pieces) in [("noise", &words[..]), ("an error in every line", &BROKEN_LINES)] {
        let texts = SIZES.map(|size| jumble(pieces, size));
        let [(_, small), (result, large)] =
            texts.each_ref().map(|text| heap::usage(|| lua::recover::chunk(text)));
        let trials = texts.each_ref().map(|text| {
            (
                name.to_owned(),
                trial(text.as_str(), lua::recover::chunk, |result| result.value.is_some()),
            )
        });
        let seconds = medians(&trials, report.rounds.min(3))?;
        println!(
            "| {name:22} | {} | {} | {:.0} | {:.1} | {:.1} |",
            SIZES[1],
            result.errors.len(),
            seconds[1] * 1e3,
            seconds[1] / seconds[0],
            large.peak as f64 / small.peak as f64
        );
    }
    Ok(())
}

#[derive(PartialEq)]
enum Value<'a> {
    Text(&'a str),
    List(Vec<Value<'a>>),
    Object(Vec<(&'a str, Value<'a>)>),
    Unknown,
}

leftward::grammar! {
    #[recover]
    mod json {
        skip r"[ \t\r\n]+";
        token STRING = r#""([^"\\]|\\.)*""#;
        token NUMBER = r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?";

        pub(super) value -> Value<'input>
            = text:(STRING | NUMBER | "true" | "false" | "null") { Value::Text(text) }
            | "[" items:value ** "," "]" { Value::List(items) }
            | "{" members:(STRING ":" value) ** "," "}" { Value::Object(members) }
            | #[error] { Value::Unknown };
    }
}

/// Actions must not run before all the repairs are known, so valid input is read twice.
pub fn typed(report: &mut Report) -> Result {
    let text = crate::json::records(1_000_000);
    let value = json::value(&text)?;
    let mut race = Race::new("valid JSON to an enum", text.len());
    race.enter(
        "recover",
        Role::Ours,
        trial(text.as_str(), json::recover::value, |it| it.value.as_ref() == Some(&value)),
    );
    race.enter(
        "the plain function",
        Role::Peer { goal: 1.0 / 1.1 },
        trial(text.as_str(), json::value, |it| it.as_ref() == Ok(&value)),
    );
    race.run(report.rounds).map(drop)
}
