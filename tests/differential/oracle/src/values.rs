//! What actions may be given after a recovery, whichever repair it chose.
//!
//! Both questions are answered by a chart, on a grammar that has the rules of the real one and other
//! tokens: the labels of actions, and the texts that bindings hold.

use std::cell::RefCell;
use std::collections::HashMap;

use grammars::outcome::{Action, Part};
use grammars::plain::{Plain, Production, Source, Sym, Terminals};
use grammars::written::{Attribute, Symbol};

use crate::chart::{self, Chart};
use crate::{Gap, Oracle, Piece, TooMany};

pub struct Values<'a> {
    oracle: &'a Oracle,
    /// What each token of the two grammars stands for.
    marks: Vec<Mark>,
    /// A rule matches the labels of the actions that run within it.
    logs: Plain,
    /// A rule matches the parts of its value.
    values: Plain,
    /// By label, the parts that an action's bindings hold. The instances of a template share labels.
    bindings: Vec<(String, Vec<Sym>)>,
    /// For each `#[text]` rule, the oracle of its matches anywhere.
    texts: RefCell<HashMap<String, Oracle>>,
}

#[derive(PartialEq)]
enum Mark {
    Label(String),
    /// The text of a terminal.
    Token(usize),
    /// The text of a `#[text]` rule.
    Text(String),
    /// The text of a group of these literals.
    Literals(Vec<String>),
}

impl<'a> Values<'a> {
    /// `oracle` must be that of the typed form.
    pub fn new(oracle: &'a Oracle) -> Self {
        let (marks, logs, values, bindings, texts) = Default::default();
        let mut new = Values { oracle, marks, logs, values, bindings, texts };
        for rule in &oracle.grammar.rules {
            let mut rule = rule.clone();
            if let Some(label) = rule.name().and_then(|name| oracle.written.rule(name).stand_in()) {
                let (symbols, label) = (Vec::new(), Some(label));
                rule.productions.push(Production { symbols, label, ..rule.productions[0].clone() });
            }
            (rule.raw, rule.greedy) = (false, false);
            let (mut log, mut value) = (rule.clone(), rule.clone());
            for (index, production) in rule.productions.iter().enumerate() {
                log.productions[index].symbols = new.log_of(production);
                value.productions[index].symbols = new.value_of(production, rule.name());
            }
            new.logs.rules.push(log);
            new.values.rules.push(value);
        }
        new
    }

    /// Whether the actions of one tree, with stand-ins anywhere, can have these labels in this order.
    pub fn can_log(&self, labels: &[&str]) -> Result<bool, TooMany> {
        let tokens = labels.iter().map(|label| self.label(label)).collect();
        matches(&self.logs, &[Sym::Rule(self.oracle.entry)], tokens)
    }

