//! Reading attributes. Each one acts, or gets a message. Their conditions are settled by now.

use leftward_planner::Assoc;
use leftward_tables::Limits;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{AttrStyle, Attribute, Error, Ident, LitBool, LitStr, Meta, Result, Token};

use super::{Attributes, Mode};
use crate::report::{LintLevel, Report};

/// What an attribute stands before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Module,
    Rule,
    Token,
    Alternative,
}

/// The lints that are about rules. `suspicious` is the macro's too, and goes on a token as well.
const OWN_LINTS: [&str; 2] = ["ambiguous", "fallback"];

/// The grammar's own attributes, and where each belongs.
fn home(name: &str) -> Option<(&'static [Target], &'static str)> {
    Some(match name {
        "tree" | "forest" | "ordered" | "ignore_case" | "stack_limit" | "leftward" | "recover"
        | "export" | "views" | "complete" => (&[Target::Module], "before `mod`"),
        "raw" | "collapse" => (&[Target::Module, Target::Rule], "before `mod` or a rule's name"),
        "greedy" | "text" | "prefix" | "hidden" => (&[Target::Rule], "before a rule's name"),
        "replace" => (
            &[Target::Token, Target::Rule],
            "before a rule's name, `token`, `skip`, `pattern` or `layout`",
        ),
        "display" => (&[Target::Token, Target::Rule], "before `token` or a rule's name"),
        "node" => (&[Target::Alternative], "before an alternative"),
        "error" => (&[Target::Alternative], "before an alternative that is only an action"),
        "left" | "right" | "nonassoc" => {
            (&[Target::Alternative], "before the first alternative of a level, after `=` or `>`")
        }
        _ => return None,
    })
}

/// The inside of `#[leftward(crate = path)]`.
pub fn crate_path(input: ParseStream) -> Result<syn::Path> {
    input.parse::<Token![crate]>()?;
    input.parse::<Token![=]>()?;
    input.call(syn::Path::parse_mod_style)
}

fn is_limits(attribute: &Attribute) -> bool {
    let Meta::List(list) = &attribute.meta else { return false };
    list.tokens.clone().into_iter().next().is_some_and(|word| word.to_string() == "limits")
}

/// The inside of `#[leftward(limits(name = value, ...))]`, which is for our own tests.
fn limits(input: ParseStream) -> Result<Limits> {
    let (mut limits, list);
    input.parse::<syn::Ident>()?;
    syn::parenthesized!(list in input);
    limits = Limits::SHIPPED;
    while !list.is_empty() {
        let name: syn::Ident = list.parse()?;
        list.parse::<Token![=]>()?;
        let known = limits.set(&name.to_string(), list.parse::<syn::LitInt>()?.base10_parse()?);
        known.ok_or_else(|| syn::Error::new(name.span(), "no limit of this name goes so low"))?;
        list.parse::<Option<Token![,]>>()?;
    }
    Ok(limits)
}

/// The attribute that a `cfg_attr` carries.
fn carried(attribute: &Attribute) -> Option<Attribute> {
    let inside = |input: ParseStream| {
        input.parse::<LitBool>()?;
        input.parse::<Token![,]>()?;
        input.parse()
    };
    let meta = attribute.path().is_ident("cfg_attr").then(|| attribute.parse_args_with(inside));
    Some(Attribute { meta: meta?.ok()?, ..attribute.clone() })
}

/// What the attribute says, if it is a `cfg`.
fn condition(attribute: &Attribute) -> Option<bool> {
    let carried = carried(attribute);
    let attribute = carried.as_ref().unwrap_or(attribute);
    let holds = attribute.path().is_ident("cfg").then(|| attribute.parse_args::<LitBool>());
    Some(holds?.ok()?.value)
}

/// Whether it is neither a condition nor a doc comment.
pub fn is_option(attribute: &Attribute) -> bool {
    condition(attribute).is_none() && !attribute.path().is_ident("doc")
}

/// Whether a `cfg` among them turns off what follows.
pub fn turn_off(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| condition(attribute) == Some(false))
}

