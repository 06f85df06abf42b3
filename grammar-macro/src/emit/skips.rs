//! Skipping the text between tokens.
//!
//! `__skip_all` skips anything. What is common takes no call: nothing, one space, and in a small
//! parser a line break with its indentation. All are `fn(text, at, memo) -> usize`.

use grammar_core::TerminalId;
use grammar_core::sorted::Set;
use proc_macro2::TokenStream;
use quote::quote;

use super::bytes::{Lead, byte_pattern, byte_test};
use super::openings::targets;
use super::scanners::Scanners;
use super::{Context, number};
use crate::lexer::Lexer;
use crate::lexer::dfa::{CONTEST, StateId};
use crate::lower::TerminalSource;

/// The function that skips after `terminal`.
///
/// A branch is the quickest way past a space that is always there, or never. Around operators
/// spacing is up to the writer, and the processor would often guess wrong; so a small parser with
/// operators adds the space's length without a branch. A space seldom follows an opening bracket.
pub fn after(cx: &Context, scanners: &Scanners, terminal: TerminalId) -> TokenStream {
    match has_uneven_spaces(cx, scanners) && !matches!(literal(cx, terminal), "(" | "[" | "{") {
        true => quote!(__skip_uneven),
        false => quote!(__skip),
    }
}

fn has_uneven_spaces(cx: &Context, scanners: &Scanners) -> bool {
    let is_operator = |terminal| matches!(literal(cx, terminal), "+" | "-" | "*" | "/");
    cx.is_small()
        && !cx.grammar.is_lazy()
        && cx.grammar.terminals.ids().any(is_operator)
        && after_space(scanners).is_some()
}

/// The terminal's text if it is a literal, and else "".
fn literal<'a>(cx: &Context<'a>, terminal: TerminalId) -> &'a str {
    match &cx.grammar.terminals[terminal].source {
        TerminalSource::Literal(text, _) => text,
        TerminalSource::Declared(_) | TerminalSource::Nothing => "",
    }
}

pub fn items(cx: &Context, scanners: &mut Scanners) -> TokenStream {
    let (inline, skipping) = (&cx.inline, scanners.skipping());
    let signature = quote!((text: &__rt::str, at: __rt::usize, memo: &__rt::Memo) -> __rt::usize);
    if skipping.is_empty() {
        return quote!(#inline fn __skip(_: &__rt::str, at: __rt::usize, _: &__rt::Memo) -> __rt::usize { at });
    }
    let stop_unless = |more: Set<Lead>| {
        let more = byte_test(&more);
        quote!(let byte = __rt::byte(text, end); if !#more { return end; })
    };
    let space = after_space(scanners).map(stop_unless).into_iter();
    let line = after_indentation(scanners).filter(|_| cx.is_small()).map(stop_unless).into_iter();
    let starts = byte_test(&skipping);
    let mut items = quote! {
        #inline fn __skip #signature {
            let byte = __rt::byte(text, at);
            if !#starts {
                return at;
            }
            #(if byte == b' ' { let end = at + 1; #space })*
            #(if byte == b'\n' { let end = __rt::indentation_end(text.as_bytes(), at + 1); #line })*
            __skip_all(text, at, memo)
        }
    };
    if let Some(more) = after_space(scanners).filter(|_| has_uneven_spaces(cx, scanners)) {
        let more = byte_test(&more);
        items.extend(quote! {
            #inline fn __skip_uneven #signature {
                if let __rt::Some((end, byte)) = __rt::past_space(text, at) {
                    if !#more {
                        return end;
                    }
                }
                __skip_all(text, at, memo)
            }
        });
    }
    items.extend(skip_all(cx, scanners, skipping));
    items
}

fn skip_all(cx: &Context, scanners: &mut Scanners, skipping: Set<Lead>) -> TokenStream {
    let is_sure = |lead: &Lead| *lead != Lead::Wide && scanners.openings[lead].tokens.is_empty();
    let (sure, unsure): (Set<Lead>, Set<Lead>) = skipping.into_iter().partition(is_sure);
    let mut arms = TokenStream::new();
    if !unsure.is_empty() {
        let pattern = byte_pattern(&unsure);
        arms.extend(quote!(#pattern => __scan(text, at, memo),));
    }
    if !sure.is_empty() {
        let (pattern, scanner) = (byte_pattern(&sure), scanners.partial(sure));
        arms.extend(quote!(#pattern => #scanner(text, at, memo),));
    }
    let invalid = number(cx.grammar.invalid_kind());
    quote! {
        #[cold]
        #[inline(never)]
        fn __skip_all(text: &__rt::str, mut at: __rt::usize, memo: &__rt::Memo) -> __rt::usize {
            loop {
                let lexeme = match __rt::byte(text, at) { #arms _ => return at };
                if lexeme.kind <= #invalid {
                    return at;
                }
                at = lexeme.end;
            }
        }
    }
}

/// If a space is skipped: the leads after it with which there may be more to do.
fn after_space(scanners: &Scanners) -> Option<Set<Lead>> {
    Some(going_on(scanners, &[skipped(scanners.lexer, CONTEST, b' ')?]))
}

/// The same for a line break and any number of spaces, if they are skipped as one piece.
fn after_indentation(scanners: &Scanners) -> Option<Set<Lead>> {
    let line = skipped(scanners.lexer, CONTEST, b'\n')?;
    let indented = skipped(scanners.lexer, line, b' ')?;
    (skipped(scanners.lexer, indented, b' ')? == indented)
        .then(|| going_on(scanners, &[line, indented]))
}

/// The state after `byte`, if the text up to there is a skip with no callback.
fn skipped(lexer: &Lexer, from: StateId, byte: u8) -> Option<StateId> {
    let state = targets(lexer, from, Lead::Ascii(byte)).pop_last()?;
    let winner = lexer.winner(state)?;
    (winner.terminal.is_none() && winner.callback.is_none()).then_some(state)
}

/// The leads that start a skip, or make a longer match from one of `states`.
fn going_on(scanners: &Scanners, states: &[StateId]) -> Set<Lead> {
    let mut leads = scanners.skipping();
    for &state in states {
        leads.extend(Lead::all().filter(|&lead| !targets(scanners.lexer, state, lead).is_empty()));
    }
    leads
}
