//! The reader of ABNF, as RFC 5234 and RFC 7405 define it and as RFCs print it.
//!
//! Rules may be indented, and may run over a page break. Names ignore case, and the core rules
//! need no definition. HTTP's lists (`1#x`) and the `|` of older RFCs are read too.

mod lex;

use std::collections::HashMap;

use self::lex::{AbnfHead, AbnfToken};
use super::diagnostic::{Diagnostic, excerpt};
use super::findings::Findings;
use super::scan::{indentation, is_space};
use super::written::{Element, Matches, Times, Written, deeper};
use crate::RuleId;

const CORE_RULES: [(&str, &str); 16] = [
    ("ALPHA", "%x41-5A / %x61-7A"),
    ("BIT", r#""0" / "1""#),
    ("CHAR", "%x01-7F"),
    ("CR", "%x0D"),
    ("CRLF", "CR LF"),
    ("CTL", "%x00-1F / %x7F"),
    ("DIGIT", "%x30-39"),
    ("DQUOTE", "%x22"),
    ("HEXDIG", "DIGIT / %x41-46 / %x61-66"),
    ("HTAB", "%x09"),
    ("LF", "%x0A"),
    ("LWSP", "*(WSP / CRLF WSP)"),
    ("OCTET", "%x00-FF"),
    ("SP", "%x20"),
    ("VCHAR", "%x21-7E"),
    ("WSP", "SP / HTAB"),
];

fn core_rule(name: &str) -> Option<(&'static str, &'static str)> {
    CORE_RULES.into_iter().find(|core| core.0.eq_ignore_ascii_case(name))
}

/// Whether `text` starts with a rule `name = ...`, and has something that only ABNF has.
pub(super) fn is_unmistakable(text: &str) -> bool {
    let is_head = |line: &str| lex::head(line).is_some();
    if !content(text).next().is_some_and(|(_, _, line)| is_head(line)) {
        return false;
    }
    let (mut quotes, mut hints, mut foreign) = (false, false, false);
    for (_, _, line) in content(text) {
        let mut rest = match lex::head(line) {
            Some(AbnfHead { extends: true, .. }) => return true,
            Some(head) => head.rest,
            None => line,
        };
        let mut follows_space = true;
        loop {
            follows_space |= rest.starts_with(is_space);
            rest = rest.trim_start();
            let Ok(found) = lex::token(rest, 0) else {
                foreign |= rest.starts_with(['{', ',', '\'', '.', '+', '?']);
                break;
            };
            let Some((token, after)) = found else {
                // In other notations `;` ends a rule, so that no prose follows it.
                let comment = rest.trim_start_matches([';', ' ']);
                hints |= comment.starts_with(char::is_alphanumeric) && !is_head(comment);
                break;
            };
            let is_prefix = follows_space && after.starts_with(|c| !is_space(c) && c != '|');
            match token {
                AbnfToken::Terminal(..) if rest.starts_with('%') => return true,
                AbnfToken::Terminal(..) | AbnfToken::Prose(_) => quotes |= rest.starts_with('"'),
                AbnfToken::Name(name) if CORE_RULES.iter().any(|core| core.0 == name) => {
                    (quotes, hints) = (true, true);
                }
                AbnfToken::Repeat(_) | AbnfToken::List(_) if is_prefix => {
                    hints = true;
                    quotes |= !rest.starts_with('*') && rest.contains('*');
                }
                AbnfToken::Sign('/') if rest.starts_with('|') => foreign = true,
                AbnfToken::Sign('/') => hints = true,
                _ => {}
            }
            follows_space = matches!(token, AbnfToken::Sign('(' | '[' | '/'));
            rest = after;
        }
    }
    let has_comment_line = text.lines().any(|line| line.trim_start().starts_with("; "));
    quotes && (hints || has_comment_line) && !foreign
}

/// The number, indentation and text of each line that is not blank, a comment or an RFC's margin.
fn content(text: &str) -> impl Iterator<Item = (usize, usize, &str)> {
    let lines = (1..).zip(text.lines());
    let lines =
        lines.map(|(number, line)| (number, indentation(line), line.trim_matches(is_space)));
    lines.filter(|&(_, _, line)| {
        let is_number = |text: &str| text.parse::<u32>().is_ok();
        let page = line.strip_suffix(']').and_then(|line| line.rsplit_once("[Page "));
        let rfc = line.strip_prefix("RFC ").and_then(|line| line.split_once("  "));
        let is_margin = page.is_some_and(|p| is_number(p.1)) || rfc.is_some_and(|r| is_number(r.0));
        !(line.is_empty() || line.starts_with(';') || line.starts_with("```") || is_margin)
    })
}

/// Tokens with their lines.
type AbnfTokens<'a> = Vec<(AbnfToken<'a>, usize)>;

