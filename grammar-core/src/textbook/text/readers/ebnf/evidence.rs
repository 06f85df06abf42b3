//! Whether a file is EBNF.

use super::file::{EbnfFile, EbnfProduction, pairs};
use crate::text::infer::findings::Evidence;
use crate::text::infer::letters::RuleNames;
use crate::text::lexer::classes::class_word;
use crate::text::lexer::spellings::ELLIPSES;
use crate::text::lexer::{Kind, Token};
use crate::text::written::Matches;

pub fn evidence(file: &EbnfFile, has_lines: bool, has_hex: bool) -> Evidence {
    if !file.is_bare || !has_lines && file.tokens().any(|token| token.kind == Kind::Quoted) {
        let is_clear = has_hex || file.has_commas || file.productions.iter().any(has_operator);
        return if is_clear { Evidence::Clear } else { Evidence::Absent };
    }
    // BNF has only the classes with a range.
    let is_own = |token: &Token| {
        matches!(token.kind, Kind::Terminal(Matches::Pattern(_) | Matches::Class(_)))
            && class_word(&token.text).is_none()
    };
    if !has_lines && file.tokens().any(is_own) {
        return Evidence::Clear;
    }
    let names = file.bare_rules();
    let has_cycle = file.productions.iter().any(repeats_itself);
    let is_operator = |token: &&Token| {
        !(matches!(token.sign(), "" | "|") || has_cycle && !matches!(token.sign(), "{" | "["))
    };
    let Some(first) = file.tokens().find(is_operator) else { return Evidence::Absent };
    let has_letters =
        file.tokens().any(|token| token.kind == Kind::Word && names.joins(&token.text));
    let productions = || file.productions.iter();
    if !has_letters && !has_cycle && productions().any(|p| needs_operators(p, &names)) {
        return Evidence::Clear;
    }
    let shown = match first.sign() {
        "{" => "`{` and `}` are read as terminals".to_owned(),
        "[" => "`[` and `]` are read as terminals".to_owned(),
        "(" => "`(` and `)` are read as terminals".to_owned(),
        sign => format!("`{sign}` is not read as an operator"),
    };
    Evidence::doubtful(first.line, shown)
}

/// Where terminals are quoted, any sign is an operator. But the `+` of `E + T` and the brackets of
/// `( E )` are more likely terminals whose quotes were forgotten, so they show nothing.
fn has_operator(EbnfProduction { body, name }: &EbnfProduction) -> bool {
    let is_operator = |(at, token): (usize, &Token)| {
        let (before, next) = (&body[..at], body.get(at + 1));
        let is_infix =
            next.is_some_and(|next| next.starts_element() && next.is_glued == token.is_glued);
        let is_between = |sign| token.sign() == sign && next.is_some_and(Token::starts_element);
        let after =
            |kinds: &[Kind]| before.last().is_some_and(|before| kinds.contains(&before.kind));
        matches!(&token.kind, Kind::Terminal(matches) if *matches != Matches::Bare)
            || matches!(token.sign(), "[" | "{")
            || token.sign() == "-" && next.is_some_and(|next| next.kind == Kind::Quoted)
            || token.is_postfix() && (!is_infix || before.last().is_some_and(|t| t.sign() == ")"))
            || ELLIPSES.into_iter().any(is_between) && after(&[Kind::Quoted])
    };
    name.kind == Kind::Word && name.text.contains(' ')
        || body.iter().enumerate().any(is_operator)
        || pairs(body).iter().any(|pair| pair.has_choice || pair.close > pair.open + 2)
}

/// `R -> R*` describes regular expressions. As EBNF it would be a cycle.
fn repeats_itself(EbnfProduction { name, body }: &EbnfProduction) -> bool {
    let mut alternatives = body.split(|token| token.sign() == "|");
    alternatives
        .any(|tokens| matches!(tokens, [only, sign] if only.text == name.text && sign.is_postfix()))
}

/// Whether a production with bare terminals makes no sense as BNF.
fn needs_operators(EbnfProduction { body, .. }: &EbnfProduction, names: &RuleNames) -> bool {
    let repeats = |pair: &[Token]| {
        let is_rule = pair[0].kind == Kind::Angled
            || pair[0].kind == Kind::Word && names.0.contains(&*pair[0].text);
        (pair[1].is_postfix() || ELLIPSES.contains(&pair[1].sign()))
            && (is_rule || matches!(pair[0].kind, Kind::Sign | Kind::Terminal(Matches::Class(_))))
    };
    // `{+T}` and `{, id}`: no language opens a block with an operator stuck to the brace.
    let opens_tail = |pair: &[Token]| {
        pair[0].sign() == "{" && pair[1].kind == Kind::Terminal(Matches::Bare) && pair[1].is_glued
    };
    body.windows(2).any(|pair| repeats(pair) || opens_tail(pair))
        || pairs(body).iter().any(|pair| pair.has_choice)
}
