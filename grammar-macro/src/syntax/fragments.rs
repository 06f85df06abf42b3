//! Keeping the meaning of what `macro_rules!` puts into a grammar.
//!
//! A fragment such as `$e` arrives in invisible brackets. The compiler honours them as long as the
//! group around them is handed back untouched, so an action is never taken apart and put together
//! again without need. Where tokens have to be, the brackets lose their force: `2 * $e` with
//! `3 + 1` would be 7. [`rebuild`] gives such an operand real ones.

use grammar_core::sorted::CollectVec;
use proc_macro2::{Delimiter, Group, Punct, Spacing, Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Lifetime, Token, Visibility};

/// Whether the token is one of the characters in `signs`.
pub fn is_punct(token: &TokenTree, signs: &str) -> bool {
    matches!(token, TokenTree::Punct(punct) if signs.contains(punct.as_char()))
}

/// `group` with other contents.
pub fn with_stream(group: &Group, stream: TokenStream) -> Group {
    let mut other = Group::new(group.delimiter(), stream);
    other.set_span(group.span());
    other
}

/// Puts tokens together again, with parentheses round each fragment that an operator could split, and
/// a `;` after each statement that would run into the next.
pub fn rebuild(tokens: &[TokenTree]) -> TokenStream {
    let keep = |(index, token): (usize, &TokenTree)| match token {
        TokenTree::Group(fragment)
            if fragment.delimiter() == Delimiter::None
                && is_operand(&tokens[..index], fragment, &tokens[index + 1..])
                && !is_indivisible(fragment.stream()) =>
        {
            let mut group = Group::new(Delimiter::Parenthesis, fragment.stream());
            // Lints know by this that the user did not write them.
            group.set_span(fragment.span().resolved_at(Span::mixed_site()));
            group.into()
        }
        TokenTree::Group(fragment)
            if fragment.delimiter() == Delimiter::None
                && lacks_semicolon(fragment, &tokens[index + 1..]) =>
        {
            let semicolon = TokenTree::from(Punct::new(';', Spacing::Alone));
            with_stream(fragment, fragment.stream().into_iter().chain([semicolon]).collect()).into()
        }
        other => other.clone(),
    };
    tokens.iter().enumerate().map(keep).collect()
}

/// Whether the fragment is a statement that only its brackets end: a `let`, or what a `let` follows.
fn lacks_semicolon(fragment: &Group, after: &[TokenTree]) -> bool {
    let is_let =
        |token: Option<&TokenTree>| matches!(token, Some(TokenTree::Ident(word)) if word == "let");
    let tokens = Vec::from_iter(fragment.stream());
    let is_ended = tokens.last().into_iter().chain(after.first()).any(|token| is_punct(token, ";"));
    let may_be_item = matches!(tokens.last(), Some(TokenTree::Group(last)) if last.delimiter() == Delimiter::Brace);
    !is_ended && (is_let(tokens.first()) || is_let(after.first()) && !may_be_item)
}

/// Whether an operator touches the fragment. Only an expression, a type or a pattern can stand so.
fn is_operand(before: &[TokenTree], fragment: &Group, after: &[TokenTree]) -> bool {
    let starts_range = matches!(after, [a, b, ..] if is_punct(a, ".") && is_punct(b, "."));
    let ends_range = matches!(before, [.., a, b] if is_punct(a, ".") && is_punct(b, ".="));
    if (starts_range || ends_range) && syn::parse2::<syn::Lit>(fragment.stream()).is_ok() {
        // `-1` is whole here already, and a range pattern allows no parentheses.
        return false;
    }
    let follows_operator = match before.last() {
        Some(TokenTree::Ident(word)) => word == "mut" || word == "const" || word == "as",
        Some(token) => is_punct(token, "+-*/%^!&|<>=.@"),
        None => false,
    } || matches!(before, [.., quote, _] if is_punct(quote, "'"))
        || matches!(before, [.., and, TokenTree::Group(lifetime)] if is_punct(and, "&") && lifetime.delimiter() == Delimiter::None);
    let leads_to_operator = match after.first() {
        Some(TokenTree::Ident(word)) => word == "as",
        Some(TokenTree::Group(group)) => {
            matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::Bracket)
        }
        Some(token) => is_punct(token, "+-*/%^!&|<>=.?"),
        None => false,
    };
    // After an item, `*x = 1;` is the next statement.
    follows_operator
        || leads_to_operator && is_item.parse2(fragment.stream()).is_ok_and(|is_item| !is_item)
}

/// Whether the fragment is one token, a lifetime or a path, which no operator can split.
fn is_indivisible(fragment: TokenStream) -> bool {
    let tokens: Vec<TokenTree> = fragment.clone().into_iter().collect_vec();
    tokens.len() < 2
        || syn::parse2::<Lifetime>(fragment.clone()).is_ok()
        || syn::parse2::<syn::TypePath>(fragment).is_ok()
}

/// Whether a statement is an item or a `let`, by how Rust's grammar starts them.
fn is_item(input: ParseStream) -> syn::Result<bool> {
    input.call(Attribute::parse_outer)?;
    input.parse::<Visibility>()?;
    input.parse::<Option<Token![const]>>()?;
    input.parse::<Option<Token![async]>>()?;
    input.parse::<Option<Token![unsafe]>>()?;
    let tokens: Vec<TokenTree> = input.parse::<TokenStream>()?.into_iter().collect_vec();
    let declares = |word: &TokenTree| {
        ["fn", "struct", "enum", "impl", "trait", "mod", "extern", "let"]
            .contains(&&*word.to_string())
    };
    Ok(match &tokens[..] {
        [.., last] if is_punct(last, ";") => true,
        [TokenTree::Ident(word), TokenTree::Ident(_), ..] if word == "union" => true,
        [name, bang, TokenTree::Ident(_), _] if is_punct(bang, "!") => {
            name.to_string() == "macro_rules"
        }
        [first, ..] => declares(first),
        [] => false,
    })
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::*;

    /// Whether `fragment` gets parentheses between `before` and `after`.
    fn is_bracketed(before: TokenStream, fragment: TokenStream, after: TokenStream) -> bool {
        let index = before.clone().into_iter().count();
        let fragment = Group::new(Delimiter::None, fragment);
        let tokens: Vec<TokenTree> = quote!(#before #fragment #after).into_iter().collect();
        let rebuilt = rebuild(&tokens).into_iter().nth(index);
        matches!(rebuilt, Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis)
    }

    #[test]
    fn only_an_operand_that_could_be_split_gets_parentheses() {
        assert!(is_bracketed(quote!(2 *), quote!(const { 3 } + 1), quote!()));
        assert!(is_bracketed(quote!(), quote!(1 + if a { 1 } else { 2 }), quote!(*2)));
        assert!(is_bracketed(quote!(), quote!(-1), quote!(.abs())));
        assert!(is_bracketed(quote!(&'a), quote!(dyn A + B), quote!()));
        assert!(is_bracketed(quote!(x @), quote!(1 | 2), quote!()));
        assert!(!is_bracketed(quote!(), quote!(-1), quote!(..=1)));
        assert!(!is_bracketed(quote!(&), quote!(a::B<C>), quote!({ x })));
        assert!(!is_bracketed(quote!(X,), quote!(a.b), quote!()));
        assert!(!is_bracketed(
            quote!(),
            quote!(
                pub unsafe fn f() {}
            ),
            quote!(*x = 1)
        ));
    }
}
