//! Where `#[raw]`, `#[text]`, `#[prefix]`, tests, patterns and named skips cannot be.

use grammar_core::sorted::Set;
use syn::spanned::Spanned;

use super::names::piece_in_rule;
use crate::report::Report;
use crate::syntax::{LayoutDecl, Module, Rule, Term, TokenName, spelling};

pub fn raw(module: &Module, report: &mut Report) {
    let attributes = module.rules.iter().map(|rule| &rule.options).chain([&module.options]);
    for span in attributes.filter_map(|options| options.raw).filter(|_| module.external.is_some()) {
        report.error(
            span,
            "a raw rule chooses how the text is cut into tokens, but your own lexer has cut it \
             already; remove `#[raw]`, or declare the tokens by regexes",
        );
    }
    for pattern in module.patterns.iter().filter(|_| module.external.is_some()) {
        let message = "a `pattern` is a piece of a regex, and with your own lexer the tokens have none; remove it";
        report.error(pattern.name.span(), message);
    }
    let tokens = module.tokens.iter().filter_map(|token| Some(token.name.as_ref()?.spelling()));
    let supplied = module.layout.iter().flat_map(LayoutDecl::declared);
    let tokens = tokens.chain(supplied.map(TokenName::spelling));
    let mut defined: Set<String> =
        tokens.chain(module.rules.iter().map(|rule| spelling(&rule.name))).collect();
    let skips = module.tokens.iter().filter_map(|token| token.skip_name.as_ref());
    for name in skips.chain(module.patterns.iter().map(|pattern| &pattern.name)) {
        if !defined.insert(spelling(name)) {
            let message =
                format!("`{name}` is defined twice; join the patterns with `|`, or rename one");
            report.error(name.span(), message);
        }
    }
    defined.extend(module.unreadable.iter().cloned().chain(["EOF".to_owned()]));
    for rule in &module.rules {
        check_attributes(rule, report);
        check_targets(module, rule, &defined, report);
    }
}

fn check_attributes(rule: &Rule, report: &mut Report) {
    if let Some(span) = rule.options.prefix.filter(|_| !rule.is_entry()) {
        report.error(
            span,
            "`#[prefix]` says how a `pub` rule's function ends; make the rule `pub`, or remove it",
        );
    }
    let alternatives = rule.alternatives.iter().chain(&rule.error_alternative);
    let mut actions = alternatives.filter_map(|alternative| alternative.action.as_ref());
    let value = rule.ty.as_ref().map(Spanned::span).or(actions.next().map(|action| action.span()));
    if let Some(span) = value.filter(|_| rule.options.text.is_some()) {
        report.error(
            span,
            "the value of a `#[text]` rule is its text, so it has no type and no actions; \
             remove them, or the attribute",
        );
    }
}

fn check_targets(module: &Module, rule: &Rule, defined: &Set<String>, report: &mut Report) {
    let mut visit = |term: &Term| {
        let Term::Test { targets, .. } = term else { return };
        for target in targets.iter().filter(|target| matches!(target, TokenName::Named(_))) {
            let word = target.spelling();
            if rule.parameters.iter().any(|own| spelling(own) == word) {
                continue;
            }
            if let Some(message) = piece_in_rule(module, &word) {
                report.error(target.span(), message);
            } else if !defined.contains(&word) {
                let message = format!(
                    "`{word}` is not defined; a test takes a token, a literal, `EOF`, \
                     or a named skip: `skip {word} = r\"...\";`"
                );
                report.error(target.span(), message);
            }
        }
    };
    let items = rule.alternatives.iter().flat_map(|alternative| &alternative.items);
    items.for_each(|item| item.term.walk(&mut visit));
}