pub fn interpret(attributes: Vec<Attribute>, report: &mut Report, target: Target) -> Attributes {
    let mut options = Attributes::default();
    for attribute in attributes.into_iter().filter(|attribute| condition(attribute).is_none()) {
        // The compiler judges whatever else stands inside a module or in its `cfg_attr`.
        let is_inner = matches!(attribute.style, AttrStyle::Inner(_));
        let carried = carried(&attribute);
        let may_be_foreign = target == Target::Module && (is_inner || carried.is_some());
        if let Err(error) =
            options.add(carried.unwrap_or(attribute), target, may_be_foreign, report)
        {
            report.push(error);
        }
    }
    options
}

/// For a line that takes no attributes but `cfg` and doc comments.
pub fn ignore(attributes: &[Attribute], keyword: &str, report: &mut Report) {
    for attribute in attributes.iter().filter(|attribute| condition(attribute).is_none()) {
        let path = carried(attribute).as_ref().unwrap_or(attribute).path().clone();
        let name = path.to_token_stream().to_string();
        // Readers and formatters find these in the source.
        if name != "doc" && name != "rustfmt :: skip" {
            let message = format!(
                "`#[{name}]` has no effect on this `{keyword}` line, which takes only `cfg`; remove it"
            );
            report.warn(path.span(), "UnusedAttribute", &message);
        }
    }
}

