//! Facts about plain productions. A test counts as an empty match.

use crate::plain::{Plain, Production, Side, Sym};

impl Plain {
    /// For each rule, whether it derives a string of tokens, or with `empty` the empty string.
    pub(super) fn finishes(&self, empty: bool) -> Vec<bool> {
        let mut known = vec![false; self.rules.len()];
        for _ in &self.rules {
            for (id, rule) in self.rules.iter().enumerate() {
                known[id] = rule.productions.iter().any(|production| {
                    production.symbols.iter().all(|&symbol| match symbol {
                        Sym::Token(_) => !empty,
                        Sym::Test(_) => true,
                        Sym::Rule(rule) => known[rule],
                    })
                });
            }
        }
        known
    }

    /// Whether `target` can stand at one end of `symbols`, looking only into rules that pass
    /// `through`.
    pub fn can_stand(
        &self,
        target: Sym,
        side: Side,
        symbols: &[Sym],
        through: impl Fn(usize) -> bool,
    ) -> bool {
        let mut seen = vec![false; self.rules.len()];
        let mut pending = vec![symbols];
        while let Some(symbols) = pending.pop() {
            let outermost = match side {
                Side::First => symbols.split_first(),
                Side::Last => symbols.split_last(),
            };
            match outermost {
                Some((&symbol, _)) if symbol == target => return true,
                Some((&Sym::Rule(rule), rest)) if through(rule) => {
                    if !std::mem::replace(&mut seen[rule], true) {
                        pending.extend(self.rules[rule].productions.iter().map(|p| &p.symbols[..]));
                    }
                    if self.nullable[rule] {
                        pending.push(rest);
                    }
                }
                Some((Sym::Test(_), rest)) => pending.push(rest),
                _ => {}
            }
        }
        false
    }

    pub fn can_vanish(&self, symbols: &[Sym]) -> bool {
        symbols.iter().all(|&symbol| match symbol {
            Sym::Token(_) => false,
            Sym::Test(_) => true,
            Sym::Rule(rule) => self.nullable[rule],
        })
    }

    /// Each use of a rule in a production.
    fn calls(&self) -> Vec<Call> {
        let mut calls = Vec::new();
        for (from, rule) in self.rules.iter().enumerate() {
            for Production { symbols, .. } in &rule.productions {
                for (index, &symbol) in symbols.iter().enumerate() {
                    if let Sym::Rule(to) = symbol {
                        let first = self.can_vanish(&symbols[..index]);
                        let last = self.can_vanish(&symbols[index + 1..]);
                        calls.push(Call { from, to, index, first, last });
                    }
                }
            }
        }
        calls
    }

    /// `[a][b]` says whether one or more calls that pass `follow` lead from `a` to `b`.
    fn paths(&self, follow: impl Fn(&Call) -> bool) -> Vec<Vec<bool>> {
        let n = self.rules.len();
        let mut path = vec![vec![false; n]; n];
        for call in self.calls().into_iter().filter(follow) {
            path[call.from][call.to] = true;
        }
        for via in 0..n {
            let onward = path[via].clone();
            for row in path.iter_mut().filter(|row| row[via]) {
                row.iter_mut().zip(&onward).for_each(|(to, &on)| *to |= on);
            }
        }
        path
    }

    /// `[a][b]` says whether `a` can begin with `b`.
    pub fn left_corners(&self) -> Vec<Vec<bool>> {
        self.paths(|call| call.first)
    }

    pub fn has_hidden_left_recursion(&self) -> bool {
        let corners = self.left_corners();
        let hides = |call: &Call| call.first && call.index > 0 && corners[call.to][call.from];
        self.calls().iter().any(hides)
    }

    /// A repetition of something empty counts as a cycle.
    pub fn is_cyclic(&self) -> bool {
        let derives = self.paths(|call| call.first && call.last);
        (0..self.rules.len()).any(|rule| derives[rule][rule])
    }

    /// Whether the macro takes it, and it has a choice of tokens.
    pub fn is_sound(&self) -> bool {
        let all_finish = !self.finishes(false).contains(&false);
        all_finish && !self.is_cyclic() && self.tokens().count_ones() >= 2
    }

    /// Marks the whole left-recursive cycle of each greedy rule.
    pub(super) fn spread_greed(&mut self) {
        let greedy: Vec<_> = (0..self.rules.len()).filter(|&id| self.rules[id].greedy).collect();
        if !greedy.is_empty() {
            let corners = self.left_corners();
            for (id, rule) in self.rules.iter_mut().enumerate() {
                rule.greedy |= greedy.iter().any(|&other| corners[id][other] && corners[other][id]);
            }
        }
    }
}

struct Call {
    from: usize,
    to: usize,
    index: usize,
    /// All that stands before it can be empty.
    first: bool,
    /// All that stands after it can be empty.
    last: bool,
}
