//! From written rules to productions.
//!
//! Each rule and each instance of a template is declared when it is first met, and lowered in its
//! turn. Its groups, options, repetitions and tests become helper rules. Equal helpers are one rule, so
//! that alternatives which start alike can be factored.

use std::collections::VecDeque;

use grammar_core::sorted::{CollectVec, Map, sort};
use grammar_core::{ProductionId, RuleId, Symbol, TerminalId};
use leftward_planner::{Assoc, END, Production, RuleKind, RuleSpec, TestId};
use proc_macro2::{Group, Ident, Span};
use quote::{ToTokens, quote};
use syn::LitStr;

use super::actions::can_fail;
use super::lowered::{
    ActionCode, Bound, HelperRole, Lowered, Reduction, Repetition, RuleInfo, TerminalSource, Test,
};
use super::symbols::Symbols;
use super::types::{Ty, substitute};
use crate::report::Report;
use crate::syntax::{Alternative, Count, Item, Mode, Term, TokenName, spelling};

/// Limits that only a template without end comes near.
const DEEPEST_INSTANCE: usize = 64;
const MOST_INSTANCES: usize = 5_000;
const LONGEST_TYPE: usize = 10_000;

/// In bytes.
const LONGEST_SHORT_ACTION: usize = 100;

/// Longer names of helpers and template instances are cut.
const LONGEST_NAME: usize = 60;

/// The greatest number in a count. Each item up to it costs a rule.
const MOST_COUNTED: usize = 1_000;

/// What the rules ask of the later passes.
#[derive(Default)]
pub(super) struct Pending<'a> {
    /// The rules that are to get a stand-in, and how each makes its value.
    pub stand_ins: Vec<(RuleId, Reduction<'a>)>,
    /// Each rule that a test names, with the place of that name.
    pub tested_rules: Vec<(RuleId, Span)>,
}

pub(super) fn lower<'a>(
    grammar: &mut Lowered<'a>,
    symbols: &mut Symbols,
    report: &mut Report,
) -> Pending<'a> {
    let mut lowering = Lowering {
        grammar,
        symbols,
        report,
        pending: Pending::default(),
        templates: Map::new(),
        instances: Map::new(),
        helpers: Map::new(),
        unlowered: VecDeque::new(),
        ranks: Vec::new(),
        sequence: 0,
        runaway: false,
    };
    lowering.declare_written_rules();
    while let Some(scope) = lowering.unlowered.pop_front() {
        lowering.lower_rule(&scope);
        lowering.lower_stand_in(&scope);
    }
    lowering.number_ranks();
    lowering.pending
}

struct Lowering<'a, 'r> {
    grammar: &'r mut Lowered<'a>,
    symbols: &'r mut Symbols,
    report: &'r mut Report,
    pending: Pending<'a>,
    /// The declaration of each template, by its name.
    templates: Map<String, usize>,
    /// By the template's declaration and the arguments.
    instances: Map<(usize, Vec<Symbol>), RuleId>,
    helpers: Map<Key, RuleId>,
    unlowered: VecDeque<RuleScope>,
    ranks: Vec<(Rank, ProductionId)>,
    /// How many ranks were given out.
    sequence: usize,
    /// Whether a template was found to expand without end.
    runaway: bool,
}

/// A rule whose alternatives are being lowered, with its template arguments.
struct RuleScope {
    rule: RuleId,
    declaration: usize,
    arguments: Vec<Symbol>,
    /// How many template instances led here.
    depth: usize,
}

/// A production's place in the order of preference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_implied_empty: bool,
    declaration: usize,
    sequence: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum HelperKey {
    Group(Vec<Vec<Symbol>>),
    Optional(Symbol),
    /// One or more items, with their separator.
    Items(Symbol, Option<Symbol>),
    /// The finished list, and whether it may be empty.
    List(RuleId, bool),
    /// A link in the chain of a counted repetition.
    Counted {
        item: Symbol,
        separator: Option<Symbol>,
        least: usize,
        most: Option<usize>,
    },
    /// A list backwards, and whether it may be empty.
    Reversed(RuleId, bool),
    Test(TestId),
}

