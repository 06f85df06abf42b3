//! Evaluates integer arithmetic: `+ - * /`, negation and parentheses, wrapping on overflow.
//! Only spaces may stand between tokens.

#[cfg(feature = "peers")]
mod chumsky;
mod hand;
#[cfg(feature = "peers")]
mod lalrpop;
pub mod layered;
mod levels;
#[cfg(feature = "peers")]
mod logos;
mod numbers;
#[cfg(feature = "peers")]
mod peg;
#[cfg(feature = "peers")]
mod peg_cached;
#[cfg(feature = "peers")]
mod pest;
mod winnow;

use fastrand::Rng;

use crate::measure::trial;
#[cfg(feature = "peers")]
use crate::race::PEER;
use crate::race::{Race, Role};
use crate::{Report, Result};

pub const OPERATORS: &[&str] = &["+", "-", "*", "/"];

/// A seeded random expression of at least `bytes` bytes.
pub fn expression(bytes: usize, operators: &[&str]) -> String {
    let mut rng = Rng::with_seed(1);
    let mut text = String::new();
    let mut depth = 0;
    loop {
        while depth < 12 && rng.u8(..5) == 0 {
            text.push('(');
            depth += 1;
        }
        if rng.u8(..10) == 0 {
            text.push('-');
        }
        let digits = rng.u32(1..=5);
        text += &rng.u32(1..10_u32.pow(digits)).to_string();
        while depth > 0 && rng.u8(..4) == 0 {
            text.push(')');
            depth -= 1;
        }
        if text.len() >= bytes {
            return text + &")".repeat(depth);
        }
        let space = if rng.bool() { " " } else { "" };
        text.extend([space, operators[rng.usize(..operators.len())], space]);
    }
}

pub fn random(report: &mut Report) -> Result {
    let input = expression(4_000_000, OPERATORS);
    race("random arithmetic", &input, 1.3, 0.9).run_for_chart(report)
}

/// The branch predictor learns a short block, so this row shows the count of instructions.
pub fn repeated(report: &mut Report) -> Result {
    let input = vec![expression(1000, OPERATORS); 4000].join(" + ");
    race("arithmetic, one 1 KB block repeated", &input, 1.5, 0.8).run_for_chart(report)
}

fn race<'a>(title: &str, input: &'a str, winnow_goal: f64, hand_goal: f64) -> Race<'a> {
    let expected = hand::eval(input);
    let mut race = Race::new(title, input.len());
    let mut enter = |name, role, eval: fn(&str) -> Option<i64>| {
        let is_right = move |value: &Option<i64>| value.is_some() && *value == expected;
        race.enter(name, role, trial(input, eval, is_right));
    };
    enter("leftward, layered", Role::Ours, layered::eval);
    enter("leftward, with >", Role::Ours, levels::eval);
    enter("hand-written", Role::Peer { goal: hand_goal }, hand::eval);
    enter("winnow", Role::Peer { goal: winnow_goal }, winnow::eval);
    #[cfg(feature = "peers")]
    {
        enter("logos + descent", PEER, logos::eval);
        enter("peg, precedence!", PEER, peg::eval);
        enter("peg, cache_left_rec", PEER, peg_cached::eval);
        enter("lalrpop + logos", PEER, lalrpop::eval);
        enter("chumsky", PEER, chumsky::eval);
        enter("pest", PEER, pest::eval);
    }
    race
}
