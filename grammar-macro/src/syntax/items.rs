//! Parsing a module and its declarations. After an error, parsing resumes at the next `;`.

use proc_macro2::{Group, Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::buffer::Cursor;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::token::Brace;
use syn::{Attribute, Error, Generics, Result, Token, Visibility};

use super::attributes::{self, Target};
use super::heads::{braces, is_word, names_rule, parameters, starts_declaration, until};
use super::token_lines::{pattern, token, token_name};
use super::{
    Argument, Attributes, Import, LayoutDecl, Module, Rule, SoftDecl, Use, alternatives, habits,
    layout, spelling, types,
};
use crate::report::Report;

pub fn parse(input: TokenStream, report: &mut Report) -> Vec<Module> {
    let mut modules = Vec::new();
    let all = |input: ParseStream| {
        loop {
            modules.extend(module(input, report)?);
            if input.is_empty() {
                return Ok(());
            }
        }
    };
    if let Err(error) = all.parse2(input) {
        report.push(error);
    }
    modules
}

/// `None` if `cfg` turns it off.
fn module(input: ParseStream, report: &mut Report) -> Result<Option<Module>> {
    let start = input.cursor();
    let mut attributes = input.call(Attribute::parse_outer)?;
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
        options: Default::default(),
        visibility,
        name,
        generics,
        arguments,
        body: braces(input)?,
        source: tokens_between(start, input.cursor()),
        imports: Vec::new(),
        uses: Vec::new(),
        external: None,
        tokens: Vec::new(),
        patterns: Vec::new(),
        soft: Vec::new(),
        layout: None,
        rules: Vec::new(),
        extensions: Vec::new(),
        unreadable: Vec::new(),
    };
    let body = module.body.stream();
    let declarations = |input: ParseStream| {
        attributes.extend(input.call(Attribute::parse_inner)?);
        if attributes::turn_off(&attributes) {
            return input.parse::<TokenStream>().map(|_| false);
        }
        module.options = attributes::interpret(attributes, report, Target::Module);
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
        Ok(true)
    };
    let is_on = declarations.parse2(body).map_err(|error| report.push(error)).unwrap_or(true);
    Ok(is_on.then_some(module))
}

fn tokens_between(mut from: Cursor, to: Cursor) -> TokenStream {
    let mut tokens = TokenStream::new();
    while let Some((token, rest)) = from.token_tree().filter(|_| from < to) {
        tokens.extend([token]);
        from = rest;
    }
    tokens
}

