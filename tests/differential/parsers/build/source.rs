//! Rust source for a list of builds: a module for each, and a table of their entries.

use grammars::plain::Plain;
use grammars::written::{Attribute, Grammar, Rule, Symbol};

use crate::builds::{Build, Form};

const LINTS: &str = "#[allow(ambiguous, unused, suspicious)]";
const IMPORTS: &str = "use grammars::{callbacks::*, outcome::Token}; use crate::logging::*;";

pub fn file(builds: &[Build]) -> String {
    let (mut modules, mut table) = (String::new(), String::new());
    for (index, build) in builds.iter().filter(|build| !build.is_refused()).enumerate() {
        let (name, grammar) = (format!("g{index}"), in_form(build));
        let attributes = match build.form {
            Form::Tree => "#[tree] #[stack_limit(crate::parser::stack_limit())]",
            Form::Typed => "#[stack_limit(crate::parser::stack_limit())]",
            Form::Forest => "#[forest]",
        };
        let (parts, lines) = match build.grammar.has(Attribute::Parts) {
            true => in_parts(&grammar, build.form, &name),
            false => (String::new(), whole(&grammar, build.form)),
        };
        modules += &format!(
            "leftward::grammar! {{ // {}\n{parts}{attributes} {LINTS} pub mod {name} {{ {}\n{IMPORTS}\n{lines}\n}} }}\n\n",
            build.title,
            grammar.head(),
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
    grammar.attributes.retain(|attribute| is_taken(attribute) && *attribute != Attribute::Parts);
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

fn whole(grammar: &Grammar, form: Form) -> String {
    let rules = grammar.rules.iter().map(|it| rule(grammar, it, it.alternatives.len(), form));
    declarations(grammar) + &rules.collect::<String>()
}

/// The exported modules, and the lines of the one that imports them. The tokens get a part, and so does
/// each rule that is no entry. Some of those are left for the importer to extend or replace.
fn in_parts(grammar: &Grammar, form: Form, module: &str) -> (String, String) {
    let (mut parts, mut count) = (String::new(), 0);
    let mut import = |lines: String| {
        count += 1;
        parts += &format!("#[export] {LINTS} pub mod {module}_{count} {{ {lines} }}\n");
        format!("\nimport super::{module}_{count};")
    };
    let mut lines = import(declarations(grammar));
    for (index, it) in grammar.rules.iter().enumerate() {
        let last = it.alternatives.len() - 1;
        let full = rule(grammar, it, last + 1, form);
        lines += &match index % 3 {
            _ if it.public => full,
            0 => import(format!("{} = undefined;", it.head())) + " #[replace]" + &full,
            1 if last > 0 && it.alternatives[last].level == 0 && !it.is_template() => {
                let added = alternative(grammar, it, last, form).replacen('|', "|=", 1);
                import(rule(grammar, it, last, form)) + &format!(" {} {added};", it.name)
            }
            _ => import(full),
        };
    }
    (parts, lines)
}

fn declarations(grammar: &Grammar) -> String {
    let tokens = if grammar.has_own_lexer { own_tokens(grammar) } else { grammar.regexes() };
    tokens + &grammar.readings()
}

/// With its first `count` alternatives.
fn rule(grammar: &Grammar, rule: &Rule, count: usize, form: Form) -> String {
    let is_typed = form == Form::Typed && !rule.is(Attribute::Text);
    let mut text = format!("\n{}{}", rule.head(), if is_typed { " -> Value" } else { "" });
    text.extend((0..count).map(|index| " ".to_owned() + &alternative(grammar, rule, index, form)));
    if let Some(label) = rule.stand_in().filter(|_| is_typed && grammar.has(Attribute::Recover)) {
        text += &format!(" | #[error] at:@ {{ act({label:?}, at, &[]) }}");
    }
    text + ";"
}

/// A Rust pattern for each literal, token and skip. Only soft tokens need several to match.
fn own_tokens(grammar: &Grammar) -> String {
    let plain = Plain::new(grammar);
    let literals = plain.literals().into_iter().map(|text| format!("token {text:?} ="));
    let heads = literals.chain(grammar.patterns.iter().map(|pattern| pattern.head()));
    let line = |(number, head)| match grammar.soft.is_empty() {
        true => format!("{head} Token {{ best: {number}, .. }}; "),
        false => format!("{head} it if it.can_be({number}); "),
    };
    let lines: String = heads.enumerate().map(line).collect();
    format!("extern Token; {lines}")
}

fn alternative(grammar: &Grammar, rule: &Rule, index: usize, form: Form) -> String {
    let bindings = grammar.bindings(rule, index);
    let Some(label) = bindings.label.filter(|_| form == Form::Typed) else {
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
