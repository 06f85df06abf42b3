//! A scan at work throughout: `(a, b)` is a list of parameters only if `->` follows.

#[cfg(feature = "peers")]
mod pest;

use fastrand::Rng;

use crate::measure::trial;
use crate::race::{Race, Role};
use crate::{Report, Result};

leftward::grammar! {
    #[deny(fallback)]
    pub mod lambda {
        skip r"[ \n]+";
        token NAME = r"[a-z]+";

        /// Counts the names that are not parameters.
        pub forms -> usize = form | l:forms "," r:form { l + r };
        form -> usize
            = "(" parameters ")" "->" body:form { body }
            | "(" forms ")"
            | NAME { 1 };
        parameters = NAME | parameters "," NAME;
    }
}

/// Seeded random forms of at least `bytes` bytes, and the count that `forms` should give.
pub fn forms(bytes: usize) -> (String, usize) {
    let mut rng = Rng::with_seed(1);
    let mut text = String::new();
    let mut count = push_form(&mut text, &mut rng, 4);
    while text.len() < bytes {
        text += ",\n";
        count += push_form(&mut text, &mut rng, 4);
    }
    (text, count)
}

/// Every form opens with names, so that no fixed lookahead settles it.
fn push_form(text: &mut String, rng: &mut Rng, depth: usize) -> usize {
    const NAMES: [&str; 4] = ["x", "acc", "item", "index"];
    let names: Vec<_> = (0..rng.usize(1..=5)).map(|_| NAMES[rng.usize(..4)]).collect();
    text.extend(["(", &names.join(", ")]);
    match if depth == 0 { 0 } else { rng.u8(..4) } {
        0 => {
            text.push(')');
            names.len()
        }
        1 => {
            text.push_str(", ");
            let inner = push_form(text, rng, depth - 1);
            text.push(')');
            names.len() + inner
        }
        _ => {
            text.push_str(") -> ");
            push_form(text, rng, depth - 1)
        }
    }
}

pub fn row(report: &mut Report) -> Result {
    let (input, expected) = forms(1_000_000);
    let is_right = |count: &Option<usize>| *count == Some(expected);
    let mut race = Race::new("lambdas and parentheses", input.len());
    race.enter("leftward", Role::Ours, trial(&*input, |text| lambda::forms(text).ok(), is_right));
    #[cfg(feature = "peers")]
    race.enter("pest", crate::race::PEER, trial(&*input, pest::count, is_right));
    race.run(report.rounds).map(drop)
}
