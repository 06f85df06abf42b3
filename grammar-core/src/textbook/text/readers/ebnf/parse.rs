//! From productions to the grammar as written.

use std::collections::HashMap;

use super::file::EbnfFile;
use crate::RuleId;
use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::infer::findings::Findings;
use crate::text::infer::letters::{Cutter, RuleNames};
use crate::text::infer::vocabulary::{Emptiness, emptiness};
use crate::text::lexer::spellings::ELLIPSES;
use crate::text::lexer::{Cursor, Kind, Token};
use crate::text::notation::Feature;
use crate::text::written::charset::CharSet;
use crate::text::written::{Element, Matches, Times, Written, deeper};

/// So many operators after one symbol are refused, which bounds the depth of an element.
const MOST_OPERATORS: usize = 3;

pub fn parse(file: &EbnfFile, findings: &mut Findings) -> Result<Written, Diagnostic> {
    let bare_rules = file.bare_rules();
    let words = file.tokens().filter(|token| token.kind == Kind::Word).map(|token| &*token.text);
    let has_letters =
        [Feature::Letters, Feature::Characters].map(|it| findings.notation.has(it)).contains(&true);
    let follows_bracket =
        |pair: &[Token]| matches!(pair[0].sign(), "]" | "}") && ELLIPSES.contains(&pair[1].sign());
    let mut parser = EbnfParser {
        written: Written::default(),
        rules: HashMap::new(),
        cutter: has_letters.then(|| Cutter::new(&bare_rules, words)),
        bare_rules: &bare_rules,
        is_bare: file.is_bare || has_letters,
        braces_group: file.productions.iter().any(|p| p.body.windows(2).any(follows_bracket)),
        findings,
        tokens: Cursor::default(),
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
        let leads = production.body.first().is_some_and(|t| t.sign() == "|" && t.starts_line());
        parser.tokens = Cursor::new(&production.body[usize::from(leads)..], production.name.line);
        let alternatives = parser.alternatives("", 0)?;
        parser.written.add_alternatives(parser.rules[&*production.name.text], alternatives);
    }
    parser
        .written
        .set_starts(file.starts.iter().map(|name| (&*name.text, name.line)), &parser.rules)?;
    parser.written.warn_of_undefined(|_| false, parser.findings);
    Ok(parser.written)
}

struct EbnfParser<'a> {
    written: Written,
    findings: &'a mut Findings,
    rules: HashMap<&'a str, RuleId>,
    bare_rules: &'a RuleNames<'a>,
    cutter: Option<Cutter<'a>>,
    is_bare: bool,
    /// SQL's standard writes `{ , x }...` for one or more.
    braces_group: bool,
    /// What is left of the production in hand.
    tokens: Cursor<'a>,
}

