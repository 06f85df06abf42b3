//! Rust source for a list of builds: a module for each, and a table of their entries.

use grammars::plain::Plain;
use grammars::written::{Attribute, Grammar, Rule, Symbol};

use crate::builds::{Build, Form};

pub fn file(builds: &[Build]) -> String {
    let (mut modules, mut table) = (String::new(), String::new());
    for (index, build) in builds.iter().filter(|build| !build.is_refused()).enumerate() {
        let (name, grammar) = (format!("g{index}"), in_form(build));
        let attributes = match build.form {
            Form::Tree => "#[tree] #[stack_limit(crate::parser::stack_limit())]",
            Form::Typed => "#[stack_limit(crate::parser::stack_limit())]",
            Form::Forest => "#[forest]",
        };
        modules += &format!(
            "leftward::grammar! {{ {attributes} #[allow(ambiguous, unused, suspicious)] \
             pub mod {name} {{ // {}\n{}\n}} }}\n\n",
            build.title,
            body(&grammar, build.form),
        );
        table.extend(grammar.entries().map(|rule| entry(build, &grammar, &name, rule)));
    }
    format!("{modules}pub const PARSERS: &[crate::parser::Parser] = &[\n{table}];\n")
}

/// Without the attributes that the form refuses.
fn in_form(build: &Build) -> Grammar {
    let mut grammar = build.grammar.clone();
    let is_taken = |attribute: &Attribute| match build.form {
        Form::Tree => true,
        Form::Typed => !attribute.leaves_nodes_out(),
        Form::Forest => *attribute != Attribute::Recover,
    };
    grammar.attributes.retain(is_taken);
    grammar.rules.iter_mut().for_each(|rule| rule.attributes.retain(is_taken));
    grammar
}

fn entry(build: &Build, grammar: &Grammar, module: &str, rule: &Rule) -> String {
    let Build { title, form, has_budgets, .. } = build;
    let (entry, text) = (&rule.name, build.grammar.to_string());
    let arguments = if grammar.has_own_lexer { "text, _tokens.iter().cloned()" } else { "text" };
    let copy = match form {
        // `Display` is compiled again for each grammar, which costs more than it can find.
        Form::Tree if grammar.limits.is_none() => "crate::copies::printed_tree",
        Form::Tree => "crate::copies::tree",
        Form::Typed => "crate::logging::value",
        Form::Forest => "crate::copies::forest",
    };
    let parsed = match rule.is(Attribute::Prefix) {
        true => format!("|(it, end)| ({copy}(it), Some(end))"),
        false => format!("|it| ({copy}(it), None)"),
    };
    let recover = match grammar.has(Attribute::Recover) {
        true => format!(
            "Some(|text, _tokens| {{ let it = {module}::recover::{entry}({arguments}); \
             (it.value.map({parsed}), it.errors) }})"
        ),
        false => "None".to_owned(),
    };
    format!(
        "crate::parser::Parser {{ title: {title:?}, grammar: {text:?}, entry: {entry:?}, \
         form: crate::parser::Form::{form:?}, has_budgets: {has_budgets}, \
         rewritten: {module}::REWRITTEN, \
         parse: |text, _tokens| {module}::{entry}({arguments}).map({parsed}), \
         recover: {recover} }},\n"
    )
}

fn body(grammar: &Grammar, form: Form) -> String {
    let mut text =
        format!("{}\nuse grammars::callbacks::*; use crate::logging::*;\n", grammar.head());
    text += &if grammar.has_own_lexer { own_tokens(grammar) } else { grammar.regexes() };
    text += &grammar.readings();
    for rule in &grammar.rules {
        let is_typed = form == Form::Typed && !rule.is(Attribute::Text);
        text += &format!("\n{}{}", rule.head(), if is_typed { " -> Value" } else { "" });
        for index in 0..rule.alternatives.len() {
            text += " ";
            text += &if is_typed { with_action(grammar, rule, index) } else { rule.bare(index) };
        }
        if let Some(label) = rule.stand_in().filter(|_| is_typed && grammar.has(Attribute::Recover))
        {
            text += &format!(" | #[error] at:@ {{ act({label:?}, at, &[]) }}");
        }
        text += ";";
    }
    text
}

/// A Rust pattern for each literal, token and skip. Only soft tokens need several to match.
fn own_tokens(grammar: &Grammar) -> String {
    let plain = Plain::new(grammar);
    let literals = plain.literals().into_iter().map(|text| format!("token {text:?} ="));
    let heads = literals.chain(grammar.patterns.iter().map(|pattern| pattern.head()));
    let line = |(number, head)| match grammar.soft.is_empty() {
        true => format!("{head} Token {{ best: {number}, .. }}; "),
        false => format!("{head} Token {{ all, .. }} if (*all >> {number}) % 2 == 1; "),
    };
    let lines: String = heads.enumerate().map(line).collect();
    format!("use grammars::outcome::Token; extern Token; {lines}")
}

fn with_action(grammar: &Grammar, rule: &Rule, index: usize) -> String {
    let bindings = grammar.bindings(rule, index);
    let Some(label) = bindings.label else {
        return rule.bare(index);
    };
    let (mut symbols, mut bound) = (String::new(), String::new());
    let written: &[Symbol] = &rule.alternatives[index].symbols;
    for (i, symbol) in written.iter().enumerate() {
        if bindings.uses[i] {
            symbols += &format!("v{i}:");
            bound += &format!("&v{i}, ");
        }
        symbols += &format!("{symbol} ");
    }
    format!("{} {symbols}at:@ {{ act({label:?}, at, &[{bound}]) }}", rule.lead(index))
}
