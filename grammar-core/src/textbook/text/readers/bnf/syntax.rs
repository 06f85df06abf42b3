//! From tokens to rules whose names are not yet looked up.

use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::infer::findings::Findings;
use crate::text::lexer::{Kind, Token};

#[derive(Default)]
pub struct BnfFile<'a> {
    pub productions: Vec<BnfProduction<'a>>,
    pub starts: Vec<&'a Token<'a>>,
    /// Comments that share a line with a rule.
    pub remarks: Vec<&'a Token<'a>>,
    /// Whether any terminal is quoted.
    pub quotes: bool,
}

/// A name, an arrow and what follows. A rule may have several.
pub struct BnfProduction<'a> {
    pub name: &'a Token<'a>,
    pub alternatives: Vec<Vec<Token<'a>>>,
}

impl<'a> BnfFile<'a> {
    pub fn alternatives(&self) -> impl Iterator<Item = &Vec<Token<'a>>> {
        self.productions.iter().flat_map(|production| &production.alternatives)
    }

    pub fn alternatives_mut(&mut self) -> impl Iterator<Item = &mut Vec<Token<'a>>> {
        self.productions.iter_mut().flat_map(|production| &mut production.alternatives)
    }
}

pub fn parse<'a>(all: &'a [Token<'a>], findings: &mut Findings) -> Result<BnfFile<'a>, Diagnostic> {
    let (mut remarks, tokens): (Vec<_>, Vec<_>) = all.iter().partition(|t| t.kind == Kind::Comment);
    remarks.retain(|comment| comment.indent.is_none());
    let mut file = BnfFile {
        remarks,
        quotes: tokens.iter().any(|token| token.kind == Kind::Quoted),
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

fn is_head(tokens: &[&Token]) -> bool {
    matches!(tokens, [name, arrow, ..]
        if name.indent.is_some() && name.sign() != "|" && arrow.kind == Kind::Arrow)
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
        Kind::Sign | Kind::Arrow => format!("{shown} has no rule name in front of it"),
        _ => format!(
            "expected an arrow, such as `->` or that of the other rules, straight after {shown}; \
             a line that continues a rule is indented or starts with `|`"
        ),
    };
    Diagnostic::new(token.line, message)
}

/// The names after `%start`.
fn directive<'a, 'b>(element: &'b [&'a Token<'a>]) -> Result<&'b [&'a Token<'a>], Diagnostic> {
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
    element: &[&'a Token<'a>],
    findings: &mut Findings,
) -> Result<BnfProduction<'a>, Diagnostic> {
    let (name, arrow) = (element[0], element[1]);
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
    for (&before, &token) in element[1..].iter().zip(&element[2..]) {
        let is_open = before.kind == Kind::Arrow || before.sign() == "|";
        let starts_line = token.indent.is_some();
        match token.kind {
            Kind::Sign if token.text == "|" => {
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
                && before.sign() != "\\" =>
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
            Kind::Sign => {}
            _ => symbols.push(token.clone()),
        }
    }
    alternatives.push(symbols);
    Ok(BnfProduction { name, alternatives })
}
