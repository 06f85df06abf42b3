//! Which rules match which stretches of a cutting, ignoring precedence.

use std::ops::Range;

use super::cutting::Piece;
use crate::grammar::plain::{Plain, Sym, Terminals, each};

/// A set of positions between pieces, one bit for each.
pub type Positions = u128;

/// Some of the symbols of one production.
#[derive(Clone, Copy)]
pub struct Part<'g> {
    pub rule: usize,
    pub symbols: &'g [Sym],
    /// They start the production.
    pub leading: bool,
}

impl<'g> Part<'g> {
    pub fn whole(rule: usize, symbols: &'g [Sym]) -> Self {
        Part { rule, symbols, leading: true }
    }

    pub fn slice(self, range: Range<usize>) -> Self {
        Part { leading: self.leading && range.start == 0, symbols: &self.symbols[range], ..self }
    }
}

/// Positions run from 0 to the number of pieces, and then there is one more, [`Chart::beyond`].
/// Any token or test at all leads there from the last position, and stays there. So a match that
/// ends `beyond` is one that the pieces are the beginning of.
pub struct Chart<'a> {
    grammar: &'a Plain,
    left_corners: &'a [Vec<bool>],
    pub pieces: &'a [Piece],
    /// What a test finds after the last piece.
    ahead: Terminals,
    /// `[rule][start]`
    ends: Vec<Vec<Positions>>,
    /// `[rule][start]`: where a match of a greedy rule could take what comes next, so may not end.
    barred: Vec<Vec<Positions>>,
}

impl<'a> Chart<'a> {
    pub fn new(
        grammar: &'a Plain,
        left_corners: &'a [Vec<bool>],
        pieces: &'a [Piece],
        ahead: Terminals,
    ) -> Self {
        assert!(pieces.len() + 2 <= Positions::BITS as usize);
        let table = || vec![vec![0; pieces.len() + 2]; grammar.rules.len()];
        let mut chart =
            Chart { grammar, left_corners, pieces, ahead, ends: table(), barred: table() };
        chart.fill(|chart| &mut chart.ends, Chart::ends);
        if grammar.rules.iter().any(|rule| rule.greedy) {
            chart.fill(|chart| &mut chart.barred, Chart::carries_on);
            chart.ends = table();
            chart.fill(|chart| &mut chart.ends, Chart::ends);
        }
        chart
    }

    /// Adds what `find` gives for each production to a table, until nothing changes.
    fn fill(
        &mut self,
        table: fn(&mut Self) -> &mut Vec<Vec<Positions>>,
        find: fn(&Self, Part, usize) -> Positions,
    ) {
        for start in (0..=self.beyond()).rev() {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for (id, rule) in self.grammar.rules.iter().enumerate().rev() {
                    for production in &rule.productions {
                        let found = find(self, Part::whole(id, &production.symbols), start);
                        let known = &mut table(self)[id][start];
                        grew |= found & !*known != 0;
                        *known |= found;
                    }
                }
            }
        }
    }

    pub fn beyond(&self) -> usize {
        self.pieces.len() + 1
    }

    pub fn rule_matches(&self, rule: usize, start: usize, end: usize) -> bool {
        self.ends[rule][start] & (1 << end) != 0
    }

    pub fn matches(&self, part: Part, start: usize, end: usize) -> bool {
        self.ends(part, start) & (1 << end) != 0
    }

    /// Where a match of `part` that begins at `start` can end.
    pub fn ends(&self, part: Part, start: usize) -> Positions {
        let mut reached = 1 << self.skip(part.rule, start);
        for index in 0..part.symbols.len() {
            for from in each(std::mem::take(&mut reached)) {
                for end in each(self.symbol_ends(part, index, from)) {
                    reached |= 1 << self.skip(part.rule, end);
                }
            }
            if reached == 0 {
                break;
            }
        }
        reached
    }

    /// An ordinary rule passes over skipped pieces around each of its symbols.
    pub fn skip(&self, rule: usize, mut position: usize) -> usize {
        while position < self.pieces.len()
            && self.pieces[position].tokens == 0
            && !self.grammar.rules[rule].raw
        {
            position += 1;
        }
        position
    }

    /// Where one symbol of `part` can end, without the skipped pieces that `part` allows after it.
    pub fn symbol_ends(&self, part: Part, index: usize, from: usize) -> Positions {
        let past = if from >= self.pieces.len() { 1 << self.beyond() } else { 0 };
        match part.symbols[index] {
            Sym::Rule(rule) if self.is_cut_short(part, index, rule) => {
                self.ends[rule][from] & !self.barred[rule][from]
            }
            Sym::Rule(rule) => self.ends[rule][from],
            Sym::Token(_) if past != 0 => past,
            Sym::Token(token) => (self.pieces[from].tokens >> token & 1) << (from + 1),
            Sym::Test(test) => {
                let test = &self.grammar.tests[test];
                let holds = (self.ahead_at(from) & test.any_of != 0) == test.positive;
                past | Positions::from(holds) << from
            }
        }
    }

    /// Whether this use of `rule` is a whole greedy match. A left-recursive call is only the start
    /// of one.
    fn is_cut_short(&self, part: Part, index: usize, rule: usize) -> bool {
        self.grammar.rules[rule].greedy
            && !(part.leading && index == 0 && self.left_corners[rule][part.rule])
    }

    fn ahead_at(&self, position: usize) -> Terminals {
        match self.pieces.get(position) {
            Some(piece) => piece.ahead,
            None if position == self.pieces.len() => self.ahead,
            None => 0,
        }
    }

    /// The positions at which a match of `part` wants a terminal that could be matched there.
    fn carries_on(&self, part: Part, start: usize) -> Positions {
        let mut found = 0;
        for (index, &symbol) in part.symbols.iter().enumerate() {
            for from in each(self.ends(part.slice(0..index), start)) {
                found |= match symbol {
                    Sym::Token(token) => (self.ahead_at(from) >> token & 1) << from,
                    Sym::Rule(rule) => self.barred[rule][from],
                    Sym::Test(_) => 0,
                };
            }
        }
        found
    }
}
