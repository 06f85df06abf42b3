//! Rust source for a list of grammars: a module for each, and a table of their entries.

use oracle::grammar::written::{Attribute, Grammar, Rule};

/// A title, and the body of a `#[tree]` module.
pub type Named = (String, String);

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Tree,
    /// With actions that log themselves.
    Typed,
    Forest,
}

pub fn file(form: Form, grammars: &[Named]) -> String {
    let (attribute, output) = match form {
        Form::Tree => ("#[tree]", "differential::parsers::TreeCopy"),
        Form::Typed => ("", "differential::logging::Value"),
        Form::Forest => ("#[forest]", "differential::parsers::ForestCopy"),
    };
    let is_typed = form == Form::Typed;
    let mut modules = String::new();
    let mut table = String::new();
    for (index, (title, text)) in grammars.iter().enumerate() {
        let grammar = Grammar::read(text);
        let body = match form {
            Form::Typed => typed(&grammar),
            Form::Forest if grammar.has(Attribute::Greedy) => continue,
            Form::Tree | Form::Forest => text.clone(),
        };
        modules += &format!(
            "leftward::grammar! {{ {attribute} #[allow(ambiguous)] #[allow(unused)] \
             pub mod g{index} {{ // {title}\n{body}\n}} }}\n\n"
        );
        for rule in grammar.entries() {
            let entry = &rule.name;
            let copy = if rule.is(Attribute::Prefix) { "prefix" } else { "whole" };
            table += &format!(
                "differential::parsers::Parser {{ title: {title:?}, grammar: {text:?}, \
                 entry: {entry:?}, typed: {is_typed}, rewritten: g{index}::REWRITTEN, \
                 parse: |text| differential::parsers::{copy}(g{index}::{entry}(text)) }},\n"
            );
        }
    }
    format!(
        "{modules}pub const PARSERS: &[differential::parsers::Parser<{output}>] = &[\n{table}];\n"
    )
}

fn typed(grammar: &Grammar) -> String {
    let mut text =
        format!("use differential::logging::{{Value, act}};\n{}\n", grammar.declarations());
    for rule in &grammar.rules {
        text += &rule.head();
        text += if rule.is(Attribute::Text) { "" } else { " -> Value" };
        for index in 0..rule.alternatives.len() {
            text += &format!("\n    {}", typed_alternative(grammar, rule, index));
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
    let mut symbols = String::new();
    let mut bound = Vec::new();
    for (i, symbol) in rule.alternatives[index].symbols.iter().enumerate() {
        if action.uses[i] {
            symbols += &format!("v{i}:");
            bound.push(format!("&v{i}"));
        }
        symbols += &format!("{symbol} ");
    }
    let bound = bound.join(", ");
    format!("{} {symbols}at:@ {{ act({label:?}, at, &[{bound}]) }}", rule.lead(index))
}
