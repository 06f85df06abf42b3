//! Writing the Rust code.
//!
//! The user's code stands in functions of its own, outside the block that holds the parser. `hygiene`
//! says how their names are kept apart.

mod actions;
mod bytes;
mod calls;
mod choices;
mod exits;
mod external;
mod flow;
mod functions;
mod guards;
mod hygiene;
mod interface;
mod leads;
mod lexicon;
mod messages;
mod openings;
mod patterns;
mod reader;
mod reducer;
mod runs;
mod scanners;
mod signature;
mod slots;
mod steps;
mod tables;
mod takers;

use grammar_core::TerminalId;
use grammar_core::ids::IdVec;
use grammar_core::plan::{self, Alphabet, END, Edge, FunctionId, Machine, Step, TestId};
use grammar_core::sorted::Set;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};

use self::calls::Calls;
use self::reader::Reader;
use self::signature::Signature;
use crate::lexer::Lexer;
use crate::lower::{Grammar, Reduction, Test};
use crate::syntax::{Argument, Mode, Module, Rule, spelling};

/// In a parser that takes tokens in more places than this, the compiler decides what to inline.
const MOST_FUSED_TOKENS: usize = 100;

/// What all the generated functions have in common.
struct Context<'a> {
    grammar: &'a Grammar<'a>,
    alphabet: &'a Alphabet,
    machine: &'a Machine,
    calls: Calls<'a>,
    tests: IdVec<TestId, Test>,
    /// The generics as declared, and then as they are written in a signature and in a call.
    declared: &'a syn::Generics,
    generics: &'a TokenStream,
    bounds: &'a TokenStream,
    turbofish: &'a TokenStream,
    /// The type of the parser's state.
    parser: TokenStream,
    /// The grammar's arguments, declared and passed on. Each ends with a comma.
    parameters: TokenStream,
    forwarded: TokenStream,
    /// The attribute for the lexer's small functions.
    inline: TokenStream,
    /// Whether any span is asked for.
    needs_ends: bool,
}

impl Context<'_> {
    /// Whether `edge` is a test that fails wherever `terminal` matches.
    fn is_refuted(&self, edge: &Edge, terminal: TerminalId) -> bool {
        let Step::Test(test) = edge.step else { return false };
        self.tests[test].is_negated
            && self.tests[test].terminals.contains(terminal)
            && terminal != END
    }
}

