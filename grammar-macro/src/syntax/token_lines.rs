//! Parsing what follows `token`, `skip` and `pattern`.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Lit, Result, Token};

use super::heads::{names_rule, until};
use super::terms::string;
use super::{Attributes, PatternDecl, Regex, TokenDecl, TokenName, TokenPattern, types};
use crate::report::Report;

pub fn token_name(input: ParseStream, report: &mut Report) -> Result<TokenName> {
    match input.peek(Lit) {
        true => string(input, report).map(TokenName::Literal),
        false => input.call(Ident::parse_any).map(TokenName::Named),
    }
}

pub fn pattern(
    input: ParseStream,
    report: &mut Report,
    options: Attributes,
) -> Result<PatternDecl> {
    const FORM: &str = "a piece of a pattern is `pattern NAME = r\"regex\";`";
    let name = input.call(Ident::parse_any).map_err(|error| Error::new(error.span(), FORM))?;
    if input.parse::<Option<Token![=]>>()?.is_none() || !input.peek(Lit) {
        return Err(input.error(FORM));
    }
    let regex = regex(input, report)?;
    if input.peek(Token![=>]) {
        return Err(input.error(
            "a `pattern` is no token, so it has no callback; put that on the `token` that names it",
        ));
    }
    Ok(PatternDecl { options, name, regex })
}

/// A regex and its exceptions.
fn regex(input: ParseStream, report: &mut Report) -> Result<Regex> {
    let (text, mut exceptions) = (string(input, report)?, Vec::new());
    while !input.peek(Token![->]) && input.parse::<Option<Token![-]>>()?.is_some() {
        if !input.peek(Lit) {
            return Err(input.error("an exception is a regex in a string; to name a pattern or a token, write `- \"(?&NAME)\"`"));
        }
        exceptions.push(string(input, report)?);
    }
    Ok(Regex { text, exceptions })
}

pub fn token(
    input: ParseStream,
    report: &mut Report,
    is_skip: bool,
    is_external: bool,
    options: Attributes,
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
            ty = Some(types::of_value(input)?);
        }
        if input.parse::<Option<Token![=]>>()?.is_none() {
            return Err(input.error("expected `=`: a token is `token NAME = r\"regex\";`"));
        }
    }
    let pattern = if is_external {
        let pattern = until(input, |input| input.peek(Token![=>]) || input.peek(Token![if]))?;
        if pattern.is_empty() {
            return Err(input.error("expected a pattern of the token type"));
        }
        let guard = input
            .parse::<Option<Token![if]>>()?
            .map(|_| until(input, |input| input.peek(Token![=>])));
        TokenPattern::Rust { pattern, guard: guard.transpose()? }
    } else if input.peek(Lit) {
        TokenPattern::Regex(regex(input, report)?)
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
    // The compiler's lint levels are for the Rust in the line.
    let lints = &options.others;
    let under_lints = |code| if lints.is_empty() { code } else { quote!({ #(#lints)* { #code } }) };
    let pattern = match pattern {
        TokenPattern::Rust { pattern, guard } => {
            TokenPattern::Rust { pattern, guard: guard.map(under_lints) }
        }
        regex => regex,
    };
    let then = then.map(under_lints);
    Ok(TokenDecl { options, name, skip_name, ty, pattern, then })
}
