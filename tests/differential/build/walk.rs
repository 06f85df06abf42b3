//! A random walk among grammars. Grammars that are drawn symbol by symbol are seldom hard and
//! unambiguous at once. So a walk starts from a hard one, and keeps each random change after which
//! the grammar is still of its family.

use fastrand::Rng;
use oracle::grammar::plain::Plain;
use oracle::grammar::written::{Alternative, Attribute, Count, Grammar, Rule, Symbol};

const MOST_RULES: usize = 9;
const MOST_SYMBOLS: usize = 48;
const LONGEST_ALTERNATIVE: usize = 6;

#[derive(Clone, Copy)]
pub enum Change {
    Insert,
    Remove,
    Replace,
    /// Adds an alternative that is some other but for one symbol.
    Variant,
    Empty,
    /// Moves a run of symbols, which may be empty, into a new rule.
    Extract,
    /// Gives one use of a rule a copy of its own.
    Twin,
    /// Writes a rule's alternatives in place of one use.
    Unfold,
    Publish,
    Repeat,
    Group,
    Instantiate,
    Count,
    Test,
    Toggle(Attribute),
}

/// The changes that need no more than plain productions.
pub const PLAIN: &[Change] = {
    use Change::*;
    &[
        Insert, Insert, Remove, Replace, Variant, Variant, Empty, Extract, Extract, Twin, Unfold,
        Publish,
    ]
};

pub struct Walk<'a> {
    pub changes: Vec<Change>,
    /// The tokens that changes may add.
    pub tokens: Vec<Symbol>,
    pub admits: &'a dyn Fn(&Grammar, &Plain) -> bool,
}

