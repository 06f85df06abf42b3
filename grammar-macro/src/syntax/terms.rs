//! Parsing one symbol, with its tests, repetitions and groups.

use proc_macro2::{Delimiter, Ident, Span};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::token::Paren;
use syn::{Error, Lit, LitInt, LitStr, Result, Token};

use super::heads::{binding_length, ends_sequence};
use super::{Count, Term, TokenName, habits};
use crate::report::Report;

/// How deeply groups and template arguments may nest.
const DEEPEST: usize = 64;

pub const BARE: &str = "this alternative is empty; write `()` if it should match nothing, or else remove the `|` or `>` beside it";

fn has_suffix(input: ParseStream) -> bool {
    input.peek(Token![?]) || input.peek(Token![*]) || input.peek(Token![+])
}

pub fn term(input: ParseStream, report: &mut Report, depth: usize) -> Result<Term> {
    if input.peek(Token![&]) || input.peek(Token![!]) {
        return test(input, report, depth);
    }
    let item = Box::new(atom(input, report, depth)?);
    if !has_suffix(input) {
        return Ok(*item);
    }
    let is_separated = input.peek(Token![*]) && input.peek2(Token![*])
        || input.peek(Token![+]) && input.peek2(Token![+]);
    let sign = input.parse::<proc_macro2::Punct>()?.as_char();
    if is_separated {
        input.parse::<proc_macro2::Punct>()?;
    }
    let count = (sign != '?' && input.peek(Token![<])).then(|| count(input, sign)).transpose()?;
    let separator = is_separated.then(|| atom(input, report, depth).map(Box::new)).transpose()?;
    if has_suffix(input) {
        return Err(input.error(match separator {
            Some(_) => "a separator takes no `?`, `*` or `+`; use a group, like `(x ++ \",\")?`",
            None if sign != '?' && input.peek(Token![?]) => {
                "a repetition is never lazy, and gives back what the rest needs, so leave out the `?`; for an optional one, write `(x+)?`"
            }
            None => {
                "a symbol takes only one of `?`, `*`, `+`, `**` and `++`; use a group, like `(x+)?`"
            }
        }));
    }
    Ok(match sign {
        '?' => Term::Optional(item),
        _ => Term::Repeat {
            item,
            separator,
            may_be_empty: count.map_or(sign == '*', |count| count.least == 0),
            count,
        },
    })
}

/// The `<1,3>` after `sign`, which is `*` or `+`.
fn count(input: ParseStream, sign: char) -> Result<Count> {
    const FORMS: &str = "a count is written `<4>`, `<1,3>` or `<2,>`, with plain numbers";
    let span = input.parse::<Token![<]>()?.span;
    let number = || -> Result<Option<usize>> {
        input.parse::<Option<LitInt>>()?.map(|number| number.base10_parse()).transpose()
    };
    let first = number()?;
    let most = if input.parse::<Option<Token![,]>>()?.is_some() { number()? } else { first };
    if first.or(most).is_none() || input.parse::<Option<Token![>]>>()?.is_none() {
        return Err(Error::new(span, FORMS));
    }
    let least = first.unwrap_or(usize::from(sign == '+'));
    let problem = match most {
        Some(0) => "this count allows no item at all; remove the symbol",
        Some(most) if most < least => "the smaller number comes first in a count",
        _ if least == 0 && sign == '+' => "`+` means at least one; for a count from 0, write `*`",
        _ => return Ok(Count { least, most, span }),
    };
    Err(Error::new(span, problem))
}