impl Attributes {
    fn add(
        &mut self,
        attribute: Attribute,
        target: Target,
        may_be_foreign: bool,
        report: &mut Report,
    ) -> Result<()> {
        let name = attribute.path().to_token_stream().to_string();
        let span = attribute.path().span();
        let refuse = |message: String| Err(Error::new(span, message));
        match home(&name) {
            Some((home, words)) if !home.contains(&target) => {
                return refuse(format!("`#[{name}]` belongs {words}"));
            }
            Some(_)
                if !matches!(&*name, "stack_limit" | "leftward" | "display" | "node" | "error") =>
            {
                attribute.meta.require_path_only()?;
            }
            _ => {}
        }
        let is_repeated = match &*name {
            "stack_limit" => self.stack_limit.is_some(),
            "leftward" => self.krate.is_some() && !is_limits(&attribute),
            "display" => self.display.is_some(),
            "node" => self.node.is_some(),
            _ => false,
        };
        if is_repeated {
            let message =
                format!("this is a second `#[{name}]`, so the first has no effect; remove one");
            report.warn(span, "UnusedAttribute", &message);
        }
        match &*name {
            "doc" => self.docs.push(attribute),
            "tree" | "forest" if self.mode != Mode::Values => {
                return refuse("a module is either `#[tree]` or `#[forest]`".to_owned());
            }
            "tree" => self.mode = Mode::Tree,
            "forest" => self.mode = Mode::Forest,
            "ordered" => self.ordered = true,
            "ignore_case" => self.ignore_case = true,
            "stack_limit" => match &attribute.meta {
                Meta::List(list) if !list.tokens.is_empty() => {
                    self.stack_limit = Some(list.tokens.clone())
                }
                _ => return refuse("write the limit in bytes: `#[stack_limit(65536)]`".to_owned()),
            },
            "leftward" if is_limits(&attribute) => {
                self.limits = attribute.parse_args_with(limits)?
            }
            "leftward" => self.krate = Some(attribute.parse_args_with(crate_path)?),
            "greedy" => self.greedy = Some(span),
            "export" => self.export = Some(span),
            "replace" => self.replace = Some(span),
            "raw" => self.raw = Some(span),
            "text" => self.text = Some(span),
            "prefix" => self.prefix = Some(span),
            "recover" => self.recover = Some(span),
            "views" => self.views = Some(span),
            "complete" => self.complete = Some(span),
            "node" => match attribute.parse_args_with(Ident::parse_any) {
                Ok(name) => self.node = Some(name),
                Err(_) => return refuse("name the alternative's node: `#[node(call)]`".to_owned()),
            },
            "error" => {
                self.error = Some(span);
                self.catches_failures =
                    attribute.parse_args::<Ident>().is_ok_and(|word| word == "failed");
                if !self.catches_failures && !matches!(attribute.meta, Meta::Path(_)) {
                    return refuse("write `#[error]`, or `#[error(failed)]` to stand in for a failed action too".to_owned());
                }
            }
            "hidden" => self.hidden = Some(span),
            "collapse" => self.collapse = Some(span),
            "display" => self.display = Some(attribute.parse_args::<LitStr>()?.value()),
            "left" | "right" | "nonassoc" if self.assoc.is_some() => {
                return refuse("a level groups in only one way".to_owned());
            }
            "left" => self.assoc = Some((Assoc::Left, span)),
            "right" => self.assoc = Some((Assoc::Right, span)),
            "nonassoc" => self.assoc = Some((Assoc::None, span)),
            "allow" | "expect" | "warn" | "deny" | "forbid" if target != Target::Alternative => {
                self.add_lints(&name, &attribute, target, report)?;
            }
            "cfg" => {
                return refuse(
                    "`cfg` takes one condition, as in `#[cfg(feature = \"x\")]`".to_owned(),
                );
            }
            "cfg_attr" => return refuse("write `#[cfg_attr(condition, attribute)]`".to_owned()),
            _ if may_be_foreign
                || target == Target::Module
                    && matches!(&*name, "deprecated" | "rustfmt :: skip") =>
            {
                let meta = attribute.meta;
                self.others.push(quote!(#[#meta]));
            }
            _ => {
                let known = match target {
                    Target::Module => {
                        "`tree`, `forest`, `ordered`, `raw`, `collapse`, `recover`, `export`, `views`, `complete`, `ignore_case`, `stack_limit`, `leftward`, `cfg` and lint levels"
                    }
                    Target::Rule => {
                        "`greedy`, `raw`, `text`, `prefix`, `hidden`, `collapse`, `display`, `replace`, `cfg` and lint levels"
                    }
                    Target::Token => "`display`, `replace`, `cfg` and lint levels",
                    Target::Alternative => "`left`, `right`, `nonassoc`, `node`, `error` and `cfg`",
                };
                return refuse(format!(
                    "unknown attribute `{name}`; here the grammar takes {known}"
                ));
            }
        }
        Ok(())
    }

    /// Takes the macro's own lints, and leaves the others to the compiler.
    fn add_lints(
        &mut self,
        name: &str,
        attribute: &Attribute,
        target: Target,
        report: &mut Report,
    ) -> Result<()> {
        let level = match name {
            "allow" | "expect" => LintLevel::Allow,
            "warn" => LintLevel::Warn,
            _ => LintLevel::Deny,
        };
        let lints = attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)?;
        let is_among =
            |lint: &Meta, names: &[&str]| names.iter().any(|name| lint.path().is_ident(name));
        let names = |names: &[&str]| lints.iter().any(|lint| is_among(lint, names));
        let allows_all = level == LintLevel::Allow && names(&["warnings"]);
        if names(&["ambiguous"]) || allows_all {
            self.ambiguous = Some(level);
        }
        if names(&["fallback"]) {
            self.fallback = Some(level);
        }
        if names(&["unused", "dead_code"]) || allows_all {
            (self.allow_unused, self.warn_unused) =
                (level == LintLevel::Allow, level != LintLevel::Allow);
        }
        if names(&["suspicious"]) || allows_all {
            self.suspicious = Some(level);
        }
        let (own, rest): (Vec<_>, Vec<_>) = lints
            .iter()
            .partition(|lint| is_among(lint, &OWN_LINTS) || is_among(lint, &["suspicious"]));
        for lint in own.iter().filter(|lint| target == Target::Token && is_among(lint, &OWN_LINTS))
        {
            let message = "this lint is about rules, so its level has no effect on a token; move it to a rule or the module";
            report.warn(lint.span(), "UnusedAttribute", message);
        }
        if rest.iter().any(|lint| matches!(lint, Meta::Path(_))) {
            // One rule is several functions, and an expectation would have to hold in each.
            let path =
                if name == "expect" { quote!(allow) } else { attribute.path().to_token_stream() };
            self.others.push(quote!(#[#path(#(#rest),*)]));
        }
        Ok(())
    }
}
