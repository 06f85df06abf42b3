//! The `layout` block as data.

use grammar_core::TerminalId;
use leftward_tables::Role;
use proc_macro2::TokenStream;
use quote::quote;

use super::{number, numbers};
use crate::lower::Lowered;

/// `__LAYOUT`, if the grammar has a layout.
pub fn item(grammar: &Lowered) -> Option<TokenStream> {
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

    let (roles, newline) = (numbers(roles), number(layout.newline.map_or(0, TerminalId::index)));
    let indent = layout.indent.map_or(quote!(__rt::None), |kinds| {
        let kinds = numbers(kinds.map(|kind| kind.index() as u32));
        quote!(__rt::Some(#kinds))
    });
    Some(quote! {
        static __LAYOUT: __rt::Layout = __rt::Layout { roles: &#roles, newline: #newline, indent: #indent };
    })
}
