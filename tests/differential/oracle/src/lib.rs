//! What the grammar language says a parser must do, worked out by brute force. It does not depend
//! on leftward, so one mistake cannot be on both sides of a comparison.
//!
//! [`Oracle::verdict`] cuts a text into pieces in every way, and a chart says which cuttings are
//! sentences. Every derivation of the winning cutting is then listed, and the language's rules for
//! precedence and ambiguity are applied to that list.

mod actions;
mod chart;
mod choice;
mod cutting;
mod derive;
mod errors;
pub mod inputs;
mod layout;
mod lexer;
mod matcher;
mod precedence;
mod repairs;
mod samples;
mod splice;
mod values;
mod verdict;

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

pub use actions::Run;
use chart::Chart;
pub use cutting::{Cutting, Gap, Piece};
pub use derive::{Derivation, TooMany};
use derive::{Deriver, Node};
use grammars::outcome::{Shape, placeless_if_empty};
use grammars::plain::{Plain, Sym, Terminals, each};
use grammars::written::{Assoc, Attribute, Grammar};
use lexer::Lexer;
use precedence::{Kind, Precedence};
use samples::Samples;
pub use values::Values;

pub struct Oracle {
    pub written: Grammar,
    pub grammar: Plain,
    pub entry: usize,
    pub reads_prefix: bool,
    pub lexer: Lexer,
    pub samples: Samples,
    /// The terminals that tests and greedy rules look for.
    watched: Terminals,
    /// For each terminal, what tests can find where it comes next.
    gaps_before: Vec<BTreeSet<Gap>>,
    precedence: Precedence,
    left_corners: Vec<Vec<bool>>,
    /// The language leaves the choice among trees open.
    any_tree: bool,
    /// Without `#[nonassoc]` precedence takes no sentence away, so the chart alone gives verdicts.
    nonassoc: bool,
    prefixes: RefCell<HashMap<Beginning, Result<Prefix, TooMany>>>,
}

