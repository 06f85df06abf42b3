//! Names that are distinct and that the reader takes as one word.

use std::collections::HashMap;

use crate::ids::IdVec;
use crate::text::readers::bnf::is_plain;
use crate::{Grammar, RuleId};

/// The names in use, each with the number of times that it was asked for again.
#[derive(Default)]
struct Taken(HashMap<String, usize>);

impl Taken {
    /// `wish` if it is free; otherwise it with more primes or, after a few, with a number.
    fn claim(&mut self, wish: &str) -> String {
        let mut name = wish.to_owned();
        while self.0.contains_key(&name) {
            let tries = self.0.get_mut(wish).expect("it was the first name tried");
            *tries += 1;
            name = match *tries {
                primes @ ..=3 => format!("{wish}{}", "'".repeat(primes)),
                number => format!("{wish}{number}"),
            };
        }
        self.0.insert(name.clone(), 0);
        name
    }
}

/// Renames those rules after the first `old` whose names are taken.
pub(crate) fn name_new_rules(grammar: &mut Grammar, old: usize) {
    let old_names = grammar.rules().take(old).map(|rule| (grammar[rule].name.clone(), 0));
    let mut taken = Taken(old_names.collect());
    for rule in grammar.rules().skip(old) {
        grammar[rule].name = taken.claim(&grammar[rule].name);
    }
}

/// Each rule's name in print. A name that needs no change is never given to another rule.
pub fn printable(grammar: &Grammar) -> IdVec<RuleId, String> {
    let mut taken = Taken::default();
    let mut names = grammar.per_rule(String::new());
    let (plain, odd): (Vec<_>, _) = grammar.rules().partition(|&r| is_plain(&grammar[r].name));
    for rule in plain {
        names[rule] = taken.claim(&grammar[rule].name);
    }
    for rule in odd {
        let is_odd = |c: char| !c.is_alphanumeric() && !"'-/+".contains(c);
        let mut name = grammar[rule].name.replace(is_odd, "_");
        if !is_plain(&name) {
            name.insert(0, '_');
        }
        names[rule] = taken.claim(&name);
    }
    names
}