impl HelperKey {
    fn role(&self) -> HelperRole {
        match *self {
            Self::Group(_) | Self::Test(_) => HelperRole::Group,
            Self::Optional(_) => HelperRole::Optional,
            Self::Items(_, separator) | Self::Counted { separator, .. } => {
                HelperRole::List { separator }
            }
            Self::List(..) | Self::Reversed(..) => HelperRole::List { separator: None },
        }
    }
}

/// What makes two helpers one rule.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    shape: HelperKey,
    keep: bool,
    is_raw: bool,
}

/// The parts of a repetition.
#[derive(Clone, Copy)]
struct Repeated {
    item: Symbol,
    separator: Option<Symbol>,
    /// The rank of going round again.
    again: Rank,
    span: Span,
    /// Whether its value is built.
    keep: bool,
}

/// A production of a helper rule that is yet to be added.
struct HelperProduction<'a> {
    symbols: Vec<Symbol>,
    rank: Option<Rank>,
    reduction: Reduction<'a>,
}

impl<'a> Lowering<'a, '_> {
    fn declare_written_rules(&mut self) {
        for (index, rule) in self.grammar.module.rules.iter().enumerate() {
            let name = spelling(&rule.name);
            if !rule.parameters.is_empty() {
                self.templates.get_or_insert_with(name, |_| index);
            } else if self.symbols.named(&name).is_none() {
                let id = self.declare_rule(index, &name, Vec::new(), 0);
                self.symbols.add_rule(name, id);
                if rule.is_entry() {
                    self.grammar.spec.grammar.add_start(id);
                    self.grammar.entries.push(rule);
                }
            }
        }
    }

    fn declare_rule(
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

    fn lower_rule(&mut self, scope: &RuleScope) {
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

    /// With typed values, a rule that has an `#[error]` alternative or the type `()` gets a stand-in.
    fn lower_stand_in(&mut self, scope: &RuleScope) {
        let module = self.grammar.module;
        let rule = &module.rules[scope.declaration];
        if module.options.recover.is_none() || module.options.mode != Mode::Values {
            return;
        }
        let reduction = match &rule.error_alternative {
            Some(alternative) => self.alternative(scope, alternative).1,
            None if self.grammar.rules[scope.rule].ty.is_unit() => Reduction::Nothing,
            None => return,
        };
        self.pending.stand_ins.push((scope.rule, reduction));
    }

    fn alternative(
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

    /// The symbol for `term`. Its value is built only if it is to be kept.
    fn term(&mut self, scope: &RuleScope, term: &Term, keep: bool) -> Symbol {
        let span = term.span();
        let rule = match term {
            Term::Literal(literal) => return self.literal(scope, literal),
            Term::Name { name, arguments } => return self.name(scope, name, arguments),
            Term::Test { targets, is_negated, .. } => self.test(scope, targets, *is_negated, span),
            Term::Empty(_) | Term::Span(_) => self.group(scope, &[Vec::new()], span, keep),
            Term::Group { alternatives, .. } => self.group(scope, alternatives, span, keep),
            Term::Optional(item) => {
                let rank = self.next_rank(scope);
                let item = self.term(scope, item, keep);
                let empty = self.implied_empty(scope);
                let (name, ty) =
                    (format!("{}?", self.grammar.name_of(item)), self.grammar.type_of(item));
                let cases = vec![
                    HelperProduction {
                        symbols: vec![item],
                        rank: Some(rank),
                        reduction: Reduction::Present,
                    },
                    HelperProduction { symbols: vec![], rank: empty, reduction: Reduction::Absent },
                ];
                self.helper(
                    scope,
                    (HelperKey::Optional(item), keep),
                    &name,
                    Ty::new(quote!(__rt::Option<#ty>)),
                    span,
                    cases,
                )
            }
            Term::Repeat { item, separator, may_be_empty, count } => {
                let again = self.next_rank(scope);
                let item = self.term(scope, item, keep);
                let separator =
                    separator.as_ref().map(|separator| self.term(scope, separator, false));
                let repeated = Repeated { item, separator, again, span, keep };
                match *count {
                    Some(count) => self.counted(scope, repeated, count),
                    None => self.uncounted(scope, repeated, *may_be_empty),
                }
            }
        };
        Symbol::Rule(rule)
    }

    fn literal(&mut self, scope: &RuleScope, literal: &LitStr) -> Symbol {
        let token = self.symbols.literal(self.grammar, literal, self.report);
        self.use_token(scope, token)
    }

    fn use_token(&mut self, scope: &RuleScope, token: TerminalId) -> Symbol {
        let is_raw = self.is_raw(scope);
        Symbol::Terminal(self.symbols.use_token(self.grammar, token, is_raw))
    }

    /// The parameter, token or rule of that name.
    fn lookup(&mut self, scope: &RuleScope, name: &Ident) -> Option<Symbol> {
        let (word, rule) = (spelling(name), &self.grammar.module.rules[scope.declaration]);
        if let Some(index) = rule.parameters.iter().position(|other| spelling(other) == word) {
            return Some(scope.arguments[index]);
        }
        Some(match self.symbols.named(&word)? {
            Symbol::Terminal(token) => self.use_token(scope, token),
            rule => rule,
        })
    }

    /// What a name stands for. Wrong ones have been reported.
    fn name(&mut self, scope: &RuleScope, name: &Ident, arguments: &[Term]) -> Symbol {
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

    /// Takes the place of something already reported, so that no other error follows from it.
    fn placeholder(&mut self) -> Symbol {
        Symbol::Terminal(self.grammar.add_terminal("?", TerminalSource::Nothing, Ty::text()))
    }

    /// A test is a helper with one empty production.
    fn test(
        &mut self,
        scope: &RuleScope,
        targets: &[TokenName],
        is_negated: bool,
        span: Span,
    ) -> RuleId {
        let mut test = Test { is_negated, is_tight: self.is_raw(scope), ..Test::default() };
        targets.iter().for_each(|target| self.add_target(scope, target, &mut test));
        let names: Vec<String> = targets.iter().map(TokenName::spelling).collect_vec();
        let sign = if is_negated { '!' } else { '&' };
        let name = match &names[..] {
            [only] => format!("{sign}{only}"),
            _ => format!("{sign}({})", names.join(" | ")),
        };
        let id = self.grammar.add_test(test);
        let cases = vec![HelperProduction {
            symbols: Vec::new(),
            rank: None,
            reduction: Reduction::Nothing,
        }];
        let rule = self.helper(scope, (HelperKey::Test(id), false), &name, Ty::unit(), span, cases);
        let spec = &mut self.grammar.spec;
        spec.productions[spec.rules[rule].productions[0]].test = Some(id);
        rule
    }

    /// Names that are nothing at all have been reported.
    fn add_target(&mut self, scope: &RuleScope, target: &TokenName, test: &mut Test) {
        let module = self.grammar.module;
        let (word, span) = (target.spelling(), target.span());
        let symbol = match target {
            TokenName::Literal(literal) => Some(self.literal(scope, literal)),
            TokenName::Named(name) => self.lookup(scope, name),
        };
        match symbol {
            Some(Symbol::Terminal(terminal)) => test.terminals.insert(terminal),
            Some(Symbol::Rule(rule)) => {
                test.rules.push(rule);
                self.pending.tested_rules.push((rule, span));
            }
            None if !self.templates.contains_key(&word) => {
                match module.skip_index(&word) {
                    Some(skip) => test.skips.push(skip),
                    None => test.terminals.insert(END),
                }
            }
            _ => self.report.error(
                span,
                format!("a test cannot name the template `{word}`; give its instance a rule, and name that"),
            ),
        }
    }

    fn group(
        &mut self,
        scope: &RuleScope,
        alternatives: &[Vec<Term>],
        span: Span,
        keep: bool,
    ) -> RuleId {
        let (mut cases, mut ty) = (Vec::new(), None);
        let has_text = alternatives.iter().any(|terms| is_text(terms));
        for written in alternatives {
            let rank = Some(self.next_rank(scope));
            let terms: Vec<&Term> =
                written.iter().filter(|term| !matches!(term, Term::Empty(_))).collect_vec();
            let gives_text = is_text(written) || has_text && terms.iter().all(|term| is_test(term));
            let symbols: Vec<Symbol> =
                terms.iter().map(|term| self.term(scope, term, keep && !gives_text)).collect_vec();
            let values = valued(&terms);
            let types: Vec<&Ty> =
                values.iter().map(|&index| self.grammar.type_of(symbols[index])).collect_vec();
            let at = written.first().map_or(span, Term::span);
            let (reduction, own) = match (values.as_slice(), symbols.as_slice()) {
                ([], &[only]) if !is_test(terms[0]) => {
                    (Reduction::Forward(0, at), self.grammar.type_of(only).clone())
                }
                _ if gives_text => (Reduction::Text(at), Ty::text()),
                (&[only], _) => (Reduction::Forward(only, terms[only].span()), types[0].clone()),
                _ => (Reduction::Tuple(values, at), Ty::new(quote!((#(#types),*)))),
            };
            ty.get_or_insert(own);
            cases.push(HelperProduction { symbols, rank, reduction });
        }
        let bodies: Vec<Vec<Symbol>> = cases.iter().map(|case| case.symbols.clone()).collect_vec();
        let words: Vec<String> =
            bodies.iter().map(|symbols| self.describe(symbols, " ")).collect_vec();
        let name = format!("({})", words.join(" | "));
        self.helper(
            scope,
            (HelperKey::Group(bodies), keep),
            &name,
            ty.unwrap_or_else(Ty::unit),
            span,
            cases,
        )
    }

    fn uncounted(&mut self, scope: &RuleScope, repeated: Repeated, may_be_empty: bool) -> RuleId {
        let Repeated { item, separator, span, keep, .. } = repeated;
        let rank = self.implied_empty(scope);
        let items = self.items(scope, repeated);
        let mut cases = vec![HelperProduction {
            symbols: vec![Symbol::Rule(items)],
            rank,
            reduction: Reduction::Forward(0, span),
        }];
        let rank = if separator.is_some() { self.implied_empty(scope) } else { rank };
        cases.extend(may_be_empty.then_some(HelperProduction {
            symbols: vec![],
            rank,
            reduction: Reduction::NewList,
        }));
        let name = self.repetition_name(item, separator, if may_be_empty { "*" } else { "+" });
        let ty = self.grammar.rules[items].ty.clone();
        self.helper(scope, (HelperKey::List(items, may_be_empty), keep), &name, ty, span, cases)
    }

    /// `items = item | items separator item`, which becomes a loop. These reductions end up with no
    /// rank: in the choice among trees, a repetition counts as ending once, after its last item.
    fn items(&mut self, scope: &RuleScope, repeated: Repeated) -> RuleId {
        let Repeated { item, separator, again, span, keep } = repeated;
        let key = (HelperKey::Items(item, separator), keep);
        let itself = Symbol::Rule(RuleId::new(self.grammar.rules.len()));
        let cases = vec![
            HelperProduction { symbols: vec![item], rank: None, reduction: Reduction::NewList },
            HelperProduction {
                symbols: [Some(itself), separator, Some(item)].into_iter().flatten().collect_vec(),
                rank: Some(again),
                reduction: Reduction::Push { list: 0, item: 1 + usize::from(separator.is_some()) },
            },
        ];
        let (name, ty) = (self.repetition_name(item, separator, "+"), self.grammar.type_of(item));
        let rule = self.helper(scope, key, &name, Ty::new(quote!(__rt::Vec<#ty>)), span, cases);
        if Symbol::Rule(rule) == itself || scope.arguments.is_empty() {
            let production = self.grammar.spec.rules[rule].productions[1];
            self.grammar.repetitions.push(Repetition { production, span, rank: 0 });
        }
        rule
    }

    /// A count is a chain of helpers with a link for each item, so that the next token tells whether
    /// another item follows. The chain builds its vector backwards.
    ///
    /// ```text
    /// x*<1,3> = three        three = x | x two        two = x | x one        one = x
    /// ```
    fn counted(&mut self, scope: &RuleScope, repeated: Repeated, count: Count) -> RuleId {
        let Repeated { item, separator, span, keep, again } = repeated;
        let Count { least, most, .. } = count;
        let links = most.unwrap_or(least);
        if links > MOST_COUNTED {
            let message = format!(
                "a count can be at most {MOST_COUNTED}, since each item costs build time; \
                 repeat without a count, and check the length in the action"
            );
            self.report.error(count.span, message);
        }
        if links > MOST_COUNTED || most.is_none() && least <= 1 {
            return self.uncounted(scope, repeated, least == 0);
        }
        let ty = self.grammar.type_of(item);
        let ty = Ty::new(quote!(__rt::Vec<#ty>));
        let mut chain = most.is_none().then(|| {
            let list = self.uncounted(scope, repeated, false);
            self.reversed(scope, list, false, (&ty, span, keep))
        });
        // The link for the item that has `before` others in front of it.
        for before in (0..links - usize::from(most.is_none())).rev() {
            let mut cases = Vec::new();
            if let Some(rest) = chain {
                let symbols = [Some(item), separator, Some(Symbol::Rule(rest))];
                let symbols = symbols.into_iter().flatten().collect_vec();
                let reduction = Reduction::Push { list: symbols.len() - 1, item: 0 };
                cases.push(HelperProduction { symbols, rank: Some(again), reduction });
            }
            if before + 1 >= least {
                let rank = self.implied_empty(scope);
                cases.push(HelperProduction {
                    symbols: vec![item],
                    rank,
                    reduction: Reduction::NewList,
                });
            }
            let (least, most) =
                (least.saturating_sub(before).max(1), most.map(|most| most - before));
            let bounds =
                format!("<{least},{}>", most.map_or(String::new(), |most| most.to_string()));
            let name = self.repetition_name(item, separator, "+") + &bounds;
            let shape = HelperKey::Counted { item, separator, least, most };
            chain = Some(self.helper(scope, (shape, keep), &name, ty.clone(), span, cases));
        }
        let chain = chain.expect("a count allows at least one item");
        self.reversed(scope, chain, least == 0, (&ty, span, keep))
    }

    /// A helper whose value is that of `list`, backwards.
    fn reversed(
        &mut self,
        scope: &RuleScope,
        list: RuleId,
        may_be_empty: bool,
        (ty, span, keep): (&Ty, Span, bool),
    ) -> RuleId {
        let symbols = vec![Symbol::Rule(list)];
        let name = self.describe(&symbols, "") + if may_be_empty { "?" } else { "" };
        let mut cases =
            vec![HelperProduction { symbols, rank: None, reduction: Reduction::Reverse }];
        if may_be_empty {
            let rank = self.implied_empty(scope);
            cases.push(HelperProduction {
                symbols: Vec::new(),
                rank,
                reduction: Reduction::NewList,
            });
        }
        let shape = HelperKey::Reversed(list, may_be_empty);
        self.helper(scope, (shape, keep), &name, ty.clone(), span, cases)
    }

    /// The helper of this shape, whose value is built only if it is to be kept.
    fn helper(
        &mut self,
        scope: &RuleScope,
        (shape, keep): (HelperKey, bool),
        name: &str,
        ty: Ty,
        span: Span,
        cases: Vec<HelperProduction<'a>>,
    ) -> RuleId {
        let is_raw = self.is_raw(scope);
        let kind = match shape {
            HelperKey::Items(..) | HelperKey::Counted { .. } => RuleKind::Items,
            HelperKey::List(..) | HelperKey::Reversed(..) => RuleKind::List,
            HelperKey::Group(_) | HelperKey::Optional(_) | HelperKey::Test(_) => RuleKind::Choice,
        };
        let key = Key { shape, keep, is_raw };
        if let Some(&rule) = self.helpers.get(&key) {
            return rule;
        }
        let info = RuleInfo { declaration: None, ty: if keep { ty } else { Ty::unit() }, span };
        let rule = self.add_rule(
            &shorten(name),
            RuleSpec { owner: Some(scope.rule), kind, is_raw, ..RuleSpec::default() },
            info,
        );
        self.grammar.helpers.insert(rule, key.shape.role());
        self.helpers.insert(key, rule);
        for HelperProduction { symbols, rank, reduction } in cases {
            self.add_production(
                rule,
                symbols,
                rank,
                if keep { reduction } else { Reduction::Nothing },
            );
        }
        rule
    }

    fn add_rule(&mut self, name: &str, spec: RuleSpec, info: RuleInfo) -> RuleId {
        self.grammar.rules.push(info);
        self.grammar.spec.add_rule(name, spec)
    }

    fn add_production(
        &mut self,
        rule: RuleId,
        symbols: Vec<Symbol>,
        rank: Option<Rank>,
        reduction: Reduction<'a>,
    ) -> ProductionId {
        self.grammar.reductions.push(reduction);
        let id = self.grammar.spec.add_production(Production {
            rule,
            symbols,
            level: 0,
            rank: None,
            test: None,
        });
        self.ranks.extend(rank.map(|rank| (rank, id)));
        id
    }

    /// The rank of an alternative that begins here.
    fn next_rank(&mut self, scope: &RuleScope) -> Rank {
        self.sequence += 1;
        Rank { is_implied_empty: false, declaration: scope.declaration, sequence: self.sequence }
    }

    /// The rank of the `()` that an option or repetition has after its item.
    fn implied_empty(&mut self, scope: &RuleScope) -> Option<Rank> {
        Some(Rank { is_implied_empty: true, ..self.next_rank(scope) })
    }

    fn is_raw(&self, scope: &RuleScope) -> bool {
        self.grammar.spec.rules[scope.rule].is_raw
    }

    fn repetition_name(&self, item: Symbol, separator: Option<Symbol>, sign: &str) -> String {
        let item = self.grammar.name_of(item);
        match separator {
            Some(separator) => format!("({item} {sign}{sign} {})", self.grammar.name_of(separator)),
            None => format!("{item}{sign}"),
        }
    }

    fn describe(&self, symbols: &[Symbol], between: &str) -> String {
        let names: Vec<&str> =
            symbols.iter().map(|&symbol| self.grammar.name_of(symbol)).collect_vec();
        shorten(&names.join(between))
    }

    /// Gives each production the place of its rank among all. A repetition's loop has none, but the
    /// repetition keeps it in case the loop is turned into right recursion.
    fn number_ranks(&mut self) {
        sort(&mut self.ranks);
        for (index, &(rank, production)) in self.ranks.iter().enumerate() {
            let first_equal = self.ranks[..index].partition_point(|&(other, _)| other < rank);
            self.grammar.spec.productions[production].rank = Some(first_equal as u32);
        }
        for repetition in &mut self.grammar.repetitions {
            repetition.rank =
                self.grammar.spec.productions[repetition.production].rank.unwrap_or(0);
        }
        for repetition in &self.grammar.repetitions {
            self.grammar.spec.productions[repetition.production].rank = None;
        }
    }
}

fn shorten(name: &str) -> String {
    match name.char_indices().nth(LONGEST_NAME) {
        Some((cut, _)) => format!("{}…", &name[..cut]),
        None => name.to_owned(),
    }
}

/// Whether an alternative of a group has only literals, and is not just one option or repetition.
fn is_text(terms: &[Term]) -> bool {
    let mut has_name = false;
    terms
        .iter()
        .for_each(|term| term.walk(&mut |term| has_name |= matches!(term, Term::Name { .. })));
    let terms: Vec<&Term> = terms.iter().filter(|term| !is_test(term)).collect_vec();
    !has_name && matches!(terms[..], [Term::Literal(_)] | [_, _, ..])
}

fn is_test(term: &Term) -> bool {
    match term {
        Term::Group { alternatives, .. } => {
            alternatives.iter().all(|terms| !terms.is_empty() && terms.iter().all(is_test))
        }
        _ => matches!(term, Term::Test { .. }),
    }
}

/// The indices of the terms that give an alternative with no action its value.
fn valued(terms: &[&Term]) -> Vec<usize> {
    (0..terms.len())
        .filter(|&i| !matches!(terms[i], Term::Literal(_)) && !is_test(terms[i]))
        .collect_vec()
}
