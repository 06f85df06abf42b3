//! Seeded random sets of tokens, each under a rule that takes them in any order.

use fastrand::Rng;

use crate::pick;

/// The inputs draw on these characters too, so that tokens overlap and often match.
const CHARACTERS: [&str; 12] = ["a", "a", "b", "b", "k", "0", "-", " ", "é", "λ", "中", "😀"];

const CLASSES: [&str; 20] = [
    "[ab]",
    "[a-z]",
    "[0-9]",
    "[a-z0-9_]",
    "[^a]",
    r"[^\n-]",
    r"[ \n]",
    ".",
    "(?s:.)",
    "(?i:k)",
    "(?i:[éλ])",
    r"\d",
    r"\s",
    r"\w",
    r"\p{Greek}",
    r"\p{Lu}",
    r"\P{L}",
    r"[\p{Ll}&&[^a-z]]",
    "[é-中]",
    r"[\x{800}-\x{1F600}]",
];

/// Suffixes that never let a part match nothing, and then those that can.
const SUFFIXES: [&str; 9] = ["", "", "", "+", "+", "{1,2}", "?", "*", "*"];
const SOLID_SUFFIXES: usize = 6;

struct Writer<'a> {
    rng: &'a mut Rng,
    /// The names that `(?&NAME)` may take.
    fragments: Vec<String>,
    /// One in so many repetitions is lazy.
    lazy_one_in: u8,
}

pub fn grammar(rng: &mut Rng) -> String {
    let mut text = if rng.u8(..4) == 0 { "#![ignore_case]\n" } else { "" }.to_owned();
    let lazy_one_in = pick(&[2, 4, u8::MAX], rng);
    let mut writer = Writer { rng, fragments: Vec::new(), lazy_one_in };
    for index in 0..writer.rng.usize(..=2) {
        text += &format!("pattern P{index} = r\"{}\";\n", writer.regex(1));
        writer.fragments.push(format!("P{index}"));
    }
    let mut tokens = Vec::new();
    for index in 0..writer.rng.usize(1..=5) {
        let mut regexes = vec![writer.regex(2)];
        while writer.rng.u8(..4) == 0 {
            regexes.push(writer.regex(0));
        }
        let pattern = format!("r\"{}\"", regexes.join("\" - r\""));
        if writer.rng.u8(..if index == 0 { 8 } else { 4 }) == 0 {
            text += &format!("skip {pattern};\n");
        } else {
            text += &format!("token T{index} = {pattern};\n");
            tokens.push(format!("T{index}"));
            writer.fragments.extend((regexes.len() == 1).then(|| format!("T{index}")));
        }
    }
    for _ in 0..rng.usize(1..=5) {
        let characters = (0..rng.usize(1..=3)).map(|_| pick(&CHARACTERS, rng));
        let literal = format!("\"{}\"", characters.collect::<String>());
        if !tokens.contains(&literal) {
            tokens.push(literal);
        }
    }
    format!("{text}pub all = ({})*;", tokens.join(" | "))
}

impl Writer<'_> {
    /// Never matches the empty string, since one part of each sequence is required.
    fn regex(&mut self, depth: usize) -> String {
        let length = self.rng.usize(1..=depth + 1);
        let required = self.rng.usize(..length);
        (0..length).map(|index| self.atom(depth) + &self.suffix(index == required)).collect()
    }

    fn atom(&mut self, depth: usize) -> String {
        match (self.rng.u8(..13), self.rng.choice(&self.fragments)) {
            (0 | 1, _) if depth > 0 => {
                format!("({}|{})", self.regex(depth - 1), self.regex(depth - 1))
            }
            (2, Some(name)) => format!("(?&{name})"),
            (0..=6, _) => pick(&CHARACTERS, self.rng).to_owned(),
            _ => pick(&CLASSES, self.rng).to_owned(),
        }
    }

    fn suffix(&mut self, is_required: bool) -> String {
        let suffix =
            pick(if is_required { &SUFFIXES[..SOLID_SUFFIXES] } else { &SUFFIXES }, self.rng);
        let is_lazy = !suffix.is_empty() && self.rng.u8(..self.lazy_one_in) == 0;
        format!("{suffix}{}", if is_lazy { "?" } else { "" })
    }
}
