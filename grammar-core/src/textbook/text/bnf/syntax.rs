//! From tokens to rules whose names are not yet looked up.

use super::lex::{Kind, Token};
use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::findings::Findings;

#[derive(Default)]
pub(super) struct File<'a> {
    pub(super) productions: Vec<Production<'a>>,
    pub(super) starts: Vec<&'a Token<'a>>,
    /// Comments that share a line with a rule.
    pub(super) remarks: Vec<&'a Token<'a>>,
    /// Whether any terminal is quoted.
    pub(super) quotes: bool,
}

/// A name, an arrow and what follows. A rule may have several.
pub(super) struct Production<'a> {
    pub(super) name: &'a Token<'a>,
    pub(super) alternatives: Vec<Vec<Token<'a>>>,
}

impl<'a> File<'a> {
    pub(super) fn alternatives(&self) -> impl Iterator<Item = &Vec<Token<'a>>> {
        self.productions.iter().flat_map(|production| &production.alternatives)
    }

    pub(super) fn alternatives_mut(&mut self) -> impl Iterator<Item = &mut Vec<Token<'a>>> {
        self.productions.iter_mut().flat_map(|production| &mut production.alternatives)
    }
}

pub(super) fn parse<'a>(
    all: &'a [Token<'a>],
    findings: &mut Findings,
) -> Result<File<'a>, Diagnostic> {
    let (mut remarks, tokens): (Vec<_>, Vec<_>) = all.iter().partition(|t| t.kind == Kind::Comment);
    remarks.retain(|comment| comment.indent.is_none());
    let mut file = File {
        remarks,
        quotes: tokens.iter().any(|token| token.kind == Kind::Quoted),
        ..File::default()
    };
    let mut rest = tokens.as_slice();
    while let [first, ..] = rest {
        let length = (1..rest.len()).find(|&at| is_head(&rest[at..]) || is_directive(rest[at]));
        let item;
        (item, rest) = rest.split_at(length.unwrap_or(rest.len()));
        if is_head(item) {
            file.productions.push(production(item, findings)?);
        } else if is_directive(first) {
            file.starts.extend(directive(item)?);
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

fn is_head(tokens: &[&Token]) -> bool {
    matches!(tokens, [name, arrow, ..]
        if name.indent.is_some() && name.kind != Kind::Bar && arrow.kind == Kind::Arrow)
}

fn is_directive(token: &Token) -> bool {
    let rest = token.text.strip_prefix('%');
    token.indent.is_some() && token.kind == Kind::Word && rest.is_some_and(|rest| !rest.is_empty())
}

fn is_name(token: &Token) -> bool {
    matches!(token.kind, Kind::Word | Kind::Angled)
}

fn not_a_rule(token: &Token) -> Diagnostic {
    let shown = excerpt(&token.text);
    let message = match token.kind {
        Kind::Bar | Kind::Arrow => format!("{shown} has no rule name in front of it"),
        _ => format!(
            "expected an arrow, such as `->` or that of the other rules, straight after {shown}; \
             a line that continues a rule is indented or starts with `|`"
        ),
    };
    Diagnostic::new(token.line, message)
}

/// The names after `%start`.
fn directive<'a, 'b>(item: &'b [&'a Token<'a>]) -> Result<&'b [&'a Token<'a>], Diagnostic> {
    let (first, names) = (item[0], &item[1..]);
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
    item: &[&'a Token<'a>],
    findings: &mut Findings,
) -> Result<Production<'a>, Diagnostic> {
    let (name, arrow) = (item[0], item[1]);
    if !is_name(name) {
        let what = match name.kind {
            Kind::Quoted => "a quoted terminal",
            Kind::Empty => "the empty string",
            _ => "punctuation",
        };
        let message = format!("{} is {what}, so it cannot name a rule", excerpt(&name.text));
        return Err(Diagnostic::new(name.line, message));
    }
    let (mut alternatives, mut symbols) = (Vec::new(), Vec::new());
    for (&before, &token) in item[1..].iter().zip(&item[2..]) {
        let is_open = matches!(before.kind, Kind::Arrow | Kind::Bar);
        let starts_line = token.indent.is_some();
        match token.kind {
            Kind::Bar => {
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
                && before.kind != Kind::Joiner =>
            {
                return Err(not_a_rule(token));
            }
            // Another kind of arrow is a symbol, as in `T ::= T -> T`.
            Kind::Arrow if token.text == arrow.text => {
                let message = format!(
                    "a second `{}` in the rule for {}; quote it if it is a terminal, \
                     or start each rule on a new line with one name",
                    token.text,
                    excerpt(&name.text)
                );
                return Err(Diagnostic::new(token.line, message));
            }
            Kind::Joiner => {}
            _ => symbols.push(token.clone()),
        }
    }
    alternatives.push(symbols);
    Ok(Production { name, alternatives })
}
