//! Random grammars with each kind of left recursion, drawn symbol by symbol.

use fastrand::Rng;
use grammars::plain::Plain;
use grammars::written::Grammar;

use crate::changes::drop_unused_rules;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Direct,
    Indirect,
    Hidden,
    Empty,
    /// Groups, options and repetitions.
    Extended,
    /// Levels of precedence put between alternatives of any shape.
    Levels,
}

const RULES: [&str; 4] = ["s", "t", "u", "v"];
const TOKENS: [&str; 4] = [r#""a""#, r#""b""#, "NUM", r#""c""#];

impl Kind {
    pub const ALL: [Kind; 6] =
        [Kind::Direct, Kind::Indirect, Kind::Hidden, Kind::Empty, Kind::Extended, Kind::Levels];

    pub fn rules(self, rng: &mut Rng) -> String {
        loop {
            let rules = Writer::new(self, rng.fork()).rules();
            let mut grammar = Grammar::read(&format!(r#"token NUM = "[0-9]+"; {rules}"#));
            let drawn = grammar.rules.len();
            drop_unused_rules(&mut grammar);
            let plain = Plain::new(&grammar);
            if grammar.rules.len() == drawn && plain.is_sound() && self.admits(&plain) {
                return rules;
            }
        }
    }

    fn admits(self, grammar: &Plain) -> bool {
        let corners = grammar.left_corners();
        let hidden = grammar.has_hidden_left_recursion();
        match self {
            Kind::Direct => corners[0][0],
            Kind::Indirect => corners[0][1] && corners[1][0],
            Kind::Hidden => hidden,
            // Hidden left recursion would excuse these from the exact choice of tree.
            Kind::Empty | Kind::Extended => !hidden,
            Kind::Levels => true,
        }
    }
}

struct Writer {
    kind: Kind,
    rules: usize,
    tokens: usize,
    rng: Rng,
}

impl Writer {
    fn new(kind: Kind, mut rng: Rng) -> Writer {
        let rules = match kind {
            Kind::Direct | Kind::Extended | Kind::Levels => rng.usize(1..=3),
            _ => rng.usize(2..=4),
        };
        Writer { kind, rules, tokens: rng.usize(2..=4), rng }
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
        let levels = self.kind == Kind::Levels && (rule == 0 || self.one_in(3));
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
        let empty = match self.kind {
            Kind::Direct | Kind::Indirect => false,
            Kind::Hidden | Kind::Empty => self.one_in(4),
            _ => self.one_in(12),
        };
        if empty {
            return "()".to_owned();
        }
        let length = [1, 1, 2, 2, 2, 3, 3, 4][self.rng.usize(..8)];
        let mut symbols: Vec<_> = (0..length).map(|_| self.symbol(2)).collect();
        if length > 1 && self.one_in(3) {
            let step = usize::from(self.kind == Kind::Indirect);
            symbols[0] = RULES[(rule + step) % self.rules].to_owned();
        }
        if length > 1 && self.kind == Kind::Levels && self.one_in(2) {
            symbols[length - 1] = RULES[rule].to_owned();
        }
        symbols.join(" ")
    }

    fn symbol(&mut self, depth: u32) -> String {
        let extended = match self.kind {
            Kind::Extended => self.one_in(2),
            Kind::Hidden | Kind::Levels => self.one_in(10),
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
