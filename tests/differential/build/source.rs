//! Rust source for a list of grammars: a module for each, and a table of their entries.

use oracle::grammar::written::{Attribute, Grammar, Rule, Symbol};

/// A title, and the body of a `#[tree]` module.
pub type Named = (String, String);

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Tree,
    /// With actions that log themselves.
    Typed,
    Forest,
}

/// `recovers` says, by a grammar's title, whether its module is marked `#[recover]`.
pub fn file(form: Form, grammars: &[Named], recovers: &dyn Fn(&str) -> bool) -> String {
    let limit = "#[stack_limit(differential::parsers::stack_limit())]";
    let (attributes, output) = match form {
        Form::Tree => (format!("#[tree] {limit}"), "differential::copies::TreeCopy"),
        Form::Typed => (limit.to_owned(), "differential::logging::Value"),
        Form::Forest => ("#[forest]".to_owned(), "differential::copies::ForestCopy"),
    };
    let is_typed = form == Form::Typed;
    let mut modules = String::new();
    let mut table = String::new();
    for (index, (title, text)) in grammars.iter().enumerate() {
        let grammar = Grammar::read(text);
        let recovers = recovers(title) && form != Form::Forest && !grammar.has(Attribute::Prefix);
        let body = match form {
            Form::Typed => typed(&grammar, recovers),
            Form::Forest if grammar.has(Attribute::Greedy) => continue,
            Form::Tree | Form::Forest => text.clone(),
        };
        let mark = if recovers { "#[recover]" } else { "" };
        modules += &format!(
            "leftward::grammar! {{ {attributes} {mark} #[allow(ambiguous, unused, suspicious)] \
             pub mod g{index} {{ // {title}\n{body}\n}} }}\n\n"
        );
        for rule in grammar.entries() {
            let entry = &rule.name;
            let copy = if rule.is(Attribute::Prefix) { "prefix" } else { "whole" };
            let recover = match recovers {
                true => format!(
                    "Some(|text| differential::parsers::recovered(g{index}::recover::{entry}(text)))"
                ),
                false => "None".to_owned(),
            };
            table += &format!(
                "differential::parsers::Parser {{ title: {title:?}, grammar: {text:?}, \
                 entry: {entry:?}, typed: {is_typed}, rewritten: g{index}::REWRITTEN, \
                 parse: |text| differential::parsers::{copy}(g{index}::{entry}(text)), \
                 recover: {recover} }},\n"
            );
        }
    }
    format!(
        "{modules}pub const PARSERS: &[differential::parsers::Parser<{output}>] = &[\n{table}];\n"
    )
}

fn typed(grammar: &Grammar, recovers: bool) -> String {
    let mut text = format!("use differential::logging::*;\n{}\n", grammar.declarations());
    for rule in &grammar.rules {
        text += &rule.head();
        text += if rule.is(Attribute::Text) { "" } else { " -> Value" };
        for index in 0..rule.alternatives.len() {
            text += &format!("\n    {}", typed_alternative(grammar, rule, index));
        }
        if let Some(label) = rule.stand_in().filter(|_| recovers) {
            text += &format!("\n    | #[error] at:@ {{ act({label:?}, at, &[]) }}");
        }
        text += ";\n";
    }
    text
}

fn typed_alternative(grammar: &Grammar, rule: &Rule, index: usize) -> String {
    let action = grammar.action(rule, index);
    let Some(label) = action.label else {
        return rule.bare(index);
    };
    let (mut symbols, mut checks, mut bound) = (String::new(), String::new(), Vec::new());
    for (i, symbol) in rule.alternatives[index].symbols.iter().enumerate() {
        if action.uses[i] {
            symbols += &format!("v{i}:");
            bound.push(format!("&v{i}"));
            if let Symbol::Token(_) = symbol {
                checks += &format!("is_of_the_input(v{i}); ");
            }
        }
        symbols += &format!("{symbol} ");
    }
    let bound = bound.join(", ");
    format!("{} {symbols}at:@ {{ {checks}act({label:?}, at, &[{bound}]) }}", rule.lead(index))
}