#[derive(PartialEq, Eq, Hash)]
struct Beginning {
    pieces: Vec<Piece>,
    last_gap: Gap,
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
        Oracle::of_grammar(Grammar::read(text), entry, typed)
    }

    fn of_grammar(written: Grammar, entry: &str, typed: bool) -> Oracle {
        let mut grammar = Plain::of_form(&written, typed);
        assert!(!grammar.is_cyclic(), "cyclic: {written}");
        let precedence = Precedence::new(&mut grammar);
        let lexer = Lexer::new(&written, &grammar);
        let samples = Samples::new(&grammar, &lexer);
        let mut watched = grammar.tests.iter().fold(0, |all, test| all | test.any_of);
        if written.has(Attribute::Greedy) {
            watched |= grammar.tokens();
        }
        let mut productions = grammar.rules.iter().flat_map(|rule| &rule.productions);
        Oracle {
            nonassoc: productions.any(|production| production.assoc == Assoc::Nonassoc),
            entry: grammar.rule_named(entry),
            reads_prefix: written.rule(entry).is(Attribute::Prefix),
            gaps_before: gaps_before(&grammar, &lexer, &samples, watched),
            left_corners: grammar.left_corners(),
            any_tree: grammar.has_hidden_left_recursion() && !written.has(Attribute::Ordered),
            prefixes: RefCell::default(),
            written,
            grammar,
            lexer,
            samples,
            watched,
            precedence,
        }
    }

    /// Tests and greedy rules can leave a beginning with no way to end.
    pub fn is_context_free(&self) -> bool {
        self.grammar.tests.is_empty() && !self.written.has(Attribute::Greedy)
    }

    /// Whether any tokens can be spelt by their usual texts, with a space between each two, and are
    /// then read as just those tokens.
    pub fn reads_words(&self) -> bool {
        let starts_with = |text: String, length: usize, skipped: bool| {
            let pieces = self.lexer.pieces(&text);
            !pieces.is_empty()
                && pieces.iter().all(|it| (it.length, it.skipped) == (length, skipped))
        };
        let stands_apart = |word: &String| {
            starts_with(format!("{word} {word}"), word.len(), false)
                && starts_with(format!(" {word}"), 1, true)
        };
        let Oracle { grammar, written, .. } = self;
        let mut words = each(grammar.tokens()).map(|token| self.samples.tokens[token].first());
        !grammar.has_raw_rules()
            && grammar.tests.is_empty()
            && grammar.layout.is_none()
            && written.soft.is_empty()
            && written.patterns.iter().all(|pattern| pattern.callback.is_none())
            && words.all(|word| word.is_some_and(stands_apart))
    }

    /// Whether some sentence begins so, if the tests hold that look further.
    fn is_viable(&self, pieces: &[Piece], last_gap: Gap) -> Result<bool, TooMany> {
        let waived = (1 << self.grammar.tests.len()) - 1;
        let closed = if last_gap.skips { last_gap.closed } else { 0 };
        Ok(self.prefix(pieces, Gap { waived, closed, open: 0, ..last_gap })?.viable)
    }

    pub fn is_sentence(&self, pieces: &[Piece], last_gap: Gap) -> Result<bool, TooMany> {
        Ok(self.prefix(pieces, last_gap)?.is_sentence)
    }

    fn prefix(&self, pieces: &[Piece], last_gap: Gap) -> Result<Prefix, TooMany> {
        if pieces.len() > Chart::MOST_PIECES {
            return Err(TooMany);
        }
        let key = Beginning { pieces: pieces.to_vec(), last_gap };
        if let Some(&known) = self.prefixes.borrow().get(&key) {
            return known;
        }
        let chart = Chart::new(&self.grammar, &self.left_corners, pieces, last_gap);
        let reaches = |ends: Vec<usize>| match self.nonassoc {
            true => Ok(!self.derivations(&chart, ends)?.is_empty()),
            false => Ok(ends.iter().any(|&end| chart.rule_matches(self.entry, 0, end))),
        };
        let prefix = reaches(chart.last().collect()).and_then(|is_sentence| {
            let viable = is_sentence || reaches(vec![chart.beyond()])?;
            Ok(Prefix { is_sentence, viable })
        });
        self.prefixes.borrow_mut().insert(key, prefix);
        prefix
    }

    fn derivations(&self, chart: &Chart, ends: Vec<usize>) -> Result<Vec<Derivation<'_>>, TooMany> {
        let mut deriver = Deriver::new(&self.grammar, &self.precedence, chart);
        let mut found = Vec::new();
        for end in ends.into_iter().filter(|&end| chart.rule_matches(self.entry, 0, end)) {
            found.extend(deriver.derive(Sym::Rule(self.entry), chart.open(self.entry, 0), end)?);
        }
        Ok(found)
    }

    /// The trees of a sentence that declared precedence leaves.
    pub fn forest(&self, sentence: &Cutting) -> Result<Vec<Derivation<'_>>, TooMany> {
        let Cutting { pieces, gap, .. } = sentence;
        let chart = Chart::new(&self.grammar, &self.left_corners, pieces, *gap);
        let mut trees = self.derivations(&chart, chart.last().collect())?;
        assert!(!trees.is_empty(), "precedence took away {:?}", sentence.text);
        self.precedence.prefer_operators(&self.grammar, Kind::Declared, pieces, &mut trees);
        Ok(trees)
    }

    /// The trees that a parser may choose: one, unless the language leaves the choice open.
    pub fn choices(&self, sentence: &Cutting) -> Result<Vec<Derivation<'_>>, TooMany> {
        let mut trees = self.forest(sentence)?;
        // The default yields where declared precedence has left it no tree.
        if trees.iter().any(|tree| self.precedence.default_allows(tree)) {
            trees.retain(|tree| self.precedence.default_allows(tree));
        }
        if self.any_tree {
            return Ok(trees);
        }
        let pieces = &sentence.pieces;
        self.precedence.prefer_operators(&self.grammar, Kind::Default, pieces, &mut trees);
        Ok(match self.written.has(Attribute::Ordered) {
            true => choice::by_order(&self.grammar, trees),
            false => choice::by_first_difference(trees),
        })
    }

    /// The tree that `#[tree]` must give for a derivation.
    pub fn shape(&self, tree: &Node, sentence: &Cutting) -> Shape {
        self.shapes(tree, sentence, true).remove(0)
    }

    fn shapes(&self, node: &Node, sentence: &Cutting, is_root: bool) -> Vec<Shape> {
        let below = node.children.iter().flat_map(|child| self.shapes(child, sentence, false));
        let children: Vec<_> = below.collect();
        let span = sentence.bytes(node.start..node.end);
        let is_token = matches!(node.symbol, Sym::Token(_));
        let span = if is_token { span } else { placeless_if_empty(span) };
        let (name, children) = match node.symbol {
            Sym::Token(token) => (&*self.grammar.terminals[token].name, None),
            Sym::Test(_) => return children,
            Sym::Rule(rule) => {
                let rule = &self.grammar.rules[rule];
                let wraps_rule = matches!(&children[..], [only] if only.children.is_some());
                match rule.name() {
                    Some(name) if rule.leaf => (name, None),
                    _ if rule.hidden && !is_root || rule.collapses && wraps_rule => {
                        return children;
                    }
                    Some(name) => (name, Some(children)),
                    None => return children,
                }
            }
        };
        vec![Shape { name: name.to_owned(), span, children }]
    }
}

fn gaps_before(
    grammar: &Plain,
    lexer: &Lexer,
    samples: &Samples,
    watched: Terminals,
) -> Vec<BTreeSet<Gap>> {
    let mut gaps = vec![BTreeSet::new(); grammar.terminals.len()];
    for text in samples.all.iter().filter(|_| watched != 0) {
        let gap = lexer.gap(text).only(watched);
        for piece in lexer.pieces(text).into_iter().filter(|piece| !piece.skipped) {
            each(piece.terminals).for_each(|token| _ = gaps[token].insert(gap));
        }
    }
    for (token, found) in gaps.iter_mut().enumerate().filter(|(_, found)| found.is_empty()) {
        found.insert(Gap { closed: 1 << token, open: 1 << token, ..Gap::default() }.only(watched));
    }
    gaps
}
