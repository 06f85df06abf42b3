//! Seeded random grammars. The seed picks a family in turn, so any run covers them all.

use fastrand::Rng;

use crate::grammar::Grammar;
use crate::grammar::plain::Plain;
use crate::operators;

#[derive(Clone, Copy, PartialEq)]
enum Family {
    Direct,
    Indirect,
    Hidden,
    Empty,
    /// Groups, options and repetitions.
    Extended,
    /// Levels of precedence put between alternatives of any shape.
    Levels,
    Operators,
    IndirectOperators,
}

const FAMILIES: [Family; 8] = [
    Family::Direct,
    Family::Indirect,
    Family::Hidden,
    Family::Empty,
    Family::Extended,
    Family::Levels,
    Family::Operators,
    Family::IndirectOperators,
];

const RULES: [&str; 4] = ["s", "t", "u", "v"];
const TOKENS: [&str; 4] = [r#""a""#, r#""b""#, "NUM", r#""c""#];

pub fn grammar(seed: u64) -> String {
    let family = FAMILIES[(seed % FAMILIES.len() as u64) as usize];
    let mut rng = Rng::with_seed(seed);
    loop {
        let rules = match family {
            Family::Operators => operators::rules(&mut rng, false),
            Family::IndirectOperators => operators::rules(&mut rng, true),
            _ => Writer::new(family, rng.fork()).rules(),
        };
        let number = if rules.contains("NUM") { r#" token NUM = "[0-9]+";"# } else { "" };
        let text = format!("skip \" +\";{number}\n{rules}");
        if family.admits(&Plain::new(&Grammar::read(&text))) {
            return text;
        }
    }
}

impl Family {
    fn admits(self, grammar: &Plain) -> bool {
        if !grammar.is_reduced() || grammar.is_cyclic() || grammar.tokens.len() < 2 {
            return false;
        }
        let corners = grammar.left_corners();
        let hidden = grammar.has_hidden_left_recursion();
        match self {
            Family::Direct => corners[0][0],
            Family::Indirect => corners[0][1] && corners[1][0],
            Family::Hidden => hidden,
            // Hidden left recursion would excuse these from the exact choice of tree.
            Family::Empty | Family::Extended => !hidden,
            Family::Levels | Family::Operators | Family::IndirectOperators => true,
        }
    }
}

struct Writer {
    family: Family,
    rules: usize,
    tokens: usize,
    rng: Rng,
}

impl Writer {
    fn new(family: Family, mut rng: Rng) -> Writer {
        let rules = match family {
            Family::Direct | Family::Extended | Family::Levels => rng.usize(1..=3),
            _ => rng.usize(2..=4),
        };
        Writer { family, rules, tokens: rng.usize(2..=4), rng }
    }

    fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    fn rules(mut self) -> String {
        let rules: Vec<_> = (0..self.rules).map(|rule| self.rule(rule)).collect();
        rules.join("\n")
    }

    fn rule(&mut self, rule: usize) -> String {
        let visibility = if rule == 0 || self.one_in(6) { "pub " } else { "" };
        let levels = self.family == Family::Levels && (rule == 0 || self.one_in(3));
        let mut text = format!("{visibility}{} = {}", RULES[rule], self.alternative(rule));
        let more = if levels { self.rng.usize(2..=4) } else { self.rng.usize(0..=2) };
        for _ in 0..more.max(usize::from(rule == 0)) {
            text += match self.rng.u8(..6) {
                0 | 1 if levels => " > ",
                2 if levels => " > #[right] ",
                _ => " | ",
            };
            text += &self.alternative(rule);
        }
        text + ";"
    }

    fn alternative(&mut self, rule: usize) -> String {
        let empty = match self.family {
            Family::Direct | Family::Indirect => false,
            Family::Hidden | Family::Empty => self.one_in(4),
            _ => self.one_in(12),
        };
        if empty {
            return "()".to_owned();
        }
        let length = [1, 1, 2, 2, 2, 3, 3, 4][self.rng.usize(..8)];
        let mut symbols: Vec<_> = (0..length).map(|_| self.symbol(2)).collect();
        if length > 1 && self.one_in(3) {
            let step = usize::from(self.family == Family::Indirect);
            symbols[0] = RULES[(rule + step) % self.rules].to_owned();
        }
        if length > 1 && self.family == Family::Levels && self.one_in(2) {
            symbols[length - 1] = RULES[rule].to_owned();
        }
        symbols.join(" ")
    }

    fn symbol(&mut self, depth: u32) -> String {
        let extended = match self.family {
            Family::Extended => self.one_in(2),
            Family::Hidden | Family::Levels => self.one_in(10),
            _ => false,
        };
        if !extended || depth == 0 {
            return self.name();
        }
        let item = if self.one_in(2) { self.group(depth - 1) } else { self.name() };
        match self.rng.u8(..8) {
            0 | 1 => item + "?",
            2 => item + "*",
            3 => item + "+",
            4 => format!("{item} ** {}", self.name()),
            5 => format!("{item} ++ {}", self.name()),
            _ => item,
        }
    }

    fn group(&mut self, depth: u32) -> String {
        let mut alternatives = Vec::new();
        for _ in 0..self.rng.usize(1..=2) {
            let symbols: Vec<_> = (0..self.rng.usize(1..=2)).map(|_| self.symbol(depth)).collect();
            alternatives.push(symbols.join(" "));
        }
        if self.one_in(8) {
            alternatives.insert(self.rng.usize(..=1), "()".to_owned());
        }
        format!("({})", alternatives.join(" | "))
    }

    fn name(&mut self) -> String {
        if self.rng.u8(..5) < 2 {
            RULES[self.rng.usize(..self.rules)].to_owned()
        } else {
            TOKENS[self.rng.usize(..self.tokens)].to_owned()
        }
    }
}
