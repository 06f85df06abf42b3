//! The `layout` block as data.

use grammar_core::TerminalId;
use leftward_tables::Role;
use proc_macro2::TokenStream;
use quote::quote;

use super::{number, numbers};
use crate::lexer::Lexer;
use crate::lower::Lowered;

/// `__LAYOUT`, if the grammar has a layout.
pub fn item(grammar: &Lowered, lexer: &Lexer) -> Option<TokenStream> {
    let (layout, invalid) = (grammar.layout.as_ref()?, grammar.invalid_kind());
    let skips = grammar.module.tokens.iter().filter(|token| token.name.is_none()).count();
    let mut roles = vec![0; invalid + 1 + skips];
    let mut give = |kind: usize, role: Role, holds: bool| {
        roles[kind] |= u32::from(if holds { role.0 } else { 0 })
    };
    for (id, terminal) in grammar.terminals.iter() {
        give(id.index(), Role::ENDS_LINE, layout.ends_line(id));
        give(id.index(), Role::SOFT, terminal.soft);
    }
    // Invalid text at the end of a line is most often an open string.
    give(invalid, Role::ENDS_LINE, layout.newline.is_some());
    for bracket in &layout.brackets {
        give(
            bracket.terminal.index(),
            if bracket.opens { Role::OPENS } else { Role::CLOSES },
            true,
        );
    }
    layout.breaks.iter().for_each(|skip| give(invalid + 1 + skip, Role::BREAK, true));

    let is_break = |kind: usize| Role(roles[kind] as u8).has(Role::BREAK);
    let space = lexer.path(" ").pop().filter(|&state| {
        lexer
            .winner(state)
            .is_some_and(|it| it.terminal.is_none() && it.callback.is_none() && !is_break(it.kind))
    });
    let ends_space = |byte: &usize| {
        space.is_some_and(|state| {
            !lexer.dfa.states[state].next.contains_key(&lexer.dfa.ascii[*byte])
        })
    };
    let after_space: u128 = (0..0x80).filter(ends_space).map(|byte| 1 << byte).sum();

    let (roles, newline) = (numbers(roles), number(layout.newline.map_or(0, TerminalId::index)));
    let indent = layout.indent.map_or(quote!(__rt::None), |kinds| {
        let kinds = numbers(kinds.map(|kind| kind.index() as u32));
        quote!(__rt::Some(#kinds))
    });
    Some(quote! {
        static __LAYOUT: __rt::Layout = __rt::Layout { roles: &#roles, after_space: #after_space, newline: #newline, indent: #indent };
    })
}
