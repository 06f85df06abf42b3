//! Parsing a `layout` block.

use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::token::Brace;
use syn::{Error, Lit, Result, Token};

use super::TokenName;
use super::heads::braces;
use super::token_lines::token_name;
use crate::report::Report;

/// `layout BREAK { newline NEWLINE; indent INDENT DEDENT; nest "(" ")"; }`
pub struct LayoutDecl {
    pub span: Span,
    /// The names of the skips that end a line.
    pub breaks: Vec<Ident>,
    pub newline: Option<TokenName>,
    /// The tokens that the newline may follow; empty for all.
    pub after: Vec<TokenName>,
    pub indent: Option<[TokenName; 2]>,
    pub nest: Vec<[TokenName; 2]>,
    /// The place of its `#[replace]`.
    pub replace: Option<Span>,
    /// Whether to keep quiet about tokens that no rule uses.
    pub allow_unused: bool,
}

impl LayoutDecl {
    /// The tokens that it supplies.
    pub fn supplied(&self) -> impl Iterator<Item = &TokenName> {
        self.newline.iter().chain(self.indent.iter().flatten())
    }

    /// Those of them that it declares, since they are no literals.
    pub fn declared(&self) -> impl Iterator<Item = &TokenName> {
        self.supplied().filter(|name| matches!(name, TokenName::Named(_)))
    }
}

const HEAD: &str = "a layout names the skips that end a line: declare `skip BREAK = r\"\\r?\\n\";`, \
    and write `layout BREAK { newline NEWLINE; }`";
const NEWLINE: &str = "write `newline NEWLINE;`, or `newline \";\" after NAME, \")\";`";
const INDENT: &str = "name the two tokens that open and close a block: `indent INDENT DEDENT;`";
const NEST: &str =
    "write pairs of brackets, with commas between the pairs: `nest \"(\" \")\", \"[\" \"]\";`";

/// Reads what follows the word `layout`, which is at `span`.
pub fn parse(input: ParseStream, report: &mut Report, span: Span) -> Result<LayoutDecl> {
    let breaks = list(input, || input.call(Ident::parse_any).map_err(|_| input.error(HEAD)))?;
    if !input.peek(Brace) {
        return Err(input.error(HEAD));
    }
    let (newline, after, indent, nest, replace) = Default::default();
    let mut layout =
        LayoutDecl { span, breaks, newline, after, indent, nest, replace, allow_unused: false };
    let lines = |input: ParseStream| {
        while !input.is_empty() {
            line(input, report, &mut layout)?;
        }
        Ok(())
    };
    lines.parse2(braces(input)?.stream())?;
    if layout.supplied().next().is_none() {
        let message =
            "this layout supplies no token; add `newline NEWLINE;` or `indent INDENT DEDENT;`";
        report.warn(span, "UnusedLayout", message);
    }
    Ok(layout)
}

fn line(input: ParseStream, report: &mut Report, layout: &mut LayoutDecl) -> Result<()> {
    let (span, word) = (input.span(), input.call(Ident::parse_any).map(|word| word.to_string()));
    let mut name = |form: &str| match input.peek(Lit) || input.peek(Ident::peek_any) {
        true => token_name(input, report),
        false => Err(Error::new(if input.is_empty() { span } else { input.span() }, form)),
    };
    let form = match word.as_deref() {
        Ok("newline") if layout.newline.is_none() => {
            layout.newline = Some(name(NEWLINE)?);
            if input.cursor().ident().is_some_and(|(word, _)| word == "after") {
                input.parse::<Ident>()?;
                layout.after = list(input, || name(NEWLINE))?;
            }
            NEWLINE
        }
        Ok("indent") if layout.indent.is_none() => {
            let names = [name(INDENT)?, name(INDENT)?];
            if let Some(literal) = names.iter().find(|it| matches!(it, TokenName::Literal(_))) {
                return Err(Error::new(literal.span(), INDENT));
            }
            layout.indent = Some(names);
            INDENT
        }
        Ok("nest") => {
            layout.nest.extend(list(input, || Ok([name(NEST)?, name(NEST)?]))?);
            NEST
        }
        Ok(word @ ("newline" | "indent")) => {
            return Err(Error::new(span, format!("a layout has one `{word}` line; remove one")));
        }
        _ => {
            return Err(Error::new(
                span,
                "a line of a layout starts with `newline`, `indent` or `nest`",
            ));
        }
    };
    match input.parse::<Option<Token![;]>>()? {
        Some(_) => Ok(()),
        None if input.is_empty() => Err(Error::new(span, "this line needs a `;` at its end")),
        None => Err(input.error(format!("expected `;`; {form}"))),
    }
}

/// One item or more, with commas between them and perhaps after them.
fn list<T>(input: ParseStream, mut item: impl FnMut() -> Result<T>) -> Result<Vec<T>> {
    let mut items = vec![item()?];
    while input.parse::<Option<Token![,]>>()?.is_some()
        && !input.peek(Token![;])
        && !input.peek(Brace)
    {
        items.push(item()?);
    }
    Ok(items)
}
