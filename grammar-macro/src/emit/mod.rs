//! Writing the Rust code.
//!
//! Takes a machine and its lexer. Gives a module that makes the machine's steps in the machine's
//! order, and the same machine as tables for the runtime.
//!
//! | Files | Write |
//! |---|---|
//! | `interface`, `entries`, `signature` | what the user calls |
//! | `views`, `completion` | the modules `view` and `complete` |
//! | `actions`, `external`, `patterns` | the user's own code |
//! | `parser`, `functions`, `steps`, `exits` | the machine's functions |
//! | `calls`, `base_cases`, `slots`, `size`, `flow` | nothing: they plan calls, variables and loops |
//! | `reader`, `takers`, `openings` | choices by the next token, and taking it |
//! | `choices`, `leads`, `runs`, `probes` | the same, where the parser picks the token |
//! | `scanners`, `skips`, `bytes` | the lexer |
//! | `guards`, `reducer` | the hand-over to the table-driven parser |
//! | `tables`, `lexicon`, `layout`, `messages`, `recovery` | data for the runtime |
//!
//! The user's code stands in functions of its own, outside the block that holds the parser. `hygiene`
//! says how their names are kept apart.

mod actions;
mod base_cases;
mod bytes;
mod calls;
mod choices;
mod completion;
mod entries;
mod exits;
mod external;
mod flow;
mod functions;
mod guards;
mod hygiene;
mod interface;
mod layout;
mod leads;
mod lexicon;
mod messages;
mod openings;
mod parser;
mod patterns;
mod probes;
mod reader;
mod recovery;
mod reducer;
mod runs;
mod scanners;
mod signature;
mod size;
mod skips;
mod slots;
mod steps;
mod tables;
mod takers;
mod views;

use grammar_core::TerminalId;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use leftward_planner::{self as plan, Alphabet, END, Edge, Machine, Step, TestId};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use self::calls::Calls;
use self::interface::Flavor;
pub use self::interface::shell;
use self::reader::Reader;
use self::signature::Signature;
use self::size::Size;
use crate::lexer::Lexer;
use crate::lower::{Lowered, Reduction, Test};
use crate::syntax::{Argument, Mode, Module, spelling};
use crate::views::Views;

/// What all the generated functions have in common.
struct Context<'a> {
    grammar: &'a Lowered<'a>,
    alphabet: &'a Alphabet,
    machine: &'a Machine,
    /// The machine that recovery runs from its tables, if that is another.
    with_stand_ins: Option<&'a Machine>,
    calls: Calls<'a>,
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
    size: Size,
    /// The attribute for the lexer's small functions.
    inline: TokenStream,
    /// Whether any span is asked for.
    needs_ends: bool,
}

impl Context<'_> {
    fn is_small(&self) -> bool {
        self.size == Size::Small
    }

    /// Whether `edge` is a test that fails wherever `terminal` matches.
    fn is_refuted(&self, edge: &Edge, terminal: TerminalId) -> bool {
        let Step::Test(test) = edge.step else { return false };
        self.tests[test].is_negated
            && self.tests[test].terminals.contains(terminal)
            && terminal != END
    }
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
    // The tokens of a layout are chosen and taken by their kinds, as those of a large parser are.
    let size = if grammar.layout.is_some() {
        Size::Large
    } else {
        Size::of(machine, &grammar.spec.limits)
    };
    let cx = Context {
        grammar,
        alphabet,
        machine,
        with_stand_ins,
        calls: Calls::new(machine, size == Size::Small),
        tests: grammar.tests_in(&[machine].into_iter().chain(with_stand_ins).collect_vec()),
        declared: &signature.declared,
        generics: &signature.generics,
        bounds: &signature.bounds,
        turbofish: &signature.turbofish,
        parser: signature::assuming_values(grammar, quote!(__rt::Parser<#input>)),
        input,
        parameters: quote!(#(#names: #types,)*),
        forwarded: quote!(#(#names,)*),
        size,
        inline: size.inline(),
        needs_ends: grammar.reductions.values().any(Reduction::needs_span),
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
    let mut reader = Reader::new(&cx, lexer);
    if module.options.mode != Mode::Forest {
        inner.extend(parser::items(&cx, &mut reader));
        outer.extend([actions::items(&cx), external::value_functions(&cx)]);
    }
    inner.extend(reader.into_items());
    let mut data = tables::item(&cx, &messages::fields(grammar, lexer, machine));
    data.extend(layout::item(grammar));
    data.extend(recovery::item(&cx));
    if module.options.complete.is_some() {
        inner.extend(completion::functions(&cx));
        data.extend(completion::data(&cx));
    }
    let mut items = hygiene::enclose(module, &outer, &inner, &data);
    items.extend(module.options.complete.map(|_| completion::module(&grammar.entries, false)));
    items.extend(views.map(|plan| views::module(grammar, plan)));
    interface::contents(module, &quote!(), &plan::print(&grammar.spec, machine), &items)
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
    format!("{:?}", Vec::from_iter(numbers)).parse().expect("arrays of numbers are Rust")
}
