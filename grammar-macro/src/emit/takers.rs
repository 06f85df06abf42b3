//! The function that takes one terminal from the text, or stops the parse.
//!
//! `__take1` gives the text of terminal 1, and `__pass1` gives nothing. Either notes what spans and
//! trees need. Unless the grammar is read lazily, it also moves past the skipped text that follows.

use grammar_core::sorted::Set;
use grammar_core::{TerminalId, TerminalSet};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::bytes::Lead;
use super::scanners::Scanners;
use super::{Context, number, skips};
use crate::lower::Matching;
use crate::syntax::Mode;

/// Whether `terminal` can have several readings at one position. Its taker is told the parser's
/// state, so that it can ask the fallback.
pub fn may_ask(cx: &Context, terminal: TerminalId) -> bool {
    cx.alphabet.terminals[terminal].overlaps.contains(terminal)
}

pub fn taker(
    cx: &Context,
    scanners: &mut Scanners,
    name: &Ident,
    terminal: TerminalId,
    with_value: bool,
) -> TokenStream {
    let Context { grammar, inline, .. } = cx;
    let (kind, matching) = (number(terminal.index()), grammar.terminals[terminal].matching);
    let (input, base) = (quote!(__rt::Text), quote!(p.input));
    let can_follow_gap = grammar.is_lazy() && grammar.has_skips() && matching != Matching::Tight;
    let mut state = None;
    let find = if may_ask(cx, terminal) {
        state = Some(quote!(state: __rt::u32));
        quote!(let (start, end) = p.pick_reading(#kind, state)?;)
    } else {
        let start = if can_follow_gap { quote!(p.gap_end(__skip)) } else { quote!(p.at) };
        let end = end(cx, scanners, &base, terminal);
        quote!(let start = #start; let end = #end;)
    };
    let mut notes = TokenStream::new();
    if cx.needs_ends {
        notes.extend(quote!(p.end = end;));
    }
    if grammar.module.options.mode == Mode::Tree {
        notes.extend(quote!((&mut p.tree).leaf(#kind, start, end);));
    } else if cx.needs_ends && can_follow_gap {
        let is_ordinary = matching == Matching::Contest;
        notes.extend(quote!((&mut p.input).note_token(p.at, start, end, #is_ordinary);));
    }
    let (ty, value) = match with_value {
        true => (quote!(&'input __rt::str), quote!(__rt::slice(text, start, end))),
        false => (quote!(()), quote!(())),
    };
    let skip = skips::after(cx, scanners, terminal);
    let next = if grammar.is_lazy() { quote!(end) } else { quote!(#skip(text, end, &#base.memo)) };
    quote! {
        #inline fn #name<'input>(p: &mut __rt::Parser<#input<'input>>, #state) -> __rt::Result<#ty, __rt::Stop> {
            let text = #base.text;
            let _ = text;
            #find
            #notes
            let value = #value;
            p.at = #next;
            __rt::Ok(value)
        }
    }
}

/// An expression for the end of `terminal`, if it starts at `start`.
fn end(
    cx: &Context,
    scanners: &mut Scanners,
    base: &TokenStream,
    terminal: TerminalId,
) -> TokenStream {
    let mut kind = number(terminal.index());
    let mut otherwise = quote!(return __rt::Err(__rt::Stop));
    let scanner = match cx.grammar.terminals[terminal].matching {
        Matching::Tight => Some(scanners.raw(scanners.lexer.raw[&terminal])),
        Matching::Loose(tight) => {
            kind = number(tight.index());
            Some(scanners.raw(scanners.lexer.raw[&tight]))
        }
        Matching::Contest | Matching::Never => {
            if cx.alphabet.terminals.values().any(|facts| facts.rereadings().contains(terminal)) {
                otherwise = quote!((&#base).reread(start, #kind)?);
            }
            small_scanner(scanners, terminal)
        }
    };
    let scan = match scanner {
        Some(scanner) => quote!(#scanner(text, start, &#base.memo)),
        None => quote!((&mut #base).lexeme(start, __scan)),
    };
    quote!({ let lexeme = #scan; if lexeme.kind == #kind { lexeme.end } else { #otherwise } })
}

/// A scanner for an ordinary terminal, unless a choice is likely to have scanned it already.
fn small_scanner(scanners: &mut Scanners, terminal: TerminalId) -> Option<Ident> {
    let only = TerminalSet::from_iter([terminal]);
    let openings =
        scanners.openings.iter().filter(|(_, opening)| opening.tokens.contains(terminal));
    let is_direct = openings.clone().all(|(_, opening)| opening.is_short || opening.tokens == only);
    let leads: Set<Lead> = openings.map(|(&lead, _)| lead).collect();
    is_direct.then(|| scanners.partial(leads))
}