fn argument(input: ParseStream) -> Result<Argument> {
    if input.peek(Token![#]) {
        return Err(input.error("an argument takes no attributes; put a `cfg` on an alias for its type, or on the module"));
    }
    let mutability = input.parse()?;
    if !input.peek(Ident::peek_any) || !input.peek2(Token![:]) {
        return Err(input.error("an argument is `name: Type`; take its value apart in the actions"));
    }
    let name = input.parse()?;
    input.parse::<Token![:]>()?;
    let is_reference = input.peek(Token![&]);
    Ok(Argument { mutability, name, ty: types::parse(input)?, is_reference })
}

fn declaration(input: ParseStream, module: &mut Module, report: &mut Report) -> Result<()> {
    let span = input.span();
    let attributes = input.call(Attribute::parse_outer)?;
    let keyword = ["use", "import", "extern", "token", "skip", "pattern", "soft", "layout"]
        .into_iter()
        .find(|word| is_word(input, word));
    let keyword_span = input.span();
    if keyword.is_some() {
        input.call(Ident::parse_any)?;
    }
    let mut what = "this declaration".to_owned();
    match keyword {
        Some("layout") => return layout_block(input, module, report, (attributes, keyword_span)),
        _ if attributes::turn_off(&attributes) => pass_over(input, keyword.is_none())?,
        Some("use") => {
            module
                .uses
                .push(Use { attributes: quote!(#(#attributes)*), tree: until(input, |_| false)? });
        }
        Some("import") => {
            attributes::ignore(&attributes, "import", report);
            let (tokens_before, rules_before) = (module.tokens.len(), module.rules.len());
            module.imports.push(Import { path: import_path(input)?, tokens_before, rules_before });
        }
        Some("extern") => {
            attributes::ignore(&attributes, "extern", report);
            if module.external.replace(types::of_value(input)?).is_some()
                || !module.tokens.is_empty()
            {
                report.error(span, "write one `extern` line, before the tokens");
            }
        }
        Some("soft") => {
            attributes::ignore(&attributes, "soft", report);
            loop {
                module
                    .soft
                    .push(SoftDecl { name: token_name(input, report)?, allow_unused: false });
                if input.parse::<Option<Token![,]>>()?.is_none() || input.peek(Token![;]) {
                    break;
                }
            }
        }
        Some("pattern") => {
            let options = attributes::interpret(attributes, report, Target::Token);
            module.patterns.push(pattern(input, report, options)?);
        }
        Some(keyword) => {
            let options = attributes::interpret(attributes, report, Target::Token);
            let token =
                token(input, report, keyword == "skip", module.external.is_some(), options)?;
            module.tokens.push(token);
        }
        None => {
            let has_attributes = attributes.iter().any(attributes::is_option);
            let mut rule = rule_head(input, attributes, report)?;
            what = format!("the rule `{}`", spelling(&rule.name));
            let is_extension = input.peek(Token![|=]);
            let result = rule_body(input, &mut rule, report);
            if is_extension {
                check_extension(&rule, has_attributes, report);
                module.extensions.push(rule);
            } else {
                module.rules.push(rule);
            }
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

fn import_path(input: ParseStream) -> Result<TokenStream> {
    let (span, path) = (input.span(), input.call(syn::Path::parse_mod_style));
    match path {
        Ok(path) if input.is_empty() || input.peek(Token![;]) || starts_declaration(input) => {
            Ok(path.into_token_stream())
        }
        _ => Err(Error::new(
            span,
            "an import names one module that is marked `#[export]`, by its Rust path: `import crate::sql::base;`",
        )),
    }
}

/// All but the alternatives is for the rule's definition to say.
fn check_extension(rule: &Rule, has_attributes: bool, report: &mut Report) {
    if has_attributes || rule.ty.is_some() || !matches!(rule.visibility, Visibility::Inherited) {
        let message = "`|=` only adds alternatives, so it takes no `pub`, type or attribute; to change those, define the rule again with `#[replace]`";
        report.error(rule.name.span(), message);
    }
    if let Some(first) = rule.alternatives.iter().find(|it| it.assoc.is_some()) {
        let message = "`|=` adds to the rule's first level, so it has no levels of its own; for those, define the rule again with `#[replace]`";
        report.error(first.span, message);
    }
}

/// It ends with its braces, so an error inside must not cost the next declaration too.
fn layout_block(
    input: ParseStream,
    module: &mut Module,
    report: &mut Report,
    (attributes, span): (Vec<Attribute>, Span),
) -> Result<()> {
    let written = input.fork();
    let head = until(input, |input| input.peek(Brace))?;
    let body = input.peek(Brace).then(|| braces(input)).transpose()?;
    input.parse::<Option<Token![;]>>()?;
    if attributes::turn_off(&attributes) {
        return Ok(());
    }
    let Attributes { allow_unused, replace, .. } =
        attributes::interpret(attributes, report, Target::Token);
    match layout::parse(&written, report, span) {
        Ok(_) if module.layout.is_some() => {
            report.error(span, "a grammar has one `layout`; join the two, or remove one");
        }
        Ok(layout) => module.layout = Some(LayoutDecl { allow_unused, replace, ..layout }),
        Err(error) => {
            report.push(error);
            let words = head.into_iter().chain(body.iter().flat_map(Group::stream));
            module.unreadable.extend(words.map(|token| token.to_string()));
        }
    }
    Ok(())
}

/// Reads to the end of a line that `cfg` turns off. It stops at the next rule too, so that a
/// missing `;` does not take that with it.
fn pass_over(input: ParseStream, is_rule: bool) -> Result<()> {
    if is_rule {
        rule_head(input, Vec::new(), &mut Report::default())?;
    }
    until(input, |input| is_rule && starts_declaration(input)).map(drop)
}

fn rule_body(input: ParseStream, rule: &mut Rule, report: &mut Report) -> Result<()> {
    let attributes = input.call(Attribute::parse_outer)?;
    if input.parse::<Option<Token![|=]>>()?.is_none() {
        equals(input)?;
    }
    if let Some(mend) = habits::after_equals(input) {
        return Err(input.error(mend));
    }
    alternatives::parse(input, report, rule, attributes)?;
    if rule.alternatives.iter().any(|alternative| alternative.action.is_some()) {
        refuse_impl(rule, report);
    }
    Ok(())
}

fn equals(input: ParseStream) -> Result<()> {
    if input.peek(Token![=]) && !input.peek(Token![=>]) {
        return input.parse::<Token![=]>().map(drop);
    }
    Err(input.error(habits::in_place_of_equals(input)))
}

/// Refuses `impl Trait`, which cannot be the type of an action's value.
fn refuse_impl(rule: &mut Rule, report: &mut Report) {
    let Some(span) = rule.ty.as_ref().and_then(|ty| types::find_impl(ty.to_token_stream())) else {
        return;
    };
    let message = "a rule's type cannot be `impl Trait`, since each of its alternatives has to give the same type; \
        name the type, or write `Box<dyn Trait>`";
    let error = Error::new(span, message);
    // The compiler shows the two as one, and finds no other fault with a type that is an error.
    rule.ty = Some(syn::Type::Verbatim(error.to_compile_error()));
    report.push(error);
}

fn rule_head(input: ParseStream, attributes: Vec<Attribute>, report: &mut Report) -> Result<Rule> {
    let options = attributes::interpret(attributes, report, Target::Rule);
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
    if !input.peek(Ident::peek_any) {
        return Err(input.error(habits::in_place_of_line(input)));
    }
    let name = input.call(Ident::parse_any)?;
    if matches!(&*spelling(&name), "self" | "Self" | "super" | "crate" | "mut" | "_") {
        return Err(Error::new(name.span(), format!("`{name}` cannot name a rule")));
    }
    if name == "fragment" && input.peek(Ident::peek_any) {
        return Err(Error::new(
            name.span(),
            "a fragment is written `pattern NAME = r\"...\";`, and a token's regex names it as `(?&NAME)`",
        ));
    }
    let parameters = if input.peek(Token![<]) && !input.peek(Token![<-]) {
        parameters(input)?
    } else {
        Vec::new()
    };
    let mut ty = None;
    if let Some(arrow) = input.parse::<Option<Token![->]>>()? {
        ty = types::of_value(input)
            .ok()
            .filter(|_| input.peek(Token![=]) || input.peek(Token![|=]) || input.peek(Token![#]));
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
        catches_failures: false,
    })
}
