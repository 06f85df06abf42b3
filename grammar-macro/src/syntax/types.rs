//! Rust types. They are kept as tokens, so they may be anything that the compiler takes.

use grammar_core::sorted::CollectVec;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::ParseStream;
use syn::{Lifetime, Result, Type};

use super::fragments::{is_punct, rebuild, with_stream};

/// Reads a type, as it is written.
pub fn parse(input: ParseStream) -> Result<Type> {
    let (mut tokens, mut depth) = (Vec::new(), 0_usize);
    while let Some((token, _)) = input.cursor().token_tree() {
        if is_punct(&token, ";#") || depth == 0 && is_punct(&token, "=,|") {
            break;
        }
        depth = depth_after(depth, &token, tokens.last());
        tokens.push(input.parse()?);
    }
    if tokens.is_empty() {
        return Err(input.error("expected a type"));
    }
    syn::parse2::<Type>(outline(tokens.iter().cloned().collect()))?;
    Ok(Type::Verbatim(rebuild(&tokens)))
}

/// Reads the type of a value or a token. What it borrows without saying from where, it borrows
/// from the input: `&str` is `&'input str`.
pub fn of_value(input: ParseStream) -> Result<Type> {
    let written = parse(input)?.into_token_stream();
    Ok(Type::Verbatim(borrow_from_input(&written).unwrap_or(written)))
}

/// How many `<` are open after `token`.
fn depth_after(depth: usize, token: &TokenTree, before: Option<&TokenTree>) -> usize {
    let closes = is_punct(token, ">") && !before.is_some_and(|before| is_punct(before, "-"));
    (depth + usize::from(is_punct(token, "<"))).saturating_sub(usize::from(closes))
}

/// The type without what its brackets hold, such as expressions, which `syn` is not built to read.
fn outline(tokens: TokenStream) -> TokenStream {
    let simplify = |token: TokenTree| match token {
        TokenTree::Group(group) => {
            let inside = match group.delimiter() {
                Delimiter::None
                    if group
                        .stream()
                        .into_iter()
                        .next()
                        .is_some_and(|first| is_punct(&first, "'")) =>
                {
                    group.stream()
                }
                Delimiter::Parenthesis => quote!(),
                _ => quote!(T),
            };
            with_stream(&group, inside).into()
        }
        other => other,
    };
    tokens.into_iter().map(simplify).collect()
}

fn starts_lifetime(token: &TokenTree) -> bool {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            syn::parse2::<Lifetime>(group.stream()).is_ok()
        }
        _ => is_punct(token, "'"),
    }
}

/// `None` if no lifetime is left out. Those of `fn(&str) -> &str` are the function's own.
fn borrow_from_input(ty: &TokenStream) -> Option<TokenStream> {
    let tokens: Vec<TokenTree> = ty.clone().into_iter().collect_vec();
    let input = |span: Span| Lifetime::new("'input", span).into_token_stream();
    let (mut output, mut is_changed, mut depth) = (Vec::new(), false, 0);
    // The depth of the function type, macro call or array length that is being passed over.
    let mut passing = None;
    for (index, token) in tokens.iter().enumerate() {
        let before = index.checked_sub(1).map(|index| &tokens[index]);
        depth = depth_after(depth, token, before);
        if passing.is_some_and(|start| depth < start || depth == start && is_punct(token, ",+")) {
            passing = None;
        }
        let takes_arguments = matches!(token, TokenTree::Ident(word) if word == "fn" || word.to_string().contains("Fn"))
            && matches!(tokens.get(index + 1), Some(TokenTree::Group(_)));
        passing = passing.or((takes_arguments || is_punct(token, "!;")).then_some(depth));
        output.push(token.clone());
        let replacement = match token {
            _ if passing.is_some() => continue,
            TokenTree::Punct(and)
                if is_punct(token, "&") && !tokens.get(index + 1).is_some_and(starts_lifetime) =>
            {
                input(and.span())
            }
            TokenTree::Ident(name)
                if name == "_" && before.is_some_and(|before| is_punct(before, "'")) =>
            {
                output.truncate(output.len() - 2);
                input(name.span())
            }
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                let Some(inside) = borrow_from_input(&group.stream()) else { continue };
                output.pop();
                with_stream(group, inside).into_token_stream()
            }
            _ => continue,
        };
        output.extend(replacement);
        is_changed = true;
    }
    is_changed.then(|| rebuild(&output))
}

/// Where the type says `impl`.
pub fn find_impl(ty: TokenStream) -> Option<Span> {
    let tokens: Vec<TokenTree> = ty.into_iter().collect_vec();
    tokens.iter().find_map(|token| match token {
        TokenTree::Ident(word) if word == "impl" => Some(word.span()),
        TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
            find_impl(group.stream())
        }
        _ => None,
    })
}

/// Whether `ty` holds a reference with this lifetime to something that names `'input`, as
/// `&'a Expr<'input>` does.
pub fn lends_input(ty: TokenStream, lifetime: &Lifetime) -> bool {
    let tokens = without_fragments(ty);
    let is_lifetime = |tokens: &[TokenTree], name: &str| matches!(tokens, [quote, TokenTree::Ident(word), ..] if is_punct(quote, "'") && word == name);
    (0..tokens.len()).any(|index| match &tokens[index] {
        TokenTree::Group(group) => lends_input(group.stream(), lifetime),
        and if is_punct(and, "&")
            && is_lifetime(&tokens[index + 1..], &lifetime.ident.to_string()) =>
        {
            let (rest, mut depth) = (&tokens[index + 3..], 1);
            let length = (0..rest.len()).position(|at| {
                depth = depth_after(depth, &rest[at], rest[..at].last());
                depth == 0 || depth == 1 && is_punct(&rest[at], ",")
            });
            let target: TokenStream =
                rest[..length.unwrap_or(rest.len())].iter().cloned().collect();
            let text = target.to_string();
            let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'');
            words.any(|word| word == "'input")
        }
        _ => false,
    })
}

/// The tokens, with those of each fragment in its place.
fn without_fragments(tokens: TokenStream) -> Vec<TokenTree> {
    let open = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            without_fragments(group.stream())
        }
        other => vec![other],
    };
    tokens.into_iter().flat_map(open).collect_vec()
}

#[cfg(test)]
mod tests {
    use syn::parse::Parser;
    use syn::parse_quote;

    use super::*;

    #[test]
    fn a_lifetime_that_is_left_out_is_that_of_the_input() {
        let read =
            |ty| of_value.parse2(ty).unwrap().into_token_stream().to_string().replace(' ', "");
        assert_eq!(read(quote!((&str, &'a Word<'_>))), "(&'inputstr,&'aWord<'input>)");
        assert_eq!(read(quote!(Map<fn(&u8) -> &u8, &u8>)), "Map<fn(&u8)->&u8,&'inputu8>");
        assert_eq!(read(quote!([&u8; 6 & if A { 3 } else { 2 }])), "[&'inputu8;6&ifA{3}else{2}]");
    }

    #[test]
    fn only_the_target_of_a_reference_has_to_outlive_it() {
        let lends = |ty| lends_input(ty, &parse_quote!('a));
        assert!(lends(quote!(Vec<(u8, &'a mut Pair<u8, &'input str>)>)));
        assert!(!lends(quote!((&'a str, &'input str))));
        assert!(!lends(quote!(Pair<Box<&'a str>, &'input str>)));
        assert!(!lends(quote!(&'ab Word<'input>)));
        assert!(!lends(quote!(&'a Word<'inputs>)));
    }
}