struct AbnfProduction<'a> {
    head: AbnfHead<'a>,
    line: usize,
    indent: usize,
    tokens: AbnfTokens<'a>,
}

fn tokens(mut text: &str, line: usize) -> Result<AbnfTokens<'_>, Diagnostic> {
    let mut tokens = Vec::new();
    while let Some((token, rest)) = lex::token(text, line)? {
        tokens.push((token, line));
        text = rest;
    }
    Ok(tokens)
}

fn productions(text: &str) -> Result<Vec<AbnfProduction<'_>>, Diagnostic> {
    let mut all: Vec<AbnfProduction> = Vec::new();
    for (line, indent, text) in content(text) {
        if let Some(head) = lex::head(text) {
            all.push(AbnfProduction { tokens: tokens(head.rest, line)?, head, line, indent });
            continue;
        }
        // `=/` with no name extends the rule above.
        let text = if text.starts_with("=/") { &text[1..] } else { text };
        let goes_on = |last: &&mut AbnfProduction| {
            let is_open =
                matches!(last.tokens.last(), None | Some((AbnfToken::Sign('/' | '(' | '['), _)));
            indent > last.indent || is_open || text.starts_with(['/', '|', ')', ']'])
        };
        let Some(last) = all.last_mut().filter(goes_on) else {
            let why = "is not a rule `name = ...`; a line that continues a rule is indented \
                       further, and a comment starts with `;`";
            return Err(Diagnostic::new(line, format!("{} {why}", excerpt(text))));
        };
        last.tokens.extend(tokens(text, line)?);
    }
    // `DIGIT = <defined in RFC 5234>` only points at the core rule.
    all.retain(|AbnfProduction { head, tokens, .. }| {
        core_rule(head.name).is_none() || !matches!(tokens[..], [(AbnfToken::Prose(_), _)])
    });
    if all.is_empty() {
        return Err(Diagnostic::new(1, "there are no rules; a rule looks like `a = b / \"x\"`"));
    }
    Ok(all)
}

pub(super) fn read(text: &str, findings: &mut Findings) -> Result<Written, Diagnostic> {
    let productions = productions(text)?;
    let mut reader = AbnfReader::default();
    let mut defined = HashMap::new();
    for AbnfProduction { head, line, .. } in &productions {
        let rule = reader.rules.entry(head.name.to_lowercase());
        let rule = *rule.or_insert_with(|| reader.written.add_rule(head.name, *line));
        if !head.extends
            && let Some(first) = defined.insert(rule, *line)
        {
            let why = format!("is defined on line {first} too; this is read as `=/`");
            findings.warn(*line, format!("{} {why}", excerpt(head.name)));
        }
    }
    for rule in reader.written.rules.ids().filter(|rule| !defined.contains_key(rule)) {
        let definition = &reader.written.rules[rule];
        if let Some((_, body)) = core_rule(&definition.name) {
            reader.define(rule, tokens(body, definition.line)?, definition.line)?;
        } else {
            let why = "has only `=/`, so the alternatives that it extends are missing";
            findings.warn(definition.line, format!("{} {why}", excerpt(&definition.name)));
        }
    }
    for AbnfProduction { head, line, tokens, .. } in productions {
        reader.define(reader.rules[&head.name.to_lowercase()], tokens, line)?;
    }
    let mut written = reader.written;
    written.starts.push(RuleId::new(0));
    written.warn_of_undefined(|_| false, findings);
    Ok(written)
}

#[derive(Default)]
struct AbnfReader<'a> {
    written: Written,
    /// By their names in lower case.
    rules: HashMap<String, RuleId>,
    /// The tokens left in the rule in hand, the next one last.
    left: AbnfTokens<'a>,
    /// The line of the last token taken.
    line: usize,
}

impl<'a> AbnfReader<'a> {
    fn define(
        &mut self,
        rule: RuleId,
        mut tokens: AbnfTokens<'a>,
        line: usize,
    ) -> Result<(), Diagnostic> {
        tokens.reverse();
        let outer = std::mem::replace(&mut self.left, tokens);
        self.line = line;
        let alternatives = self.alternatives(None, 0)?;
        self.written.add_alternatives(rule, alternatives);
        self.left = outer;
        Ok(())
    }

