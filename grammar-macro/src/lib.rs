//! The `grammar!` macro. Use it through the `leftward` crate, which documents it.
//!
//! Data flows one way: `syntax` → `lower` → `check` and `lexer` → the planner in `grammar-core` →
//! `emit`. Each stage adds what it finds wrong to one `Report`.

#![forbid(unsafe_code)]

mod check;
mod emit;
mod lexer;
mod lower;
mod report;
mod syntax;
mod views;

use leftward_planner::{self as plan, Alphabet, Machine};
use proc_macro2::TokenStream;

use crate::lower::Lowered;
use crate::report::Report;
use crate::syntax::{Mode, Module};

#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let input = input.into();
    syntax::ask(&input).unwrap_or_else(|| expand(input)).into()
}

/// The second step of `grammar!`, for a grammar whose `cfg` conditions the compiler has to settle.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn configured(
    input: proc_macro::TokenStream,
    answers: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    expand(syntax::settle(input.into(), answers.into())).into()
}

fn expand(input: TokenStream) -> TokenStream {
    let mut report = Report::default();
    let mut output = TokenStream::new();
    for module in syntax::parse(input, &mut report) {
        output.extend(compile(&module, &mut report).unwrap_or_else(|| emit::stubs(&module)));
    }
    output.extend(report.into_tokens());
    output
}

/// `None` if there are errors.
fn compile(module: &Module, report: &mut Report) -> Option<TokenStream> {
    check::names(module, report);
    check::shapes(module, report);
    check::raw(module, report);
    check::layout(module, report);
    check::recovery(module, report);
    let mut grammar = lower::lower(module, report);
    check::structure(&grammar, report);
    let lexer = lexer::build(&grammar, report);
    if report.has_errors() {
        return None;
    }
    check::suspicious(module, lexer.as_ref(), report);
    check::unused(&grammar, lexer.as_ref(), report);

    let mut alphabet = lexer::alphabet(&grammar, lexer.as_ref());
    check::brackets(&grammar, &alphabet, report);
    lower::keep_lengths(&mut grammar);
    let machine = planned(&grammar, &alphabet, report)?;
    check::ambiguity(&grammar, lexer.as_ref(), &alphabet, &machine, report);
    check::fallback(&grammar, &machine, report);

    let mut with_stand_ins = None;
    if !grammar.stand_ins.is_empty() {
        grammar.admit_stand_ins();
        // The tests that the planner adds to a second machine are numbered after those of the first.
        machine.greedy_tests.iter().for_each(|_| _ = alphabet.tests.push(Default::default()));
        with_stand_ins = Some(planned(&grammar, &alphabet, report)?);
    }
    let views = views::plan(&grammar, report);
    if views.is_none() && module.options.views.is_some() {
        return None;
    }
    Some(emit::module(
        &grammar,
        lexer.as_ref(),
        &alphabet,
        &machine,
        with_stand_ins.as_ref(),
        views.as_ref(),
    ))
}

fn planned(grammar: &Lowered, alphabet: &Alphabet, report: &mut Report) -> Option<Machine> {
    let machine = match grammar.module.options.mode {
        Mode::Forest => plan::forest(&grammar.spec),
        Mode::Values | Mode::Tree => plan::parser(&grammar.spec, alphabet),
    };
    if machine.is_none() {
        let limit = plan::MOST_SYMBOLS;
        let message = format!(
            "this grammar is too large: without left recursion it has over {limit} symbols"
        );
        report.error(grammar.module.name.span(), message);
    }
    machine
}

#[cfg(test)]
mod tests;
