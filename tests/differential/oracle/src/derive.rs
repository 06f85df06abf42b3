//! Lists every derivation that declared precedence allows, by trying every split of the input.

use std::collections::HashMap;
use std::rc::Rc;

use crate::chart::{Chart, Part};
use crate::precedence::Precedence;
use grammars::plain::{Plain, Production, Sym, each};

/// The most derivations that are listed for one stretch of the input.
const MOST: usize = 1000;

/// There are too many derivations to list.
#[derive(Clone, Copy, Debug)]
pub struct TooMany;

pub type Derivation<'g> = Rc<Node<'g>>;

pub struct Node<'g> {
    pub symbol: Sym,
    /// `None` for a token, a test, and a rule that lies wholly after the input.
    pub production: Option<&'g Production>,
    pub children: Vec<Derivation<'g>>,
    /// In tokens.
    pub start: usize,
    pub end: usize,
    pub empty: bool,
}

impl<'g> Node<'g> {
    /// Visits children before parents, left to right.
    pub fn walk(&self, visit: &mut impl FnMut(&Node<'g>)) {
        self.children.iter().for_each(|child| child.walk(visit));
        visit(self);
    }
}

pub struct Deriver<'a, 'g> {
    grammar: &'g Plain,
    precedence: &'a Precedence,
    chart: &'a Chart<'a>,
    known: HashMap<(usize, usize, usize), Vec<Derivation<'g>>>,
    /// The rules, with their starts, that are being derived up to `beyond`.
    unfinished: Vec<(usize, usize)>,
}

impl<'a, 'g> Deriver<'a, 'g> {
    pub fn new(grammar: &'g Plain, precedence: &'a Precedence, chart: &'a Chart<'a>) -> Self {
        Deriver { grammar, precedence, chart, known: HashMap::new(), unfinished: Vec::new() }
    }

    /// The chart must say that `symbol` matches from its position `start` to `end`.
    pub fn derive(
        &mut self,
        symbol: Sym,
        start: usize,
        end: usize,
    ) -> Result<Vec<Derivation<'g>>, TooMany> {
        let beyond = self.chart.beyond();
        let leaf = |empty| {
            Ok(vec![Rc::new(Node {
                symbol,
                production: None,
                children: Vec::new(),
                start: start / 2,
                end: end / 2,
                empty,
            })])
        };
        let Sym::Rule(rule) = symbol else {
            return leaf(matches!(symbol, Sym::Test(_)));
        };
        if end == beyond && start >= beyond - 2 {
            // Text after an operand can only free it, so assume some wherever there can be any.
            return leaf(!self.chart.rule_matches(rule, beyond - 1, beyond));
        }
        if end == beyond {
            return self.derive_unfinished(rule, start);
        }
        if let Some(known) = self.known.get(&(rule, start, end)) {
            return Ok(known.clone());
        }
        let found = self.expand(rule, start, end)?;
        self.known.insert((rule, start, end), found.clone());
        Ok(found)
    }

    /// Left recursion can go round for ever after the input has ended. A round of a rule with
    /// precedence only adds constraints. One round of a helper can put text after an operand, and
    /// a second does no more.
    fn derive_unfinished(
        &mut self,
        rule: usize,
        start: usize,
    ) -> Result<Vec<Derivation<'g>>, TooMany> {
        let rounds = self.unfinished.iter().filter(|&&open| open == (rule, start));
        if rounds.count() > usize::from(!self.grammar.rules[rule].declares_precedence) {
            return Ok(Vec::new());
        }
        self.unfinished.push((rule, start));
        let found = self.expand(rule, start, self.chart.beyond());
        self.unfinished.pop();
        found
    }

    fn expand(
        &mut self,
        rule: usize,
        start: usize,
        end: usize,
    ) -> Result<Vec<Derivation<'g>>, TooMany> {
        let mut found = Vec::new();
        for production in &self.grammar.rules[rule].productions {
            let whole = Part::whole(rule, &production.symbols);
            if !self.chart.matches(whole, start, end) {
                continue;
            }
            for children in self.sequences(whole, start, end)? {
                let node = Node {
                    symbol: Sym::Rule(rule),
                    production: Some(production),
                    empty: start / 2 == end / 2,
                    children,
                    start: start / 2,
                    end: end / 2,
                };
                if self.precedence.declared_allows(&node) {
                    found.push(Rc::new(node));
                }
            }
        }
        Ok(found)
    }

    fn sequences(
        &mut self,
        part: Part,
        start: usize,
        end: usize,
    ) -> Result<Vec<Vec<Derivation<'g>>>, TooMany> {
        let Some(&first) = part.symbols.first() else {
            return Ok(vec![Vec::new()]);
        };
        let mut found = Vec::new();
        let start = self.chart.open(part.rule, start);
        for middle in each(self.chart.symbol_ends(part, start)) {
            let rest = part.tail(1, start, middle);
            if !self.chart.matches(rest, middle, end) {
                continue;
            }
            let heads = self.derive(first, start, middle)?;
            let tails = self.sequences(rest, middle, end)?;
            if found.len() + heads.len() * tails.len() > MOST {
                return Err(TooMany);
            }
            for head in &heads {
                found.extend(tails.iter().map(|tail| [std::slice::from_ref(head), tail].concat()));
            }
        }
        Ok(found)
    }
}
