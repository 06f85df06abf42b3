//! From tokens to rules whose names are not yet looked up.

use super::lex::{BnfKind, BnfToken};
use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::findings::Findings;

#[derive(Default)]
pub(super) struct BnfFile<'a> {
    pub(super) productions: Vec<BnfProduction<'a>>,
    pub(super) starts: Vec<&'a BnfToken<'a>>,
    /// Comments that share a line with a rule.
    pub(super) remarks: Vec<&'a BnfToken<'a>>,
    /// Whether any terminal is quoted.
    pub(super) quotes: bool,
}

/// A name, an arrow and what follows. A rule may have several.
pub(super) struct BnfProduction<'a> {
    pub(super) name: &'a BnfToken<'a>,
    pub(super) alternatives: Vec<Vec<BnfToken<'a>>>,
}

impl<'a> BnfFile<'a> {
    pub(super) fn alternatives(&self) -> impl Iterator<Item = &Vec<BnfToken<'a>>> {
        self.productions.iter().flat_map(|production| &production.alternatives)
    }

    pub(super) fn alternatives_mut(&mut self) -> impl Iterator<Item = &mut Vec<BnfToken<'a>>> {
        self.productions.iter_mut().flat_map(|production| &mut production.alternatives)
    }
}

pub(super) fn parse<'a>(
    all: &'a [BnfToken<'a>],
    findings: &mut Findings,
) -> Result<BnfFile<'a>, Diagnostic> {
    let (mut remarks, tokens): (Vec<_>, Vec<_>) =
        all.iter().partition(|t| t.kind == BnfKind::Comment);
    remarks.retain(|comment| comment.indent.is_none());
    let mut file = BnfFile {
        remarks,
        quotes: tokens.iter().any(|token| token.kind == BnfKind::Quoted),
        ..BnfFile::default()
    };
    let mut rest = tokens.as_slice();
    while let [first, ..] = rest {
        let length = (1..rest.len()).find(|&at| is_head(&rest[at..]) || is_directive(rest[at]));
        let element;
        (element, rest) = rest.split_at(length.unwrap_or(rest.len()));
        if is_head(element) {
            file.productions.push(production(element, findings)?);
        } else if is_directive(first) {
            file.starts.extend(directive(element)?);
        } else {
            return Err(not_a_rule(first));
        }
    }
    if file.productions.is_empty() {
        let message = "there are no rules; a rule looks like `A -> B \"x\" | ε`";
        return Err(Diagnostic::new(1, message));
    }
    Ok(file)
}

fn is_head(tokens: &[&BnfToken]) -> bool {
    matches!(tokens, [name, arrow, ..]
        if name.indent.is_some() && name.kind != BnfKind::Bar && arrow.kind == BnfKind::Arrow)
}

fn is_directive(token: &BnfToken) -> bool {
    let rest = token.text.strip_prefix('%');
    token.indent.is_some()
        && token.kind == BnfKind::Word
        && rest.is_some_and(|rest| !rest.is_empty())
}

fn is_name(token: &BnfToken) -> bool {
    matches!(token.kind, BnfKind::Word | BnfKind::Angled)
}

fn not_a_rule(token: &BnfToken) -> Diagnostic {
    let shown = excerpt(&token.text);
    let message = match token.kind {
        BnfKind::Bar | BnfKind::Arrow => format!("{shown} has no rule name in front of it"),
        _ => format!(
            "expected an arrow, such as `->` or that of the other rules, straight after {shown}; \
             a line that continues a rule is indented or starts with `|`"
        ),
    };
    Diagnostic::new(token.line, message)
}

/// The names after `%start`.
fn directive<'a, 'b>(
    element: &'b [&'a BnfToken<'a>],
) -> Result<&'b [&'a BnfToken<'a>], Diagnostic> {
    let (first, names) = (element[0], &element[1..]);
    if first.text != "%start" {
        let message =
            format!("{} is unknown; the only directive is `%start`", excerpt(&first.text));
        return Err(Diagnostic::new(first.line, message));
    }
    if let Some(stray) = names.iter().find(|name| name.line != first.line) {
        return Err(not_a_rule(stray));
    }
    if names.is_empty() || !names.iter().all(|name| is_name(name)) {
        return Err(Diagnostic::new(first.line, "`%start` takes the name of a rule"));
    }
    Ok(names)
}

fn production<'a>(
    element: &[&'a BnfToken<'a>],
    findings: &mut Findings,
) -> Result<BnfProduction<'a>, Diagnostic> {
    let (name, arrow) = (element[0], element[1]);
    if !is_name(name) {
        let what = match name.kind {
            BnfKind::Quoted => "a quoted terminal",
            BnfKind::Empty => "the empty string",
            _ => "punctuation",
        };
        let message = format!("{} is {what}, so it cannot name a rule", excerpt(&name.text));
        return Err(Diagnostic::new(name.line, message));
    }
    let (mut alternatives, mut symbols) = (Vec::new(), Vec::new());
    for (&before, &token) in element[1..].iter().zip(&element[2..]) {
        let is_open = matches!(before.kind, BnfKind::Arrow | BnfKind::Bar);
        let starts_line = token.indent.is_some();
        match token.kind {
            BnfKind::Bar => {
                if starts_line && is_open {
                    let message = "the `|` that starts this line leaves an empty alternative \
                                   before it; write `ε` if that is meant, or remove one separator";
                    findings.warn(token.line, message);
                }
                alternatives.push(std::mem::take(&mut symbols));
            }
            _ if starts_line
                && token.indent <= name.indent
                && !is_open
                && before.kind != BnfKind::Joiner =>
            {
                return Err(not_a_rule(token));
            }
            // Another kind of arrow is a symbol, as in `T ::= T -> T`.
            BnfKind::Arrow if token.text == arrow.text => {
                let message = format!(
                    "a second `{}` in the rule for {}; quote it if it is a terminal, \
                     or start each rule on a new line with one name",
                    token.text,
                    excerpt(&name.text)
                );
                return Err(Diagnostic::new(token.line, message));
            }
            BnfKind::Joiner => {}
            _ => symbols.push(token.clone()),
        }
    }
    alternatives.push(symbols);
    Ok(BnfProduction { name, alternatives })
}
