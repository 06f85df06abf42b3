//! Writing the Rust code.
//!
//! Takes a machine and its lexer, and has the planner lower them to a program. Gives a module with that
//! program as functions, and with the same machine as tables for the runtime.
//!
//! | Files | Write |
//! |---|---|
//! | `interface`, `entries`, `signature` | what the user calls |
//! | `editor` | what only rust-analyzer sees |
//! | `views`, `completion` | the modules `view` and `complete` |
//! | `actions`, `external`, `patterns` | the user's own code |
//! | `source`, `names`, `print/`, `values` | the program |
//! | `reducer` | the values of the table-driven parser |
//! | `tables`, `lexicon`, `layout`, `messages`, `recovery` | data for the runtime |
//!
//! The user's code stands in functions of its own, outside the block that holds the parser. `hygiene`
//! says how their names are kept apart.

mod actions;
mod completion;
mod editor;
mod entries;
mod external;
mod hygiene;
mod interface;
mod layout;
mod lexicon;
mod messages;
mod names;
mod patterns;
mod print;
mod recovery;
mod reducer;
mod signature;
mod source;
mod tables;
mod values;
mod views;

use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use leftward_planner::program::{Program, TypeId};
use leftward_planner::{Alphabet, Machine, TestId};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use self::interface::Flavor;
pub use self::interface::shell;
use self::names::Names;
use self::print::{Printer, parsed};
use self::signature::Signature;
use crate::lexer::Lexer;
use crate::lower::{Lowered, Test, Ty};
use crate::syntax::{Argument, Mode, Module, spelling};
use crate::views::Views;

/// What all the generated functions have in common.
struct Context<'a> {
    grammar: &'a Lowered<'a>,
    alphabet: &'a Alphabet,
    machine: &'a Machine,
    /// The machine that recovery runs from its tables, if that is another.
    with_stand_ins: Option<&'a Machine>,
    program: Program,
    types: IdVec<TypeId, &'a Ty>,
    names: Names,
    tests: IdVec<TestId, Test>,
    /// The generics as declared, and then as they are written in a signature and in a call.
    declared: &'a syn::Generics,
    generics: &'a TokenStream,
    bounds: &'a TokenStream,
    turbofish: &'a TokenStream,
    /// The types of the parser's input, and of its whole state.
    input: TokenStream,
    parser: TokenStream,
    /// The grammar's arguments, declared and passed on. Each ends with a comma.
    parameters: TokenStream,
    forwarded: TokenStream,
    /// The runtime's module with the steps that go by the kind of a token.
    by_kind: &'static str,
    /// Whether any span is asked for.
    needs_ends: bool,
}

pub fn module(
    grammar: &Lowered,
    lexer: Option<&Lexer>,
    alphabet: &Alphabet,
    machine: &Machine,
    with_stand_ins: Option<&Machine>,
    views: Option<&Views>,
) -> TokenStream {
    let module = grammar.module;
    let signature = Signature::new(module);
    let names: Vec<Ident> =
        (0..module.arguments.len()).map(|index| format_ident!("argument{index}")).collect_vec();
    let types = module.arguments.iter().map(Argument::passed_type);
    let input = match &module.external {
        Some(ty) => quote!(__rt::Tokens<'_, 'input, #ty>),
        None if grammar.layout.is_some() => quote!(__rt::Laid<'input>),
        None => quote!(__rt::Text<'input>),
    };
    let tests = grammar.tests_in(&[machine].into_iter().chain(with_stand_ins).collect_vec());
    let (program, variable_types) = source::program(grammar, lexer, alphabet, machine, &tests);
    let cx = Context {
        grammar,
        alphabet,
        machine,
        with_stand_ins,
        names: Names::new(grammar, machine, &program, &signature),
        program,
        types: variable_types,
        tests,
        declared: &signature.declared,
        generics: &signature.generics,
        bounds: &signature.bounds,
        turbofish: &signature.turbofish,
        parser: signature::assuming_values(grammar, quote!(__rt::Parser<#input>)),
        input,
        parameters: quote!(#(#names: #types,)*),
        forwarded: quote!(#(#names,)*),
        by_kind: match lexer {
            Some(_) if grammar.layout.is_some() => "__rt::laid",
            Some(_) => "__rt",
            None => "__rt::external",
        },
        needs_ends: grammar.reductions.ids().any(|id| source::build(grammar, id).needs_span),
    };

    // What holds code of the user's, and the parser itself.
    let (mut outer, mut inner) = (TokenStream::new(), TokenStream::new());
    for (index, rule) in grammar.entries.iter().enumerate() {
        for flavor in Flavor::all(module) {
            let name = format_ident!("__{}{index}", flavor.word());
            let forward = interface::forward(module, &signature, &name);
            outer.extend(interface::entry(module, &signature, (rule, flavor), &forward));
            let body = entries::body(&cx, index, flavor);
            inner.extend(interface::inner_entry(module, &signature, (rule, flavor), &name, &body));
        }
    }
    outer.extend(interface::recover_module(module, &grammar.entries));
    outer.extend(interface::labels(module, Some(grammar)));
    outer
        .extend(lexer.map_or_else(|| external::kinds(&cx), |lexer| lexicon::callbacks(&cx, lexer)));
    if module.options.mode != Mode::Forest {
        outer.extend([actions::items(&cx), external::value_functions(&cx)]);
    }
    let mut printer = Printer::new(&cx);
    let printed = printer.items(lexer);
    let mut data = tables::item(&cx, &messages::fields(grammar, lexer, machine));
    data.extend(lexer.and_then(|lexer| layout::item(grammar, lexer)));
    data.extend(recovery::item(&cx));
    if module.options.complete.is_some() {
        inner.extend(completion::functions(&cx));
        data.extend(completion::data(&cx));
    }
    data.extend(cfg!(feature = "profile").then(|| messages::choices(grammar, machine)));
    data.extend([printed]);
    data.extend(lexer.map(|lexer| lexicon::items(&cx, lexer)));
    let mut items = hygiene::enclose(module, &outer, &inner, (&data, &printer.variables));
    items.extend(module.options.complete.map(|_| completion::module(&grammar.entries, false)));
    items.extend(views.map(|plan| views::module(grammar, plan)));
    interface::contents(module, &quote!(), &leftward_planner::print(&grammar.spec, machine), &items)
}

/// Contents with the right signatures and no parser, so that code which uses a faulty grammar adds
/// no errors of its own.
pub fn stubs(module: &Module) -> TokenStream {
    let (signature, mut seen) = (Signature::new(module), Set::new());
    let entries =
        module.rules.iter().filter(|rule| rule.is_entry() && seen.insert(spelling(&rule.name)));
    let entries = Vec::from_iter(entries);
    let mut items = TokenStream::from_iter(interface::recover_module(module, &entries));
    for flavor in Flavor::all(module) {
        let stub = |&rule| interface::entry(module, &signature, (rule, flavor), &quote!(loop {}));
        items.extend(entries.iter().map(stub));
    }
    items.extend(interface::labels(module, None));
    items.extend(module.options.complete.map(|_| completion::module(&entries, true)));
    interface::contents(module, &quote!(#[allow(unused_imports)]), "", &items)
}

fn number(number: usize) -> TokenStream {
    Literal::usize_unsuffixed(number).into_token_stream()
}

/// An array. Parsing its text is much quicker than making a token at a time.
fn numbers(numbers: impl IntoIterator<Item = u32>) -> TokenStream {
    parsed(&format!("{:?}", Vec::from_iter(numbers)))
}
