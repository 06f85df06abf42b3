//! All the parses of the ATIS test sentences, beside NLTK's left-corner chart parser.

use std::fs;
use std::process::Command;

use crate::measure::{self_timed, trial};
use crate::race::{Race, Role};
use crate::{Report, Result, folder};

// The grammar's licence keeps it out of the repository, so build.rs writes this from the data.
// It defines `COUNT_PARSES`, which is `None` if the data was missing.
include!(concat!(env!("OUT_DIR"), "/atis.rs"));

type CountParses = fn(&str) -> Option<u128>;

const NLTK: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/atis/nltk_chart.py");

pub fn row(report: &mut Report) -> Result {
    let data = folder("LEFTWARD_SHARED")?.join("data/atis");
    let count_parses = COUNT_PARSES.ok_or("data/atis/atis.cfg was missing at build time")?;
    let listing = fs::read(data.join("atis_sentences.txt"))?;
    let listing = String::from_utf8_lossy(&listing);
    let mut sentences = Vec::new();
    let mut expected = Vec::new();
    for line in listing.lines().filter(|line| !line.starts_with('#')) {
        if let Some((count, sentence)) = line.split_once(" : ") {
            expected.push(Some(count.parse()?));
            sentences.push(sentence);
        }
    }

    let title = format!("{} ATIS sentences", sentences.len());
    let mut race = Race::new(&title, sentences.iter().map(|sentence| sentence.len()).sum());
    let count_all = |all: &[&str]| all.iter().map(|s| count_parses(s)).collect::<Vec<_>>();
    race.enter("leftward", Role::Ours, trial(&sentences[..], count_all, |all| *all == expected));
    let nltk = || self_timed(Command::new("python3").arg(NLTK).arg(&data));
    race.enter("NLTK", Role::Peer { goal: 100.0 }, Box::new(nltk));
    race.run(report.rounds.min(3)).map(drop)
}
