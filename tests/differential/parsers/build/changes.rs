//! Small random changes to the rules of a grammar.

use fastrand::Rng;
use grammars::written::{Alternative, Assoc, Attribute, Count, Grammar, Rule, Symbol};

use crate::lexicon::tokens;
use crate::pick;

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
    Count,
    Test,
    /// Adds an alternative with the rule itself at one end or both.
    Operator,
    /// Starts a level of precedence.
    Level,
    /// Makes one use of a rule an instance of a new template.
    Abstract,
    /// Makes a symbol the argument of a template.
    Instantiate,
    /// Adds two alternatives that differ in a name, and then only after a pair of brackets.
    Brackets,
    Mark(Attribute),
    AllRaw,
}

/// The changes that need no more than plain productions.
pub const PLAIN: &[Change] = {
    use Change::*;
    &[
        Insert, Insert, Remove, Replace, Variant, Variant, Empty, Extract, Extract, Twin, Unfold,
        Publish,
    ]
};

/// `e` is the rule, and `t` any token.
const OPERATORS: &[&str] = &["ete", "ete", "ete", "te", "te", "et", "ee", "etete", "etet", "tete"];

impl Change {
    /// `None` if the change does not fit the place that was drawn.
    pub fn apply(self, grammar: &Grammar, rng: &mut Rng) -> Option<Grammar> {
        let id = rng.usize(..grammar.rules.len());
        let rule = grammar.rules[id].clone();
        let index = rng.usize(..rule.alternatives.len());
        let mut edit = Edit { grammar: grammar.clone(), tokens: tokens(grammar), rule, index, rng };
        edit.make(self)?;
        let Edit { mut grammar, rule, .. } = edit;
        grammar.rules[id] = rule;
        drop_unused_rules(&mut grammar);
        Some(grammar)
    }
}

/// A grammar, and a copy of the rule that is being changed.
struct Edit<'a> {
    grammar: Grammar,
    tokens: Vec<Symbol>,
    rule: Rule,
    /// The alternative that is being changed.
    index: usize,
    rng: &'a mut Rng,
}

