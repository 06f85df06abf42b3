//! Parsing the right-hand side of a rule.

use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::token::{Brace, Paren};
use syn::{Error, Lit, LitStr, Result, Token};

use super::attributes::{self, Place};
use super::fragments::keep_grouping;
use super::items::{braces, starts_declaration};
use super::{Alternative, Binding, Item, Term};
use crate::report::Report;

/// How deeply groups and template arguments may nest.
const DEEPEST: usize = 64;

const BARE: &str = "this alternative is empty; write `()` if it should match nothing, or else remove the `|` or `>` beside it";

pub fn parse(input: ParseStream, report: &mut Report) -> Result<Vec<Alternative>> {
    let (mut alternatives, mut starts_level, mut is_first) = (Vec::new(), false, true);
    let mut before = input.span();
    loop {
        let assoc = attributes::parse(input, report, Place::Alternative)?.assoc;
        if let Some((_, span)) = assoc.filter(|_| !starts_level && !is_first) {
            report.error(span, "only the first alternative of a level says how it groups; start a level with `>`, or move this");
        }
        let span = input.span();
        let mut items = Vec::new();
        while !ends_sequence(input) && !input.peek(Brace) && !starts_declaration(input) {
            items.push(item(input, report)?);
        }
        let action = input.peek(Brace).then(|| braces(input, keep_grouping)).transpose()?;
        if let Some(action) = &action {
            if !ends_sequence(input) && !starts_declaration(input) {
                let message = "an action ends its alternative, so `|`, `>` or `;` must follow it; to repeat something, write `( ... )*`";
                return Err(Error::new(action.span(), message));
            }
            refuse_angles(action.stream(), report);
        }
        if items.is_empty() && action.is_none() {
            report.error(before, BARE);
        } else {
            alternatives.push(Alternative {
                starts_level,
                assoc: assoc.map(|(assoc, _)| assoc),
                items,
                action,
                span,
            });
        }
        (before, is_first) = (input.span(), false);
        starts_level = input.parse::<Option<Token![>]>>()?.is_some();
        if !starts_level && input.parse::<Option<Token![|]>>()?.is_none() {
            return Ok(alternatives);
        }
    }
}

fn ends_sequence(input: ParseStream) -> bool {
    input.is_empty() || input.peek(Token![|]) || input.peek(Token![>]) || input.peek(Token![;])
}

fn starts_binding(input: ParseStream) -> bool {
    input.peek(Token![mut])
        || input.peek(Ident::peek_any) && input.peek2(Token![:]) && !input.peek2(Token![::])
}

fn item(input: ParseStream, report: &mut Report) -> Result<Item> {
    let mut binding = None;
    if starts_binding(input) {
        let mutability = input.parse()?;
        let name =
            if input.peek(Token![_]) { input.call(Ident::parse_any)? } else { input.parse()? };
        input.parse::<Token![:]>()?;
        binding = Some(Binding { mutability, name }).filter(|binding| binding.name != "_");
    }
    let term = match input.parse::<Option<Token![@]>>()? {
        Some(at) if binding.is_some() => Term::Span(at.span),
        Some(at) => return Err(Error::new(at.span, "bind the span to a name: `at:@`")),
        None => term(input, report, 0)?,
    };
    Ok(Item { binding, term })
}

fn has_suffix(input: ParseStream) -> bool {
    input.peek(Token![?]) || input.peek(Token![*]) || input.peek(Token![+])
}

fn term(input: ParseStream, report: &mut Report, depth: usize) -> Result<Term> {
    let item = Box::new(atom(input, report, depth)?);
    if !has_suffix(input) {
        return Ok(*item);
    }
    let is_separated = input.peek(Token![*]) && input.peek2(Token![*])
        || input.peek(Token![+]) && input.peek2(Token![+]);
    let sign = input.parse::<proc_macro2::Punct>()?.as_char();
    let mut separator = None;
    if is_separated {
        input.parse::<proc_macro2::Punct>()?;
        separator = Some(Box::new(atom(input, report, depth)?));
    }
    if has_suffix(input) {
        return Err(input.error(match separator {
            Some(_) => "a separator takes no `?`, `*` or `+`; use a group, like `(x ++ \",\")?`",
            None => {
                "a symbol takes only one of `?`, `*`, `+`, `**` and `++`; use a group, like `(x+)?`"
            }
        }));
    }
    Ok(match sign {
        '?' => Term::Optional(item),
        _ => Term::Repeat { item, separator, may_be_empty: sign == '*' },
    })
}

