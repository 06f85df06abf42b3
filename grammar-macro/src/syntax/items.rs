//! Parsing a module and its declarations. After an error, parsing resumes at the next `;`.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Error, Generics, Lit, Result, Token, Visibility};

use super::alternatives;
use super::attributes::{self, Place};
use super::fragments::keep_grouping;
use super::heads::{braces, is_word, names_rule, parameters, starts_declaration};
use super::terms::string;
use super::{Argument, Module, Pattern, Rule, TokenDecl, TokenName, spelling};
use crate::report::Report;

pub fn parse(input: TokenStream, report: &mut Report) -> Vec<Module> {
    let mut modules = Vec::new();
    let all = |input: ParseStream| {
        while modules.is_empty() || !input.is_empty() {
            modules.push(module(input, report)?);
        }
        Ok(())
    };
    if let Err(error) = all.parse2(input) {
        report.push(error);
    }
    modules
}

fn module(input: ParseStream, report: &mut Report) -> Result<Module> {
    let options = attributes::parse(input, report, Place::Module)?;
    let visibility = input.parse()?;
    if input.parse::<Option<Token![mod]>>()?.is_none() {
        return Err(
            input.error("a grammar is a module: write `pub mod name { ... }` around its rules")
        );
    }
    let name = input.parse()?;
    let mut generics: Generics = input.parse()?;
    let mut arguments = Vec::new();
    if input.peek(syn::token::Paren) {
        let list;
        syn::parenthesized!(list in input);
        arguments.extend(list.parse_terminated(argument, Token![,])?);
    }
    generics.where_clause = input.parse()?;
    let mut module = Module {
        options,
        visibility,
        name,
        generics,
        arguments,
        body: braces(input, |tokens| tokens)?,
        uses: Vec::new(),
        external: None,
        tokens: Vec::new(),
        soft: Vec::new(),
        rules: Vec::new(),
        unreadable: Vec::new(),
    };
    let body = module.body.stream();
    let declarations = |input: ParseStream| {
        module.options.docs.extend(input.call(Attribute::parse_inner)?);
        while !input.is_empty() {
            let start = input.fork();
            if let Err(error) = declaration(input, &mut module, report) {
                report.push(error);
                let skipped = until(&start, |_| false)?;
                module.unreadable.extend(skipped.into_iter().map(|token| token.to_string()));
                until(input, |_| false)?;
                input.parse::<Option<Token![;]>>()?;
            }
        }
        Ok(())
    };
    if let Err(error) = declarations.parse2(body) {
        report.push(error);
    }
    Ok(module)
}

fn argument(input: ParseStream) -> Result<Argument> {
    let (mutability, name) = (input.parse()?, input.parse()?);
    input.parse::<Token![:]>()?;
    Ok(Argument { mutability, name, ty: input.parse()? })
}

/// The tokens before the next `;`, or before the place where `stop` holds.
fn until(input: ParseStream, stop: impl Fn(ParseStream) -> bool) -> Result<TokenStream> {
    let mut tokens = Vec::new();
    while !input.is_empty() && !input.peek(Token![;]) && !stop(input) {
        tokens.push(input.parse::<TokenTree>()?);
    }
    Ok(keep_grouping(tokens.into_iter().collect()))
}

