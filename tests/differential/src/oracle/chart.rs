//! Which rules match which stretches of the input, ignoring precedence.

use crate::grammar::plain::{Plain, Sym};

/// A set of positions between tokens, one bit for each.
pub type Positions = u128;

pub fn each(mut set: Positions) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(position)
    })
}

/// Positions run from 0 to the number of tokens, and then there is one more, [`Chart::beyond`].
/// Any token at all leads there from the end of the input, and stays there. So a match that ends
/// `beyond` is one that the input is the beginning of.
pub struct Chart<'a> {
    pub tokens: &'a [usize],
    /// `[rule][start]`
    ends: Vec<Vec<Positions>>,
}

impl<'a> Chart<'a> {
    pub fn new(grammar: &Plain, tokens: &'a [usize]) -> Self {
        assert!(tokens.len() + 2 <= Positions::BITS as usize);
        let ends = vec![vec![0; tokens.len() + 2]; grammar.rules.len()];
        let mut chart = Chart { tokens, ends };
        for start in (0..=chart.beyond()).rev() {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for (id, rule) in grammar.rules.iter().enumerate().rev() {
                    for production in &rule.productions {
                        let ends = chart.ends(&production.symbols, start);
                        grew |= ends & !chart.ends[id][start] != 0;
                        chart.ends[id][start] |= ends;
                    }
                }
            }
        }
        chart
    }

    pub fn beyond(&self) -> usize {
        self.tokens.len() + 1
    }

    pub fn matches(&self, symbols: &[Sym], start: usize, end: usize) -> bool {
        self.ends(symbols, start) & (1 << end) != 0
    }

    /// Where a match of `symbols` that begins at `start` can end.
    pub fn ends(&self, symbols: &[Sym], start: usize) -> Positions {
        let mut reached = 1 << start;
        for &symbol in symbols {
            for from in each(std::mem::take(&mut reached)) {
                reached |= match symbol {
                    Sym::Rule(rule) => self.ends[rule][from],
                    Sym::Token(_) if from >= self.tokens.len() => 1 << self.beyond(),
                    Sym::Token(token) if self.tokens[from] == token => 1 << (from + 1),
                    Sym::Token(_) => 0,
                };
            }
            if reached == 0 {
                break;
            }
        }
        reached
    }
}
