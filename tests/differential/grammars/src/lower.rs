//! Turns a written grammar into plain productions, as the manual defines each notation.

use std::collections::HashMap;

use crate::plain::{
    Origin, Plain, PlainLayout, PlainRule, Production, Source, Sym, Terminal, Terminals, Test,
};
use crate::written::{Assoc, Attribute, Count, Grammar, Layout, Rule, Symbol};

impl Plain {
    pub fn new(grammar: &Grammar) -> Plain {
        Plain::of_form(grammar, false)
    }

    /// `typed` says whether the bindings of [`Grammar::bindings`] are written.
    pub fn of_form(grammar: &Grammar, typed: bool) -> Plain {
        let (plain, lowered, loops, instances) = Default::default();
        let mut lowering = Lowering { grammar, typed, plain, lowered, loops, instances, places: 0 };
        let rules = || grammar.rules.iter().filter(|rule| !rule.is_template());
        rules().for_each(|rule| _ = lowering.declare(rule));
        rules().enumerate().for_each(|(id, rule)| lowering.define(id, rule, &[]));
        lowering.plain.layout = grammar.layout.as_ref().map(|layout| lowering.layout(layout));
        let mut plain = lowering.plain;
        // A token that no rule uses still takes part in the lexer's contest.
        for (index, pattern) in grammar.patterns.iter().enumerate() {
            let source = Source::Token(index);
            if !pattern.skipped && plain.terminals.iter().all(|known| known.source != source) {
                let name = pattern.name.clone().expect("a token has a name");
                plain.terminals.push(Terminal { name, source, raw: false });
            }
        }
        // Instances share their places in the source, and may share groups with any rule.
        if !lowering.instances.is_empty() {
            let made = plain.rules[rules().count()..].iter_mut();
            made.flat_map(|rule| &mut rule.productions).for_each(|p| p.unranked = true);
        }
        plain.entries = grammar.entries().map(|rule| plain.rule_named(&rule.name)).collect();
        plain.nullable = plain.finishes(true);
        plain.spread_greed();
        plain
    }
}

struct Lowering<'a> {
    grammar: &'a Grammar,
    typed: bool,
    plain: Plain,
    /// By symbol, whether it is bound, and scope.
    lowered: HashMap<(Symbol, bool, Scope), Sym>,
    /// The `x*` within each `x*` and `x+`.
    loops: HashMap<Loop, usize>,
    instances: HashMap<(String, Vec<Sym>), usize>,
    places: usize,
}

/// What makes two repetitions the same rule.
#[derive(PartialEq, Eq, Hash)]
struct Loop {
    item: Sym,
    separator: Option<Sym>,
    bound: bool,
    raw: bool,
}

/// Where a symbol is written.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Scope {
    raw: bool,
    arguments: Vec<(String, Sym)>,
}