    /// Whether each thing that `action` was given is a match of the symbol that it is bound to.
    pub fn can_be_given(&self, action: &Action) -> Result<bool, TooMany> {
        let tokens = action.parts.iter().map(|part| self.tokens_for(part));
        let tokens = tokens.collect::<Result<Vec<_>, _>>()?;
        for (_, symbols) in self.bindings.iter().filter(|(label, _)| *label == action.label) {
            if matches(&self.values, symbols, tokens.clone())? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the entry can give this value.
    pub fn can_return(&self, parts: &[Part]) -> Result<bool, TooMany> {
        let tokens = parts.iter().map(|part| self.tokens_for(part)).collect::<Result<_, _>>()?;
        matches(&self.values, &[Sym::Rule(self.oracle.entry)], tokens)
    }

    fn token(&mut self, mark: Mark) -> Sym {
        let known = self.marks.iter().position(|other| *other == mark);
        Sym::Token(known.unwrap_or_else(|| {
            self.marks.push(mark);
            self.marks.len() - 1
        }))
    }

    fn log_of(&mut self, production: &Production) -> Vec<Sym> {
        let calls = production.symbols.iter().filter(|symbol| matches!(symbol, Sym::Rule(_)));
        let own = production.label.clone().map(|label| self.token(Mark::Label(label)));
        calls.copied().chain(own).collect()
    }

    fn value_of(&mut self, production: &Production, name: Option<&str>) -> Vec<Sym> {
        let terminals = &self.oracle.grammar.terminals;
        if production.gives_text {
            let literals = production.symbols.iter().filter_map(|symbol| match symbol {
                Sym::Token(token) => match &terminals[*token].source {
                    Source::Literal(text) => Some(text.clone()),
                    _ => None,
                },
                _ => None,
            });
            let mark = name.map_or(Mark::Literals(literals.collect()), |it| Mark::Text(it.into()));
            return vec![self.token(mark)];
        }
        let used = production.symbols.iter().zip(&production.uses).filter(|(_, is_used)| **is_used);
        let part = |(&symbol, _): (&Sym, _)| match symbol {
            Sym::Token(token) => self.token(Mark::Token(token)),
            _ => symbol,
        };
        let parts = used.map(part).collect();
        let Some(label) = &production.label else { return parts };
        self.bindings.push((label.clone(), parts));
        vec![self.token(Mark::Label(label.clone()))]
    }

    fn label(&self, label: &str) -> Terminals {
        let is_it = |mark: &Mark| matches!(mark, Mark::Label(known) if known == label);
        self.marks.iter().position(is_it).map_or(0, |token| 1 << token)
    }

    fn tokens_for(&self, part: &Part) -> Result<Terminals, TooMany> {
        let text = match part {
            Part::Value(action) => return Ok(self.label(&action.label)),
            Part::Text(text) => text,
        };
        let (mut tokens, layout) = (0, self.oracle.grammar.layout.as_ref());
        for (token, mark) in self.marks.iter().enumerate() {
            let is_match = match mark {
                Mark::Label(_) => false,
                // Out of its place, the text no longer shows which tokens a layout has supplied.
                Mark::Text(_) | Mark::Literals(_) if layout.is_some() => true,
                Mark::Token(terminal) if text.is_empty() => layout.is_some_and(|layout| {
                    layout
                        .newline
                        .iter()
                        .chain(layout.indent.iter().flatten())
                        .any(|it| it == terminal)
                }),
                Mark::Token(terminal) => self.oracle.lexer.takes(*terminal, text),
                Mark::Text(rule) => self.is_text_of(rule, text)?,
                Mark::Literals(literals) => self.is_spelt(literals, text),
            };
            tokens |= Terminals::from(is_match) << token;
        }
        Ok(tokens)
    }

    /// Whether `text` is these literals, with only skipped text between them.
    fn is_spelt(&self, literals: &[String], text: &str) -> bool {
        match literals {
            [] => text.is_empty(),
            [last] => text == last,
            [first, rest @ ..] => text.strip_prefix(first).is_some_and(|after| {
                [after, self.oracle.lexer.skip(after)].iter().any(|it| self.is_spelt(rest, it))
            }),
        }
    }

    /// Out of its place a match has no neighbours, so tests are taken to hold.
    fn is_text_of(&self, rule: &str, text: &str) -> Result<bool, TooMany> {
        let mut texts = self.texts.borrow_mut();
        let oracle = texts.entry(rule.to_owned()).or_insert_with(|| {
            let mut written = self.oracle.written.clone();
            written.each_symbol(|symbol| {
                if let Symbol::Test { any_of, .. } = symbol {
                    // The tokens stay, since they take part in the contest.
                    let test = |positive| vec![Symbol::Test { positive, any_of: any_of.clone() }];
                    *symbol = Symbol::Group(vec![test(true), test(false)]);
                }
            });
            for rule in &mut written.rules {
                rule.attributes.retain(|&it| it != Attribute::Greedy && it != Attribute::Prefix);
            }
            Oracle::of_grammar(written, rule, false)
        });
        for entry in 0..oracle.grammar.rules.len() {
            if oracle.grammar.rules[entry].name() == Some(rule) {
                if std::mem::replace(&mut oracle.entry, entry) != entry {
                    oracle.prefixes.get_mut().clear();
                }
                if oracle.cut(text)?.is_ok() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Whether `symbols` match a row of pieces, each of which can be taken as any of some tokens.
fn matches(grammar: &Plain, symbols: &[Sym], tokens: Vec<Terminals>) -> Result<bool, TooMany> {
    if tokens.len() > Chart::MOST_PIECES {
        return Err(TooMany);
    }
    let piece = |tokens| Piece { before: Gap::default(), tokens };
    let pieces: Vec<_> = tokens.into_iter().map(piece).collect();
    let chart = Chart::new(grammar, &[], &pieces, Gap::default());
    Ok(chart.last().any(|end| chart.matches(chart::Part::whole(0, symbols), 0, end)))
}
