//! From productions to the grammar as written.

use std::collections::HashMap;

use super::file::File;
use super::lex::{Kind, Token};
use crate::RuleId;
use crate::text::charset::CharSet;
use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::findings::Findings;
use crate::text::letters::{Cutter, RuleNames};
use crate::text::notation::Feature;
use crate::text::scan::ELLIPSES;
use crate::text::vocabulary::{Emptiness, emptiness};
use crate::text::written::{Count, Item, Matches, Written, deeper};

/// So many operators after one symbol are refused, which bounds the depth of an item.
const MOST_OPERATORS: usize = 3;

pub(super) fn parse(file: &File, findings: &mut Findings) -> Result<Written, Diagnostic> {
    let bare_rules = file.bare_rules();
    let words = file.tokens().filter(|token| token.kind == Kind::Word).map(|token| &*token.text);
    let has_letters =
        [Feature::Letters, Feature::Characters].map(|it| findings.notation.has(it)).contains(&true);
    let follows_bracket =
        |pair: &[Token]| matches!(pair[0].sign(), "]" | "}") && ELLIPSES.contains(&pair[1].sign());
    let mut parser = Parser {
        written: Written::default(),
        rules: HashMap::new(),
        cutter: has_letters.then(|| Cutter::new(&bare_rules, words)),
        bare_rules: &bare_rules,
        is_bare: file.is_bare || has_letters,
        braces_group: file.productions.iter().any(|p| p.body.windows(2).any(follows_bracket)),
        findings,
        rest: &[],
        line: 1,
    };
    if parser.braces_group {
        parser.findings.spelling("`{ }` for a group and `...` for one or more");
    }
    for name in file.productions.iter().map(|production| &production.name) {
        parser
            .rules
            .entry(&name.text)
            .or_insert_with(|| parser.written.add_rule(&name.text, name.line));
    }
    for production in &file.productions {
        // A bar may stand in front of the first alternative, where that is on a line of its own.
        let leads = production.body.first().is_some_and(|t| t.sign() == "|" && t.starts_line);
        (parser.rest, parser.line) = (&production.body[usize::from(leads)..], production.name.line);
        let alternatives = parser.alternatives("", 0)?;
        parser.written.add_alternatives(parser.rules[&*production.name.text], alternatives);
    }
    parser
        .written
        .set_starts(file.starts.iter().map(|name| (&*name.text, name.line)), &parser.rules)?;
    parser.written.warn_of_undefined(|_| false, parser.findings);
    Ok(parser.written)
}

