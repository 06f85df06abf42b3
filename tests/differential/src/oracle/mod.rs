//! What the grammar language says a parser must do, worked out by brute force.

mod actions;
mod chart;
mod derive;
mod lexer;
mod precedence;
mod splice;

use std::cell::RefCell;
use std::collections::HashMap;

use crate::grammar::plain::{Origin, Plain, Sym};
use crate::grammar::{Assoc, Grammar};
use crate::inputs::{Input, NO_TOKEN};
use crate::outcome::{Rejection, Shape};
pub use actions::Run;
use chart::Chart;
pub use derive::{Derivation, TooMany};
use derive::{Deriver, Node};
use lexer::Lexer;
use precedence::{Kind, Precedence};

pub struct Oracle {
    pub grammar: Plain,
    pub entry: usize,
    pub lexer: Lexer,
    precedence: Precedence,
    left_corners: Vec<Vec<bool>>,
    hidden_left_recursion: bool,
    /// Without `#[nonassoc]` precedence takes no sentence away, so the chart alone gives verdicts.
    nonassoc: bool,
    prefixes: RefCell<HashMap<Vec<usize>, Result<Prefix, TooMany>>>,
}

#[derive(Clone, Copy)]
struct Prefix {
    is_sentence: bool,
    /// It is a sentence, or the beginning of one.
    viable: bool,
}

impl Oracle {
    pub fn new(text: &str, entry: &str) -> Oracle {
        Oracle::of_form(text, entry, false)
    }

    pub fn of_form(text: &str, entry: &str, typed: bool) -> Oracle {
        let written = Grammar::read(text);
        let mut grammar = Plain::of_form(&written, typed);
        assert!(!grammar.is_cyclic(), "cyclic: {text}");
        let precedence = Precedence::new(&mut grammar);
        let mut productions = grammar.rules.iter().flat_map(|rule| &rule.productions);
        Oracle {
            nonassoc: productions.any(|production| production.assoc == Assoc::Nonassoc),
            entry: grammar.rule_named(entry),
            lexer: Lexer::new(&written, &grammar),
            precedence,
            left_corners: grammar.left_corners(),
            hidden_left_recursion: grammar.has_hidden_left_recursion(),
            prefixes: RefCell::default(),
            grammar,
        }
    }

    /// The syntax error, or `None` for a sentence.
    pub fn rejection(&self, input: &Input) -> Result<Option<Rejection>, TooMany> {
        let tokens = &input.tokens[..];
        if self.prefix(tokens)?.is_sentence {
            return Ok(None);
        }
        let mut taken = 0;
        while taken < tokens.len() && self.is_viable(&tokens[..=taken])? {
            taken += 1;
        }
        let mut expected = Vec::new();
        for (id, token) in self.grammar.tokens.iter().enumerate() {
            if self.is_viable(&[&tokens[..taken], &[id]].concat())? {
                expected.push(token.name.clone());
            }
        }
        if self.prefix(&tokens[..taken])?.is_sentence {
            expected.push("end of input".to_owned());
        }
        expected.sort();
        let at = input.spans.get(taken).map_or(input.text.len(), |span| span.start);
        Ok(Some(Rejection { at, expected }))
    }

    pub fn is_viable(&self, tokens: &[usize]) -> Result<bool, TooMany> {
        Ok(self.prefix(tokens)?.viable)
    }

    fn prefix(&self, tokens: &[usize]) -> Result<Prefix, TooMany> {
        if let Some(&known) = self.prefixes.borrow().get(tokens) {
            return known;
        }
        let chart = Chart::new(&self.grammar, tokens);
        let reaches = |end| {
            Ok(!tokens.contains(&NO_TOKEN)
                && chart.matches(&[Sym::Rule(self.entry)], 0, end)
                && !(self.nonassoc && self.derivations(&chart, end)?.is_empty()))
        };
        let prefix = reaches(tokens.len()).and_then(|is_sentence| {
            let viable = is_sentence || reaches(chart.beyond())?;
            Ok(Prefix { is_sentence, viable })
        });
        self.prefixes.borrow_mut().insert(tokens.to_vec(), prefix);
        prefix
    }

    fn derivations(&self, chart: &Chart, end: usize) -> Result<Vec<Derivation<'_>>, TooMany> {
        Deriver::new(&self.grammar, &self.precedence, chart).derive(Sym::Rule(self.entry), 0, end)
    }

    /// The trees of a sentence that declared precedence leaves.
    pub fn forest(&self, sentence: &Input) -> Result<Vec<Derivation<'_>>, TooMany> {
        let chart = Chart::new(&self.grammar, &sentence.tokens);
        let mut trees = self.derivations(&chart, sentence.tokens.len())?;
        assert!(!trees.is_empty(), "precedence took away {:?}", sentence.text);
        self.precedence.prefer_operators(
            &self.grammar,
            Kind::Declared,
            &sentence.tokens,
            &mut trees,
        );
        Ok(trees)
    }

    /// The trees that a parser may choose: one, unless there is hidden left recursion.
    pub fn choices(&self, sentence: &Input) -> Result<Vec<Derivation<'_>>, TooMany> {
        let mut trees = self.forest(sentence)?;
        // The default yields where declared precedence has left it no tree.
        if trees.iter().any(|tree| self.precedence.default_allows(tree)) {
            trees.retain(|tree| self.precedence.default_allows(tree));
        }
        if !self.hidden_left_recursion {
            self.precedence.prefer_operators(
                &self.grammar,
                Kind::Default,
                &sentence.tokens,
                &mut trees,
            );
            trees.sort_by_cached_key(|tree| moves(tree));
            trees.truncate(1);
        }
        Ok(trees)
    }

    /// The tree that `#[tree]` must give for a derivation.
    pub fn shape(&self, tree: &Node, input: &Input) -> Shape {
        self.shapes(tree, input).remove(0)
    }

    fn shapes(&self, node: &Node, input: &Input) -> Vec<Shape> {
        let children = node.children.iter().flat_map(|child| self.shapes(child, input)).collect();
        let span = input.bytes(node.start..node.end);
        let (name, children) = match node.symbol {
            Sym::Token(token) => (&self.grammar.tokens[token].name, None),
            Sym::Rule(rule) => match &self.grammar.rules[rule].origin {
                Origin::Written(name) => (name, Some(children)),
                Origin::Group | Origin::Repetition => return children,
            },
        };
        vec![Shape { name: name.clone(), span, children }]
    }
}

/// In order of preference.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    Shift,
    Reduce((bool, usize)),
}

fn moves(tree: &Node) -> Vec<Move> {
    let mut moves = Vec::new();
    tree.walk(&mut |node| match node.production {
        None => moves.push(Move::Shift),
        Some(production) if production.inline => {}
        Some(production) => moves.push(Move::Reduce(production.rank)),
    });
    moves
}
