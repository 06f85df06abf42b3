//! Parsing the macro's input.
//!
//! Takes tokens whose `cfg` conditions are settled. Gives each [`Module`] as it is written, with spans
//! and without what `cfg` turns off. Names are not looked up, and the user's Rust stays as tokens. After
//! an error the rest of the module is still read, so that one run reports all its faults.
//!
//! | File | Job |
//! |---|---|
//! | `conditions` | has the compiler settle `cfg`, before all else |
//! | `items`, `token_lines`, `layout`, `alternatives`, `terms` | the parser, from a module down to a symbol |
//! | `heads` | looks ahead for the start of a declaration or a binding |
//! | `attributes`, `types`, `fragments` | the Rust in a grammar |
//! | `habits` | the mend for what another notation writes |

mod alternatives;
mod attributes;
mod conditions;
mod fragments;
mod habits;
mod heads;
mod items;
mod layout;
mod terms;
mod token_lines;
mod types;

use leftward_planner::Assoc;
use proc_macro2::{Group, Ident, Span, TokenStream};
use syn::ext::IdentExt;
use syn::{Attribute, Generics, LitStr, Type, Visibility};

pub use self::conditions::{ask, settle};
pub use self::fragments::{is_punct, rebuild, with_stream};
pub use self::habits::in_place_of_name;
pub use self::items::parse;
pub use self::layout::LayoutDecl;
pub use self::types::lends_input;
use crate::report::LintLevel;

pub struct Module {
    pub options: Attributes,
    pub visibility: Visibility,
    pub name: Ident,
    pub generics: Generics,
    pub arguments: Vec<Argument>,
    pub body: Group,
    /// All its tokens, with its attributes.
    pub source: TokenStream,
    pub imports: Vec<Import>,
    pub uses: Vec<Use>,
    /// The token type of the user's own lexer.
    pub external: Option<Type>,
    pub tokens: Vec<TokenDecl>,
    pub patterns: Vec<PatternDecl>,
    pub soft: Vec<SoftDecl>,
    pub layout: Option<LayoutDecl>,
    pub rules: Vec<Rule>,
    /// Each `name |= alternatives;`.
    pub extensions: Vec<Rule>,
    /// Names that may be defined in text that could not be parsed.
    pub unreadable: Vec<String>,
}

/// `import path;`
pub struct Import {
    pub path: TokenStream,
    /// How many of the module's tokens and rules are written before it.
    pub tokens_before: usize,
    pub rules_before: usize,
}

/// `use tree;`
#[derive(Clone)]
pub struct Use {
    pub attributes: TokenStream,
    pub tree: TokenStream,
}

/// A token of a `soft` line.
pub struct SoftDecl {
    pub name: TokenName,
    pub allow_unused: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Values,
    Tree,
    Forest,
}

/// What the attributes of a module, rule, token or alternative say.
#[derive(Default)]
pub struct Attributes {
    pub docs: Vec<Attribute>,
    /// Attributes for the compiler, such as levels of its lints.
    pub others: Vec<TokenStream>,
    pub ambiguous: Option<LintLevel>,
    pub allow_unused: bool,
    /// Whether `unused` is asked for here, whatever the module allows.
    pub warn_unused: bool,
    /// The level of the lint that reports what cannot mean what it seems to.
    pub suspicious: Option<LintLevel>,
    pub mode: Mode,
    pub ordered: bool,
    pub ignore_case: bool,
    pub stack_limit: Option<TokenStream>,
    pub krate: Option<syn::Path>,
    pub limits: leftward_tables::Limits,
    pub greedy: Option<Span>,
    /// What errors call the token or rule.
    pub display: Option<String>,
    /// The level of the lint that reports choices left to the engine.
    pub fallback: Option<LintLevel>,
    /// Each of these is the place of the attribute of that name, if it was written.
    pub raw: Option<Span>,
    pub export: Option<Span>,
    pub replace: Option<Span>,
    pub text: Option<Span>,
    pub prefix: Option<Span>,
    pub recover: Option<Span>,
    pub error: Option<Span>,
    pub hidden: Option<Span>,
    pub collapse: Option<Span>,
    pub views: Option<Span>,
    pub complete: Option<Span>,
    /// Whether `#[error]` says `failed`.
    pub catches_failures: bool,
    /// The name in `#[node(name)]`.
    pub node: Option<Ident>,
    pub assoc: Option<(Assoc, Span)>,
}

pub struct Argument {
    pub mutability: Option<syn::Token![mut]>,
    pub name: Ident,
    pub ty: Type,
    pub is_reference: bool,
}

#[derive(Clone)]
pub enum TokenName {
    Named(Ident),
    Literal(LitStr),
}

pub struct TokenDecl {
    pub options: Attributes,
    /// `None` for `skip`.
    pub name: Option<TokenName>,
    /// The name in `skip NAME = ...;`.
    pub skip_name: Option<Ident>,
    pub ty: Option<Type>,
    pub pattern: TokenPattern,
    /// What follows `=>`: a callback, or with the user's own lexer the token's value.
    pub then: Option<TokenStream>,
}

/// `pattern NAME = ...;`: a piece for other patterns.
pub struct PatternDecl {
    pub options: Attributes,
    pub name: Ident,
    pub regex: Regex,
}

