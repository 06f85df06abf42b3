//! The fallback at work throughout: nothing shows where the middle of a palindrome is.

use fastrand::Rng;

use crate::measure::trial;
use crate::race::{Race, Role};
use crate::{Report, Result};

/// One grammar for both contenders, so that they differ only in their middles.
macro_rules! mirrors {
    ($(#[$attribute:meta])* $name:ident, $middle:tt) => {
        leftward::grammar! {
            $(#[$attribute])*
            pub mod $name {
                skip r"[ \n]+";

                /// Counts the pairs of words.
                pub lines -> usize = () { 0 } | l:lines r:mirror ";" { l + r };
                mirror -> usize
                    = "one" n:mirror "one" { n + 1 }
                    | "two" n:mirror "two" { n + 1 }
                    | "six" n:mirror "six" { n + 1 }
                    | $middle { 0 };
            }
        }
    };
}

mirrors! { palindromes, () }
mirrors! { #[deny(fallback)] marked, "." }

/// Seeded random lines of at least `bytes` bytes, and the count that `lines` should give.
pub fn lines(bytes: usize, middle: char) -> (String, usize) {
    const WORDS: [&str; 3] = ["one ", "two ", "six "];
    let (mut rng, mut text, mut count) = (Rng::with_seed(1), String::new(), 0);
    while text.len() < bytes {
        let half: Vec<&str> = (0..rng.usize(1..=8)).map(|_| WORDS[rng.usize(..3)]).collect();
        text.extend(half.iter().copied());
        text.push(middle);
        text.extend(half.iter().rev().copied());
        text.push_str(";\n");
        count += half.len();
    }
    (text, count)
}

pub fn row(report: &mut Report) -> Result {
    if !palindromes::REWRITTEN.contains("fallback") {
        return Err("this grammar does not use the fallback, so it cannot measure it".into());
    }
    let ((plain, expected), (with_marks, _)) = (lines(1_000_000, ' '), lines(1_000_000, '.'));
    let is_right = |count: &Option<usize>| *count == Some(expected);
    let mut race = Race::new("palindromes", plain.len());
    let in_doubt = trial(&*plain, |text| palindromes::lines(text).ok(), is_right);
    race.enter("the fallback", Role::Ours, in_doubt);
    let certain = trial(&*with_marks, |text| marked::lines(text).ok(), is_right);
    race.enter("with the middle marked", Role::Ours, certain);
    race.run(report.rounds).map(drop)
}
