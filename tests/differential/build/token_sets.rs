//! Seeded random sets of tokens, each under a rule that takes them in any order.

use fastrand::Rng;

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

pub fn grammar(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut text = String::new();
    let mut tokens = Vec::new();
    for index in 0..rng.usize(1..=5) {
        let regex = pattern(rng, 2);
        if index > 0 && rng.u8(..4) == 0 || index == 0 && rng.u8(..8) == 0 {
            text += &format!("skip r\"{regex}\";\n");
        } else {
            text += &format!("token T{index} = r\"{regex}\";\n");
            tokens.push(format!("T{index}"));
        }
    }
    for _ in 0..rng.usize(1..=5) {
        let characters = (0..rng.usize(1..=3)).map(|_| pick(rng, &CHARACTERS));
        let literal = format!("\"{}\"", characters.collect::<String>());
        if !tokens.contains(&literal) {
            tokens.push(literal);
        }
    }
    format!("{text}pub all = ({})*;", tokens.join(" | "))
}

/// Never matches the empty string, since one part of each sequence is required.
fn pattern(rng: &mut Rng, depth: u32) -> String {
    let length = rng.usize(1..=depth as usize + 1);
    let required = rng.usize(..length);
    let part = |index| {
        let atom = match rng.u8(..6) {
            0 if depth > 0 => format!("({}|{})", pattern(rng, depth - 1), pattern(rng, depth - 1)),
            0..=2 => pick(rng, &CHARACTERS).to_owned(),
            _ => pick(rng, &CLASSES).to_owned(),
        };
        let suffixes = ["", "", "", "+", "+", "{1,2}", "?", "*", "*"];
        atom + pick(rng, if index == required { &suffixes[..6] } else { &suffixes })
    };
    (0..length).map(part).collect()
}

fn pick(rng: &mut Rng, from: &[&'static str]) -> &'static str {
    from[rng.usize(..from.len())]
}
