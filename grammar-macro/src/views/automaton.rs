//! The children that one alternative can give its node, as an automaton whose steps have labels.
//!
//! Helpers and hidden rules add no node, so they are written in place. One that uses itself leads back
//! to its own copy, which is how a repetition becomes a loop. `"(" items:ID ** "," ")"` gives:
//!
//! ```text
//! start --"("--> 2 --ID (items)--> 3 --")"--> finish      3 --","--> 2      2 --> 3
//! ```

use grammar_core::sorted::{Map, Set};
use grammar_core::{ProductionId, RuleId, Symbol};
use proc_macro2::Ident;

use super::{Field, View, merged};
use crate::lower::{HelperRole, Lowered};
use crate::syntax::{Term, spelling};

pub const MOST_STATES: usize = 20_000;
/// The runtime's `fields` has the same two.
const START: usize = 0;
const FINISH: usize = 1;

/// What a step takes.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Child {
    /// The name of a token, or of the leaf of a `#[text]` rule.
    pub token: Option<String>,
    /// A key of `Views::kinds_of`.
    pub rule: Option<String>,
}

pub struct Step<'a> {
    pub child: Option<Child>,
    pub fields: Vec<Field<'a>>,
    pub to: usize,
}

pub struct Automaton<'a> {
    /// The steps from each state, the preferred first.
    pub states: Vec<Vec<Step<'a>>>,
}

impl<'a> Automaton<'a> {
    /// A field repeats if its symbol does, or if one of its steps can follow another.
    pub fn fields(&self) -> Vec<Field<'a>> {
        let steps = || self.states.iter().flatten();
        let mut fields = merged(steps().flat_map(|step| step.fields.iter().cloned()));
        for field in fields.iter_mut().filter(|field| !field.repeats) {
            let label = spelling(&field.label);
            let has_it = |step: &&Step| step.fields.iter().any(|it| spelling(&it.label) == label);
            let mut todo = Vec::from_iter(steps().filter(has_it).map(|step| step.to));
            let mut seen = Set::from_iter(todo.iter().copied());
            while let Some(state) = todo.pop() {
                field.repeats |= self.states[state].iter().any(|step| has_it(&step));
                todo.extend(
                    self.states[state].iter().map(|step| step.to).filter(|&to| seen.insert(to)),
                );
            }
        }
        fields
    }
}

/// A rule that is written in place between two states, with the fields that its match belongs to.
struct Copy<'a> {
    rule: RuleId,
    fields: Vec<Field<'a>>,
    start: usize,
    finish: usize,
    /// The copy that it lies in.
    outer: Option<usize>,
}

pub struct Builder<'a, 'v> {
    grammar: &'a Lowered<'a>,
    views: &'v [View<'a>],
    automaton: Automaton<'a>,
    copies: Vec<Copy<'a>>,
}

