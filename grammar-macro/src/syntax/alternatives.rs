//! Parsing the right-hand side of a rule.

use leftward_planner::Assoc;
use proc_macro2::{Delimiter, Ident, Punct, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::token::{Brace, Paren};
use syn::{Attribute, Error, Result, Token};

use super::attributes::{self, Target};
use super::fragments::is_punct;
use super::heads::{
    binding_length, braces, ends_sequence, names_rule, starts_declaration, starts_next_alternative,
};
use super::terms::{BARE, term};
use super::{Alternative, Binding, Item, Rule, Term, habits};
use crate::report::Report;

/// Gives `rule` its alternatives. `attributes` stood before its `=`.
pub fn parse(
    input: ParseStream,
    report: &mut Report,
    rule: &mut Rule,
    mut attributes: Vec<Attribute>,
) -> Result<()> {
    let mut levels: Vec<WrittenLevel> = vec![WrittenLevel::default()];
    let (mut before, mut is_first_of_level, mut is_any_off) = (input.span(), true, false);
    loop {
        attributes.extend(input.call(Attribute::parse_outer)?);
        let is_off = attributes::turn_off(&attributes);
        let options = attributes::interpret(attributes, report, Target::Alternative);
        let level = levels.last_mut().expect("there is a first level");
        match options.assoc {
            Some((assoc, _)) if is_first_of_level => level.assoc = Some(assoc),
            Some((_, span)) => report.error(span, "only the first alternative of a level says how it groups; start a level with `>`, or move this"),
            None => {}
        }
        let alternative = Alternative { node: options.node, ..alternative(input, report)? };
        match options.error {
            _ if is_off => is_any_off = true,
            Some(mark) => {
                rule.catches_failures = options.catches_failures;
                add_error_alternative(rule, alternative, mark, report);
            }
            None if alternative.items.is_empty() && alternative.action.is_none() => {
                if names_rule(input) {
                    return Err(input.error("a binding is `name:symbol`; if this starts the next rule, the one before it lacks an alternative and a `;`"));
                }
                report.error(before, BARE)
            }
            None => level.alternatives.push(alternative),
        }
        if !starts_next_alternative(input) {
            break;
        }
        attributes = input.call(Attribute::parse_outer)?;
        before = input.span();
        is_first_of_level = input.parse::<Punct>()?.as_char() == '>';
        levels.extend(is_first_of_level.then(WrittenLevel::default));
    }
    rule.alternatives = flatten(levels);
    if rule.alternatives.is_empty() && is_any_off {
        report.error(rule.name.span(), "`cfg` turns off every alternative of this rule; turn the rule off too, and the alternatives that use it");
    } else if rule.alternatives.is_empty() && rule.error_alternative.is_some() {
        report.error(rule.name.span(), "this rule needs an alternative besides `#[error]`");
    }
    Ok(())
}

/// The alternatives between two `>`, without those that match no input.
#[derive(Default)]
struct WrittenLevel {
    assoc: Option<Assoc>,
    alternatives: Vec<Alternative>,
}

/// The first alternative that is left of each level speaks for it.
fn flatten(levels: Vec<WrittenLevel>) -> Vec<Alternative> {
    let is_declared = levels.len() > 1;
    let mut all = Vec::new();
    for WrittenLevel { assoc, mut alternatives } in levels {
        if let Some(first) = alternatives.first_mut() {
            first.starts_level = !all.is_empty();
            first.assoc = assoc.or(is_declared.then_some(Assoc::Left));
        }
        all.extend(alternatives);
    }
    all
}

fn add_error_alternative(
    rule: &mut Rule,
    alternative: Alternative,
    mark: Span,
    report: &mut Report,
) {
    let matches_nothing = alternative.items.iter().all(|item| matches!(item.term, Term::Span(_)));
    if !matches_nothing || alternative.action.is_none() {
        report.error(mark, "an `#[error]` alternative matches no input, and is only an action: `#[error] { value }`, or `#[error] at:@ { value }`");
    } else if rule.error_alternative.replace(alternative).is_some() {
        report.error(mark, "a rule has at most one `#[error]` alternative");
    }
}

fn alternative(input: ParseStream, report: &mut Report) -> Result<Alternative> {
    let ends =
        || ends_sequence(input) || starts_next_alternative(input) || starts_declaration(input);
    let (span, mut items) = (input.span(), Vec::new());
    while !ends() && !input.peek(Brace) {
        items.push(item(input, report)?);
    }
    let action = input.peek(Brace).then(|| braces(input)).transpose()?;
    if let Some(action) = &action {
        if let Some(mend) = habits::in_place_of_action(action.stream(), ends()) {
            return Err(Error::new(action.span(), mend));
        }
        if !ends() {
            let message = "an action ends its alternative, so `|`, `>` or `;` must follow it; to repeat something, write `( ... )*`";
            return Err(Error::new(action.span(), message));
        }
        habits::refuse_angles(action.stream(), report);
    }
    Ok(Alternative { starts_level: false, assoc: None, node: None, items, action, span })
}

/// Reads a pattern of `length` token trees, and its `:`. `_` binds nothing.
fn binding(input: ParseStream, length: usize) -> Result<Option<Binding>> {
    let (span, is_bracketed, mut tokens) = (input.span(), input.peek(Paren), Vec::new());
    if length == 1
        && input.peek(Ident::peek_any)
        && !input.peek(Token![_])
        && input.cursor().group(Delimiter::None).is_none()
    {
        // This refuses a keyword.
        input.fork().parse::<Ident>()?;
    }
    for _ in 0..length {
        tokens.push(input.parse::<TokenTree>()?);
    }
    input.parse::<Token![:]>()?;
    let pattern = match &tokens[..] {
        [TokenTree::Ident(name)] if name == "_" => return Ok(None),
        [TokenTree::Group(group)]
            if group.delimiter() == Delimiter::Parenthesis && !is_tuple(group.stream()) =>
        {
            group.stream()
        }
        _ => tokens.into_iter().collect(),
    };
    Ok(Some(Binding { pattern, is_bracketed, span }))
}

/// Whether parentheses round `inside` are those of a tuple: `()`, `(..)` or `(a, b)`.
fn is_tuple(inside: TokenStream) -> bool {
    inside.clone().into_iter().any(|token| is_punct(&token, ","))
        || inside.into_iter().all(|token| is_punct(&token, "."))
}

fn item(input: ParseStream, report: &mut Report) -> Result<Item> {
    let length = binding_length(input);
    if length.is_none() && input.peek(Token![mut]) {
        return Err(input.error("`mut` starts a binding: `mut name:symbol`"));
    }
    let binding = length.map(|length| binding(input, length)).transpose()?.flatten();
    let term = match input.parse::<Option<Token![@]>>()? {
        Some(at) if binding.is_some() => Term::Span(at.span),
        Some(at) => return Err(Error::new(at.span, "bind the span to a name: `at:@`")),
        None => term(input, report, 0)?,
    };
    if let (Some(binding), Term::Test { .. }) = (&binding, &term) {
        report.error(binding.span, "a test has no value to bind");
    }
    Ok(Item { binding, term })
}