pub fn module(
    grammar: &Grammar,
    lexer: Option<&Lexer>,
    alphabet: &Alphabet,
    machine: &Machine,
) -> TokenStream {
    let module = grammar.module;
    let signature = Signature::new(module);
    let names: Vec<Ident> =
        (0..module.arguments.len()).map(|index| format_ident!("argument{index}")).collect();
    let types = module.arguments.iter().map(Argument::passed_type);
    let takes = machine.edges().filter(|(_, edge)| matches!(edge.step, Step::Token(_))).count();
    let cx = Context {
        grammar,
        alphabet,
        machine,
        calls: Calls::new(machine),
        tests: grammar.tests_in(machine),
        declared: &signature.declared,
        generics: &signature.generics,
        bounds: &signature.bounds,
        turbofish: &signature.turbofish,
        parser: signature::assuming_values(
            grammar,
            match &module.external {
                Some(ty) => quote!(__rt::Parser<__rt::Tokens<'_, 'input, #ty>>),
                None if grammar.is_lazy() => quote!(__rt::Parser<__rt::LazyText<'input>>),
                None => quote!(__rt::Parser<__rt::Text<'input>>),
            },
        ),
        parameters: quote!(#(#names: #types,)*),
        forwarded: quote!(#(#names,)*),
        inline: match takes <= MOST_FUSED_TOKENS {
            true => quote!(#[cfg_attr(not(debug_assertions), inline(always))]),
            false => quote!(#[inline]),
        },
        needs_ends: grammar.reductions.values().any(Reduction::needs_span),
    };

    // What holds code of the user's, and the parser itself.
    let (mut outer, mut inner) = (TokenStream::new(), TokenStream::new());
    for (index, (rule, &function)) in grammar.entries.iter().zip(&machine.entries).enumerate() {
        let name = format_ident!("__entry{index}");
        outer.extend(interface::entry(
            module,
            &signature,
            rule,
            &interface::forward(module, &signature, &name),
        ));
        inner.extend(interface::inner_entry(
            module,
            &signature,
            rule,
            &name,
            &entry_body(&cx, rule, function),
        ));
    }
    outer.extend(interface::labels(module, Some(grammar)));
    outer
        .extend(lexer.map_or_else(|| external::kinds(&cx), |lexer| lexicon::callbacks(&cx, lexer)));
    let mut reader = Reader::new(&cx, lexer);
    if module.options.mode != Mode::Forest {
        inner.extend(functions::items(&cx, &mut reader));
        outer.extend([actions::items(&cx), external::value_functions(&cx)]);
    }
    inner.extend(reader.into_items());
    let items = hygiene::enclose(&outer, &inner, &tables::item(&cx, lexer));
    interface::module(module, &plan::print(&grammar.spec, machine), &items)
}

fn entry_body(cx: &Context, rule: &Rule, function: FunctionId) -> TokenStream {
    let (module, turbofish) = (cx.grammar.module, cx.turbofish);
    let [input, tokens, p, result, source, end] =
        ["input", "tokens", "p", "result", "source", "end"]
            .map(|name| Ident::new(name, Span::mixed_site()));
    let index = number(function.index());
    let is_raw = rule.options.raw.or(module.options.raw).is_some();
    let mutability = rule.options.prefix.map(|_| quote!(mut));
    let mut prelude = match module.external {
        Some(_) => quote! {
            let mut #tokens = __rt::lexed(#tokens);
            let #mutability #source = __rt::Tokens::new(#input, &mut #tokens, __kinds #turbofish());
        },
        None if cx.grammar.is_lazy() => quote! {
            let #mutability #source = __rt::LazyText::new(#input, &__LEXICON, &__TABLES, #index, #is_raw);
        },
        None => quote!(let #source = __rt::Text::new(#input, &__LEXICON);),
    };
    let name = match cx.calls.has_guard[function] {
        true => guards::name(function),
        false => functions::name(cx, function),
    };
    let mut finish = match module.options.mode {
        Mode::Forest => quote!(__rt::parse_forest(#source, &__TABLES, #index, &__LABELS)),
        Mode::Tree => quote!(#p.finish_tree(#index, #result, &__LABELS)),
        Mode::Values => quote!((&mut #p).finish(#index, #result)),
    };
    if rule.options.prefix.is_some() {
        prelude.extend(quote!(let #end = __rt::find_prefix(&mut #source, &__TABLES, #index)?;));
        finish = quote!(__rt::Ok((#finish?, #end)));
    }
    if module.options.mode == Mode::Forest {
        return quote!(#prelude #finish);
    }
    let arguments = module.arguments.iter().enumerate().map(|(index, argument)| {
        let name = format_ident!("argument{index}");
        if argument.is_lent() { quote!(&mut __rt::Lent::new(#name)) } else { quote!(#name) }
    });
    quote! {
        #prelude
        let mut #p = __rt::Parser::new(#source, &__TABLES, limit);
        let #result = #name #turbofish(&mut #p, #(#arguments),*);
        #finish
    }
}

/// A module with the right signatures and no parser, so that code which uses a faulty grammar adds
/// no errors of its own.
pub fn stubs(module: &Module) -> TokenStream {
    let (signature, mut seen) = (Signature::new(module), Set::new());
    let entries =
        module.rules.iter().filter(|rule| rule.is_entry() && seen.insert(spelling(&rule.name)));
    let mut items: TokenStream =
        entries.map(|rule| interface::entry(module, &signature, rule, &quote!(loop {}))).collect();
    items.extend(interface::labels(module, None));
    let module = interface::module(module, "", &items);
    quote!(#[allow(unused_imports)] #module)
}

fn number(number: usize) -> TokenStream {
    Literal::usize_unsuffixed(number).into_token_stream()
}

/// An array. Parsing its text is much quicker than making a token at a time.
fn numbers(numbers: impl IntoIterator<Item = u32>) -> TokenStream {
    format!("{:?}", Vec::from_iter(numbers)).parse().expect("arrays of numbers are Rust")
}