impl<'a, 'v> Builder<'a, 'v> {
    /// The automaton of an alternative, in all the instances of its rule. `None` if it is too large.
    pub fn build(
        grammar: &'a Lowered,
        views: &'v [View<'a>],
        declaration: usize,
        alternative: usize,
    ) -> Option<Automaton<'a>> {
        let automaton = Automaton { states: vec![Vec::new(), Vec::new()] };
        let mut builder = Self { grammar, views, automaton, copies: Vec::new() };
        for rule in
            grammar.rules.ids().filter(|&it| grammar.rules[it].declaration == Some(declaration))
        {
            let production = grammar.spec.rules[rule].productions[alternative];
            builder.add_production(production, &[], (START, FINISH), None);
        }
        let mut done = 0;
        while let Some(&Copy { rule, ref fields, start, finish, .. }) = builder.copies.get(done) {
            let fields = fields.clone();
            for &production in &grammar.spec.rules[rule].productions {
                builder.add_inner(production, &fields, (start, finish), done);
            }
            done += 1;
            if builder.automaton.states.len() > MOST_STATES {
                return None;
            }
        }
        Some(builder.automaton)
    }

    fn add_state(&mut self) -> usize {
        self.automaton.states.push(Vec::new());
        self.automaton.states.len() - 1
    }

    fn link(&mut self, from: usize, to: usize) {
        self.automaton.states[from].push(Step { child: None, fields: Vec::new(), to });
    }

    /// Adds a production of the copy `within`. In a hidden rule, one with `#[node]` is one child.
    fn add_inner(
        &mut self,
        production: ProductionId,
        fields: &[Field<'a>],
        (from, to): (usize, usize),
        within: usize,
    ) {
        match written(self.grammar, production).and_then(|alternative| alternative.node.as_ref()) {
            Some(name) => {
                let (state, fields) = (self.add_state(), fields.to_vec());
                let child = Some(Child { token: None, rule: Some(spelling(name)) });
                self.link(from, state);
                self.automaton.states[state].push(Step { child, fields, to });
            }
            None => self.add_production(production, fields, (from, to), Some(within)),
        }
    }

    /// Adds a path for the symbols of `production`, whose whole match has the `outer` fields.
    fn add_production(
        &mut self,
        production: ProductionId,
        outer: &[Field<'a>],
        (from, to): (usize, usize),
        within: Option<usize>,
    ) {
        let grammar = self.grammar;
        let (rule, symbols) = (
            grammar.spec.productions[production].rule,
            &grammar.spec.productions[production].symbols,
        );
        let items = written(grammar, production).into_iter().flat_map(|it| &it.items);
        let mut items = items.filter(|item| !matches!(item.term, Term::Span(_) | Term::Empty(_)));
        // One child stands for a whole group: the first that has a name, or else the first literal.
        let first_with = |is_sought: &dyn Fn(Symbol) -> bool| {
            symbols.iter().position(|&symbol| holds(grammar, symbol, is_sought))
        };
        let chief = first_with(&|it| !grammar.name_of(it).starts_with('"'))
            .or_else(|| first_with(&|_| true));
        // Each path has a first state of its own, so that the order of the productions is their preference.
        let mut state = self.add_state();
        self.link(from, state);
        for (index, &symbol) in symbols.iter().enumerate() {
            let inherits = match grammar.helpers.get(&rule) {
                Some(&HelperRole::List { separator }) => separator != Some(symbol),
                _ => chief == Some(index),
            };
            let mut fields = if inherits { outer.to_vec() } else { Vec::new() };
            let binding = items.next().and_then(|item| item.binding.as_ref());
            let label =
                binding.and_then(|binding| syn::parse2::<Ident>(binding.pattern.clone()).ok());
            fields.extend(label.map(|label| Field {
                label,
                item: self.view_of(symbol),
                repeats: false,
            }));
            let next = self.add_state();
            self.add_symbol(symbol, merged(fields), (state, next), within);
            state = next;
        }
        self.link(state, to);
    }

    fn add_symbol(
        &mut self,
        symbol: Symbol,
        mut fields: Vec<Field<'a>>,
        (from, to): (usize, usize),
        within: Option<usize>,
    ) {
        let grammar = self.grammar;
        let Some(rule) = symbol.rule().filter(|&rule| adds_no_node(grammar, rule)) else {
            let declaration = symbol.rule().and_then(|rule| grammar.rules[rule].declaration);
            let leaf = declaration.and_then(|index| grammar.text_leaves.get(&index));
            let token = leaf
                .map(|&leaf| Symbol::Terminal(leaf))
                .or(declaration.is_none().then_some(symbol));
            let child = Child {
                token: token.map(|token| grammar.name_of(token).to_owned()),
                rule: declaration.map(|index| spelling(&grammar.module.rules[index].name)),
            };
            return self.automaton.states[from].push(Step { child: Some(child), fields, to });
        };
        let is_list = matches!(grammar.helpers.get(&rule), Some(HelperRole::List { .. }));
        fields.iter_mut().for_each(|field| field.repeats |= is_list);
        let mut around = std::iter::successors(within, |&copy| self.copies[copy].outer)
            .map(|it| &self.copies[it]);
        if let Some(&Copy { start, finish, .. }) =
            around.find(|it| it.rule == rule && it.fields == fields)
        {
            // To go round once more is preferred to leaving the copy.
            self.link(from, start);
            return self.automaton.states[finish]
                .insert(0, Step { child: None, fields: Vec::new(), to });
        }
        let (start, finish) = (self.add_state(), self.add_state());
        self.link(from, start);
        self.link(finish, to);
        self.copies.push(Copy { rule, fields, start, finish, outer: within });
    }

    /// The view of the items of a labelled `symbol`: that of its rule, seen through options and lists.
    fn view_of(&self, mut symbol: Symbol) -> Option<&'a Ident> {
        let grammar = self.grammar;
        while let Some(role) = grammar.helpers.get(&symbol.rule()?) {
            let separator = match *role {
                HelperRole::Group => return None,
                HelperRole::Optional => None,
                HelperRole::List { separator } => separator,
            };
            // A helper is made after all that it uses, so this comes to an end.
            let mut used = grammar.spec.grammar[symbol.rule()?].alternatives.iter().flatten();
            symbol = *used.find(|&&it| it != symbol && Some(it) != separator)?;
        }
        let rule = grammar.declaration(symbol.rule()?);
        let view = self.views.iter().find(|view| spelling(view.name) == spelling(&rule.name))?;
        (rule.options.hidden.is_none() || !view.variants.is_empty()).then_some(view.name)
    }
}