struct Parser<'a> {
    written: Written,
    findings: &'a mut Findings,
    rules: HashMap<&'a str, RuleId>,
    bare_rules: &'a RuleNames<'a>,
    cutter: Option<Cutter<'a>>,
    is_bare: bool,
    /// SQL's standard writes `{ , x }...` for one or more.
    braces_group: bool,
    /// What is left of the production in hand, and the line of the last token taken.
    rest: &'a [Token<'a>],
    line: usize,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Option<&'a Token<'a>> {
        let token = self.rest.split_off_first()?;
        self.line = token.line;
        Some(token)
    }

    fn take(&mut self, signs: &[&str]) -> Option<&'a Token<'a>> {
        self.rest.first().filter(|token| signs.contains(&token.sign()))?;
        self.next()
    }

    /// Reads up to and including the bracket `close`, or with none to the end of the production.
    fn alternatives(&mut self, close: &str, depth: usize) -> Result<Vec<Vec<Item>>, Diagnostic> {
        let (opened, mut all) = (self.line, Vec::new());
        loop {
            all.push(self.sequence(depth)?);
            let Some(token) = self.next() else {
                let missing = Diagnostic::new(opened, format!("a `{close}` is missing"));
                return if close.is_empty() { Ok(all) } else { Err(missing) };
            };
            let why = match token.sign() {
                "|" | "/" => continue,
                sign if sign == close => return Ok(all),
                ";" | "." if !close.is_empty() => {
                    return Err(Diagnostic::new(opened, format!("a `{close}` is missing")));
                }
                ")" | "]" | "}" => "closes nothing",
                ";" | "." => "ends the rule, but what follows is no rule",
                "*" | "+" | "?" | "-" => "has nothing in front of it; quote it if it is a terminal",
                "!" | "&" | "~" => "is a test or a complement, which a context-free grammar lacks",
                _ => "is no operator of EBNF; quote it if it is a terminal",
            };
            return Err(Diagnostic::new(token.line, format!("{} {why}", excerpt(&token.text))));
        }
    }

    fn sequence(&mut self, depth: usize) -> Result<Vec<Item>, Diagnostic> {
        if let [only, rest @ ..] = self.rest
            && !rest.first().is_some_and(|next| next.starts_item() || next.is_postfix())
            && self.is_empty_word(only)
        {
            self.next();
            return Ok(Vec::new());
        }
        let mut items = Vec::new();
        while self.rest.first().is_some_and(|t| t.starts_item() || ELLIPSES.contains(&t.sign())) {
            let item = self.term(depth)?;
            if item != Item::Group(vec![Vec::new()]) {
                items.push(item);
            }
            self.take(&[","]);
        }
        Ok(items)
    }

    /// A factor, less any others that follow it after `-`.
    fn term(&mut self, depth: usize) -> Result<Item, Diagnostic> {
        let (base, line) = (self.factor(depth)?, self.line);
        let mut exceptions = Vec::new();
        while self.take(&["-"]).is_some() {
            if !self.rest.first().is_some_and(Token::starts_item) {
                // ISO's `{ x }-` takes away the empty string.
                return match base {
                    Item::Repeat(body, Count::STAR) if exceptions.is_empty() => {
                        Ok(body.repeat(Count::PLUS))
                    }
                    _ => Err(Diagnostic::new(self.line, "`-` has nothing after it")),
                };
            }
            exceptions.push(vec![self.factor(depth)?]);
        }
        Ok(match exceptions.is_empty() {
            true => base,
            false => Item::Except(Box::new([base, Item::group(exceptions)]), line),
        })
    }

    fn is_empty_word(&mut self, token: &Token) -> bool {
        let least = if self.findings.notation.has(Feature::Lambda) {
            Emptiness::Possible
        } else {
            Emptiness::Likely
        };
        let is_empty = token.kind != Kind::Quoted
            && emptiness(&token.text) >= Some(least)
            && !self.rules.contains_key(&*token.text);
        if is_empty {
            self.findings.spelling(format!("{} for the empty string", excerpt(&token.text)));
        }
        is_empty
    }

    /// A primary with ISO's `3 *` in front, and any operators after it.
    fn factor(&mut self, depth: usize) -> Result<Item, Diagnostic> {
        let is_number = |token: &Token| {
            token.kind == Kind::Word && token.text.bytes().all(|b| b.is_ascii_digit())
        };
        if let [times, star, next, ..] = self.rest
            && !self.is_bare
            && is_number(times)
            && star.sign() == "*"
            && next.starts_item()
        {
            self.rest = &self.rest[2..];
            let count = Count::between(&times.text, &times.text, times.line)?;
            return Ok(self.factor(deeper(depth, times.line)?)?.repeat(count));
        }
        let mut item = self.primary(depth)?;
        for _ in 0..MOST_OPERATORS {
            let (count, length) = match self.rest {
                [dots, ..] if self.braces_group && ELLIPSES.contains(&dots.sign()) => {
                    (Count::PLUS, 1)
                }
                [sign, rest @ ..] if sign.is_postfix() => {
                    if !sign.is_glued
                        && !self.findings.is_chosen
                        && rest.first().is_some_and(Token::starts_item)
                    {
                        let why = "is read as an operator; quote it if it is a terminal";
                        self.findings.warn(sign.line, format!("`{}` {why}", sign.text));
                    }
                    let count = match sign.sign() {
                        "*" => Count::STAR,
                        "+" => Count::PLUS,
                        _ => Count::OPTION,
                    };
                    (count, 1)
                }
                // The `x{2}`, `x{2,}` and `x{2,4}` of regular expressions.
                [open, min, ..] if !self.is_bare && open.sign() == "{" && is_number(min) => {
                    let inside: Vec<&str> =
                        self.rest[2..].iter().take(3).map(|t| &*t.text).collect();
                    let (max, length) = match inside[..] {
                        ["}", ..] => (&*min.text, 3),
                        [",", "}", ..] => ("", 4),
                        [",", max, "}"] => (max, 5),
                        _ => return Ok(item),
                    };
                    (Count::between(&min.text, max, min.line)?, length)
                }
                _ => return Ok(item),
            };
            self.rest = &self.rest[length..];
            item = item.repeat(count);
        }
        Err(Diagnostic::new(self.line, "too many operators stand in a row; use brackets"))
    }

    fn primary(&mut self, depth: usize) -> Result<Item, Diagnostic> {
        let token = self.next().expect("the caller has seen it");
        let (text, line) = (&*token.text, token.line);
        let inner = deeper(depth, line)?;
        Ok(match &token.kind {
            Kind::Quoted => self.literal_or_range(token)?,
            Kind::Class(set) => {
                let is_word =
                    text.len() > 4 && text[1..text.len() - 1].chars().all(char::is_alphabetic);
                if is_word && !self.findings.notation.has(Feature::W3c) {
                    let message = format!(
                        "{} is read as a class of characters, not as an option",
                        excerpt(text)
                    );
                    self.findings.doubt(Feature::Iso, line, message);
                }
                self.written.item(text, Matches::Class(set.clone()), line)
            }
            Kind::Prose => self.written.item(
                &format!("?{text}?"),
                Matches::Unknown(Some(text.to_owned())),
                line,
            ),
            Kind::Empty => Item::Group(vec![Vec::new()]),
            Kind::Angled => self.name(text, true, line),
            Kind::Word => match &mut self.cutter {
                Some(cutter) => {
                    let symbols = cutter.cut(text, line, self.findings);
                    if symbols.len() > 1 && self.rest.first().is_some_and(Token::is_postfix) {
                        let why =
                            "has an operator after several symbols; put in a space or brackets";
                        return Err(Diagnostic::new(line, format!("{} {why}", excerpt(text))));
                    }
                    Item::group(vec![
                        symbols.into_iter().map(|s| self.name(s, false, line)).collect(),
                    ])
                }
                None => self.name(text, false, line),
            },
            Kind::Sign if text == "(" => {
                let group = Item::group(self.alternatives(")", inner)?);
                if matches!(group, Item::Rule(_))
                    && !self.findings.is_chosen
                    && !self.rest.first().is_some_and(Token::is_postfix)
                {
                    let why = "these brackets group one name; quote them if they are terminals";
                    self.findings.warn(line, why);
                }
                group
            }
            Kind::Sign if text == "[" => {
                Item::group(self.alternatives("]", inner)?).repeat(Count::OPTION)
            }
            Kind::Sign if text == "{" => {
                let group = Item::group(self.alternatives("}", inner)?);
                // In `{ x }+` the operator gives the count.
                let is_group =
                    self.braces_group || self.rest.first().is_some_and(Token::is_postfix);
                if is_group { group } else { group.repeat(Count::STAR) }
            }
            Kind::Bare | Kind::Sign | Kind::Arrow => self.written.item(text, Matches::Bare, line),
        })
    }

    /// `"a"`, or `"a" .. "z"`.
    fn literal_or_range(&mut self, low: &Token) -> Result<Item, Diagnostic> {
        let [dots, high, rest @ ..] = self.rest else {
            return Ok(self.written.item(&low.text, Matches::Literal, low.line));
        };
        if !ELLIPSES.contains(&dots.sign()) || high.kind != Kind::Quoted {
            return Ok(self.written.item(&low.text, Matches::Literal, low.line));
        }
        self.rest = rest;
        let code = |token: &Token| token.text.parse::<char>().ok().map(u32::from);
        let set = CharSet::new(code(low).zip(code(high)));
        if set.is_empty() {
            return Err(Diagnostic::new(
                low.line,
                "a range goes from one character to a later one",
            ));
        }
        Ok(self.written.item(&set.pattern(), Matches::Class(set), low.line))
    }

    fn name(&mut self, text: &str, is_angled: bool, line: usize) -> Item {
        let is_terminal = self.is_bare && !is_angled;
        // In `<if> ::= if <test>`, the bare word is a terminal.
        match self.rules.get(text).filter(|_| !is_terminal || self.bare_rules.0.contains(text)) {
            Some(&rule) => Item::Rule(rule),
            None if is_terminal => {
                if self.bare_rules.joins(text) {
                    let message = format!("{} is read as one terminal", excerpt(text));
                    self.findings.doubt(Feature::Letters, line, message);
                }
                self.written.item(text, Matches::Bare, line)
            }
            None if text == "EOF" => self.written.item(text, Matches::End, line),
            None => self.written.item(text, Matches::Unknown(None), line),
        }
    }
}
