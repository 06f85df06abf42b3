//! The lexer as data, for the runtime's `Lexicon`.

use grammar_core::TerminalSet;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use leftward_planner::program::Exit;
use leftward_tables::AutomatonWriter;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Context, number, numbers, parsed};
use crate::lexer::{self, Lexer};
use crate::lower::Test;

fn kinds(terminals: &TerminalSet) -> TokenStream {
    numbers(terminals.iter().map(|terminal| terminal.index() as u32))
}

pub fn callback_name(declaration: usize) -> Ident {
    format_ident!("__callback{declaration}")
}

/// An expression that applies to `best`, which starts at `start`, the callback of its kind. `None` if no
/// kind that `can_be` has one.
pub fn extended(lexer: &Lexer, can_be: &dyn Fn(usize) -> bool, invalid: usize) -> Option<String> {
    let callbacks = with_callbacks(lexer).into_iter().filter(|&(kind, _)| can_be(kind));
    let arm = |(kind, index)| {
        format!("{kind} => __rt::callback(text, start, best, {invalid}, {}),", callback_name(index))
    };
    let arms: String = callbacks.map(arm).collect();
    (!arms.is_empty()).then(|| format!("match best.kind {{ {arms} _ => best }}"))
}

/// The array of the soft kinds.
pub fn soft(cx: &Context) -> TokenStream {
    let terminals = &cx.grammar.terminals;
    kinds(&terminals.ids().filter(|&id| terminals[id].soft).collect())
}