/// The alternative that `production` comes from, unless it is a helper's.
fn written<'a>(
    grammar: &'a Lowered,
    production: ProductionId,
) -> Option<&'a crate::syntax::Alternative> {
    let declaration = grammar.rules[grammar.spec.productions[production].rule].declaration?;
    grammar.module.rules[declaration].alternatives.get(grammar.spec.alternative_of(production))
}

fn adds_no_node(grammar: &Lowered, rule: RuleId) -> bool {
    grammar.spec.is_helper(rule) || grammar.declaration(rule).options.hidden.is_some()
}

/// Whether a sought token or written rule is `symbol`, or lies within that helper.
fn holds(grammar: &Lowered, symbol: Symbol, is_sought: &dyn Fn(Symbol) -> bool) -> bool {
    let (mut todo, mut seen) = (vec![symbol], Set::from([symbol]));
    while let Some(symbol) = todo.pop() {
        match symbol.rule().filter(|&rule| grammar.spec.is_helper(rule)) {
            Some(helper) => {
                let used = grammar.spec.grammar[helper].alternatives.iter().flatten().copied();
                todo.extend(used.filter(|&used| seen.insert(used)));
            }
            None if is_sought(symbol) => return true,
            None => {}
        }
    }
    false
}

/// For each rule and `#[node]`, the kinds of node that it can leave: its own, and any that those can
/// collapse to. A few too many do no harm, since a tree's children always fit their alternative.
pub fn kinds_of(grammar: &Lowered) -> Map<String, Set<String>> {
    let shortest = grammar_core::analysis::Shortest::new(&grammar.spec.grammar);
    let can_vanish = |symbol: &Symbol| {
        symbol.rule().is_some_and(|rule| adds_no_node(grammar, rule) && shortest.is_nullable(rule))
    };
    let mut kinds: Map<String, Set<String>> = Map::new();
    for (first, production) in grammar.spec.productions.iter() {
        let Some(alternative) = written(grammar, first) else { continue };
        let mut found = Set::new();
        let (mut todo, mut seen) = (vec![first], Set::new());
        while let Some(id) = todo.pop() {
            let (rule, symbols) =
                (grammar.spec.productions[id].rule, &grammar.spec.productions[id].symbols);
            let number = grammar.rules[rule]
                .declaration
                .map(|it| grammar.nodes.number(it, grammar.spec.alternative_of(id)));
            let kind =
                number.map(|number| &grammar.nodes.kinds[number]).filter(|kind| !kind.is_hidden);
            found.extend(kind.map(|kind| spelling(kind.name)));
            if kind.is_some_and(|kind| !kind.collapses) {
                continue;
            }
            // A symbol can be the only child if all the others can leave none.
            let lasting = symbols.iter().filter(|symbol| !can_vanish(symbol)).count();
            let only = symbols.iter().filter(|symbol| lasting == usize::from(!can_vanish(symbol)));
            for used in only.filter_map(|symbol| symbol.rule()).filter(|&used| seen.insert(used)) {
                todo.extend(&grammar.spec.rules[used].productions);
            }
        }
        for name in
            [&grammar.declaration(production.rule).name].into_iter().chain(&alternative.node)
        {
            kinds.get_or_default(spelling(name)).extend(found.iter().cloned());
        }
    }
    kinds
}
