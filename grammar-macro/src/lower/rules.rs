//! Written rules, templates and actions.

use grammar_core::sorted::CollectVec;
use grammar_core::{RuleId, Symbol};
use leftward_planner::{Assoc, RuleSpec};
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::ToTokens;

use super::helpers::{is_test, valued};
use super::types::substitute;
use super::{ActionCode, Bound, Lowering, Reduction, RuleInfo, RuleScope, TerminalSource, Ty};
use crate::syntax::{Alternative, Item, Mode, Term, spelling};

/// Limits that only a template without end comes near.
const DEEPEST_INSTANCE: usize = 64;
const MOST_INSTANCES: usize = 5_000;
const LONGEST_TYPE: usize = 10_000;

/// In bytes.
const LONGEST_SHORT_ACTION: usize = 100;

/// Macros that are known not to return from the action.
pub const PLAIN_MACROS: [&str; 9] =
    ["vec", "format", "matches", "panic", "unreachable", "todo", "assert", "assert_eq", "println"];

impl<'a> Lowering<'a, '_> {
    pub(super) fn declare_rule(
        &mut self,
        declaration: usize,
        name: &str,
        arguments: Vec<Symbol>,
        depth: usize,
    ) -> RuleId {
        let rule = &self.grammar.module.rules[declaration];
        let types = rule
            .parameters
            .iter()
            .zip(arguments.iter().map(|&a| self.grammar.type_of(a)))
            .collect_vec();
        let options = &self.grammar.module.options;
        let ty = match &rule.ty {
            Some(ty) => Ty::new(substitute(ty.to_token_stream(), &types)),
            None if rule.options.text.is_some() && options.mode == Mode::Values => Ty::text(),
            None => Ty::unit(),
        };
        let is_raw = rule.options.raw.or(options.raw).is_some();
        let mut levels = Vec::new();
        if rule
            .alternatives
            .iter()
            .any(|alternative| alternative.starts_level || alternative.assoc.is_some())
        {
            let firsts = rule
                .alternatives
                .iter()
                .enumerate()
                .filter(|(index, first)| *index == 0 || first.starts_level);
            levels.extend(firsts.map(|(_, first)| first.assoc.unwrap_or(Assoc::Left)));
        }
        let spec = RuleSpec {
            greedy: rule.options.greedy.is_some(),
            is_raw,
            levels,
            ..RuleSpec::default()
        };
        let id = self.add_rule(
            name,
            spec,
            RuleInfo { declaration: Some(declaration), ty, span: rule.name.span() },
        );
        self.unlowered.push_back(RuleScope { rule: id, declaration, arguments, depth });
        id
    }

    pub(super) fn lower_rule(&mut self, scope: &RuleScope) {
        let alternatives = &self.grammar.module.rules[scope.declaration].alternatives;
        if alternatives.is_empty() {
            let symbol = self.placeholder();
            self.add_production(scope.rule, vec![symbol], None, Reduction::Nothing);
        }
        let mut level = 0;
        for (index, alternative) in alternatives.iter().enumerate() {
            level += usize::from(index > 0 && alternative.starts_level);
            let rank = self.next_rank(scope);
            let (symbols, reduction) = self.alternative(scope, alternative);
            let id = self.add_production(scope.rule, symbols, Some(rank), reduction);
            self.grammar.spec.productions[id].level = level;
        }
    }

    pub(super) fn alternative(
        &mut self,
        scope: &RuleScope,
        alternative: &'a Alternative,
    ) -> (Vec<Symbol>, Reduction<'a>) {
        let has_values = self.grammar.module.options.mode == Mode::Values;
        let is_text = self.grammar.module.rules[scope.declaration].options.text.is_some();
        let forwards = has_values
            && !is_text
            && alternative.action.is_none()
            && !self.grammar.rules[scope.rule].ty.is_unit();
        let (mut symbols, mut terms, mut bindings) = (Vec::new(), Vec::new(), Vec::new());
        for Item { binding, term } in &alternative.items {
            let bound = match term {
                Term::Span(_) => Bound::Span,
                Term::Empty(_) => Bound::Unit,
                _ => {
                    let keep = forwards || binding.is_some() && alternative.action.is_some();
                    symbols.push(self.term(scope, term, keep));
                    terms.push(term);
                    Bound::Child(symbols.len() - 1)
                }
            };
            bindings.extend(binding.as_ref().map(|binding| (binding, bound)));
        }
        let reduction = match &alternative.action {
            _ if !has_values => {
                self.grammar.nodes.reduction(self.grammar.module, scope.declaration, alternative)
            }
            Some(body) => {
                let body = self.instantiate_action(scope, body);
                Reduction::Action(ActionCode {
                    can_fail: can_fail(body.stream()),
                    is_short: body.to_string().len() <= LONGEST_SHORT_ACTION,
                    body,
                    bindings,
                })
            }
            None if is_text => Reduction::Text(alternative.span),
            None if forwards => self.forward(scope, alternative, &terms, &symbols),
            None => Reduction::Nothing,
        };
        (symbols, reduction)
    }

    /// In an action, a parameter with a capital letter stands for its argument's type.
    fn instantiate_action(&self, scope: &RuleScope, body: &Group) -> Group {
        let parameters = &self.grammar.module.rules[scope.declaration].parameters;
        let types = parameters
            .iter()
            .zip(scope.arguments.iter().map(|&argument| self.grammar.type_of(argument)));
        let types =
            types.filter(|(name, _)| spelling(name).starts_with(char::is_uppercase)).collect_vec();
        let mut group = Group::new(body.delimiter(), substitute(body.stream(), &types));
        group.set_span(body.span());
        group
    }

    fn forward(
        &mut self,
        scope: &RuleScope,
        alternative: &Alternative,
        terms: &[&Term],
        symbols: &[Symbol],
    ) -> Reduction<'a> {
        let mut values = valued(terms);
        if values.len() > 1 {
            // A template's argument may be a literal too.
            values.retain(|&index| match symbols[index] {
                Symbol::Terminal(id) => {
                    !matches!(self.grammar.terminals[id].source, TerminalSource::Literal(..))
                }
                _ => true,
            });
        }
        let matching: Vec<usize> = (0..terms.len()).filter(|&i| !is_test(terms[i])).collect_vec();
        let problem = match (values.as_slice(), matching.as_slice()) {
            (&[only], _) | ([], &[only]) => return Reduction::Forward(only, terms[only].span()),
            ([], _) => "it has no rule or token to take the value from",
            _ => "it has several symbols with values",
        };
        let is_first_instance =
            self.instances.iter().all(|(key, &id)| key.0 != scope.declaration || id >= scope.rule);
        if is_first_instance {
            let name = spelling(&self.grammar.module.rules[scope.declaration].name);
            let message = format!(
                "this alternative needs an action `{{ ... }}`: `{name}` has a type, and {problem}"
            );
            self.report.error(alternative.span, message);
        }
        Reduction::Nothing
    }

    /// The parameter, token or rule of that name.
    pub(super) fn lookup(&mut self, scope: &RuleScope, name: &Ident) -> Option<Symbol> {
        let (word, rule) = (spelling(name), &self.grammar.module.rules[scope.declaration]);
        if let Some(index) = rule.parameters.iter().position(|other| spelling(other) == word) {
            return Some(scope.arguments[index]);
        }
        Some(match *self.symbols.get(&word)? {
            Symbol::Terminal(token) => Symbol::Terminal(self.use_token(scope, token)),
            rule => rule,
        })
    }

    /// What a name stands for. Wrong ones have been reported.
    pub(super) fn name(&mut self, scope: &RuleScope, name: &Ident, arguments: &[Term]) -> Symbol {
        let module = self.grammar.module;
        let template = self.templates.get(&spelling(name)).copied();
        match (self.lookup(scope, name), template) {
            (Some(symbol), _) => symbol,
            (None, Some(index))
                if module.rules[index].parameters.len() == arguments.len() && !self.runaway =>
            {
                let keep = module.options.mode == Mode::Values;
                let arguments =
                    arguments.iter().map(|argument| self.term(scope, argument, keep)).collect_vec();
                self.instance(scope, name, index, arguments)
            }
            _ => self.placeholder(),
        }
    }

    fn instance(
        &mut self,
        scope: &RuleScope,
        name: &Ident,
        declaration: usize,
        arguments: Vec<Symbol>,
    ) -> Symbol {
        let key = (declaration, arguments);
        if let Some(&id) = self.instances.get(&key) {
            return Symbol::Rule(id);
        }
        let is_huge = key
            .1
            .iter()
            .any(|&argument| self.grammar.type_of(argument).spelling().len() > LONGEST_TYPE);
        if is_huge || scope.depth >= DEEPEST_INSTANCE || self.instances.len() >= MOST_INSTANCES {
            if !std::mem::replace(&mut self.runaway, true) {
                let message = format!(
                    "the template `{name}` expands without end: each instance needs a new one with larger arguments"
                );
                self.report.error(name.span(), message);
            }
            return self.placeholder();
        }
        let full_name = format!("{}<{}>", spelling(name), self.describe(&key.1, ", "));
        let id = self.declare_rule(declaration, &full_name, key.1.clone(), scope.depth + 1);
        self.instances.insert(key, id);
        Symbol::Rule(id)
    }
}

/// Whether the action may hold a `?` or a `return`.
fn can_fail(body: TokenStream) -> bool {
    let mut todo = vec![body];
    while let Some(tokens) = todo.pop() {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect_vec();
        for (index, token) in tokens.iter().enumerate() {
            match (token, &tokens[index + 1..]) {
                (TokenTree::Group(group), _) => todo.push(group.stream()),
                (TokenTree::Punct(punct), _) if punct.as_char() == '?' => return true,
                (TokenTree::Ident(word), _) if word == "return" => return true,
                (TokenTree::Ident(word), [TokenTree::Punct(bang), TokenTree::Group(_), ..])
                    if bang.as_char() == '!' && !PLAIN_MACROS.iter().any(|name| word == name) =>
                {
                    return true;
                }
                _ => {}
            }
        }
    }
    false
}