impl EbnfParser<'_> {
    /// Reads up to and including the bracket `close`, or with none to the end of the production.
    fn alternatives(&mut self, close: &str, depth: usize) -> Result<Vec<Vec<Element>>, Diagnostic> {
        let (opened, mut all) = (self.tokens.line, Vec::new());
        loop {
            all.push(self.sequence(depth)?);
            let Some(token) = self.tokens.next() else {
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

    fn sequence(&mut self, depth: usize) -> Result<Vec<Element>, Diagnostic> {
        if let [only, rest @ ..] = self.tokens.rest
            && !rest.first().is_some_and(|next| next.starts_element() || next.is_postfix())
            && self.is_empty_word(only)
        {
            self.tokens.next();
            return Ok(Vec::new());
        }
        let mut elements = Vec::new();
        while self.tokens.next_is(|t| t.starts_element() || ELLIPSES.contains(&t.sign())) {
            let element = self.term(depth)?;
            if element != Element::empty() {
                elements.push(element);
            }
            self.tokens.take(",");
        }
        Ok(elements)
    }

    /// A factor, less any others that follow it after `-`.
    fn term(&mut self, depth: usize) -> Result<Element, Diagnostic> {
        let (base, line) = (self.factor(depth)?, self.tokens.line);
        let mut exceptions = Vec::new();
        while self.tokens.take("-") {
            if !self.tokens.next_is(Token::starts_element) {
                // ISO's `{ x }-` takes away the empty string.
                return match base {
                    Element::Repeat(body, Times::STAR) if exceptions.is_empty() => {
                        Ok(body.repeat(Times::PLUS))
                    }
                    _ => Err(Diagnostic::new(self.tokens.line, "`-` has nothing after it")),
                };
            }
            exceptions.push(vec![self.factor(depth)?]);
        }
        Ok(match exceptions.is_empty() {
            true => base,
            false => base.except(Element::group(exceptions), line),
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
    fn factor(&mut self, depth: usize) -> Result<Element, Diagnostic> {
        let is_number = |token: &Token| {
            token.kind == Kind::Word && token.text.bytes().all(|b| b.is_ascii_digit())
        };
        if let [times, star, next, ..] = self.tokens.rest
            && !self.is_bare
            && is_number(times)
            && star.sign() == "*"
            && next.starts_element()
        {
            self.tokens.rest = &self.tokens.rest[2..];
            let count = Times::between(&times.text, &times.text, times.line)?;
            return Ok(self.factor(deeper(depth, times.line)?)?.repeat(count));
        }
        let is_class =
            self.tokens.next_is(|it| matches!(it.kind, Kind::Terminal(Matches::Class(_))));
        let mut element = self.primary(depth)?;
        for _ in 0..MOST_OPERATORS {
            let (count, length) = match self.tokens.rest {
                [dots, ..] if self.braces_group && ELLIPSES.contains(&dots.sign()) => {
                    (Times::PLUS, 1)
                }
                [sign, rest @ ..] if sign.is_postfix() => {
                    if !sign.is_glued
                        && !self.findings.is_chosen
                        && rest.first().is_some_and(Token::starts_element)
                    {
                        let why = "is read as an operator; quote it if it is a terminal";
                        self.findings.warn(sign.line, format!("`{}` {why}", sign.text));
                    }
                    (Times::of_sign(sign.sign()).expect("it is postfix"), 1)
                }
                // The `x{2}`, `x{2,}` and `x{2,4}` of regular expressions.
                [open, min, ..]
                    if (!self.is_bare || is_class && open.is_glued)
                        && open.sign() == "{"
                        && is_number(min) =>
                {
                    let inside: Vec<&str> =
                        self.tokens.rest[2..].iter().take(3).map(|t| &*t.text).collect();
                    let (max, length) = match inside[..] {
                        ["}", ..] => (&*min.text, 3),
                        [",", "}", ..] => ("", 4),
                        [",", max, "}"] => (max, 5),
                        _ => return Ok(element),
                    };
                    (Times::between(&min.text, max, min.line)?, length)
                }
                _ => return Ok(element),
            };
            self.tokens.rest = &self.tokens.rest[length..];
            element = element.repeat(count);
        }
        Err(Diagnostic::new(self.tokens.line, "too many operators stand in a row; use brackets"))
    }

    fn primary(&mut self, depth: usize) -> Result<Element, Diagnostic> {
        let token = self.tokens.next().expect("the caller has seen it");
        let (text, line) = (&*token.text, token.line);
        let inner = deeper(depth, line)?;
        Ok(match &token.kind {
            Kind::Quoted => self.literal_or_range(token)?,
            Kind::Terminal(matches) => {
                if matches!(matches, Matches::Class(_)) {
                    self.check_class(text, line);
                }
                self.written.element(text, matches.clone(), line)
            }
            Kind::Empty => Element::empty(),
            Kind::Angled => self.name(text, true, line),
            Kind::Word => match &mut self.cutter {
                Some(cutter) => {
                    let symbols = cutter.cut(text, line, self.findings);
                    if symbols.len() > 1 && self.tokens.next_is(Token::is_postfix) {
                        let why =
                            "has an operator after several symbols; put in a space or brackets";
                        return Err(Diagnostic::new(line, format!("{} {why}", excerpt(text))));
                    }
                    Element::group(vec![
                        symbols.into_iter().map(|s| self.name(s, false, line)).collect(),
                    ])
                }
                None => self.name(text, false, line),
            },
            Kind::Sign if text == "(" => {
                let group = Element::group(self.alternatives(")", inner)?);
                if matches!(group, Element::Rule(_))
                    && !self.findings.is_chosen
                    && !self.tokens.next_is(Token::is_postfix)
                {
                    let why = "these brackets group one name; quote them if they are terminals";
                    self.findings.warn(line, why);
                }
                group
            }
            // Protocol Buffers writes `[-]` for an optional sign.
            Kind::Sign if text == "[" && self.has_lone_sign() => {
                let sign = &self.tokens.rest[0].text;
                self.tokens.rest = &self.tokens.rest[2..];
                self.written.element(sign, Matches::Literal, line).repeat(Times::OPTION)
            }
            Kind::Sign if text == "[" => {
                Element::group(self.alternatives("]", inner)?).repeat(Times::OPTION)
            }
            Kind::Sign if text == "{" => {
                let group = Element::group(self.alternatives("}", inner)?);
                // In `{ x }+` the operator gives the count.
                let is_group = self.braces_group || self.tokens.next_is(Token::is_postfix);
                if is_group { group } else { group.repeat(Times::STAR) }
            }
            _ => self.written.element(text, Matches::Bare, line),
        })
    }

    fn has_lone_sign(&self) -> bool {
        matches!(self.tokens.rest, [sign, close, ..] if matches!(sign.sign(), "-" | "+") && close.sign() == "]")
    }

    /// Warns where the class `text` may not mean what it seems to.
    fn check_class(&mut self, text: &str, line: usize) {
        let (inside, shown) = (&text[1..text.len() - 1], excerpt(text));
        let is_word = inside.len() > 2 && inside.chars().all(char::is_alphabetic);
        if is_word && !self.findings.notation.has(Feature::W3c) {
            let message = format!("{shown} is read as a class of characters, not as an option");
            self.findings.doubt(Feature::Iso, line, message);
        }
        // As in `[a-z A-Z]` and `[#x9|#xA]`.
        let stands_between = |gap: &char| {
            let members: Vec<&str> = inside.split(*gap).collect();
            let is_long = |member: &&str| member.len() > 2 && member.contains(['-', '#']);
            members.len() > 1 && members.iter().all(is_long)
        };
        if let Some(gap) = [' ', '|', ','].into_iter().find(stands_between) {
            self.findings.warn(line, format!("the `{gap}` in {shown} is one of its characters"));
        }
    }

    /// `"a"`, `"a" .. "z"` or `"a" - "z"`, where a difference would be pointless.
    fn literal_or_range(&mut self, low: &Token) -> Result<Element, Diagnostic> {
        let code = |token: &Token| token.text.parse::<char>().ok().map(u32::from);
        let is_range = |dots: &Token, high: &Token| {
            let is_dash = matches!(dots.sign(), "-" | "–") && code(low).and(code(high)).is_some();
            high.kind == Kind::Quoted && (is_dash || ELLIPSES.contains(&dots.sign()))
        };
        let high = match self.tokens.rest {
            [dots, high, ..] if is_range(dots, high) => high,
            _ => return Ok(self.written.element(&low.text, Matches::Literal, low.line)),
        };
        self.tokens.rest = &self.tokens.rest[2..];
        let set = CharSet::new(code(low).zip(code(high)));
        if set.is_empty() {
            return Err(Diagnostic::new(
                low.line,
                "a range goes from one character to a later one",
            ));
        }
        Ok(self.written.element(&set.pattern(), Matches::Class(set), low.line))
    }

    fn name(&mut self, text: &str, is_angled: bool, line: usize) -> Element {
        let is_terminal = self.is_bare && !is_angled;
        // In `<if> ::= if <test>`, the bare word is a terminal.
        match self.rules.get(text).filter(|_| !is_terminal || self.bare_rules.0.contains(text)) {
            Some(&rule) => Element::Rule(rule),
            None if is_terminal => {
                if self.bare_rules.joins(text) {
                    let message = format!("{} is read as one terminal", excerpt(text));
                    self.findings.doubt(Feature::Letters, line, message);
                }
                self.written.element(text, Matches::Bare, line)
            }
            None if text == "EOF" => self.written.element(text, Matches::End, line),
            None => self.written.element(text, Matches::Unknown(None), line),
        }
    }
}