impl Walk<'_> {
    /// `None` if the start is not admitted and no change mends it.
    pub fn from(&self, mut grammar: Grammar, rng: &mut Rng) -> Option<Grammar> {
        let mut steps = rng.usize(2..=7);
        for _ in 0..40 {
            let mut changed = grammar.clone();
            let made = (0..rng.usize(1..=2)).all(|_| self.change(&mut changed, rng).is_some());
            if made && self.allows(&changed) {
                grammar = changed;
                steps -= 1;
                if steps == 0 {
                    break;
                }
            }
        }
        self.allows(&grammar).then_some(grammar)
    }

    fn allows(&self, grammar: &Grammar) -> bool {
        let lengths = grammar.rules.iter().flat_map(|r| &r.alternatives).map(|a| a.symbols.len());
        let is_small = grammar.rules.len() <= MOST_RULES
            && lengths.clone().sum::<usize>() <= MOST_SYMBOLS
            && lengths.max() <= Some(LONGEST_ALTERNATIVE);
        is_small && {
            let plain = Plain::new(grammar);
            plain.is_sound() && (self.admits)(grammar, &plain)
        }
    }

    fn name(&self, grammar: &Grammar, rng: &mut Rng) -> Symbol {
        let rule = &grammar.rules[rng.usize(..grammar.rules.len())];
        match rng.u8(..3) {
            0 if rule.parameters.is_empty() => Symbol::Rule(rule.name.clone()),
            _ => self.tokens[rng.usize(..self.tokens.len())].clone(),
        }
    }

    /// `None` if the change does not fit the place that was drawn.
    fn change(&self, grammar: &mut Grammar, rng: &mut Rng) -> Option<()> {
        let open = (0..grammar.rules.len()).filter(|&id| !is_fixed(&grammar.rules[id]));
        let id = rng.choice(open.collect::<Vec<_>>())?;
        let mut rule = grammar.rules[id].clone();
        let index = rng.usize(..rule.alternatives.len());
        let level = rule.alternatives[index].level;
        let symbols = &mut rule.alternatives[index].symbols;
        let (gap, at) = (rng.usize(..=symbols.len()), rng.choice(0..symbols.len()));
        let (name, fresh) = (self.name(grammar, rng), format!("r{}", grammar.rules.len()));
        let mut added = Vec::new();
        match *rng.choice(&self.changes)? {
            Change::Insert => symbols.insert(gap, name),
            Change::Remove => _ = symbols.remove(at?),
            Change::Replace => symbols[at?] = name,
            Change::Variant => {
                let model = rng.choice(&grammar.rules).filter(|model| !is_fixed(model))?;
                let mut copy = rng.choice(&model.alternatives)?.symbols.clone();
                let at = rng.usize(..=copy.len());
                copy.splice(at..copy.len().min(at + rng.usize(..2)), [name]);
                added.push(copy);
            }
            Change::Empty => added.push(Vec::new()),
            Change::Extract => {
                let run = gap..rng.usize(gap..=symbols.len());
                let symbols = symbols.splice(run, [Symbol::Rule(fresh.clone())]).collect();
                grammar.rules.push(Rule {
                    name: fresh,
                    attributes: Vec::from_iter(rule.is(Attribute::Raw).then_some(Attribute::Raw)),
                    alternatives: vec![Alternative { symbols, ..Alternative::default() }],
                    ..Rule::default()
                });
            }
            Change::Twin => {
                let mut twin = called(grammar, &symbols[at?])?.clone();
                let old = std::mem::replace(&mut symbols[at?], Symbol::Rule(fresh.clone()));
                let own = twin.alternatives.iter_mut().flat_map(|a| &mut a.symbols);
                own.filter(|symbol| **symbol == old).for_each(|s| *s = Symbol::Rule(fresh.clone()));
                twin.attributes.retain(|&attribute| attribute != Attribute::Prefix);
                grammar.rules.push(Rule { name: fresh, public: false, ..twin });
            }
            Change::Unfold => {
                let (at, callee) = (at?, called(grammar, &symbols[at?])?);
                let unfolded =
                    |a: &Alternative| [&symbols[..at], &a.symbols, &symbols[at + 1..]].concat();
                added.extend(callee.alternatives.iter().map(unfolded));
                *symbols = added.remove(0);
            }
            Change::Publish => rule.public = true,
            Change::Repeat => symbols[at?] = repeated(&symbols[at?], name, None, rng)?,
            Change::Count => {
                let least = rng.usize(..=2);
                let most = [None, Some(least.max(1)), Some(least + 1), Some(least + 2)];
                let count = Count { least, most: most[rng.usize(..most.len())] };
                symbols[at?] = repeated(&symbols[at?], name, Some(count), rng)?;
            }
            Change::Group => {
                let run: Vec<_> = symbols.drain(at?..rng.usize(at? + 1..=symbols.len())).collect();
                let mut alternatives = vec![run, vec![name]];
                rng.shuffle(&mut alternatives);
                symbols.insert(at?, Symbol::Group(alternatives));
            }
            Change::Instantiate => {
                let templates = grammar.rules.iter().filter(|rule| !rule.parameters.is_empty());
                let template = rng.choice(templates.collect::<Vec<_>>())?;
                let first = symbols.get(at?).filter(|s| is_primary(s) && grammar.can_bind(s))?;
                let arguments = [first.clone(), name][..template.parameters.len()].to_vec();
                symbols[at?] = Symbol::Instance(template.name.clone(), arguments);
            }
            Change::Test => {
                let skips = grammar.patterns.iter().filter(|pattern| pattern.skipped);
                let names = skips.filter_map(|skip| skip.name.clone()).chain(["EOF".to_owned()]);
                let mut any_of = [self.tokens.clone(), names.map(Symbol::Token).collect()].concat();
                rng.shuffle(&mut any_of);
                any_of.truncate([1, 1, 2, 3][rng.usize(..4)]);
                symbols.insert(gap, Symbol::Test { positive: rng.u8(..3) == 0, any_of });
            }
            Change::Toggle(attribute) if rule.is(attribute) => {
                rule.attributes.retain(|&a| a != attribute)
            }
            Change::Toggle(attribute) => rule.attributes.push(attribute),
        }
        for symbols in added {
            rule.alternatives.insert(index + 1, Alternative { level, mark: None, symbols });
        }
        grammar.rules[id] = rule;
        Some(())
    }
}

/// Templates stay as they are, and so do the rules named `g…`, which make up greedy matches: the
/// manual says what `#[greedy]` means only for some shapes.
fn is_fixed(rule: &Rule) -> bool {
    !rule.parameters.is_empty() || rule.name.starts_with('g')
}

fn called<'g>(grammar: &'g Grammar, symbol: &Symbol) -> Option<&'g Rule> {
    let Symbol::Rule(name) = symbol else { return None };
    Some(grammar.rule(name)).filter(|rule| !is_fixed(rule))
}

/// Whether it can take a suffix.
fn is_primary(symbol: &Symbol) -> bool {
    !matches!(symbol, Symbol::Option(_) | Symbol::Repeat { .. } | Symbol::Test { .. })
}

fn repeated(
    item: &Symbol,
    separator: Symbol,
    count: Option<Count>,
    rng: &mut Rng,
) -> Option<Symbol> {
    let item = Box::new(is_primary(item).then(|| item.clone())?);
    if count.is_none() && rng.u8(..3) == 0 {
        return Some(Symbol::Option(item));
    }
    let separator = (rng.u8(..3) == 0).then(|| Box::new(separator));
    let at_least_one = rng.bool() && count.is_none_or(|count| count.least > 0);
    Some(Symbol::Repeat { item, separator, at_least_one, count })
}

/// The symbols of one alternative.
pub fn symbols(text: &str) -> Vec<Symbol> {
    Grammar::read(&format!("s = {text};")).rules.remove(0).alternatives.remove(0).symbols
}
