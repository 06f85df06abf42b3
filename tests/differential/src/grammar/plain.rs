//! A grammar as plain productions, with a rule for each group, option and repetition.

use std::collections::HashMap;

use super::{Assoc, Grammar, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sym {
    Token(usize),
    Rule(usize),
}

#[derive(Clone, Copy)]
pub enum Side {
    First,
    Last,
}

pub struct Token {
    /// As errors spell it: `"+"` with its quotes, or `NUM`.
    pub name: String,
    pub literal: Option<String>,
}

#[derive(PartialEq)]
pub enum Origin {
    Written(String),
    Group,
    Repetition,
}

pub struct PlainRule {
    pub origin: Origin,
    pub declares_precedence: bool,
    pub productions: Vec<Production>,
}

pub struct Production {
    pub symbols: Vec<Sym>,
    /// Of two reductions the lower wins: first by whether it is the empty alternative of `?` or
    /// `*`, then by where it starts in the source. That empty alternative stands after its item.
    pub rank: (bool, usize),
    /// It stands for symbols that are written in place, so its end is no reduction.
    pub inline: bool,
    pub level: usize,
    pub assoc: Assoc,
    /// See [`super::Action`].
    pub label: Option<String>,
    pub uses: Vec<bool>,
}

/// Written rules come first, in their order.
#[derive(Default)]
pub struct Plain {
    pub tokens: Vec<Token>,
    pub rules: Vec<PlainRule>,
    nullable: Vec<bool>,
    lowered: HashMap<(Symbol, bool), Sym>,
    places: usize,
}

impl Plain {
    pub fn new(grammar: &Grammar) -> Plain {
        Plain::of_form(grammar, false)
    }

    /// `typed` says whether the bindings of [`super::Action`] are written.
    pub fn of_form(grammar: &Grammar, typed: bool) -> Plain {
        let mut plain = Plain::default();
        for name in grammar.patterns.iter().filter_map(|p| p.name.clone()) {
            plain.token(name, None);
        }
        for rule in &grammar.rules {
            let id = plain.add_rule(Origin::Written(rule.name.clone()));
            plain.rules[id].declares_precedence = rule.declares_precedence();
        }
        for (id, rule) in grammar.rules.iter().enumerate() {
            for (index, alternative) in rule.alternatives.iter().enumerate() {
                let place = plain.next_place();
                let action = rule.action(index);
                let written = alternative.symbols.iter().zip(&action.uses);
                let symbols = written.map(|(s, &used)| plain.lower(s, typed && used)).collect();
                let production = plain.add(id, place, symbols, action.uses);
                production.label = action.label;
                production.level = alternative.level;
                production.assoc = rule.assoc(alternative.level);
            }
        }
        plain.nullable = plain.finishes(true);
        plain
    }

    pub fn rule_named(&self, name: &str) -> usize {
        let origin = Origin::Written(name.to_owned());
        let found = self.rules.iter().position(|rule| rule.origin == origin);
        found.unwrap_or_else(|| panic!("no rule `{name}`"))
    }

    fn token(&mut self, name: String, literal: Option<String>) -> Sym {
        let known = self.tokens.iter().position(|token| token.name == name);
        Sym::Token(known.unwrap_or_else(|| {
            self.tokens.push(Token { name, literal });
            self.tokens.len() - 1
        }))
    }

    fn add_rule(&mut self, origin: Origin) -> usize {
        self.rules.push(PlainRule { origin, declares_precedence: false, productions: Vec::new() });
        self.rules.len() - 1
    }

    fn next_place(&mut self) -> usize {
        self.places += 1;
        self.places
    }

    fn add_empty(&mut self, rule: usize) {
        let end = self.next_place();
        self.add(rule, end, vec![], vec![]).rank.0 = true;
    }

    fn add(
        &mut self,
        rule: usize,
        place: usize,
        symbols: Vec<Sym>,
        uses: Vec<bool>,
    ) -> &mut Production {
        let productions = &mut self.rules[rule].productions;
        productions.push(Production {
            symbols,
            rank: (false, place),
            inline: false,
            level: 0,
            assoc: Assoc::Left,
            label: None,
            uses,
        });
        productions.last_mut().unwrap()
    }

    /// Groups, options and repetitions that are written alike share one rule, unless only one of
    /// them is `bound`.
    fn lower(&mut self, symbol: &Symbol, bound: bool) -> Sym {
        let key = (symbol.clone(), bound);
        if let Some(&known) = self.lowered.get(&key) {
            return known;
        }
        let lowered = match symbol {
            Symbol::Literal(text) => self.token(format!("{text:?}"), Some(text.clone())),
            Symbol::Token(name) => self.token(name.clone(), None),
            Symbol::Rule(name) => Sym::Rule(self.rule_named(name)),
            Symbol::Group(alternatives) => {
                let group = self.add_rule(Origin::Group);
                for written in alternatives {
                    let place = self.next_place();
                    let only_text = written.iter().all(Symbol::is_literal);
                    let uses = written.iter().map(|s| only_text || !s.is_literal());
                    let symbols = written.iter().map(|s| self.lower(s, bound)).collect();
                    self.add(group, place, symbols, uses.collect());
                }
                Sym::Rule(group)
            }
            Symbol::Option(item) => {
                let place = self.next_place();
                let item = self.lower(item, bound);
                let option = self.add_rule(Origin::Repetition);
                self.add(option, place, vec![item], vec![true]);
                self.add_empty(option);
                Sym::Rule(option)
            }
            Symbol::Repeat { item, separator, at_least_one } => {
                let place = self.next_place();
                let item = self.lower(item, bound);
                let separator = separator.as_ref().map(|s| self.lower(s, false));
                Sym::Rule(self.repetition(place, item, separator, *at_least_one))
            }
        };
        self.lowered.insert(key, lowered);
        lowered
    }

    /// `x*` is `more = x more | ()`. Then `x+` is `x x*`, `x ++ s` is `x (s x)*`, and `x ** s` is
    /// that or nothing.
    fn repetition(
        &mut self,
        place: usize,
        item: Sym,
        separator: Option<Sym>,
        at_least_one: bool,
    ) -> usize {
        let more = self.add_rule(Origin::Repetition);
        let items = vec![item, Sym::Rule(more)];
        match separator {
            Some(separator) => {
                let symbols = vec![separator, item, Sym::Rule(more)];
                self.add(more, place, symbols, vec![false, true, true])
            }
            None => self.add(more, place, items.clone(), vec![true, true]),
        };
        self.add_empty(more);
        if separator.is_none() && !at_least_one {
            return more;
        }
        let list = self.add_rule(Origin::Repetition);
        self.add(list, place, items, vec![true, true]).inline = true;
        if !at_least_one {
            self.add_empty(list);
        }
        list
    }

    /// For each rule, whether it derives a string of tokens, or with `empty` the empty string.
    fn finishes(&self, empty: bool) -> Vec<bool> {
        let mut known = vec![false; self.rules.len()];
        for _ in &self.rules {
            for (id, rule) in self.rules.iter().enumerate() {
                known[id] = rule.productions.iter().any(|production| {
                    production.symbols.iter().all(|&symbol| match symbol {
                        Sym::Token(_) => !empty,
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
                _ => {}
            }
        }
        false
    }

    /// Each use of a rule in a production.
    fn calls(&self) -> Vec<Call> {
        let nullable = &self.nullable;
        let can_vanish =
            |symbols: &[Sym]| symbols.iter().all(|&s| matches!(s, Sym::Rule(r) if nullable[r]));
        let mut calls = Vec::new();
        for (from, rule) in self.rules.iter().enumerate() {
            for Production { symbols, .. } in &rule.productions {
                for (index, &symbol) in symbols.iter().enumerate() {
                    if let Sym::Rule(to) = symbol {
                        let first = can_vanish(&symbols[..index]);
                        let last = can_vanish(&symbols[index + 1..]);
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

    /// Whether every rule can finish, and can be reached from the first.
    pub fn is_reduced(&self) -> bool {
        let reached = &self.paths(|_| true)[0];
        !reached[1..].contains(&false) && !self.finishes(false).contains(&false)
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
