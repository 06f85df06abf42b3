//! What only the runtime's messages need: the facts behind its notes, and the naming tables.

use grammar_core::sorted::CollectVec;
use grammar_core::{RuleId, Symbol, TerminalId};
use leftward_planner::{self as plan, Machine, TestId};
use leftward_tables::TestIndex;
use proc_macro2::TokenStream;
use quote::quote;

use super::{number, tables};
use crate::lexer::Lexer;
use crate::lower::{Lowered, TerminalSource};
use crate::syntax::spelling;

/// The fields of the runtime's `Tables` that are for messages.
pub fn fields(grammar: &Lowered, lexer: Option<&Lexer>, machine: &Machine) -> TokenStream {
    let names = token_names(grammar);
    let [vocabulary, naming] =
        [lexer.map(|lexer| vocabulary(grammar, lexer)), naming(grammar, machine)]
            .map(|value| value.map_or(quote!(__rt::None), |value| quote!(__rt::Some(&#value))));
    quote!(token_names: &[#(#names),*], vocabulary: #vocabulary, naming: #naming)
}

/// What errors call each token.
fn token_names<'a>(grammar: &'a Lowered) -> Vec<&'a str> {
    let name = |id| {
        let display = match grammar.terminals[id].source {
            TerminalSource::Declared(token) => token.options.display.as_deref(),
            _ => None,
        };
        display.unwrap_or(grammar.name_of(Symbol::Terminal(id)))
    };
    grammar.terminals.ids().map(name).collect_vec()
}

fn vocabulary(grammar: &Lowered, lexer: &Lexer) -> TokenStream {
    let skips = grammar.module.tokens.iter().filter(|token| token.name.is_none());
    let skip_names = skips.map(|skip| {
        let name = skip.options.display.clone().or(skip.skip_name.as_ref().map(spelling));
        name.unwrap_or_else(|| "skipped text".to_owned())
    });
    let reserved = lexer.reserved(grammar).into_iter().map(|(literal, token)| {
        let (literal, token) = (number(literal), number(token));
        quote!((#literal, #token))
    });
    quote! {
        __rt::Vocabulary {
            lexicon: &__LEXICON, skip_names: &[#(#skip_names),*],
            reserved: &[#(#reserved),*],
        }
    }
}

/// The tables in which each rule with a `#[display]` is also a token; `None` if there is no such rule.
fn naming(grammar: &Lowered, parser: &Machine) -> Option<TokenStream> {
    let display = |rule: RuleId| {
        grammar.module.rules[grammar.rules[rule].declaration?].options.display.as_deref()
    };
    let displays: Vec<&str> = grammar.rules.ids().filter_map(display).collect_vec();
    // The number after the real tokens is that of text that is no token.
    let token = |rule| {
        let index = displays.iter().position(|&other| Some(other) == display(rule))?;
        Some(TerminalId::new(grammar.invalid_kind() + 1 + index))
    };
    let tests = [TestIndex::INPUT, TestIndex::NO_INPUT].map(|test| TestId::new(test.index()));
    let machine = (!displays.is_empty()).then(|| plan::naming(&grammar.spec, &token, tests))??;
    let names = [token_names(grammar), vec![""], displays].concat();
    let mut writer = tables::write(grammar, &machine, names.len());
    for (entry, own) in parser.entries.iter().zip(&machine.entries) {
        writer.counterparts.push([entry.index() as u32, own.index() as u32]);
    }
    let fields = quote!(token_names: &[#(#names),*], vocabulary: __rt::None, naming: __rt::None);
    Some(tables::expression(&writer, &fields))
}

/// `__CHOICES`, for a profile: what the choice is about at each state that can ask the runtime.
pub fn choices(grammar: &Lowered, machine: &Machine) -> TokenStream {
    let choices = machine.states.iter().filter_map(|(id, state)| {
        let rivals = plan::rivals(&grammar.spec, machine, id)?.join(", or ");
        let rule = grammar.name_of(Symbol::Rule(grammar.spec.written(state.rule)));
        let (id, text) =
            (number(id.index()), format!("`{}::{rule}`: {rivals}", spelling(&grammar.module.name)));
        Some(quote!((#id, #text)))
    });
    quote!(static __CHOICES: &[(__rt::u32, &__rt::str)] = &[#(#choices),*];)
}
