//! The families of random grammars. A family and a seed give one grammar.

use fastrand::Rng;
use oracle::grammar::plain::Plain;
use oracle::grammar::written::Grammar;

use crate::recursion::Kind;
use crate::{characters, operators, shapes};

pub struct Family {
    pub name: &'static str,
    /// Its part of a run that names no families.
    pub share: usize,
    pub grammar: fn(&mut Rng) -> String,
}

const fn family(name: &'static str, share: usize, grammar: fn(&mut Rng) -> String) -> Family {
    Family { name, share, grammar }
}

pub const FAMILIES: &[Family] = &[
    family("direct", 1, |rng| recursive(Kind::Direct, rng)),
    family("indirect", 1, |rng| recursive(Kind::Indirect, rng)),
    family("hidden", 1, |rng| recursive(Kind::Hidden, rng)),
    family("empty", 1, |rng| recursive(Kind::Empty, rng)),
    family("extended", 1, |rng| recursive(Kind::Extended, rng)),
    family("levels", 1, |rng| recursive(Kind::Levels, rng)),
    family("operators", 1, |rng| draw(|| operators::rules(rng, false), |_| true)),
    family("operands", 1, |rng| draw(|| operators::rules(rng, true), |_| true)),
    family("lr", 3, shapes::lr),
    family("names", 1, shapes::names),
    family("soft", 1, shapes::soft),
    family("greedy", 1, shapes::greedy),
    family("templates", 1, shapes::templates),
    family("raw", 1, characters::raw),
    family("tests", 1, characters::tests),
    family("counts", 1, characters::counts),
    family("prefix", 1, characters::prefix),
    family("splits", 1, characters::splits),
    family("blanks", 1, characters::blanks),
    family("mixed", 1, characters::mixed),
];

fn recursive(kind: Kind, rng: &mut Rng) -> String {
    draw(|| kind.rules(rng), |grammar| kind.admits(grammar))
}

/// Draws rules until they make a grammar that is wanted.
fn draw(mut rules: impl FnMut() -> String, admits: impl Fn(&Plain) -> bool) -> String {
    loop {
        let rules = rules();
        let number = if rules.contains("NUM") { r#" token NUM = "[0-9]+";"# } else { "" };
        let text = format!("skip \" +\";{number}\n{rules}");
        let grammar = Plain::new(&Grammar::read(&text));
        if grammar.is_sound() && admits(&grammar) {
            return text;
        }
    }
}