/// The array of the grammar's tests.
pub fn tests(cx: &Context, lexer: Option<&Lexer>) -> TokenStream {
    let predicate = |test: &Test| {
        let Test { is_negated, is_tight, .. } = test;
        let skips = test.skips.iter().map(|skip| (cx.grammar.invalid_kind() + 1 + skip) as u32);
        let (tokens, skips) = (kinds(&test.terminals), numbers(Set::from_iter(skips)));
        let witnesses = kinds(&lexer::witnesses(cx.grammar, lexer, cx.alphabet, test));
        quote! {
            __rt::Predicate {
                tokens: &#tokens, skips: &#skips, witnesses: &#witnesses,
                is_negated: #is_negated, is_tight: #is_tight,
            }
        }
    };
    let predicates = cx.tests.values().map(predicate);
    quote!([#(#predicates),*])
}

/// The declaration of each kind that has a callback.
fn with_callbacks(lexer: &Lexer) -> Map<usize, usize> {
    lexer.patterns.values().filter_map(|p| Some((p.kind, p.callback?))).collect()
}

/// A constant for each of the user's callbacks.
pub fn callbacks(cx: &Context, lexer: &Lexer) -> TokenStream {
    let item = |index: usize| {
        let (name, callback) = (callback_name(index), &cx.grammar.module.tokens[index].then);
        quote!(const #name: fn(&__rt::str, &__rt::str) -> __rt::Option<__rt::usize> = #callback;)
    };
    Set::from_iter(with_callbacks(lexer).values().copied()).into_iter().map(item).collect()
}

/// `__LEXICON` and what it refers to, but for the scanners and the callbacks.
pub fn items(cx: &Context, lexer: &Lexer) -> TokenStream {
    let (grammar, mut items) = (cx.grammar, TokenStream::new());
    let mut blocks = cx.program.scanners.values().flat_map(|scanner| scanner.flow.blocks.values());
    items.extend(blocks.any(|block| matches!(block.exit, Exit::Walk(_))).then(|| moves(lexer)));
    let mut fields = TokenStream::from_iter([table(lexer), raw_terminals(cx, lexer)]);
    if let Some(body) = extended(lexer, &|_| true, grammar.invalid_kind()) {
        let body = parsed(&body);
        items.extend(
            quote!(fn __extend(text: &__rt::str, start: __rt::usize, best: __rt::Lexeme) -> __rt::Lexeme { #body }),
        );
        fields.extend(quote!(extend: __extend,));
    }
    let wide = lexer.dfa.stretches.iter().filter(|&&(start, _)| start >= 0x80);
    let wide = wide.map(|&(start, letter)| (start, letter.index())).collect_vec();
    let (wide, invalid) = (parsed(&format!("{wide:?}")), number(grammar.invalid_kind()));
    let (skips, soft, tests) = (grammar.has_skips(), soft(cx), tests(cx, Some(lexer)));
    items.extend(quote! {
        static __WIDE: &[(__rt::u32, __rt::u16)] = &#wide;
        #[allow(clippy::needless_update)]
        static __LEXICON: __rt::Lexicon = __rt::Lexicon {
            scan: __scan, skip: __skip, invalid: #invalid, skips: #skips, soft: &#soft, tests: &#tests,
            #fields
            ..__rt::Lexicon::PLAIN
        };
    });
    items
}

fn table(lexer: &Lexer) -> TokenStream {
    let mut writer = AutomatonWriter::default();
    for (id, state) in lexer.dfa.states.iter() {
        let moves =
            state.next.iter().map(|(letter, to)| (letter.index() as u16, to.index() as u16));
        let accepted = lexer.contenders(id).iter().map(|&id| lexer.patterns[id].kind as u16);
        writer.push_state(&Vec::from_iter(moves), &Vec::from_iter(accepted));
    }
    let automaton = parsed(&writer.to_string());
    let ascii = numbers(lexer.dfa.ascii.iter().map(|letter| letter.index() as u32));
    quote! {
        automaton: __rt::Automaton { #automaton },
        letters: __rt::Letters { ascii: &#ascii, wide: __WIDE },
    }
}

/// `__MOVES`, the runtime's dense table. The letters of ASCII are the lowest.
fn moves(lexer: &Lexer) -> TokenStream {
    let highest = lexer.dfa.ascii.iter().map(|letter| letter.index()).max().unwrap_or(0);
    let width = (highest + 1).next_power_of_two();
    let mut rows = vec![u8::MAX; 2 * width * lexer.dfa.states.len()];
    for (id, state) in lexer.dfa.states.iter() {
        let kind = lexer.winner(id).map(|winner| (0, winner.kind));
        let moves = state.next.iter().map(|(letter, to)| (letter.index(), to.index()));
        for (column, entry) in kind.into_iter().chain(moves).filter(|it| it.0 <= highest) {
            let at = 2 * (id.index() * width + column);
            [rows[at], rows[at + 1]] = (entry as u16).to_le_bytes();
        }
    }
    let (rows, shift) = (Literal::byte_string(&rows), width.trailing_zeros());
    quote!(static __MOVES: __rt::Moves = __rt::Moves { lexicon: &__LEXICON, rows: #rows, shift: #shift };)
}

fn raw_terminals(cx: &Context, lexer: &Lexer) -> TokenStream {
    let (mut terminals, mut by_letter) = (Vec::new(), Vec::<Vec<usize>>::new());
    for (index, (&tight, &start)) in lexer.raw.iter().enumerate() {
        for letter in lexer.dfa.states[start].next.keys() {
            by_letter.resize(by_letter.len().max(letter.index() + 1), Vec::new());
            by_letter[letter.index()].push(index);
        }
        let loose = match &cx.grammar.spec.spacing {
            Some(spacing) => {
                let loose = number(spacing.loose[&tight].index());
                quote!(__rt::Some(#loose))
            }
            None => quote!(__rt::None),
        };
        let is_skippable = lexer.skippable.contains(tight);
        let (tight, start) = (number(tight.index()), number(start.index()));
        terminals.push(quote! {
            __rt::RawTerminal { tight: #tight, loose: #loose, start: #start, is_skippable: #is_skippable }
        });
    }
    let by_letter = parsed(&String::from_iter(by_letter.iter().map(|list| format!("&{list:?},"))));
    quote!(raw: &[#(#terminals),*], raw_by_letter: &[#by_letter],)
}
