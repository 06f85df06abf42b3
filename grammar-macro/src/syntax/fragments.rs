//! Expressions that `macro_rules!` put into the grammar.
//!
//! Such an expression is wrapped in invisible brackets, which the compiler ignores in what a
//! procedural macro returns: `2 * $e` with `3 + 1` would be 7.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// Makes those brackets real where they matter.
pub fn keep_grouping(tokens: TokenStream) -> TokenStream {
    let mut after_hash = false;
    let keep = |token: TokenTree| {
        let is_attribute = std::mem::replace(
            &mut after_hash,
            matches!(&token, TokenTree::Punct(p) if p.as_char() == '#'),
        );
        match token {
            TokenTree::Group(group) if !is_attribute => {
                let inner = keep_grouping(group.stream());
                if group.delimiter() == Delimiter::None && has_operator(&inner) {
                    return Group::new(Delimiter::Parenthesis, inner).into();
                }
                let mut same = Group::new(group.delimiter(), inner);
                same.set_span(group.span());
                same.into()
            }
            other => other,
        }
    };
    tokens.into_iter().map(keep).collect()
}

/// Whether the fragment has an operator, and is no statement, item, lifetime or generic path.
/// Brackets do a pattern or another type no harm.
fn has_operator(fragment: &TokenStream) -> bool {
    const STATEMENTS: [&str; 13] = [
        "#", "let", "fn", "pub", "use", "const", "static", "struct", "enum", "type", "impl",
        "trait", "mod",
    ];
    let word = |token: TokenTree| match token {
        TokenTree::Ident(_) | TokenTree::Punct(_) => token.to_string(),
        _ => String::from("…"),
    };
    let words: Vec<String> = fragment.clone().into_iter().map(word).collect();
    let [first, .., last] = &words[..] else { return false };
    let is_operator =
        |word: &String| word == "as" || word.len() == 1 && "+-*/%^&|<>=.".contains(word);
    !STATEMENTS.contains(&first.as_str())
        && last != ">"
        && (first == "!" || words.iter().any(is_operator))
}
