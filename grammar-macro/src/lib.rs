//! The `grammar!` macro. Use it through the `leftward` crate, which documents it.
//!
//! Data flows one way: `syntax` → `sharing` → `lower` → `check` and `lexer` → `leftward-planner` →
//! `emit`. Each stage adds what it finds wrong to one `Report`.

#![forbid(unsafe_code)]

mod check;
mod emit;
mod lexer;
mod lower;
mod report;
mod sharing;
mod syntax;
mod views;

use leftward_planner::{self as plan, Alphabet, Machine};
use proc_macro2::TokenStream;

use crate::lower::Lowered;
use crate::report::Report;
use crate::sharing::{Gathered, Part};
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

/// The later steps of `grammar!`, for a module with imports. It gives the module's contents.
#[doc(hidden)]
#[proc_macro]
pub fn imported(answers: proc_macro::TokenStream) -> proc_macro::TokenStream {
    resume(&answers.into()).into()
}

fn expand(input: TokenStream) -> TokenStream {
    let mut report = Report::default();
    let mut output = TokenStream::new();
    for module in syntax::parse(input, &mut report) {
        let (mut items, answers) = sharing::first_step(&module);
        let module = if module.imports.is_empty() {
            let whole = sharing::merge(vec![Part { module, imports: Vec::new() }], &mut report);
            items.extend(contents(&whole, &mut report));
            whole
        } else {
            items.extend(sharing::request(&module, &[0], &answers));
            module
        };
        output.extend(emit::shell(&module, &items));
    }
    output.extend(report.into_tokens());
    output
}

fn resume(answers: &TokenStream) -> TokenStream {
    let (mut report, mut output) = (Report::default(), TokenStream::new());
    match sharing::gather(answers, &mut report) {
        // The last step finds the same faults again, and reports them.
        Some(Gathered::Request(call)) => return call,
        Some(Gathered::Parts(parts)) => {
            output = contents(&sharing::merge(parts, &mut report), &mut report)
        }
        None => report.error(proc_macro2::Span::call_site(), "only `grammar!` calls this macro"),
    }
    output.extend(report.into_tokens());
    output
}

/// What stands inside a module whose imports are merged.
fn contents(module: &Module, report: &mut Report) -> TokenStream {
    match module.is_part() {
        true => TokenStream::new(),
        false => compile(module, report).unwrap_or_else(|| emit::stubs(module)),
    }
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
