//! Comments that stand where a specification describes a rule in words.

use crate::text::diagnostic::excerpt;
use crate::text::infer::findings::Findings;
use crate::text::lexer::spellings::even_spaces;
use crate::text::lexer::{Kind, Token};
use crate::text::written::Matches;

/// A terminal that is described in `words`.
pub fn described(words: &str) -> (Kind, String) {
    let words = even_spaces(words);
    let name = format!("?{words}?");
    (Kind::Terminal(Matches::Unknown(Some(words))), name)
}

/// Makes a terminal of each comment that is the whole of a rule, as in `letter = /* any letter */ .`
/// One that is only a whole alternative gets a warning. `/* empty */` stays a comment.
pub fn find(tokens: &mut [Token], findings: &mut Findings) {
    for at in 1..tokens.len() {
        let Some(words) = words(&tokens[at]) else { continue };
        let mut after = tokens[at + 1..].iter().take(20).filter(|it| it.kind != Kind::Comment);
        let (before, next) = (&tokens[at - 1], after.next());
        let ends_rule = next.is_none_or(|next| {
            let mut is_head = || after.next().is_some_and(|token| token.kind == Kind::Arrow);
            next.kind != Kind::Quoted && matches!(&*next.text, ";" | ".")
                || next.starts_line() && is_head()
        });
        let is_alternative = (before.kind == Kind::Arrow || before.sign() == "|")
            && (ends_rule || next.is_some_and(|next| next.sign() == "|"));
        if before.kind == Kind::Arrow && ends_rule && tokens[at].line <= before.line + 1 {
            let (kind, name) = described(words);
            (tokens[at].kind, tokens[at].text, tokens[at].indent) = (kind, name.into(), None);
        } else if is_alternative {
            let why = "is only a comment, so it is read as the empty string";
            findings.warn(tokens[at].line, format!("the alternative {} {why}", excerpt(words)));
        }
    }
}

/// The inside of a `/* comment */`, unless it speaks of the empty string.
fn words<'a>(token: &'a Token) -> Option<&'a str> {
    let words = token.text.strip_prefix("/*")?.strip_suffix("*/")?.trim();
    let mut each = words.split(|c: char| !c.is_alphabetic()).map(str::to_lowercase);
    let is_empty = each.next().is_some_and(|first| {
        matches!(&*first, "nothing" | "none" | "null" | "nil" | "epsilon" | "ε" | "lambda" | "λ")
            || words.to_lowercase().split_whitespace().take(2).any(|word| word == "empty")
    });
    (token.kind == Kind::Comment && !is_empty && words.contains(char::is_alphabetic))
        .then_some(words)
}