    fn next(&mut self) -> Option<AbnfToken<'a>> {
        let token;
        (token, self.line) = self.left.pop()?;
        Some(token)
    }

    /// Reads up to and including the bracket `close`, or to the end of the rule.
    fn alternatives(
        &mut self,
        close: Option<char>,
        depth: usize,
    ) -> Result<Vec<Vec<Element>>, Diagnostic> {
        let (mut all, opened) = (Vec::new(), self.line);
        loop {
            let mut elements = vec![self.element(depth)?];
            while !matches!(self.left.last(), None | Some((AbnfToken::Sign('/' | ')' | ']'), _))) {
                elements.push(self.element(depth)?);
            }
            all.push(elements);
            match (self.next(), close) {
                (Some(AbnfToken::Sign('/')), _) => {}
                (Some(AbnfToken::Sign(found)), _) if Some(found) != close => {
                    return Err(Diagnostic::new(
                        self.line,
                        format!("this `{found}` closes nothing"),
                    ));
                }
                (None, Some(close)) => {
                    return Err(Diagnostic::new(opened, format!("a `{close}` is missing")));
                }
                _ => return Ok(all),
            }
        }
    }

    fn element(&mut self, depth: usize) -> Result<Element, Diagnostic> {
        let token = self.next();
        let (line, inner) = (self.line, deeper(depth, self.line)?);
        Ok(match token {
            Some(AbnfToken::Name(name)) => match self.rule(name)? {
                Some(rule) => Element::Rule(rule),
                None => self.written.element(name, Matches::Unknown(None), line),
            },
            Some(AbnfToken::Prose("\"")) => self.written.element("\"", Matches::Literal, line),
            Some(AbnfToken::Prose(prose)) => match self.rule(prose)? {
                Some(rule) => Element::Rule(rule),
                None => {
                    let matches = Matches::Unknown(Some(prose.to_owned()));
                    self.written.element(&format!("<{prose}>"), matches, line)
                }
            },
            Some(AbnfToken::Terminal(text, _)) if text.is_empty() => {
                Element::Group(vec![Vec::new()])
            }
            Some(AbnfToken::Terminal(text, matches)) => self.written.element(&text, matches, line),
            Some(AbnfToken::Repeat(count)) => self.element(inner)?.repeat(count),
            Some(AbnfToken::List(count)) => {
                // Its element stands twice, so lists of lists must not go as deep as other nesting.
                let inner = (0..8).try_fold(depth, |depth, _| deeper(depth, line))?;
                let element = self.element(inner)?;
                self.list(element, count)?
            }
            Some(AbnfToken::Sign('(')) => Element::group(self.alternatives(Some(')'), inner)?),
            Some(AbnfToken::Sign('[')) => {
                Element::group(self.alternatives(Some(']'), inner)?).repeat(Times::OPTION)
            }
            Some(AbnfToken::Sign(_)) | None => {
                let why = "a name, a value or a bracket is missing; the empty string is `\"\"`";
                return Err(Diagnostic::new(line, why));
            }
        })
    }

    /// `1#x` is `x *( *WSP "," *WSP x )`, and `#x` is an option of that.
    fn list(&mut self, element: Element, count: Times) -> Result<Element, Diagnostic> {
        if count.max == Some(0) {
            return Ok(element.repeat(count));
        }
        let space =
            Element::Rule(self.rule("WSP")?.expect("it is a core rule")).repeat(Times::STAR);
        let comma = self.written.element(",", Matches::Literal, self.line);
        let more = Element::Group(vec![vec![space.clone(), comma, space, element.clone()]]);
        let rest = Times { min: count.min.saturating_sub(1), max: count.max.map(|max| max - 1) };
        let list = Element::Group(vec![vec![element, more.repeat(rest)]]);
        Ok(if count.min == 0 { list.repeat(Times::OPTION) } else { list })
    }

    /// The rule of this name. A core rule is added when it is first used.
    fn rule(&mut self, name: &str) -> Result<Option<RuleId>, Diagnostic> {
        let key = name.to_lowercase();
        if let Some(&rule) = self.rules.get(&key) {
            return Ok(Some(rule));
        }
        let Some((name, body)) = core_rule(name) else { return Ok(None) };
        let rule = self.written.add_rule(name, self.line);
        self.rules.insert(key, rule);
        self.define(rule, tokens(body, self.line)?, self.line)?;
        Ok(Some(rule))
    }
}
