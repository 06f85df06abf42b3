//! What a `layout` cannot go with.

use grammar_core::Symbol;
use leftward_planner::Alphabet;

use crate::lower::{Lowered, TerminalSource};
use crate::report::Report;
use crate::syntax::Module;

pub fn layout(module: &Module, report: &mut Report) {
    let Some(layout) = &module.layout else { return };
    if module.external.is_some() {
        let message = "a `layout` is part of the built-in lexer; let your own lexer supply these tokens, \
            or declare the tokens by regexes";
        return report.error(layout.span, message);
    }
    let attributes = module.rules.iter().map(|rule| &rule.options).chain([&module.options]);
    for span in attributes.filter_map(|options| options.raw) {
        let message = "a `layout` needs the text cut into tokens before the parser sees it, and a raw rule \
            cuts the text itself; remove `#[raw]` and match this text as one token, with a callback if need be";
        report.error(span, message);
    }
}

/// Brackets are counted before the parser runs, so none may come or go with its choice of a reading.
pub fn brackets(grammar: &Lowered, alphabet: &Alphabet, report: &mut Report) {
    let literal = |id| match &grammar.terminals[id].source {
        TerminalSource::Literal(text, _) => Some(text.as_str()),
        _ => None,
    };
    for bracket in grammar.layout.iter().flat_map(|layout| &layout.brackets) {
        let own = bracket.terminal;
        let culprit = alphabet.terminals.iter().find(|&(soft, facts)| {
            let may_hold_it = match literal(soft).zip(literal(own)) {
                Some((text, bracket)) => text.contains(bracket),
                None => facts.after_shorter.contains(own),
            };
            let others = facts.rereadings();
            others.contains(own)
                || soft == own && !others.is_empty()
                || may_hold_it && !facts.shorter.is_empty()
        });
        if let Some((soft, _)) = culprit {
            let [own, soft] = [own, soft].map(|id| grammar.name_of(Symbol::Terminal(id)));
            let message = format!(
                "`nest` counts brackets before the parser runs, but whether there is a {own} depends on how \
                 the parser reads the soft {soft}; take this pair out of `nest`, or {soft} out of `soft`"
            );
            report.error(bracket.span, message);
        }
    }
}