/// `"regex"`, or `"regex" - "exception"`.
pub struct Regex {
    pub text: LitStr,
    pub exceptions: Vec<LitStr>,
}

pub enum TokenPattern {
    Regex(Regex),
    Rust { pattern: TokenStream, guard: Option<TokenStream> },
}

pub struct Rule {
    pub options: Attributes,
    pub visibility: Visibility,
    pub name: Ident,
    pub parameters: Vec<Ident>,
    pub ty: Option<Type>,
    /// Empty if they could not be parsed.
    pub alternatives: Vec<Alternative>,
    /// `#[error] { value }`. It has an action, and its items are all `Term::Span`.
    pub error_alternative: Option<Alternative>,
    /// Whether that is `#[error(failed)]`, and so also stands in where an action fails.
    pub catches_failures: bool,
}

pub struct Alternative {
    /// Whether it is the first of a level other than the tightest.
    pub starts_level: bool,
    pub assoc: Option<Assoc>,
    /// The name in `#[node(name)]`.
    pub node: Option<Ident>,
    pub items: Vec<Item>,
    pub action: Option<Group>,
    pub span: Span,
}

pub struct Item {
    pub binding: Option<Binding>,
    pub term: Term,
}

/// What stands before the `:` in `x:symbol`.
pub struct Binding {
    pub pattern: TokenStream,
    /// Whether it was written in parentheses.
    pub is_bracketed: bool,
    pub span: Span,
}

pub enum Term {
    Literal(LitStr),
    Name {
        name: Ident,
        arguments: Vec<Term>,
    },
    /// `()`
    Empty(Span),
    /// `@`
    Span(Span),
    Group {
        alternatives: Vec<Vec<Term>>,
        span: Span,
    },
    Optional(Box<Term>),
    Repeat {
        item: Box<Term>,
        separator: Option<Box<Term>>,
        /// With a count, whether that allows none.
        may_be_empty: bool,
        count: Option<Count>,
    },
    /// `&x`, or `!x` if negated. Each target is a literal, or a name that is yet to be looked up.
    Test {
        targets: Vec<TokenName>,
        is_negated: bool,
        span: Span,
    },
}

/// `<4>`, `<1,3>` or `<2,>`. `most` is at least 1 and at least `least`.
#[derive(Clone, Copy)]
pub struct Count {
    pub least: usize,
    pub most: Option<usize>,
    pub span: Span,
}

/// An identifier without its `r#`.
pub fn spelling(name: &Ident) -> String {
    name.unraw().to_string()
}

impl Module {
    /// Whether it is only there to be imported, and so has no parser.
    pub fn is_part(&self) -> bool {
        self.options.export.is_some() && !self.rules.iter().any(Rule::is_entry)
    }

    /// The path of leftward, from inside the module.
    pub fn krate(&self) -> syn::Path {
        let mut krate = self.options.krate.clone().unwrap_or_else(|| syn::parse_quote!(::leftward));
        // The path was written outside the module.
        match krate.segments.first().map(|first| first.ident.to_string()).as_deref() {
            Some("self") => krate.segments[0].ident = Ident::new("super", Span::call_site()),
            Some("super") => krate = syn::parse_quote!(super::#krate),
            _ => {}
        }
        krate
    }

    /// The index among the skips of the one with this name.
    pub fn skip_index(&self, name: &str) -> Option<usize> {
        let mut skips = self.tokens.iter().filter(|token| token.name.is_none());
        skips.position(|skip| skip.skip_name.iter().any(|own| spelling(own) == name))
    }
}

impl Rule {
    pub fn is_entry(&self) -> bool {
        !matches!(self.visibility, Visibility::Inherited) && self.parameters.is_empty()
    }
}

impl TokenName {
    pub fn span(&self) -> Span {
        match self {
            TokenName::Named(name) => name.span(),
            TokenName::Literal(literal) => literal.span(),
        }
    }

    /// As errors and trees give it.
    pub fn spelling(&self) -> String {
        match self {
            TokenName::Named(name) => spelling(name),
            TokenName::Literal(literal) => format!("{:?}", literal.value()),
        }
    }
}

impl Term {
    pub fn span(&self) -> Span {
        match self {
            Term::Literal(literal) => literal.span(),
            Term::Name { name, .. } => name.span(),
            Term::Empty(span)
            | Term::Span(span)
            | Term::Group { span, .. }
            | Term::Test { span, .. } => *span,
            Term::Optional(item) | Term::Repeat { item, .. } => item.span(),
        }
    }

    /// Calls `visit` on this term and on all within it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        match self {
            Term::Literal(_) | Term::Empty(_) | Term::Span(_) | Term::Test { .. } => {}
            Term::Name { arguments, .. } => arguments.iter().for_each(|term| term.walk(visit)),
            Term::Group { alternatives, .. } => {
                alternatives.iter().flatten().for_each(|term| term.walk(visit))
            }
            Term::Optional(item) => item.walk(visit),
            Term::Repeat { item, separator, .. } => {
                item.walk(visit);
                separator.iter().for_each(|term| term.walk(visit));
            }
        }
    }
}
