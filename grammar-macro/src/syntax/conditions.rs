//! `cfg` and `cfg_attr`, which only the compiler can evaluate.
//!
//! A grammar that has conditions is expanded in two steps. `grammar!` first puts one question for
//! each to the compiler, and hands its input on to the attribute macro `configured`:
//!
//! ```text
//! #[cfg_attr(unix, doc = "0")]
//! #[cfg_attr(feature = "x", doc = "1")]
//! #[::leftward::__private::configured(the input)]
//! mod configured {}
//! ```
//!
//! That sees which `doc` attributes are left, and rewrites the input: each condition becomes
//! `true` or `false`, and each `cfg_attr` that remains is `#[cfg_attr(true, one attribute)]`.

use grammar_core::sorted::CollectVec;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Meta};

use super::attributes::crate_path;
use super::fragments::{is_punct, with_stream};

/// How deeply `cfg_attr` may nest. Beyond that it is an unknown attribute.
const DEEPEST: usize = 32;

/// The questions for the compiler, if `input` has any conditions.
pub fn ask(input: &TokenStream) -> Option<TokenStream> {
    let mut walk = Walk { answers: None, questions: Vec::new(), crates: Vec::new() };
    walk.rewrite(input.clone(), true);
    if walk.questions.is_empty() {
        return None;
    }
    let (questions, numbers) = (&walk.questions, (0_usize..).map(|number| number.to_string()));
    // The first of these that is on takes the others with it.
    walk.crates.push((Vec::new(), quote!(::leftward)));
    let macros = walk.crates.iter().map(|(conditions, path)| {
        quote!(#[cfg_attr(all(#(#conditions),*), #path::__private::configured(#input))])
    });
    let questions = questions.iter().zip(numbers);
    let questions =
        questions.map(|(condition, number)| quote!(#[cfg_attr(#condition, doc = #number)]));
    Some(quote!(#(#questions)* #(#macros)* mod configured {}))
}

/// `input` with its conditions settled. `item` is what the compiler has left of the questions.
pub fn settle(input: TokenStream, item: TokenStream) -> TokenStream {
    let attributes = |input: ParseStream| {
        let attributes = input.call(Attribute::parse_outer)?;
        input.parse::<TokenStream>().map(|_| attributes)
    };
    let number = |attribute: &Attribute| {
        let value = attribute.meta.require_name_value().ok()?.value.to_token_stream();
        value.to_string().trim_matches('"').parse().ok()
    };
    let answers =
        attributes.parse2(item).unwrap_or_default().iter().filter_map(number).collect_vec();
    Walk { answers: Some(answers), questions: Vec::new(), crates: Vec::new() }.rewrite(input, true)
}

/// One pass over the attributes. Both steps make it, and so number the conditions alike.
struct Walk {
    /// The numbers of the conditions that hold, once they are known.
    answers: Option<Vec<usize>>,
    questions: Vec<TokenStream>,
    /// Each `#[leftward(crate = path)]`, after the conditions under which it counts.
    crates: Vec<(Vec<TokenStream>, TokenStream)>,
}

impl Walk {
    /// Rewrites the attributes among `tokens`, and those in a module's body. Actions stay as they are.
    fn rewrite(&mut self, tokens: TokenStream, is_outermost: bool) -> TokenStream {
        let mut output: Vec<TokenTree> = Vec::new();
        for token in tokens {
            let marks = match &output[..] {
                [.., hash] if is_punct(hash, "#") => 1,
                [.., hash, bang] if is_punct(hash, "#") && is_punct(bang, "!") => 2,
                _ => 0,
            };
            match token {
                TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket && marks > 0 => {
                    let marks = output.split_off(output.len() - marks);
                    for meta in self.attribute(group.stream(), &[]) {
                        output.extend(marks.iter().cloned());
                        output.push(with_stream(&group, meta).into());
                    }
                }
                TokenTree::Group(body) if body.delimiter() == Delimiter::Brace && is_outermost => {
                    output.push(with_stream(&body, self.rewrite(body.stream(), false)).into());
                }
                other => output.push(other),
            }
        }
        output.into_iter().collect()
    }

    /// The attributes that `meta` stands for. `outer` holds the conditions of each `cfg_attr` around it.
    fn attribute(&mut self, meta: TokenStream, outer: &[TokenStream]) -> Vec<TokenStream> {
        match syn::parse2(meta.clone()) {
            Ok(Meta::List(list)) if list.path.is_ident("cfg") => {
                let parts = split_at_commas(list.tokens);
                if let [condition] = &parts[..] {
                    let (path, holds) = (list.path, self.holds(condition));
                    return vec![quote!(#path(#holds))];
                }
            }
            Ok(Meta::List(list)) if list.path.is_ident("cfg_attr") && outer.len() < DEEPEST => {
                if let [condition, carried @ ..] = &split_at_commas(list.tokens)[..] {
                    let holds = self.holds(condition);
                    let conditions = [outer, std::slice::from_ref(condition)].concat();
                    let carried =
                        carried.iter().flat_map(|meta| self.attribute(meta.clone(), &conditions));
                    let carried = carried.collect_vec().into_iter().filter(|_| holds);
                    let span = list.path.get_ident().map_or(Span::call_site(), |name| name.span());
                    let wrap = |meta| match outer {
                        [] => quote_spanned!(span=> cfg_attr(true, #meta)),
                        _ => meta,
                    };
                    return carried.map(wrap).collect_vec();
                }
            }
            Ok(Meta::List(list)) if list.path.is_ident("leftward") => {
                let path = list.parse_args_with(crate_path).ok();
                self.crates.extend(path.map(|path| (outer.to_vec(), path.into_token_stream())));
            }
            _ => {}
        }
        vec![meta]
    }

    fn holds(&mut self, condition: &TokenStream) -> bool {
        let text = condition.to_string();
        let known = self.questions.iter().position(|other| other.to_string() == text);
        let number = known.unwrap_or_else(|| {
            self.questions.push(condition.clone());
            self.questions.len() - 1
        });
        self.answers.as_ref().is_none_or(|answers| answers.contains(&number))
    }
}

/// The parts of a list, which may end with a comma.
fn split_at_commas(tokens: TokenStream) -> Vec<TokenStream> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect_vec();
    let parts = tokens.split(|token| is_punct(token, ",")).filter(|part| !part.is_empty());
    parts.map(|part| part.iter().cloned().collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_condition_is_asked_once_and_then_settled() {
        let input = quote! {
            #[cfg_attr(a, tree, cfg_attr(b, ignore_case), cfg(b))]
            mod g { #[cfg(a)] r = "x" { #[cfg(c)] f() }; }
        };
        let asked = ask(&input).unwrap().to_string();
        let questions = quote!(#[cfg_attr(a, doc = "0")] #[cfg_attr(b, doc = "1")]).to_string();
        assert!(asked.starts_with(&questions) && !asked.contains("\"2\""), "{asked}");
        let settled = quote! {
            #[cfg_attr(true, tree)] #[cfg_attr(true, cfg(false))]
            mod g { #[cfg(true)] r = "x" { #[cfg(c)] f() }; }
        };
        let answers = quote!(
            #[doc = "0"]
            mod configured {}
        );
        assert_eq!(settle(input, answers).to_string(), settled.to_string());
    }
}
