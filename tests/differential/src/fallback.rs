//! The promise that no LR(1) grammar needs the engine.

use grammars::lr::{self, Class};
use grammars::plain::Plain;
use grammars::written::{Attribute, Grammar};
use parsers::parser::{Form, Parser};
use parsers::random::PARSERS;

#[test]
fn no_lr1_grammar_has_a_fallback() {
    let entries =
        PARSERS.chunk_by(|a, b| (a.title, a.form, a.grammar) == (b.title, b.form, b.grammar));
    let modules = entries.map(|it| &it[0]).filter(|it| it.has_budgets && it.form != Form::Forest);
    let classed = modules.filter_map(|module| Some((module, class(module)?)));
    let promised: Vec<_> = classed.filter(|&(_, class)| class != Class::NotLr1).collect();
    let only_lr1 = promised.iter().filter(|&&(_, class)| class == Class::OnlyLr1).count();
    println!("{} modules are LR(1), and {only_lr1} of them are not LALR(1)", promised.len());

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

/// `None` where the tokens themselves are in doubt, or tests or greedy rules take a part in choices.
fn class(module: &Parser) -> Option<Class> {
    let written = Grammar::read(module.grammar);
    let grammar = Plain::of_form(&written, module.form == Form::Typed);
    let is_plain = written.soft.is_empty()
        && grammar.tests.is_empty()
        && !grammar.has_raw_rules()
        && !written.has(Attribute::Greedy);
    is_plain.then(|| lr::class(&grammar))
}
