//! What the user sees of a module: its entry points, its `Rule` type and its documentation.

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::AttrStyle;

use super::signature::Signature;
use super::{editor, hygiene, number};
use crate::lower::{Lowered, Nodes};
use crate::syntax::{Mode, Module, Rule, Use, spelling};

const DEFAULT_STACK_LIMIT: usize = 1 << 20;

/// Which of a `pub` rule's entry points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flavor {
    Plain,
    /// That of the module `recover`.
    Recovering,
}

impl Flavor {
    pub fn all(module: &Module) -> impl Iterator<Item = Self> {
        [Self::Plain].into_iter().chain(module.options.recover.map(|_| Self::Recovering))
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Plain => "entry",
            Self::Recovering => "recover",
        }
    }
}

/// The names of an entry point's own parameters, which the user's cannot clash with.
fn own_parameters(module: &Module) -> Vec<Ident> {
    let words = ["input"].into_iter().chain(module.external.is_some().then_some("tokens"));
    words.map(|word| hygiene::parameter(module, word)).collect_vec()
}

/// The types of those parameters, and then of the grammar's arguments.
fn parameter_types(module: &Module) -> Vec<TokenStream> {
    let tokens = module
        .external
        .iter()
        .map(|ty| quote!(impl __rt::IntoIterator<Item = impl __rt::IntoToken<#ty>>));
    let arguments = module.arguments.iter().map(|argument| argument.ty.to_token_stream());
    [quote!(&'input __rt::str)].into_iter().chain(tokens).chain(arguments).collect_vec()
}

fn parameter_names(module: &Module) -> Vec<Ident> {
    let arguments = module.arguments.iter().map(|argument| argument.name.clone());
    own_parameters(module).into_iter().chain(arguments).collect_vec()
}

/// The type that the entry point for `rule` returns.
fn output(module: &Module, rule: &Rule, flavor: Flavor) -> TokenStream {
    let ty = match (module.options.mode, &rule.ty) {
        (Mode::Tree, _) => quote!(__rt::Tree<'input, Rule>),
        (Mode::Forest, _) => quote!(__rt::Forest<'input, Rule>),
        (Mode::Values, Some(ty)) => quote!(#ty),
        (Mode::Values, None) if rule.options.text.is_some() => quote!(&'input __rt::str),
        (Mode::Values, None) => quote!(()),
    };
    let ty = if rule.options.prefix.is_some() { quote!((#ty, __rt::usize)) } else { ty };
    match flavor {
        Flavor::Plain => quote!(__rt::Result<#ty, __rt::Error>),
        Flavor::Recovering => quote!(__rt::Recovered<#ty>),
    }
}

/// A rule's name as an item's. It keeps its place, but lints about names pass it over.
pub fn item_name(name: &Ident) -> Ident {
    let (word, span) = (spelling(name), name.span().resolved_at(Span::mixed_site()));
    let is_plain = syn::parse_str::<Ident>(&word).is_ok() && word != "gen";
    if is_plain { Ident::new(&word, span) } else { Ident::new_raw(&word, span) }
}

/// The entry point for `rule`, with `body`.
pub fn entry(
    module: &Module,
    signature: &Signature,
    (rule, flavor): (&Rule, Flavor),
    body: &TokenStream,
) -> TokenStream {
    let Signature { generics, bounds, .. } = signature;
    let (names, types, output) =
        (parameter_names(module), parameter_types(module), output(module, rule, flavor));
    let (name, docs) = match flavor {
        Flavor::Plain => (item_name(&rule.name), plain_docs(rule)),
        Flavor::Recovering => {
            let docs = docs_or(rule, "Reports every error of `input`, and repairs it into a");
            (recovering_name(rule), quote!(#docs #[doc(hidden)]))
        }
    };
    // With our own `pub` in front, lints know that the function is generated.
    let scope = rule
        .visibility
        .to_token_stream()
        .into_iter()
        .filter(|_| matches!(rule.visibility, syn::Visibility::Restricted(_)))
        .skip(1);
    let visibility = quote!(pub #(#scope)*);
    quote! {
        #docs
        #visibility fn #name #generics(#(#names: #types),*) -> #output #bounds {
            #(let _ = &#names;)*
            #body
        }
    }
}

fn plain_docs(rule: &Rule) -> TokenStream {
    let lead = match rule.options.prefix {
        Some(_) => "Gives the value and the end of the start of `input` that is a",
        None => "Parses the whole of `input` as",
    };
    let mut docs = docs_or(rule, lead);
    if !docs.to_string().contains("# Errors") {
        docs.extend(quote!(#[doc = "\n # Errors\n\n If the input is not a sentence of the rule, an action fails, or a limit is passed."]));
    }
    docs
}

/// A function of `recover` stands beside the plain one, where its types mean what they do in the
/// grammar. This is its name there.
fn recovering_name(rule: &Rule) -> Ident {
    format_ident!("__recover_{}", spelling(&rule.name), span = Span::call_site())
}

/// The module `recover`, which exports those functions under their rules' names.
pub fn recover_module(module: &Module, entries: &[&Rule]) -> Option<TokenStream> {
    module.options.recover?;
    let exports = entries.iter().map(|rule| {
        let (inner, name) = (recovering_name(rule), item_name(&rule.name));
        let visibility = inner_visibility(rule);
        quote!(#[doc(inline)] #[allow(unused_imports)] #visibility use super::#inner as #name;)
    });
    Some(quote! {
        /// Functions that report every error of their input, and still give a result.
        pub mod recover { #(#exports)* }
    })
}

/// The visibility of `rule`, as it is written in a module within the grammar's.
pub fn inner_visibility(rule: &Rule) -> TokenStream {
    let syn::Visibility::Restricted(syn::VisRestricted { path, .. }) = &rule.visibility else {
        return quote!(pub);
    };
    match &path.segments[0].ident {
        first if first == "self" => quote!(pub(super)),
        first if first == "super" => quote!(pub(in super::#path)),
        _ => quote!(pub(in #path)),
    }
}

/// The body of an entry point, which calls the [`inner_entry`] of that `name`.
pub fn forward(module: &Module, signature: &Signature, name: &Ident) -> TokenStream {
    let (turbofish, names) = (&signature.turbofish, parameter_names(module));
    let written =
        module.options.stack_limit.clone().filter(|_| module.options.mode != Mode::Forest);
    let limit = written.unwrap_or_else(|| number(DEFAULT_STACK_LIMIT));
    quote!(__Parser::#name #turbofish(#limit, #(#names),*))
}

/// The part of an entry point that stands among the parser's functions. Its `body` sees `limit`,
/// `input`, `tokens` if there are any, and `argument0` and so on.
pub fn inner_entry(
    module: &Module,
    signature: &Signature,
    (rule, flavor): (&Rule, Flavor),
    name: &Ident,
    body: &TokenStream,
) -> TokenStream {
    let Signature { generics, bounds, .. } = signature;
    let own = ["input", "tokens"].into_iter().take(own_parameters(module).len());
    let arguments = (0..module.arguments.len()).map(|index| format_ident!("argument{index}"));
    let names = own.map(|name| Ident::new(name, Span::mixed_site())).chain(arguments);
    let (types, output) = (parameter_types(module), output(module, rule, flavor));
    quote! {
        impl __Parser {
            #[inline]
            fn #name #generics(limit: impl __rt::Into<__rt::StackLimit>, #(#names: #types),*) -> #output #bounds { #body }
        }
    }
}

fn docs_or(rule: &Rule, lead: &str) -> TokenStream {
    let (docs, default) = (&rule.options.docs, format!("{lead} `{}`.", spelling(&rule.name)));
    if docs.is_empty() { quote!(#[doc = #default]) } else { quote!(#(#docs)*) }
}

/// The `Rule` type and the labels of a tree or forest. A module with errors has no `grammar`.
pub fn labels(module: &Module, grammar: Option<&Lowered>) -> Option<TokenStream> {
    let token_names = grammar.into_iter().flat_map(|grammar| {
        grammar.terminals.ids().map(|id| grammar.spec.grammar.terminal_name(id))
    });
    let is_lazy = grammar.is_some_and(|grammar| grammar.is_lazy() || grammar.has_prefix());
    let (nodes, mut seen) = (Nodes::new(module), Set::new());
    let kinds = nodes.kinds.iter().filter(|kind| seen.insert(spelling(kind.name))).collect_vec();
    let variants = kinds.iter().map(|kind| item_name(kind.name));
    let docs = kinds.iter().map(|kind| match (kind.alternative, &module.rules[kind.declaration]) {
        (None, rule) => docs_or(rule, "The rule"),
        (Some(_), rule) => {
            let docs = format!("An alternative of `{}`.", spelling(&rule.name));
            quote!(#[doc = #docs])
        }
    });
    let numbered = nodes.kinds.iter().map(|kind| item_name(kind.name));
    let (names, needs_pass) =
        (nodes.kinds.iter().map(|kind| spelling(kind.name)), nodes.needs_pass);
    let skips = module.tokens.iter().filter(|token| token.name.is_none());
    let skip_names = skips.map(|skip| match skip.skip_name.as_ref().map(spelling) {
        Some(name) => quote!(__rt::Some(#name)),
        None => quote!(__rt::None),
    });
    let shapes = grammar.and_then(shapes);
    (module.options.mode != Mode::Values).then(|| quote! {
        /// The rules of the grammar.
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash)]
        #[derive(::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord)]
        pub enum Rule { #(#docs #variants,)* }
        static __LABELS: __rt::Labels<Rule> = __rt::Labels {
            rules: &[#(Rule::#numbered),*],
            rule_names: &[#(#names),*],
            token_names: &[#(#token_names),*],
            skip_names: &[#(#skip_names),*],
            shapes: &[#shapes],
            needs_pass: #needs_pass,
            is_lazy: #is_lazy,
        };
    })
}

/// The shape of each number of a node; or nothing, if every node is kept.
fn shapes(grammar: &Lowered) -> Option<TokenStream> {
    let shapes = grammar.nodes.kinds.iter().map(|kind| {
        let leaf = grammar.text_leaves.get(&kind.declaration).map(|leaf| leaf.index() as u16);
        (kind.is_hidden, kind.collapses, leaf)
    });
    let shape = |(is_hidden, collapses, leaf): (bool, bool, Option<u16>)| {
        let leaf = leaf.map_or(quote!(__rt::None), |leaf| quote!(__rt::Some(#leaf)));
        quote!(__rt::Shape { is_hidden: #is_hidden, collapses: #collapses, leaf: #leaf },)
    };
    shapes.clone().any(|shape| shape != (false, false, None)).then(|| shapes.map(shape).collect())
}

/// The module around `items`.
/// The module with its documentation, around its `contents`.
pub fn shell(module: &Module, contents: &TokenStream) -> TokenStream {
    let (Module { options, visibility, name, .. }, krate) = (module, module.krate());
    let docs = options.docs.iter().map(|doc| &doc.meta);
    let (others, written) = (&options.others, as_written(module));
    let names = editor::is_asking().then(|| editor::names(module));
    // Links in `//!` are looked up inside the module, but only if all of its docs stand there.
    let (outer, inner) =
        match options.docs.iter().any(|doc| matches!(doc.style, AttrStyle::Inner(_))) {
            true => (None, Some(quote!(#(#![#docs])* #![doc = #written]))),
            false => (Some(quote!(#(#[#docs])* #[doc = #written])), None),
        };
    quote! {
        #outer
        #(#others)*
        #visibility mod #name {
            #inner
            use super::*;
            use #krate::__private as __rt;
            #contents
            #names
        }
    }
}

/// What stands in the [`shell`]. Each `use` line gets the attribute `on_uses`.
pub fn contents(
    module: &Module,
    on_uses: &TokenStream,
    rewritten: &str,
    items: &TokenStream,
) -> TokenStream {
    let uses =
        module.uses.iter().map(|Use { attributes, tree }| quote!(#attributes #on_uses use #tree;));
    let reserved = hygiene::reserve_parameters(&own_parameters(module));
    quote! {
        #(#uses)*
        #reserved
        /// The right-recursive grammar that the parser follows, with how each choice is made.
        pub const REWRITTEN: &__rt::str = #rewritten;
        #items
    }
}

/// The grammar's text, in a fence that nothing in it can close.
fn as_written(module: &Module) -> String {
    let tokens = || module.body.to_token_stream().to_string();
    let text = match editor::is_asking() {
        true => editor::without_actions(module.body.stream()).to_string(),
        false => module.body.span().source_text().unwrap_or_else(tokens),
    };
    let text = text.strip_prefix('{').and_then(|text| text.strip_suffix('}')).unwrap_or(&text);
    let lines: Vec<&str> =
        text.trim_end().lines().skip_while(|line| line.trim().is_empty()).collect_vec();
    let indent = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let margin = lines.iter().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    let body: Vec<&str> = lines.iter().map(|line| line.get(margin..).unwrap_or("")).collect_vec();
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, body) = (
        "`".repeat(longest.max(2) + 1),
        body.join("\n").replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}"),
    );
    let lead = if module.options.docs.is_empty() { "A generated parser.\n" } else { "" };
    format!("{lead}\n# Grammar\n\n{fence}text\n{body}\n{fence}")
}