fn atom(input: ParseStream, report: &mut Report, depth: usize) -> Result<Term> {
    if depth > DEEPEST {
        return Err(input.error(format!(
            "groups and template arguments nest at most {DEEPEST} deep; name a part as a rule"
        )));
    }
    if starts_binding(input) {
        return Err(input.error(match depth {
            0 => "a symbol takes one binding",
            _ => "a group holds no bindings; bind the whole group, like `pair:(a b)`, or make it a rule",
        }));
    }
    if input.peek(Ident::peek_any) {
        let name = input.call(Ident::parse_any)?;
        let mut arguments = Vec::new();
        if input.parse::<Option<Token![<]>>()?.is_some() {
            while arguments.is_empty()
                || input.parse::<Option<Token![,]>>()?.is_some() && !input.peek(Token![>])
            {
                arguments.push(term(input, report, depth + 1)?);
            }
            if input.parse::<Option<Token![>]>>()?.is_none() {
                return Err(input
                    .error("expected `,` or `>`; a template's argument is one symbol or a group"));
            }
        }
        Ok(Term::Name { name, arguments })
    } else if input.peek(Lit) {
        let literal = string(input, report)?;
        if input.peek(Token![:]) {
            return Err(input.error("the name comes first in a binding: `name:symbol`"));
        }
        Ok(Term::Literal(literal))
    } else if input.peek(Paren) {
        let (inside, span) = input.step(|cursor| {
            let (inside, span, rest) =
                cursor.group(Delimiter::Parenthesis).ok_or_else(|| cursor.error("expected `(`"))?;
            Ok(((inside.token_stream(), span.join()), rest))
        })?;
        if inside.is_empty() {
            return Ok(Term::Empty(span));
        }
        (|input: ParseStream| group(input, report, depth + 1, span)).parse2(inside)
    } else {
        Err(input.error(stray(input)))
    }
}

fn group(input: ParseStream, report: &mut Report, depth: usize, span: Span) -> Result<Term> {
    let mut alternatives = Vec::new();
    loop {
        let mut terms = Vec::new();
        while !ends_sequence(input) {
            terms.push(term(input, report, depth).map_err(|error| {
                match input.is_empty() && error.to_string().contains("end of input") {
                    true => Error::new(span, error),
                    false => error,
                }
            })?);
        }
        if terms.is_empty() {
            return Err(Error::new(if input.is_empty() { span } else { input.span() }, BARE));
        }
        alternatives.push(terms);
        if input.is_empty() {
            return Ok(Term::Group { alternatives, span });
        }
        if input.parse::<Option<Token![|]>>()?.is_none() {
            return Err(input.error("only `|` divides a group; precedence levels belong in a rule"));
        }
    }
}

/// The mend for something that is no symbol. Most are another notation's.
fn stray(input: ParseStream) -> String {
    let next = input.cursor().token_tree().map(|(token, _)| token);
    match next {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Bracket => {
            "for an optional part write `( ... )?`; for a class of characters declare `token NAME = r\"[...]\";`"
        }
        Some(TokenTree::Group(_)) => "a group holds no actions; make it a rule",
        Some(TokenTree::Punct(punct)) => match punct.as_char() {
            '=' if input.peek(Token![=>]) => "an action is a block with no `=>`: `n:NUM { n.parse()? }`",
            '/' => "divide alternatives with `|`; for the character, write `\"/\"`",
            '~' | ',' => return format!("symbols follow one another with nothing between; for the character, write `\"{punct}\"`"),
            '<' => "bind a symbol as `name:symbol`, with no angle brackets; for the character, write `\"<\"`",
            '!' | '&' => return format!("a context-free grammar has no lookahead operators; for the character, write `\"{punct}\"`"),
            '$' => "a token's value is already its text; for the bytes of an alternative, write `at:@`",
            '@' => "`@` stands only in a rule's own alternative, bound: `at:@`",
            ':' if input.peek(Token![::]) => "write `=` in place of `::=`, and end the rule before it with `;`",
            ':' => "the name comes first in a binding: `name:symbol`",
            '#' => "an attribute goes before an alternative's first symbol",
            '\'' => "write text in double quotes",
            '|' | '>' | ';' => "expected a symbol before this",
            _ => return format!("text to match goes in double quotes: `\"{punct}\"`"),
        },
        _ => "expected a symbol",
    }
    .to_owned()
}

pub fn string(input: ParseStream, report: &mut Report) -> Result<LitStr> {
    let literal: Lit = input.parse()?;
    let refuse = |message: String| Err(Error::new(literal.span(), message));
    match &literal {
        Lit::Str(text) if text.suffix().is_empty() => Ok(text.clone()),
        Lit::Str(text) => refuse(format!("Rust reads this as one token; put a space before `{}`", text.suffix())),
        Lit::Char(c) => {
            let text = c.value().to_string();
            report.error(c.span(), format!("write text in double quotes: `{text:?}`"));
            Ok(LitStr::new(&text, c.span()))
        }
        Lit::ByteStr(_) | Lit::Byte(_) | Lit::CStr(_) => {
            refuse("a grammar matches text, so write a plain string; if the first letter is a rule, put a space after it".to_owned())
        }
        other => refuse(format!("text to match goes in double quotes: `\"{}\"`", quote::quote!(#other))),
    }
}

/// Reports lalrpop's `<>`.
fn refuse_angles(action: TokenStream, report: &mut Report) {
    let mut todo = vec![action];
    while let Some(tokens) = todo.pop() {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let is = |index: usize, c: char| matches!(tokens.get(index), Some(TokenTree::Punct(p)) if p.as_char() == c);
        for (index, token) in tokens.iter().enumerate() {
            let before = index.wrapping_sub(1);
            match token {
                TokenTree::Group(group) if !is(before, '!') => todo.push(group.stream()),
                TokenTree::Punct(punct) if is(index, '<') && is(index + 1, '>') => {
                    let is_generic =
                        is(before, ':') || matches!(tokens.get(before), Some(TokenTree::Ident(_)));
                    if !is_generic && punct.spacing() == Spacing::Joint {
                        report.error(
                            punct.span(),
                            "there is no `<>`; bind the symbol, as in `n:NUM`, and use its name",
                        );
                    }
                }
                _ => {}
            }
        }
    }
}
