//! Groups, options and repetitions, as helper rules. Equal ones are one rule, so that alternatives
//! which start alike can be factored.

use grammar_core::plan::RuleSpec;
use grammar_core::{RuleId, Symbol};
use proc_macro2::Span;
use quote::quote;

use super::{Lowering, Rank, Reduction, Repetition, RuleInfo, Scope, Ty};
use crate::syntax::Term;

/// Longer names of helpers and template instances are cut.
const LONGEST_NAME: usize = 60;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    Group(Vec<Vec<Symbol>>),
    Optional(Symbol),
    /// One or more items, with their separator.
    Items(Symbol, Option<Symbol>),
    /// The finished list, and whether it may be empty.
    List(RuleId, bool),
}

/// A shape, and whether its value is built.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key(Shape, bool);

/// A helper's production.
struct Case<'a> {
    symbols: Vec<Symbol>,
    rank: Option<Rank>,
    reduction: Reduction<'a>,
}

impl<'a> Lowering<'a, '_> {
    /// The symbol for `term`. Its value is built only if it is to be kept.
    pub(super) fn term(&mut self, scope: &Scope, term: &Term, keep: bool) -> Symbol {
        let span = term.span();
        let rule = match term {
            Term::Literal(literal) => return self.literal(literal),
            Term::Name { name, arguments } => return self.name(scope, name, arguments),
            Term::Empty(_) | Term::Span(_) | Term::Test { .. } => {
                self.group(scope, &[Vec::new()], span, keep)
            }
            Term::Group { alternatives, .. } => self.group(scope, alternatives, span, keep),
            Term::Optional(item) => {
                let rank = self.next_rank(scope);
                let item = self.term(scope, item, keep);
                let empty = self.implied_empty(scope);
                let (name, ty) =
                    (format!("{}?", self.grammar.name_of(item)), self.grammar.type_of(item));
                let cases = vec![
                    Case { symbols: vec![item], rank: Some(rank), reduction: Reduction::Present },
                    Case { symbols: vec![], rank: empty, reduction: Reduction::Absent },
                ];
                self.helper(
                    scope,
                    Key(Shape::Optional(item), keep),
                    &name,
                    Ty::new(quote!(__rt::Option<#ty>)),
                    span,
                    cases,
                )
            }
            Term::Repeat { item, separator, may_be_empty, .. } => {
                let again = self.next_rank(scope);
                let item = self.term(scope, item, keep);
                let separator =
                    separator.as_ref().map(|separator| self.term(scope, separator, false));
                let rank = self.implied_empty(scope);
                let items = self.items(scope, (item, separator), again, span, keep);
                let mut cases = vec![Case {
                    symbols: vec![Symbol::Rule(items)],
                    rank,
                    reduction: Reduction::Forward(0, span),
                }];
                let rank = if separator.is_some() { self.implied_empty(scope) } else { rank };
                cases.extend(may_be_empty.then_some(Case {
                    symbols: vec![],
                    rank,
                    reduction: Reduction::NewList,
                }));
                let name =
                    self.repetition_name(item, separator, if *may_be_empty { "*" } else { "+" });
                let ty = self.grammar.rules[items].ty.clone();
                self.helper(
                    scope,
                    Key(Shape::List(items, *may_be_empty), keep),
                    &name,
                    ty,
                    span,
                    cases,
                )
            }
        };
        Symbol::Rule(rule)
    }

    /// The rank of the `()` that an option or repetition has after its item.
    fn implied_empty(&mut self, scope: &Scope) -> Option<Rank> {
        Some(Rank { is_implied_empty: true, ..self.next_rank(scope) })
    }

    /// `items = item | items separator item`, which becomes a loop. These reductions end up with no
    /// rank: in the choice among trees, a repetition counts as ending once, after its last item.
    fn items(
        &mut self,
        scope: &Scope,
        (item, separator): (Symbol, Option<Symbol>),
        again: Rank,
        span: Span,
        keep: bool,
    ) -> RuleId {
        let key = Key(Shape::Items(item, separator), keep);
        let is_new = !self.helpers.contains_key(&key);
        let itself = Symbol::Rule(RuleId::new(self.grammar.rules.len()));
        let cases = vec![
            Case { symbols: vec![item], rank: None, reduction: Reduction::NewList },
            Case {
                symbols: [Some(itself), separator, Some(item)].into_iter().flatten().collect(),
                rank: Some(again),
                reduction: Reduction::Push { list: 0, item: 1 + usize::from(separator.is_some()) },
            },
        ];
        let (name, ty) = (self.repetition_name(item, separator, "+"), self.grammar.type_of(item));
        let rule = self.helper(scope, key, &name, Ty::new(quote!(__rt::Vec<#ty>)), span, cases);
        if is_new || scope.arguments.is_empty() {
            let production = self.grammar.spec.rules[rule].productions[1];
            self.grammar.repetitions.push(Repetition { production, span, rank: 0 });
        }
        rule
    }

    fn repetition_name(&self, item: Symbol, separator: Option<Symbol>, sign: &str) -> String {
        let item = self.grammar.name_of(item);
        match separator {
            Some(separator) => format!("({item} {sign}{sign} {})", self.grammar.name_of(separator)),
            None => format!("{item}{sign}"),
        }
    }

    fn group(
        &mut self,
        scope: &Scope,
        alternatives: &[Vec<Term>],
        span: Span,
        keep: bool,
    ) -> RuleId {
        let (mut cases, mut ty) = (Vec::new(), None);
        let has_text = alternatives.iter().any(|terms| is_text(terms));
        for written in alternatives {
            let rank = Some(self.next_rank(scope));
            let terms: Vec<&Term> =
                written.iter().filter(|term| !matches!(term, Term::Empty(_))).collect();
            let gives_text = is_text(written) || terms.is_empty() && has_text;
            let symbols: Vec<Symbol> =
                terms.iter().map(|term| self.term(scope, term, keep && !gives_text)).collect();
            let values: Vec<usize> =
                (0..terms.len()).filter(|&i| !matches!(terms[i], Term::Literal(_))).collect();
            let types: Vec<&Ty> =
                values.iter().map(|&index| self.grammar.type_of(symbols[index])).collect();
            let at = written.first().map_or(span, Term::span);
            let (reduction, own) = match (values.as_slice(), symbols.as_slice()) {
                ([], &[only]) => (Reduction::Forward(0, at), self.grammar.type_of(only).clone()),
                _ if gives_text => (Reduction::Text(at), Ty::text()),
                (&[only], _) => (Reduction::Forward(only, terms[only].span()), types[0].clone()),
                _ => (Reduction::Tuple(values, at), Ty::new(quote!((#(#types),*)))),
            };
            ty.get_or_insert(own);
            cases.push(Case { symbols, rank, reduction });
        }
        let bodies: Vec<Vec<Symbol>> = cases.iter().map(|case| case.symbols.clone()).collect();
        let words: Vec<String> = bodies.iter().map(|symbols| self.describe(symbols, " ")).collect();
        let name = format!("({})", words.join(" | "));
        self.helper(
            scope,
            Key(Shape::Group(bodies), keep),
            &name,
            ty.unwrap_or_else(Ty::unit),
            span,
            cases,
        )
    }

    fn helper(
        &mut self,
        scope: &Scope,
        key: Key,
        name: &str,
        ty: Ty,
        span: Span,
        cases: Vec<Case<'a>>,
    ) -> RuleId {
        if let Some(&rule) = self.helpers.get(&key) {
            return rule;
        }
        let keep = key.1;
        let info = RuleInfo { declaration: None, ty: if keep { ty } else { Ty::unit() }, span };
        let rule = self.add_rule(
            &shorten(name),
            RuleSpec { owner: Some(scope.rule), ..RuleSpec::default() },
            info,
        );
        self.helpers.insert(key, rule);
        for Case { symbols, rank, reduction } in cases {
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
        let names: Vec<&str> = symbols.iter().map(|&symbol| self.grammar.name_of(symbol)).collect();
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
    !has_name && matches!(terms, [Term::Literal(_)] | [_, _, ..])
}
