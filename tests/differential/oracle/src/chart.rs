//! Which rules match which stretches of a cutting, ignoring precedence.

use crate::cutting::{Gap, Piece};
use grammars::plain::{Plain, Sym, Terminals, each};

/// A set of positions, one bit for each.
pub type Positions = u128;

/// Some of the symbols of one production.
#[derive(Clone, Copy)]
pub struct Part<'g> {
    pub rule: usize,
    pub symbols: &'g [Sym],
    /// No token of the production comes before them.
    pub leading: bool,
}

impl<'g> Part<'g> {
    pub fn whole(rule: usize, symbols: &'g [Sym]) -> Self {
        Part { rule, symbols, leading: true }
    }

    /// The first `count` symbols.
    fn head(self, count: usize) -> Self {
        Part { symbols: &self.symbols[..count], ..self }
    }

    /// The symbols from `index` on, if they begin at the position `from`, and this part at `start`.
    pub fn tail(self, index: usize, start: usize, from: usize) -> Self {
        Part {
            leading: self.leading && from / 2 == start / 2,
            symbols: &self.symbols[index..],
            ..self
        }
    }
}

/// The gap after `n` tokens has two positions: `2n` while it is closed, and `2n + 1` once it is
/// open. After those of the last gap there is one more, [`Chart::beyond`]. Any token at all
/// leads there from the last gap, and stays there. So a match that ends `beyond` is one that the
/// pieces are the beginning of.
pub struct Chart<'a> {
    grammar: &'a Plain,
    left_corners: &'a [Vec<bool>],
    pieces: &'a [Piece],
    last_gap: Gap,
    /// `[rule][start]`
    ends: Vec<Vec<Positions>>,
    /// `[rule][start]`: where a match could take what comes next, so that a greedy one may not end.
    barred: Vec<Vec<Positions>>,
    /// The same, while it is being worked out.
    wanting: Vec<Vec<Positions>>,
}

impl<'a> Chart<'a> {
    pub const MOST_PIECES: usize = (Positions::BITS as usize - 3) / 2;

    pub fn new(
        grammar: &'a Plain,
        left_corners: &'a [Vec<bool>],
        pieces: &'a [Piece],
        last_gap: Gap,
    ) -> Self {
        assert!(pieces.len() <= Self::MOST_PIECES);
        let table = || vec![vec![0; 2 * pieces.len() + 3]; grammar.rules.len()];
        let (ends, barred, wanting) = (table(), table(), Vec::new());
        let mut chart = Chart { grammar, left_corners, pieces, last_gap, ends, barred, wanting };
        chart.fill(|chart| &mut chart.ends, Chart::ends);
        // What bars an end depends only on matches that end earlier, so each round settles at least
        // one more position.
        while grammar.rules.iter().any(|rule| rule.greedy) {
            chart.wanting = table();
            chart.fill(|chart| &mut chart.wanting, Chart::carries_on);
            if chart.wanting == chart.barred {
                break;
            }
            (chart.barred, chart.ends) = (std::mem::take(&mut chart.wanting), table());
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
                    let found = match self.open(id, start) {
                        open if open != start => table(self)[id][open],
                        _ => rule.productions.iter().fold(0, |found, production| {
                            found | find(self, Part::whole(id, &production.symbols), start)
                        }),
                    };
                    let known = &mut table(self)[id][start];
                    grew |= found & !*known != 0;
                    *known |= found;
                }
            }
        }
    }

    pub fn beyond(&self) -> usize {
        2 * self.pieces.len() + 2
    }

    /// The positions at which a sentence may end.
    pub fn last(&self) -> impl Iterator<Item = usize> {
        (self.beyond() - 2..self.beyond()).filter(|&position| self.is_past_skips(position))
    }

    fn gap(&self, position: usize) -> Gap {
        self.pieces.get(position / 2).map_or(self.last_gap, |piece| piece.before)
    }

    fn is_past_skips(&self, position: usize) -> bool {
        position % 2 == 1 || position == self.beyond() || !self.gap(position).skips
    }

    pub fn rule_matches(&self, rule: usize, start: usize, end: usize) -> bool {
        self.ends[rule][start] & (1 << end) != 0
    }

    pub fn matches(&self, part: Part, start: usize, end: usize) -> bool {
        self.ends(part, start) & (1 << end) != 0
    }

    /// Where a match of `part` that begins at `start` can end.
    pub fn ends(&self, part: Part, start: usize) -> Positions {
        let mut reached = 1 << self.open(part.rule, start);
        for index in 0..part.symbols.len() {
            for from in each(std::mem::take(&mut reached)) {
                for end in each(self.symbol_ends(part.tail(index, start, from), from)) {
                    reached |= 1 << self.open(part.rule, end);
                }
            }
            if reached == 0 {
                break;
            }
        }
        reached
    }

    /// An ordinary rule opens the gaps around each of its symbols, and around its empty match.
    pub fn open(&self, rule: usize, position: usize) -> usize {
        let stays = self.grammar.rules[rule].raw || position == self.beyond();
        if stays { position } else { position | 1 }
    }

    /// Where the first symbol of `part` can end, before `part` opens the gap after it.
    pub fn symbol_ends(&self, part: Part, from: usize) -> Positions {
        match part.symbols[0] {
            Sym::Rule(rule) if self.is_cut_short(part, rule) => {
                self.ends[rule][from] & !self.barred[rule][from]
            }
            Sym::Rule(rule) => self.ends[rule][from],
            Sym::Token(_) if !self.is_past_skips(from) => 0,
            Sym::Token(token) => match self.pieces.get(from / 2) {
                Some(piece) => (piece.tokens >> token & 1) << ((from | 1) + 1),
                None => 1 << self.beyond(),
            },
            Sym::Test(id) => {
                let test = &self.grammar.tests[id];
                let is_waived = self.gap(from).waived >> id & 1 == 1 && self.is_past_skips(from);
                let holds = (self.found_at(from) & test.any_of != 0) == test.positive;
                Positions::from(holds || is_waived) << from
            }
        }
    }

    /// Whether this use of `rule` is a whole greedy match. A left-recursive call is only the start
    /// of one.
    fn is_cut_short(&self, part: Part, rule: usize) -> bool {
        self.grammar.rules[rule].greedy && !(part.leading && self.left_corners[rule][part.rule])
    }

    fn found_at(&self, position: usize) -> Terminals {
        match position % 2 {
            _ if position == self.beyond() => 0,
            0 => self.gap(position).closed,
            _ => self.gap(position).open,
        }
    }

    /// The positions at which a match of `part` wants a terminal that could be matched there.
    fn carries_on(&self, part: Part, start: usize) -> Positions {
        let mut found = 0;
        for (index, &symbol) in part.symbols.iter().enumerate() {
            for from in each(self.ends(part.head(index), start)) {
                found |= match symbol {
                    Sym::Token(token) => (self.found_at(from) >> token & 1) << from,
                    Sym::Rule(rule) => self.wanting[rule][from],
                    Sym::Test(_) => 0,
                };
            }
        }
        found
    }
}