/// `&x` or `!x`.
fn test(input: ParseStream, report: &mut Report, depth: usize) -> Result<Term> {
    const TARGETS: &str = "a test looks only at the next token, so it takes a token, a literal, a named skip, `EOF`, \
        or a choice of these; to test a second token, put the test after the first, as in `\"a\" !\"b\"`";
    let sign = input.parse::<proc_macro2::Punct>()?;
    if input.peek(Token![&]) || input.peek(Token![!]) {
        return Err(input.error(TARGETS));
    }
    if ends_sequence(input) {
        let message =
            format!("a test needs a token after it; for the character, write `\"{sign}\"`");
        return Err(Error::new(sign.span(), message));
    }
    let (mut todo, mut targets) = (vec![atom(input, report, depth)?], Vec::new());
    while let Some(term) = todo.pop() {
        match term {
            Term::Literal(literal) => targets.push(TokenName::Literal(literal)),
            Term::Name { name, arguments } if arguments.is_empty() => {
                targets.push(TokenName::Named(name))
            }
            Term::Group { alternatives, .. }
                if alternatives.iter().all(|terms| terms.len() == 1) =>
            {
                todo.extend(alternatives.into_iter().flatten().rev());
            }
            other => return Err(Error::new(other.span(), TARGETS)),
        }
    }
    if has_suffix(input) {
        return Err(input.error("a test matches no text, so it takes no `?`, `*` or `+`"));
    }
    Ok(Term::Test { targets, is_negated: sign.as_char() == '!', span: sign.span() })
}

fn atom(input: ParseStream, report: &mut Report, depth: usize) -> Result<Term> {
    if depth > DEEPEST {
        return Err(input.error(format!(
            "groups and template arguments nest at most {DEEPEST} deep; name a part as a rule"
        )));
    }
    if binding_length(input).is_some() {
        return Err(input.error(match depth {
            0 => "a symbol takes one binding",
            _ => "a group holds no bindings; bind the whole group, like `pair:(a b)`, or make it a rule",
        }));
    }
    if input.peek(Ident::peek_any) {
        let name = input.call(Ident::parse_any)?;
        if input.peek(Token![::]) && input.peek3(Ident::peek_any) {
            let message = "a rule of another grammar is not named by its path; mark that module `#[export]`, write `import path::to::it;` here, and then name the rule alone";
            return Err(Error::new(name.span(), message));
        }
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
        if input.peek(Token![.]) && input.peek2(Ident::peek_any) && input.peek3(Token![+]) {
            return Err(input.error(format!("a separated list is `x ++ {}`", literal.token())));
        }
        if input.peek(Token![..]) && !input.peek(Token![...]) {
            return Err(
                input.error("a range of characters is a token: declare `token NAME = r\"[a-z]\";`")
            );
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
        Err(input.error(habits::in_place_of_symbol(input)))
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

pub fn string(input: ParseStream, report: &mut Report) -> Result<LitStr> {
    let literal: Lit = input.parse()?;
    let refuse = |message: String| Err(Error::new(literal.span(), message));
    match &literal {
        Lit::Str(text) if text.suffix().is_empty() => Ok(text.clone()),
        Lit::Str(text) if text.suffix() == "i" => refuse(format!(
            "for any letter case, mark the module `#[ignore_case]`, or declare `token NAME = r\"(?i){}\";`; if `i` is a rule, put a space before it",
            regex_syntax::escape(&text.value()),
        )),
        Lit::Str(text) => refuse(format!("Rust reads this as one token; put a space before `{}`", text.suffix())),
        Lit::Char(c) => {
            let text = c.value().to_string();
            report.error(c.span(), format!("write text in double quotes: `{text:?}`"));
            Ok(LitStr::new(&text, c.span()))
        }
        Lit::ByteStr(_) | Lit::Byte(_) | Lit::CStr(_) => {
            refuse("a grammar matches text, so write a plain string; if the first letter is a rule, put a space after it".to_owned())
        }
        Lit::Int(number) if input.peek(Token![*]) || !number.suffix().is_empty() => {
            refuse("a count follows its symbol: `x+`, `x*<4>` or `x*<1,3>`".to_owned())
        }
        other => refuse(format!("text to match goes in double quotes: `\"{}\"`", quote::quote!(#other))),
    }
}
