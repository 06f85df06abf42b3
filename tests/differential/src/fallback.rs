//! The promise that no LR(1) grammar needs the engine.

use oracle::grammar::lr::{self, Class};
use oracle::grammar::plain::Plain;
use oracle::grammar::written::Grammar;

use crate::parsers::Parser;

/// Panics with each grammar that is LR(1), whatever its family, and yet has a fallback.
pub fn none_if_lr1<T>(parsers: &[Parser<T>]) {
    let modules = parsers.chunk_by(|a, b| a.title == b.title).map(|entries| &entries[0]);
    let classed = modules.filter_map(|module| Some((module, class(module)?)));
    let promised: Vec<_> = classed.filter(|&(_, class)| class != Class::NotLr1).collect();
    let only_lr1 = promised.iter().filter(|&&(_, class)| class == Class::OnlyLr1).count();
    println!("{} grammars are LR(1), and {only_lr1} of them are not LALR(1)", promised.len());

    let mut broken: Vec<_> = promised.iter().map(|&(module, _)| module).collect();
    broken.retain(|module| module.rewritten.contains("fallback"));
    broken.sort_by_key(|module| module.grammar.len());
    let list: Vec<_> = broken.iter().map(|m| format!("=== {}\n{}\n", m.title, m.grammar)).collect();
    if let Some(smallest) = broken.first() {
        panic!(
            "{}\n{} LR(1) grammars have a fallback. The first is rewritten as\n{}",
            list.join("\n"),
            list.len(),
            smallest.rewritten
        );
    }
}

/// `None` where the tokens themselves are in doubt, or tests take a part in choices.
fn class<T>(module: &Parser<T>) -> Option<Class> {
    let written = Grammar::read(module.grammar);
    let grammar = Plain::of_form(&written, module.typed);
    let entries: Vec<_> = written.entries().map(|rule| grammar.rule_named(&rule.name)).collect();
    let is_plain = written.soft.is_empty() && grammar.tests.is_empty() && !grammar.has_raw_rules();
    is_plain.then(|| lr::class(&grammar, &entries))
}
