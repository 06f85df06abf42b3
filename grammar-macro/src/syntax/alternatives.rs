//! Parsing the right-hand side of a rule.

use proc_macro2::{Ident, Spacing, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::token::Brace;
use syn::{Error, Result, Token};

use super::attributes::{self, Place};
use super::fragments::keep_grouping;
use super::heads::{braces, ends_sequence, starts_binding, starts_declaration};
use super::terms::{BARE, term};
use super::{Alternative, Binding, Item, Rule, Term};
use crate::report::Report;

/// Gives `rule` its alternatives.
pub fn parse(input: ParseStream, report: &mut Report, rule: &mut Rule) -> Result<()> {
    let (mut alternatives, mut starts_level, mut is_first) = (Vec::new(), false, true);
    let mut before = input.span();
    loop {
        let options = attributes::parse(input, report, Place::Alternative)?;
        let assoc = options.assoc;
        if let Some((_, span)) = assoc.filter(|_| !starts_level && !is_first) {
            report.error(span, "only the first alternative of a level says how it groups; start a level with `>`, or move this");
        }
        let span = input.span();
        let mut items = Vec::new();
        while !ends_sequence(input) && !input.peek(Brace) && !starts_declaration(input) {
            items.push(item(input, report)?);
        }
        let action = input.peek(Brace).then(|| braces(input, keep_grouping)).transpose()?;
        if let Some(action) = &action {
            if !ends_sequence(input) && !starts_declaration(input) {
                let message = "an action ends its alternative, so `|`, `>` or `;` must follow it; to repeat something, write `( ... )*`";
                return Err(Error::new(action.span(), message));
            }
            refuse_angles(action.stream(), report);
        }
        let mut level_is_open = false;
        if let Some(mark) = options.error {
            let matches_nothing = items.iter().all(|item| matches!(item.term, Term::Span(_)));
            if !matches_nothing || action.is_none() || assoc.is_some() {
                report.error(mark, "an `#[error]` alternative matches no input, and is only an action: `#[error] { value }`, or `#[error] at:@ { value }`");
            } else if rule.error_alternative.is_some() {
                report.error(mark, "a rule has at most one `#[error]` alternative");
            } else {
                rule.error_alternative =
                    Some(Alternative { starts_level: false, assoc: None, items, action, span });
            }
            level_is_open = starts_level || is_first;
        } else if items.is_empty() && action.is_none() {
            report.error(before, BARE);
        } else {
            alternatives.push(Alternative {
                starts_level,
                assoc: assoc.map(|(assoc, _)| assoc),
                items,
                action,
                span,
            });
        }
        (before, is_first) = (input.span(), is_first && level_is_open);
        let is_looser = input.parse::<Option<Token![>]>>()?.is_some();
        starts_level = !is_first && (is_looser || level_is_open);
        if !is_looser && input.parse::<Option<Token![|]>>()?.is_none() {
            if is_first {
                report.error(rule.name.span(), "this rule needs an alternative besides `#[error]`");
            }
            rule.alternatives = alternatives;
            return Ok(());
        }
    }
}

fn item(input: ParseStream, report: &mut Report) -> Result<Item> {
    let mut binding = None;
    if starts_binding(input) {
        let mutability = input.parse()?;
        let name =
            if input.peek(Token![_]) { input.call(Ident::parse_any)? } else { input.parse()? };
        input.parse::<Token![:]>()?;
        binding = Some(Binding { mutability, name }).filter(|binding| binding.name != "_");
    }
    let term = match input.parse::<Option<Token![@]>>()? {
        Some(at) if binding.is_some() => Term::Span(at.span),
        Some(at) => return Err(Error::new(at.span, "bind the span to a name: `at:@`")),
        None => term(input, report, 0)?,
    };
    if let (Some(binding), Term::Test { .. }) = (&binding, &term) {
        report.error(binding.name.span(), "a test has no value to bind");
    }
    Ok(Item { binding, term })
}

/// Reports lalrpop's `<>`.
fn refuse_angles(action: TokenStream, report: &mut Report) {
    let mut todo = vec![action];
    while let Some(tokens) = todo.pop() {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let is = |index: usize, c: char| matches!(tokens.get(index), Some(TokenTree::Punct(p)) if p.as_char() == c);
        for (index, token) in tokens.iter().enumerate() {
            let before = index.wrapping_sub(1);
            match token {
                TokenTree::Group(group) if !is(before, '!') => todo.push(group.stream()),
                TokenTree::Punct(punct) if is(index, '<') && is(index + 1, '>') => {
                    let is_generic =
                        is(before, ':') || matches!(tokens.get(before), Some(TokenTree::Ident(_)));
                    if !is_generic && punct.spacing() == Spacing::Joint {
                        report.error(
                            punct.span(),
                            "there is no `<>`; bind the symbol, as in `n:NUM`, and use its name",
                        );
                    }
                }
                _ => {}
            }
        }
    }
}
