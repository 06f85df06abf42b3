//! Deciding which words are rules and which are terminals.

use std::collections::{HashMap, HashSet};

use super::syntax::BnfFile;
use crate::RuleId;
use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::infer::findings::Findings;
use crate::text::infer::letters::RuleNames;
use crate::text::lexer::classes::class_word;
use crate::text::lexer::spellings::ELLIPSES;
use crate::text::lexer::{Kind, Token};
use crate::text::notation::Feature;
use crate::text::written::{Element, Matches, Times, Written};

pub fn resolve(
    file: &BnfFile,
    bare_rules: &RuleNames,
    findings: &mut Findings,
) -> Result<Written, Diagnostic> {
    // In these notations quotes only protect a terminal, and others may be bare beside it.
    let mixes = [Feature::Letters, Feature::Characters, Feature::Lines];
    let mut names = Names {
        written: Written::default(),
        quotes: file.quotes && !mixes.into_iter().any(|feature| findings.notation.has(feature)),
        findings,
        rules: HashMap::new(),
        bare_rules,
        undefined: HashMap::new(),
    };
    for name in file.productions.iter().map(|production| production.name) {
        names
            .rules
            .entry(&name.text)
            .or_insert_with(|| names.written.add_rule(&name.text, name.line));
    }
    for production in &file.productions {
        let rule = names.rules[&*production.name.text];
        for tokens in &production.alternatives {
            let symbols = tokens.iter().filter(|token| token.kind != Kind::Empty);
            let elements = symbols.map(|token| names.element(token)).collect::<Result<_, _>>()?;
            names.written.add_alternatives(rule, [elements]);
        }
    }
    names
        .written
        .set_starts(file.starts.iter().map(|name| (&*name.text, name.line)), &names.rules)?;
    names.written.warn_of_undefined(|_| false, names.findings);
    if !names.quotes {
        let bare: HashSet<&str> = file.alternatives().flatten().filter_map(Token::word).collect();
        file.remarks.iter().for_each(|comment| names.check_remark(comment, &bare));
    }
    Ok(names.written)
}

struct Names<'a> {
    written: Written,
    findings: &'a mut Findings,
    /// Whether every terminal has to be quoted.
    quotes: bool,
    rules: HashMap<&'a str, RuleId>,
    bare_rules: &'a RuleNames<'a>,
    /// What each undefined word became, by whether it has angle brackets.
    undefined: HashMap<(&'a str, bool), Element>,
}

impl<'a> Names<'a> {
    fn element(&mut self, token: &'a Token) -> Result<Element, Diagnostic> {
        if token.kind == Kind::Quoted {
            return Ok(self.written.element(&token.text, Matches::Literal, token.line));
        }
        if let Kind::Terminal(matches) = &token.kind {
            return Ok(self.written.element(&token.text, matches.clone(), token.line));
        }
        let is_angled = token.kind == Kind::Angled;
        // In `<if> ::= if <test>`, the bare word is a terminal.
        if let Some(&rule) = self.rules.get(&*token.text)
            && (is_angled || self.quotes || self.bare_rules.0.contains(&*token.text))
        {
            return Ok(Element::Rule(rule));
        }
        if let Some(element) = self.undefined.get(&(&*token.text, is_angled)) {
            return Ok(element.clone());
        }
        let element = self.first_use(token)?;
        self.undefined.insert((&token.text, is_angled), element.clone());
        Ok(element)
    }

    /// Gives an undefined word its meaning, and says what is doubtful about it.
    fn first_use(&mut self, token: &Token) -> Result<Element, Diagnostic> {
        let (text, line, shown) = (&*token.text, token.line, excerpt(&token.text));
        if self.findings.notation.has(Feature::Lines)
            && let Some(stem) =
                text.strip_suffix("opt").map(|stem| stem.trim_end_matches(['_', '-']))
            && let Some(&rule) = self.rules.get(stem)
        {
            return Ok(Element::Rule(rule).repeat(Times::OPTION));
        }
        if !self.quotes || ELLIPSES.contains(&text) {
            let matches = if token.kind == Kind::Angled {
                self.findings
                    .warn(line, format!("{shown} is not defined, so it is read as a terminal"));
                Matches::Unknown(Some(text.to_owned()))
            } else {
                class_word(text).unwrap_or(Matches::Bare)
            };
            return Ok(self.written.element(text, matches, line));
        }
        let has_operator = text.contains(|c: char| c.is_ascii_punctuation() && !"_'-.".contains(c));
        let why = if !text.contains(char::is_alphanumeric) {
            "is not quoted, though other terminals are; quote it if it is one, or for an operator \
             give `--notation ebnf`"
        } else if token.kind == Kind::Word && has_operator && self.bare_rules.joins(text) {
            "may be one terminal or several symbols; put spaces between symbols and quote the \
             terminals, or give `--notation letters` or `--notation ebnf`"
        } else if self.findings.is_plain() {
            let why = "is not defined, so it derives nothing; quote it if it is a terminal";
            self.findings.warn(line, format!("{shown} {why}"));
            return Ok(Element::Rule(self.written.add_rule(text, line)));
        } else {
            return Ok(self.written.element(text, Matches::Unknown(None), line));
        };
        Err(Diagnostic::new(line, format!("{shown} {why}")))
    }

    /// Where terminals are bare, the `#` of `S -> a # S` may be one.
    fn check_remark(&mut self, comment: &Token, bare: &HashSet<&str>) {
        let is_known = |word: &str| self.bare_rules.0.contains(word) || bare.contains(word);
        let marker = if comment.text.starts_with('#') { "#" } else { "//" };
        let rest = &comment.text[marker.len()..];
        let mut words = rest.split_whitespace().peekable();
        let goes_on =
            words.peek().is_none_or(|word| is_known(word)) || words.any(|word| word == "|");
        let is_apart =
            rest.is_empty() || rest.starts_with([' ', '\t', '|']) || self.bare_rules.joins(rest);
        if goes_on && is_apart {
            let why = "is read as the start of a comment; if it is a terminal, quote the terminals";
            self.findings.warn(comment.line, format!("`{marker}` {why}"));
        }
    }
}