impl Edit<'_> {
    fn make(&mut self, change: Change) -> Option<()> {
        let (name, length) = (self.name(), self.symbols().len());
        let (gap, at) = (self.rng.usize(..=length), self.rng.choice(0..length));
        let old = at.map(|at| self.symbols()[at].clone());
        match change {
            Change::Insert => self.symbols().insert(gap, name),
            Change::Remove => _ = self.symbols().remove(at?),
            Change::Replace => self.symbols()[at?] = name,
            Change::Variant => {
                let model = self.rng.choice(&self.grammar.rules).filter(|it| !it.is_template())?;
                let mut copy = self.rng.choice(&model.alternatives)?.symbols.clone();
                let at = self.rng.usize(..=copy.len());
                copy.splice(at..copy.len().min(at + self.rng.usize(..2)), [name]);
                self.add(copy);
            }
            Change::Empty => self.add(Vec::new()),
            Change::Extract if !self.rule.is_template() => {
                let run = gap..self.rng.usize(gap..=length);
                let symbols = self.symbols().drain(run).collect();
                let new = self.new_rule(|_| vec![symbols]);
                self.symbols().insert(gap, new);
            }
            Change::Twin => {
                let mut twin = self.copy_of(old.as_ref()?)?;
                let new = Symbol::Rule(twin.name.clone());
                replace(&mut twin, &old?, &new);
                self.symbols()[at?] = new;
                self.grammar.rules.push(twin);
            }
            Change::Unfold => {
                let (at, callee, symbols) = (at?, self.copy_of(&old?)?, self.symbols().clone());
                let unfolded =
                    |a: &Alternative| [&symbols[..at], &a.symbols, &symbols[at + 1..]].concat();
                *self.symbols() = unfolded(&callee.alternatives[0]);
                callee.alternatives[1..].iter().for_each(|other| self.add(unfolded(other)));
            }
            Change::Publish if !self.rule.is_template() => self.rule.public = true,
            Change::Repeat => self.symbols()[at?] = self.repeated(old?, None)?,
            Change::Count => {
                let least = self.rng.usize(..=2);
                let most = [None, Some(least.max(1)), Some(least + 1), Some(least + 2)];
                let count = Count { least, most: pick(&most, self.rng) };
                self.symbols()[at?] = self.repeated(old?, Some(count))?;
            }
            Change::Group => {
                let run = at?..self.rng.usize(at? + 1..=length);
                let mut alternatives = vec![self.symbols().drain(run).collect(), vec![name]];
                alternatives.truncate(self.rng.usize(1..=3));
                self.rng.shuffle(&mut alternatives);
                self.symbols().insert(at?, Symbol::Group(alternatives));
            }
            Change::Test => {
                let test = self.test();
                self.symbols().insert(gap, test);
            }
            Change::Operator if !self.rule.is_template() => {
                let (shape, own) =
                    (pick(OPERATORS, self.rng), Symbol::Rule(self.rule.name.clone()));
                let symbol = |letter| if letter == 'e' { own.clone() } else { self.token() };
                let symbols = shape.chars().map(symbol).collect();
                self.add(symbols);
                if self.rng.u8(..3) > 0 {
                    self.start_level(self.index + 1)?;
                }
            }
            Change::Level => self.start_level(self.index)?,
            Change::Abstract => self.symbols()[at?] = self.abstracted(&old?)?,
            // Within a template, that could ask for instances without end.
            Change::Instantiate if !self.rule.is_template() => {
                let template =
                    self.rng.choice(&self.grammar.rules).filter(|it| it.is_template())?;
                let arguments =
                    [old.filter(is_primary)?, name][..template.parameters.len()].to_vec();
                self.symbols()[at?] = Symbol::Instance(template.name.clone(), arguments);
            }
            Change::Brackets if !self.rule.is_template() => self.add_rivals(name),
            Change::Mark(attribute) if self.can_mark(attribute) => {
                self.rule.attributes.push(attribute);
            }
            Change::AllRaw => {
                let rules = self.grammar.rules.iter_mut().chain([&mut self.rule]);
                let ordinary = rules.filter(|rule| !rule.is(Attribute::Raw));
                ordinary.for_each(|rule| rule.attributes.push(Attribute::Raw));
            }
            Change::Extract
            | Change::Publish
            | Change::Operator
            | Change::Instantiate
            | Change::Brackets
            | Change::Mark(_) => return None,
        }
        Some(())
    }

    fn symbols(&mut self) -> &mut Vec<Symbol> {
        &mut self.rule.alternatives[self.index].symbols
    }

    fn token(&mut self) -> Symbol {
        self.tokens[self.rng.usize(..self.tokens.len())].clone()
    }

    /// A token or a rule.
    fn name(&mut self) -> Symbol {
        match self.rng.choice(&self.grammar.rules).filter(|rule| !rule.is_template()) {
            Some(rule) if self.rng.u8(..3) == 0 => Symbol::Rule(rule.name.clone()),
            _ => self.token(),
        }
    }

    /// Adds an alternative after the one that is being changed.
    fn add(&mut self, symbols: Vec<Symbol>) {
        let level = self.rule.alternatives[self.index].level;
        self.rule.alternatives.insert(self.index + 1, Alternative { level, mark: None, symbols });
    }

    fn fresh_name(&self) -> String {
        let mut names = (1..).map(|number| format!("r{number}"));
        names.find(|name| self.grammar.rules.iter().all(|rule| rule.name != *name)).unwrap()
    }

    /// `alternatives` is given the new rule. That is raw if the one that is being changed is.
    fn new_rule(&mut self, alternatives: impl FnOnce(Symbol) -> Vec<Vec<Symbol>>) -> Symbol {
        let name = self.fresh_name();
        let new = Symbol::Rule(name.clone());
        let alternative = |symbols| Alternative { symbols, ..Alternative::default() };
        self.grammar.rules.push(Rule {
            name,
            attributes: Vec::from_iter(self.rule.is(Attribute::Raw).then_some(Attribute::Raw)),
            alternatives: alternatives(new.clone()).into_iter().map(alternative).collect(),
            ..Rule::default()
        });
        new
    }

    /// A private copy, under a new name, of the rule that `symbol` names.
    fn copy_of(&self, symbol: &Symbol) -> Option<Rule> {
        let Symbol::Rule(name) = symbol else { return None };
        let mut copy = self.grammar.rule(name).clone();
        copy.attributes.retain(|&attribute| attribute != Attribute::Prefix);
        Some(Rule { name: self.fresh_name(), public: false, ..copy })
    }

    fn can_mark(&self, attribute: Attribute) -> bool {
        let lacks = |other| !self.rule.is(other);
        lacks(attribute)
            && match attribute {
                Attribute::Prefix => self.rule.public,
                Attribute::Text => lacks(Attribute::Hidden) && lacks(Attribute::Collapse),
                Attribute::Hidden | Attribute::Collapse => lacks(Attribute::Text),
                _ => true,
            }
    }

    fn repeated(&mut self, item: Symbol, count: Option<Count>) -> Option<Symbol> {
        let item = Box::new(Some(item).filter(is_primary)?);
        if count.is_none() && self.rng.u8(..3) == 0 {
            return Some(Symbol::Option(item));
        }
        let separator = (self.rng.u8(..3) == 0).then(|| Box::new(self.name()));
        let at_least_one = self.rng.bool() && count.is_none_or(|count| count.least > 0);
        Some(Symbol::Repeat { item, separator, at_least_one, count })
    }

    fn test(&mut self) -> Symbol {
        let skips = self.grammar.patterns.iter().filter(|pattern| pattern.skipped);
        let mut skips: Vec<_> =
            skips.filter_map(|skip| skip.name.clone()).map(Symbol::Token).collect();
        let mut any_of = [&self.tokens[..], &skips, &[Symbol::Token("EOF".to_owned())]].concat();
        self.rng.shuffle(&mut any_of);
        any_of.truncate(pick(&[1, 1, 2, 3], self.rng));
        self.rng.shuffle(&mut skips);
        if let Some(skip) = skips.pop().filter(|skip| !any_of.contains(skip) && self.rng.bool()) {
            any_of[0] = skip;
        }
        let is_token = |symbol: &Symbol| self.tokens.contains(symbol);
        if any_of.iter().all(is_token) && self.rng.u8(..4) == 0 {
            any_of = vec![self.new_rule(|_| any_of.into_iter().map(|token| vec![token]).collect())];
        }
        Symbol::Test { positive: self.rng.u8(..3) == 0, any_of }
    }

    fn start_level(&mut self, index: usize) -> Option<()> {
        let alternatives = &mut self.rule.alternatives;
        if index > 0 && alternatives[index - 1].level == alternatives[index].level {
            alternatives[index..].iter_mut().for_each(|later| later.level += 1);
        }
        let marks =
            [None, None, None, Some(Assoc::Left), Some(Assoc::Right), Some(Assoc::Nonassoc)];
        alternatives[index].mark = pick(&marks, self.rng);
        (alternatives.len() > 1).then_some(())
    }

    /// An instance that matches what `used` does, unless its template calls itself with its two
    /// arguments swapped.
    fn abstracted(&mut self, used: &Symbol) -> Option<Symbol> {
        let mut template = self.copy_of(used)?;
        let mut arguments = Vec::new();
        for parameter in &["X", "Y"][..self.rng.usize(1..=2)] {
            let symbols = template.alternatives.iter().flat_map(|it| &it.symbols);
            let is_name = |it: &&Symbol| {
                *it != used && matches!(it, Symbol::Literal(_) | Symbol::Token(_) | Symbol::Rule(_))
            };
            let argument = self.rng.choice(symbols.filter(is_name).collect::<Vec<_>>())?.clone();
            replace(&mut template, &argument, &Symbol::Parameter((*parameter).to_owned()));
            template.parameters.push((*parameter).to_owned());
            arguments.push(argument);
        }
        let mut own: Vec<_> = template.parameters.iter().cloned().map(Symbol::Parameter).collect();
        self.rng.shuffle(&mut own);
        let name = template.name.clone();
        replace(&mut template, used, &Symbol::Instance(name.clone(), own));
        self.grammar.rules.push(template);
        Some(Symbol::Instance(name, arguments))
    }

    fn add_rivals(&mut self, inside: Symbol) {
        let [open, close] = ["(", ")"].map(|text| Symbol::Literal(text.to_owned()));
        let separator = self.rng.bool().then(|| Box::new(self.token()));
        let brackets = self.new_rule(|own| {
            let item = Box::new(Symbol::Group(vec![vec![own], vec![inside]]));
            let items = Symbol::Repeat { item, separator, at_least_one: false, count: None };
            vec![vec![open, items, close]]
        });
        let head = self.token();
        for _ in 0..2 {
            let (name, tail) = (self.new_rule(|_| vec![vec![head.clone()]]), self.token());
            self.add(vec![name, brackets.clone(), tail]);
        }
    }
}

/// Replaces `old` where it stands directly in an alternative.
fn replace(rule: &mut Rule, old: &Symbol, new: &Symbol) {
    let symbols = rule.alternatives.iter_mut().flat_map(|alternative| &mut alternative.symbols);
    symbols.filter(|symbol| *symbol == old).for_each(|symbol| symbol.clone_from(new));
}

/// Whether it can take a suffix.
fn is_primary(symbol: &Symbol) -> bool {
    !matches!(symbol, Symbol::Option(_) | Symbol::Repeat { .. } | Symbol::Test { .. })
}

pub fn drop_unused_rules(grammar: &mut Grammar) {
    let mut used: Vec<_> = grammar.entries().map(|rule| rule.name.clone()).collect();
    let mut read = 0;
    while let Some(name) = used.get(read) {
        grammar.rule(name).clone().each_symbol(|symbol| match symbol {
            Symbol::Rule(name) | Symbol::Instance(name, _) if !used.contains(name) => {
                used.push(name.clone());
            }
            _ => {}
        });
        read += 1;
    }
    grammar.rules.retain(|rule| used.contains(&rule.name));
}