fn declaration(input: ParseStream, module: &mut Module, report: &mut Report) -> Result<()> {
    let span = input.span();
    let attributes = input.call(Attribute::parse_outer)?;
    let keyword =
        ["use", "extern", "token", "skip", "soft"].into_iter().find(|word| is_word(input, word));
    if keyword.is_some() {
        input.call(Ident::parse_any)?;
    }
    let mut what = "this declaration".to_owned();
    match keyword {
        Some("use") => {
            let path = until(input, |_| false)?;
            module.uses.push(quote!(#(#attributes)* use #path;));
        }
        Some("extern") => {
            if module.external.replace(input.parse()?).is_some() || !module.tokens.is_empty() {
                report.error(span, "write one `extern` line, before the tokens");
            }
        }
        Some("soft") => loop {
            module.soft.push(token_name(input, report)?);
            if input.parse::<Option<Token![,]>>()?.is_none() || input.peek(Token![;]) {
                break;
            }
        },
        Some(keyword) => {
            let options = attributes::interpret(attributes, report, Place::Token);
            let token =
                token(input, report, keyword == "skip", module.external.is_some(), options)?;
            module.tokens.push(token);
        }
        None => {
            let mut rule = rule_head(input, attributes, report)?;
            what = format!("the rule `{}`", spelling(&rule.name));
            let result = equals(input).and_then(|()| alternatives::parse(input, report, &mut rule));
            module.rules.push(rule);
            result?;
        }
    }
    if input.parse::<Option<Token![;]>>()?.is_none() {
        if input.is_empty() {
            report.error(span, format!("{what} needs a `;` at its end"));
        } else if starts_declaration(input) {
            report.error(input.span(), format!("a `;` is missing before this, to end {what}"));
        } else {
            return Err(input.error("expected `;`"));
        }
    }
    Ok(())
}

fn equals(input: ParseStream) -> Result<()> {
    if input.peek(Token![=]) && !input.peek(Token![=>]) {
        return input.parse::<Token![=]>().map(drop);
    }
    Err(input.error(if input.peek(Token![::]) {
        "write `=` in place of `::=`"
    } else if input.peek(Token![:]) {
        "write `name = alternatives;`, or with a type `name -> Type = alternatives;`"
    } else if input.peek(syn::token::Paren) {
        "a rule takes no `()`: write `name -> Type = ...;`, or for a template `name<X> = ...;`"
    } else {
        "expected `=`: a rule is `name = alternatives;` or `name -> Type = alternatives;`"
    }))
}

fn rule_head(input: ParseStream, attributes: Vec<Attribute>, report: &mut Report) -> Result<Rule> {
    let options = attributes::interpret(attributes, report, Place::Rule);
    let visibility = if names_rule(input) { Visibility::Inherited } else { input.parse()? };
    if is_word(input, "rule") && input.peek2(Ident::peek_any) {
        report.error(
            input.call(Ident::parse_any)?.span(),
            "leave out `rule`: write `name -> Type = alternatives;`",
        );
    }
    if ["fn", "struct", "enum", "impl", "const", "static", "type"]
        .iter()
        .any(|word| is_word(input, word))
    {
        return Err(input.error("a grammar holds no Rust items but `use`; put this beside the macro, where actions see it"));
    }
    let name = input.call(Ident::parse_any).map_err(|error| {
        Error::new(
            error.span(),
            "expected a rule, or a `token`, `skip`, `soft`, `extern` or `use` line",
        )
    })?;
    if matches!(&*spelling(&name), "self" | "Self" | "super" | "crate" | "mut" | "_") {
        return Err(Error::new(name.span(), format!("`{name}` cannot name a rule")));
    }
    let parameters = if input.peek(Token![<]) { parameters(input)? } else { Vec::new() };
    let mut ty = None;
    if let Some(arrow) = input.parse::<Option<Token![->]>>()? {
        ty = input.parse().ok().filter(|_| input.peek(Token![=]));
        if ty.is_none() {
            let message = "`->` gives a rule's type, as in `name -> Type = alternatives;`; the alternatives follow `=`";
            return Err(Error::new_spanned(arrow, message));
        }
    }
    Ok(Rule {
        options,
        visibility,
        name,
        parameters,
        ty,
        alternatives: Vec::new(),
        error_alternative: None,
    })
}

fn token_name(input: ParseStream, report: &mut Report) -> Result<TokenName> {
    match input.peek(Lit) {
        true => string(input, report).map(TokenName::Literal),
        false => input.call(Ident::parse_any).map(TokenName::Named),
    }
}

fn token(
    input: ParseStream,
    report: &mut Report,
    is_skip: bool,
    is_external: bool,
    options: super::Options,
) -> Result<TokenDecl> {
    let (mut name, mut ty, span) = (None, None, input.span());
    let mut skip_name = None;
    if is_skip && names_rule(input) {
        skip_name = Some(input.call(Ident::parse_any)?);
        input.parse::<Token![=]>()?;
    }
    if !is_skip {
        name = Some(token_name(input, report)?);
        if input.parse::<Option<Token![->]>>()?.is_some() {
            ty = Some(input.parse::<syn::Type>()?);
        }
        input.parse::<Token![=]>()?;
    }
    let pattern = if is_external {
        let pattern = until(input, |input| input.peek(Token![=>]) || input.peek(Token![if]))?;
        if pattern.is_empty() {
            return Err(input.error("expected a pattern of the token type"));
        }
        let guard = input
            .parse::<Option<Token![if]>>()?
            .map(|_| until(input, |input| input.peek(Token![=>])));
        Pattern::Rust { pattern, guard: guard.transpose()? }
    } else if input.peek(Lit) {
        Pattern::Regex(string(input, report)?)
    } else {
        let message = "expected a regex in a string, like r\"[0-9]+\"; for tokens from your own lexer, first write `extern TokenType;`";
        return Err(input.error(message));
    };
    let then = input.parse::<Option<Token![=>]>>()?.map(|_| until(input, |_| false)).transpose()?;
    if then.as_ref().is_some_and(TokenStream::is_empty) {
        return Err(input.error("expected an expression after `=>`"));
    }
    match (&name, &ty) {
        (Some(TokenName::Literal(_)), _) if !is_external => {
            return Err(Error::new(span, "a literal needs no declaration; give this token a name"));
        }
        (_, Some(ty)) if !is_external => {
            let message = "a token's value is its text; convert it in a rule, like `number -> i64 = n:NUM { n.parse()? };`";
            report.push(Error::new_spanned(ty.to_token_stream(), message));
        }
        _ if is_external && ty.is_some() != then.is_some() => {
            report.error(span, "a token with a value has both a type and `=>`: `token NUM -> i64 = Token::Num(n) => n;`");
        }
        _ => {}
    }
    Ok(TokenDecl { options, name, skip_name, ty, pattern, then })
}
