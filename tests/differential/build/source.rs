//! Rust source for a list of grammars: a module for each, and a table of their entries.

use crate::grammar::{Assoc, Grammar, Rule, Symbol};

/// A title, and the body of a `#[tree]` module.
pub type Named = (String, String);

#[derive(Clone, Copy)]
pub enum Form {
    Tree,
    /// With actions that log themselves.
    Typed,
    Forest,
}

pub fn file(form: Form, grammars: &[Named]) -> String {
    let (attribute, output, convert) = match form {
        Form::Tree => ("#[tree]", "differential::parsers::TreeCopy", ".map(Into::into)"),
        Form::Typed => ("", "differential::logging::Value", ""),
        Form::Forest => ("#[forest]", "differential::parsers::ForestCopy", ".map(Into::into)"),
    };
    let is_typed = matches!(form, Form::Typed);
    let mut modules = String::new();
    let mut table = String::new();
    for (index, (title, text)) in grammars.iter().enumerate() {
        let grammar = Grammar::read(text);
        let body = match form {
            Form::Typed => typed(&grammar),
            Form::Tree | Form::Forest => text.clone(),
        };
        modules += &format!(
            "leftward::grammar! {{ {attribute} #[allow(ambiguous)] #[allow(unused)] \
             pub mod g{index} {{ // {title}\n{body}\n}} }}\n\n"
        );
        for entry in grammar.entries() {
            table += &format!(
                "differential::parsers::Parser {{ title: {title:?}, grammar: {text:?}, \
                 entry: {entry:?}, typed: {is_typed}, \
                 parse: |text| g{index}::{entry}(text){convert} }},\n"
            );
        }
    }
    format!(
        "{modules}pub const PARSERS: &[differential::parsers::Parser<{output}>] = &[\n{table}];\n"
    )
}

fn typed(grammar: &Grammar) -> String {
    let mut text = "use differential::logging::{Value, act};\n".to_owned();
    for pattern in &grammar.patterns {
        text += &match &pattern.name {
            Some(name) => format!("token {name} = {:?};\n", pattern.regex),
            None => format!("skip {:?};\n", pattern.regex),
        };
    }
    for rule in &grammar.rules {
        let visibility = if rule.public { "pub " } else { "" };
        text += &format!("{visibility}{} -> Value", rule.name);
        for index in 0..rule.alternatives.len() {
            text += &typed_alternative(rule, index);
        }
        text += ";\n";
    }
    text
}

fn typed_alternative(rule: &Rule, index: usize) -> String {
    let alternative = &rule.alternatives[index];
    let lead = match index {
        0 => "=",
        _ if rule.alternatives[index - 1].level < alternative.level => ">",
        _ => "|",
    };
    let mark = match alternative.mark {
        None => "",
        Some(Assoc::Left) => "#[left] ",
        Some(Assoc::Right) => "#[right] ",
        Some(Assoc::Nonassoc) => "#[nonassoc] ",
    };
    let action = rule.action(index);
    let Some(label) = action.label else {
        return format!("\n    {lead} {mark}{}", sequence(&alternative.symbols));
    };
    let mut symbols = String::new();
    let mut bound = Vec::new();
    for (i, symbol) in alternative.symbols.iter().enumerate() {
        if action.uses[i] {
            symbols += &format!("v{i}:");
            bound.push(format!("&v{i}"));
        }
        symbols += &format!("{} ", spell(symbol));
    }
    let bound = bound.join(", ");
    format!("\n    {lead} {mark}{symbols}at:@ {{ act({label:?}, at, &[{bound}]) }}")
}

fn sequence(symbols: &[Symbol]) -> String {
    if symbols.is_empty() {
        return "()".to_owned();
    }
    symbols.iter().map(spell).collect::<Vec<_>>().join(" ")
}

fn spell(symbol: &Symbol) -> String {
    match symbol {
        Symbol::Literal(text) => format!("{text:?}"),
        Symbol::Token(name) | Symbol::Rule(name) => name.clone(),
        Symbol::Group(alternatives) => {
            let alternatives: Vec<_> = alternatives.iter().map(|a| sequence(a)).collect();
            format!("({})", alternatives.join(" | "))
        }
        Symbol::Option(item) => format!("{}?", spell(item)),
        Symbol::Repeat { item, separator, at_least_one } => {
            let sign = if *at_least_one { "+" } else { "*" };
            match separator {
                Some(separator) => format!("{} {sign}{sign} {}", spell(item), spell(separator)),
                None => format!("{}{sign}", spell(item)),
            }
        }
    }
}
