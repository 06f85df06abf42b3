//! Groups, options and repetitions, as helper rules. Equal ones are one rule, so that alternatives
//! which start alike can be factored.

use grammar_core::sorted::CollectVec;
use grammar_core::{RuleId, Symbol};
use leftward_planner::{RuleKind, RuleSpec, TestId};
use proc_macro2::Span;
use quote::quote;

use super::{Lowering, Rank, Reduction, Repetition, RuleInfo, RuleScope, Ty};
use crate::syntax::Term;

/// Longer names of helpers and template instances are cut.
const LONGEST_NAME: usize = 60;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum HelperKey {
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

/// What a helper is, as far as a label cares.
#[derive(Clone, Copy)]
pub enum HelperRole {
    Group,
    Optional,
    /// A repetition, or a part of one.
    List {
        separator: Option<Symbol>,
    },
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
pub(super) struct Key {
    shape: HelperKey,
    keep: bool,
    is_raw: bool,
}

/// The parts of a repetition.
#[derive(Clone, Copy)]
pub(super) struct Repeated {
    pub item: Symbol,
    pub separator: Option<Symbol>,
    /// The rank of going round again.
    pub again: Rank,
    pub span: Span,
    /// Whether its value is built.
    pub keep: bool,
}

/// A production of a helper rule that is yet to be added.
pub(super) struct HelperProduction<'a> {
    pub symbols: Vec<Symbol>,
    pub rank: Option<Rank>,
    pub reduction: Reduction<'a>,
}

impl<'a> Lowering<'a, '_> {
    /// The symbol for `term`. Its value is built only if it is to be kept.
    pub(super) fn term(&mut self, scope: &RuleScope, term: &Term, keep: bool) -> Symbol {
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

    pub(super) fn uncounted(
        &mut self,
        scope: &RuleScope,
        repeated: Repeated,
        may_be_empty: bool,
    ) -> RuleId {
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

    /// The rank of the `()` that an option or repetition has after its item.
    pub(super) fn implied_empty(&mut self, scope: &RuleScope) -> Option<Rank> {
        Some(Rank { is_implied_empty: true, ..self.next_rank(scope) })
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

    pub(super) fn repetition_name(
        &self,
        item: Symbol,
        separator: Option<Symbol>,
        sign: &str,
    ) -> String {
        let item = self.grammar.name_of(item);
        match separator {
            Some(separator) => format!("({item} {sign}{sign} {})", self.grammar.name_of(separator)),
            None => format!("{item}{sign}"),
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

    /// The helper of this shape, whose value is built only if it is to be kept.
    pub(super) fn helper(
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

    pub(super) fn describe(&self, symbols: &[Symbol], between: &str) -> String {
        let names: Vec<&str> =
            symbols.iter().map(|&symbol| self.grammar.name_of(symbol)).collect_vec();
        shorten(&names.join(between))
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

pub(super) fn is_test(term: &Term) -> bool {
    match term {
        Term::Group { alternatives, .. } => {
            alternatives.iter().all(|terms| !terms.is_empty() && terms.iter().all(is_test))
        }
        _ => matches!(term, Term::Test { .. }),
    }
}

/// The indices of the terms that give an alternative with no action its value.
pub(super) fn valued(terms: &[&Term]) -> Vec<usize> {
    (0..terms.len())
        .filter(|&i| !matches!(terms[i], Term::Literal(_)) && !is_test(terms[i]))
        .collect_vec()
}