impl Lowering<'_> {
    fn declare(&mut self, rule: &Rule) -> usize {
        self.plain.rules.push(PlainRule {
            origin: Origin::Written(rule.name.clone()),
            declares_precedence: rule.declares_precedence(),
            raw: rule.is(Attribute::Raw),
            greedy: rule.is(Attribute::Greedy),
            leaf: rule.is(Attribute::Text),
            hidden: rule.is(Attribute::Hidden),
            collapses: rule.is(Attribute::Collapse)
                || self.grammar.attributes.contains(&Attribute::Collapse),
            productions: Vec::new(),
        });
        self.plain.rules.len() - 1
    }

    fn define(&mut self, id: usize, rule: &Rule, arguments: &[Sym]) {
        let arguments = rule.parameters.iter().cloned().zip(arguments.iter().copied()).collect();
        let scope = &Scope { raw: rule.is(Attribute::Raw), arguments };
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            let place = self.next_place();
            let action = self.grammar.bindings(rule, index);
            let written = alternative.symbols.iter().zip(&action.uses);
            let symbols = written.map(|(s, &used)| self.lower(s, self.typed && used, scope));
            let symbols = symbols.collect();
            let production = self.add(id, place, symbols, action.uses);
            production.label = action.label;
            production.gives_text = rule.is(Attribute::Text);
            production.level = alternative.level;
            production.assoc = rule.assoc(alternative.level);
        }
    }

    fn layout(&mut self, layout: &Layout) -> PlainLayout {
        let scope = &Scope { raw: false, arguments: Vec::new() };
        let mut all = |symbols: &mut dyn Iterator<Item = &Symbol>| {
            symbols.fold(0, |set, symbol| set | self.sought(symbol, scope))
        };
        PlainLayout {
            breaks: all(&mut layout.breaks.iter()),
            after: if layout.after.is_empty() { !0 } else { all(&mut layout.after.iter()) },
            opening: all(&mut layout.nest.iter().map(|[open, _]| open)),
            closing: all(&mut layout.nest.iter().map(|[_, close]| close)),
            newline: layout.newline.as_ref().map(|symbol| self.terminal(symbol, scope)),
            indent: layout.indent.clone().map(|pair| pair.map(|it| self.terminal(&it, scope))),
        }
    }

    fn helper(&mut self, origin: Origin, scope: &Scope) -> usize {
        let id = self.declare(&Rule::default());
        (self.plain.rules[id].origin, self.plain.rules[id].raw) = (origin, scope.raw);
        id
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
        let productions = &mut self.plain.rules[rule].productions;
        productions.push(Production {
            symbols,
            rank: (false, place),
            unranked: false,
            inline: false,
            level: 0,
            assoc: Assoc::Left,
            label: None,
            uses,
            gives_text: false,
        });
        productions.last_mut().unwrap()
    }

    fn terminal(&mut self, symbol: &Symbol, scope: &Scope) -> usize {
        let name = symbol.to_string();
        let patterns = &self.grammar.patterns;
        let supplies = |layout: &Layout| layout.supplied().any(|token| token == symbol);
        let source = match (symbol, patterns.iter().position(|p| p.name.as_ref() == Some(&name))) {
            (Symbol::Literal(text), _) => Source::Literal(text.clone()),
            (_, Some(index)) if patterns[index].skipped => Source::Skip(index),
            (_, Some(index)) => Source::Token(index),
            (_, None) if name == "EOF" => Source::End,
            (_, None) if self.grammar.layout.iter().any(supplies) => Source::Supplied,
            (_, None) => panic!("no token `{name}`"),
        };
        let terminal = Terminal { name, source, raw: scope.raw };
        let terminals = &mut self.plain.terminals;
        terminals.iter().position(|known| *known == terminal).unwrap_or_else(|| {
            terminals.push(terminal);
            terminals.len() - 1
        })
    }

    /// What a test for `symbol` looks for. A rule there is only a choice of single tokens.
    fn sought(&mut self, symbol: &Symbol, scope: &Scope) -> Terminals {
        let Symbol::Rule(name) = symbol else { return 1 << self.terminal(symbol, scope) };
        let rule = self.grammar.rule(name);
        let scope = &Scope { raw: rule.is(Attribute::Raw), arguments: Vec::new() };
        rule.alternatives.iter().fold(0, |set, only| set | self.sought(&only.symbols[0], scope))
    }

    /// Groups, options and repetitions that are written alike share one rule, unless only one of
    /// them is `bound`.
    fn lower(&mut self, symbol: &Symbol, bound: bool, scope: &Scope) -> Sym {
        let key = (symbol.clone(), bound, scope.clone());
        if let Some(&known) = self.lowered.get(&key) {
            return known;
        }
        let lowered = match symbol {
            Symbol::Literal(_) | Symbol::Token(_) => Sym::Token(self.terminal(symbol, scope)),
            Symbol::Rule(name) => Sym::Rule(self.plain.rule_named(name)),
            Symbol::Parameter(name) => scope.arguments.iter().find(|(n, _)| n == name).unwrap().1,
            Symbol::Instance(name, arguments) => Sym::Rule(self.instance(name, arguments, scope)),
            Symbol::Group(alternatives) => Sym::Rule(self.group(alternatives, bound, scope)),
            Symbol::Option(item) => {
                let place = self.next_place();
                let item = self.lower(item, bound, scope);
                let option = self.helper(Origin::Repetition, scope);
                self.add(option, place, vec![item], vec![true]);
                self.add_empty(option);
                Sym::Rule(option)
            }
            Symbol::Repeat { item, separator, at_least_one, count } => {
                let place = self.next_place();
                let item = self.lower(item, bound, scope);
                let separator = separator.as_ref().map(|s| self.lower(s, false, scope));
                let uncounted = Count { least: (*at_least_one).into(), most: None };
                let (count, known) = (count.unwrap_or(uncounted), self.plain.rules.len());
                let list = self.repetition(place, (item, separator), count, bound, scope);
                if count.most.is_some() || count.least > 1 {
                    let made = self.plain.rules[known..].iter_mut();
                    made.flat_map(|rule| &mut rule.productions).for_each(|p| p.unranked = true);
                }
                Sym::Rule(list)
            }
            Symbol::Test { positive, any_of } => {
                let any_of = any_of.iter().fold(0, |set, s| set | self.sought(s, scope));
                self.plain.tests.push(Test { positive: *positive, any_of });
                Sym::Test(self.plain.tests.len() - 1)
            }
        };
        self.lowered.insert(key, lowered);
        lowered
    }

    fn instance(&mut self, name: &str, arguments: &[Symbol], scope: &Scope) -> usize {
        let template = self.grammar.rule(name);
        let lower = |written| {
            let argument = self.lower(written, true, scope);
            let is_ordinary = matches!(argument, Sym::Token(it) if !self.plain.terminals[it].raw);
            if !(is_ordinary && template.is(Attribute::Raw)) {
                return argument;
            }
            // Text may be skipped around an ordinary token, wherever it comes to stand.
            let group = self.helper(Origin::Group, scope);
            self.add(group, 0, vec![argument], vec![true]).inline = true;
            Sym::Rule(group)
        };
        let arguments: Vec<_> = arguments.iter().map(lower).collect();
        let key = (name.to_owned(), arguments.clone());
        if let Some(&known) = self.instances.get(&key) {
            return known;
        }
        let id = self.declare(template);
        self.instances.insert(key, id);
        self.define(id, template, &arguments);
        id
    }

    fn group(&mut self, alternatives: &[Vec<Symbol>], bound: bool, scope: &Scope) -> usize {
        let group = self.helper(Origin::Group, scope);
        for written in alternatives {
            let place = self.next_place();
            let uses = written.iter().map(Symbol::is_field).collect();
            let symbols = written.iter().map(|s| self.lower(s, bound, scope)).collect();
            self.add(group, place, symbols, uses).gives_text =
                !written.iter().any(Symbol::is_field);
        }
        group
    }

    /// `x*` is `more = x more | ()`. Then `x+` is `x x*`, `x ++ s` is `x (s x)*`, and `x ** s` is
    /// that or nothing. A count has a rule for what may follow each number of items.
    fn repetition(
        &mut self,
        place: usize,
        (item, separator): (Sym, Option<Sym>),
        count: Count,
        bound: bool,
        scope: &Scope,
    ) -> usize {
        let add_item = |lowering: &mut Self, rule, separator: Option<Sym>, rest, inline| {
            let symbols = separator.into_iter().chain([item, Sym::Rule(rest)]).collect();
            let uses = separator.map(|_| false).into_iter().chain([true, true]).collect();
            lowering.add(rule, place, symbols, uses).inline = inline;
        };
        let key = Loop { item, separator, bound, raw: scope.raw };
        let known = self.loops.get(&key).copied().filter(|_| count.most.is_none());
        let mut rest = known.unwrap_or_else(|| {
            let last = self.helper(Origin::Repetition, scope);
            if count.most.is_none() {
                add_item(self, last, separator, last, false);
                self.loops.insert(key, last);
            }
            self.add_empty(last);
            last
        });
        for before in (0..count.most.unwrap_or(count.least.max(separator.is_some().into()))).rev() {
            let list = self.helper(Origin::Repetition, scope);
            add_item(self, list, separator.filter(|_| before > 0), rest, true);
            if before >= count.least {
                self.add_empty(list);
            }
            rest = list;
        }
        rest
    }
}
