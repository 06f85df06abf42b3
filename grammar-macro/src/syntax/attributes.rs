//! Reading attributes.

use grammar_core::plan::Assoc;
use quote::{ToTokens, quote};
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Error, LitStr, Meta, Result, Token};

use super::{Level, Mode, Options};
use crate::report::Report;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Module,
    Rule,
    Token,
    Alternative,
}

/// The grammar's own attributes, and where each belongs.
fn home(name: &str) -> Option<(&'static [Place], &'static str)> {
    Some(match name {
        "tree" | "forest" | "ignore_case" | "stack_limit" | "leftward" | "recover" => {
            (&[Place::Module], "before `mod`")
        }
        "raw" | "collapse" => (&[Place::Module, Place::Rule], "before `mod` or a rule's name"),
        "greedy" | "text" | "prefix" | "hidden" => (&[Place::Rule], "before a rule's name"),
        "display" => (&[Place::Token, Place::Rule], "before `token` or a rule's name"),
        "error" => (&[Place::Alternative], "before an alternative that is only an action"),
        "left" | "right" | "nonassoc" => {
            (&[Place::Alternative], "before the first alternative of a level, after `=` or `>`")
        }
        _ => return None,
    })
}

pub fn parse(input: ParseStream, report: &mut Report, place: Place) -> Result<Options> {
    Ok(interpret(input.call(Attribute::parse_outer)?, report, place))
}

pub fn interpret(attributes: Vec<Attribute>, report: &mut Report, place: Place) -> Options {
    let mut options = Options::default();
    for attribute in attributes {
        if let Err(error) = options.add(attribute, place) {
            report.push(error);
        }
    }
    options
}

impl Options {
    fn add(&mut self, attribute: Attribute, place: Place) -> Result<()> {
        let name = attribute.path().to_token_stream().to_string();
        let span = attribute.path().span();
        let refuse = |message: String| Err(Error::new(span, message));
        match home(&name) {
            Some((home, words)) if !home.contains(&place) => {
                return refuse(format!("`#[{name}]` belongs {words}"));
            }
            Some(_) if !matches!(&*name, "stack_limit" | "leftward" | "display") => {
                attribute.meta.require_path_only()?;
            }
            _ => {}
        }
        match &*name {
            "doc" => self.docs.push(attribute),
            "tree" | "forest" if self.mode != Mode::Values => {
                return refuse("a module is either `#[tree]` or `#[forest]`".to_owned());
            }
            "tree" => self.mode = Mode::Tree,
            "forest" => self.mode = Mode::Forest,
            "ignore_case" => self.ignore_case = true,
            "stack_limit" => match &attribute.meta {
                Meta::List(list) if !list.tokens.is_empty() => {
                    self.stack_limit = Some(list.tokens.clone())
                }
                _ => return refuse("write the limit in bytes: `#[stack_limit(65536)]`".to_owned()),
            },
            "leftward" => {
                self.krate = Some(attribute.parse_args_with(|input: ParseStream| {
                    input.parse::<Token![crate]>()?;
                    input.parse::<Token![=]>()?;
                    input.call(syn::Path::parse_mod_style)
                })?);
            }
            "greedy" => self.greedy = Some(span),
            "raw" => self.raw = Some(span),
            "text" => self.text = Some(span),
            "prefix" => self.prefix = Some(span),
            "recover" => self.recover = Some(span),
            "error" => self.error = Some(span),
            "hidden" => self.hidden = Some(span),
            "collapse" => self.collapse = Some(span),
            "display" => self.display = Some(attribute.parse_args::<LitStr>()?.value()),
            "left" | "right" | "nonassoc" if self.assoc.is_some() => {
                return refuse("a level groups in only one way".to_owned());
            }
            "left" => self.assoc = Some((Assoc::Left, span)),
            "right" => self.assoc = Some((Assoc::Right, span)),
            "nonassoc" => self.assoc = Some((Assoc::None, span)),
            "allow" | "expect" | "warn" | "deny" | "forbid" if place != Place::Alternative => {
                self.add_lints(&name, &attribute)?;
            }
            "cfg" | "cfg_attr" | "deprecated" | "rustfmt :: skip" if place == Place::Module => {
                self.others.push(attribute.into_token_stream());
            }
            _ => {
                let known = match place {
                    Place::Module => {
                        "`tree`, `forest`, `ignore_case`, `stack_limit`, `leftward`, `cfg` and lint levels"
                    }
                    Place::Rule => "`greedy` and lint levels",
                    Place::Token => "`display` and lint levels",
                    Place::Alternative => "`left`, `right` and `nonassoc`",
                };
                return refuse(format!(
                    "unknown attribute `{name}`; here the grammar takes {known}"
                ));
            }
        }
        Ok(())
    }

    /// Takes `ambiguous` for itself, and leaves the other lints to the compiler.
    fn add_lints(&mut self, name: &str, attribute: &Attribute) -> Result<()> {
        let level = match name {
            "allow" | "expect" => Level::Allow,
            "warn" => Level::Warn,
            _ => Level::Deny,
        };
        let lints = attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)?;
        let names = |names: &[&str]| {
            lints.iter().any(|lint| names.iter().any(|name| lint.path().is_ident(name)))
        };
        if names(&["ambiguous"]) || level == Level::Allow && names(&["warnings"]) {
            self.ambiguous = Some(level);
        }
        if names(&["fallback"]) {
            self.fallback = Some(level);
        }
        self.allow_unused |= level == Level::Allow && names(&["unused", "dead_code", "warnings"]);
        let rest: Vec<_> = lints
            .iter()
            .filter(|lint| !lint.path().is_ident("ambiguous") && !lint.path().is_ident("fallback"))
            .collect();
        if rest.iter().any(|lint| matches!(lint, Meta::Path(_))) {
            // One rule is several functions, and an expectation would have to hold in each.
            let path =
                if name == "expect" { quote!(allow) } else { attribute.path().to_token_stream() };
            self.others.push(quote!(#[#path(#(#rest),*)]));
        }
        Ok(())
    }
}
