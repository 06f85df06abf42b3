//! Writing the Rust code.
//!
//! The user's tokens appear only in signatures and in functions of their own, so the parser's
//! variables cannot clash with them.

mod actions;
mod bytes;
mod calls;
mod exits;
mod external;
mod flow;
mod functions;
mod guards;
mod interface;
mod patterns;
mod reader;
mod reducer;
mod scanners;
mod signature;
mod slots;
mod steps;
mod tables;

use grammar_core::Symbol;
use grammar_core::plan::{self, Alphabet, FunctionId, Machine, Step};
use grammar_core::sorted::Set;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};

use self::calls::Calls;
use self::reader::Reader;
use self::signature::Signature;
use crate::lexer::Lexer;
use crate::lower::{Grammar, Reduction};
use crate::syntax::{Argument, Mode, Module, spelling};

const DEFAULT_STACK_LIMIT: usize = 1 << 20;
/// In a parser that takes tokens in more places than this, the compiler decides what to inline.
const MOST_FUSED_TOKENS: usize = 100;

/// What all the generated functions have in common.
struct Context<'a> {
    grammar: &'a Grammar<'a>,
    alphabet: &'a Alphabet,
    machine: &'a Machine,
    calls: Calls<'a>,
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
        declared: &signature.declared,
        generics: &signature.generics,
        bounds: &signature.bounds,
        turbofish: &signature.turbofish,
        parser: signature::assuming_values(
            grammar,
            match &module.external {
                Some(ty) => quote!(__rt::Parser<__rt::Tokens<'_, 'input, #ty>>),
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

    let mut items = TokenStream::new();
    for (rule, &function) in grammar.entries.iter().zip(&machine.entries) {
        items.extend(interface::entry(module, &signature, rule, &entry_body(&cx, function)));
    }
    let token_names = grammar.terminals.ids().map(|id| grammar.name_of(Symbol::Terminal(id)));
    items.extend(interface::labels(module, token_names));
    let mut reader = Reader::new(&cx, lexer);
    if module.options.mode != Mode::Forest {
        items.extend([
            functions::items(&cx, &mut reader),
            actions::items(&cx),
            external::value_functions(&cx),
        ]);
    }
    items.extend([reader.into_items(), tables::item(grammar, machine, &cx.calls)]);
    interface::module(module, &plan::print(&grammar.spec, machine), &items)
}

fn entry_body(cx: &Context, function: FunctionId) -> TokenStream {
    let (module, turbofish) = (cx.grammar.module, cx.turbofish);
    let [input, tokens] = interface::own_parameters();
    let [p, result] = ["p", "result"].map(|name| Ident::new(name, Span::mixed_site()));
    let (mut prelude, mut source) =
        (TokenStream::new(), quote!(__rt::Text::new(#input, &__LEXICON)));
    if module.external.is_some() {
        prelude = quote!(let mut #tokens = __rt::lexed(#tokens););
        source = quote!(__rt::Tokens::new(#input, &mut #tokens, __kinds #turbofish()));
    }
    let name = match cx.calls.has_guard[function] {
        true => guards::name(function),
        false => functions::name(cx, function),
    };
    let index = number(function.index());
    let finish = match module.options.mode {
        Mode::Forest => {
            return quote!(#prelude __rt::parse_forest(#source, &__TABLES, #index, &__LABELS));
        }
        Mode::Tree => quote!(#p.finish_tree(#index, #result, &__LABELS)),
        Mode::Values => quote!(#p.finish(#index, #result)),
    };
    let limit = module.options.stack_limit.clone().unwrap_or_else(|| number(DEFAULT_STACK_LIMIT));
    let arguments = module.arguments.iter().map(|argument| {
        let name = &argument.name;
        if argument.is_lent() { quote!(&mut __rt::Lent::new(#name)) } else { quote!(#name) }
    });
    quote! {
        #prelude
        let mut #p = __rt::Parser::new(#source, &__TABLES, #limit);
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
    items.extend(interface::labels(module, std::iter::empty()));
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
