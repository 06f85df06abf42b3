//! The reader of files for yacc and bison.
//!
//! It takes the rules, the tokens with their aliases, the start rules and the precedence. Code,
//! types and options are passed over.

mod lex;

use std::collections::{HashMap, HashSet};

use self::lex::YaccToken;
use super::diagnostic::{Diagnostic, excerpt};
use super::findings::Findings;
use super::scan::is_space;
use super::vocabulary::{is_usual_word, token_pattern};
use super::written::{
    Associativity, Element, Matches, Precedence, PrecedenceId, Sequence, Written,
};
use crate::{RuleId, TerminalId};

/// Whether the `masked` text has a `%%`, or else has rules with `:` and something only yacc has.
pub(super) fn is_unmistakable(masked: &str, text: &str) -> bool {
    let starts = |marks: &[&str], text: &str| {
        let mut lines = text.lines().map(|line| line.trim_start_matches(is_space));
        lines.any(|line| marks.iter().any(|mark| line.starts_with(mark)))
    };
    // In LaTeX, `%%` starts a comment.
    let is_section = |line: &str| line.trim_matches(is_space) == "%%";
    let has_marks = || {
        starts(&["%%", "%{", "%token", "%left", "%right", "%nonassoc", "%precedence"], text)
            || masked.contains("%prec ")
            || masked.contains('{') && (masked.contains("$$") || masked.contains("$1"))
            || masked.contains("; }")
    };
    let has_rules = || {
        let is_head = |pair: &[(YaccToken, usize)]| {
            matches!(pair, [(YaccToken::Name(_), _), (YaccToken::Sign(':'), _)])
        };
        let is_arrow =
            |pair: &[(YaccToken, usize)]| matches!(pair[1].0, YaccToken::Sign(':' | '='));
        lex::tokens(text)
            .is_ok_and(|all| all.windows(3).any(|t| is_head(&t[..2]) && !is_arrow(&t[1..])))
    };
    masked.contains(':') && (masked.lines().any(is_section) || has_marks() && has_rules())
}

/// What the declarations say about a token.
#[derive(Default)]
struct Declared {
    alias: Option<String>,
    has_value: bool,
    /// Its number is 0.
    is_end: bool,
}

struct YaccProduction<'a> {
    rule: RuleId,
    symbols: Vec<(YaccToken<'a>, usize)>,
    /// The symbol after `%prec`.
    precedence: Option<YaccToken<'a>>,
}

#[derive(Default)]
struct YaccReader<'a> {
    written: Written,
    /// The tokens that are left, the next one last.
    left: Vec<(YaccToken<'a>, usize)>,
    rules: HashMap<&'a str, RuleId>,
    declared: HashMap<&'a str, Declared>,
    aliases: HashMap<String, &'a str>,
    ranked: Vec<(YaccToken<'a>, PrecedenceId)>,
    starts: Vec<(&'a str, usize)>,
    productions: Vec<YaccProduction<'a>>,
    passed_over: HashSet<&'static str>,
}

pub(super) fn read(text: &str, findings: &mut Findings) -> Result<Written, Diagnostic> {
    let mut reader = YaccReader { left: lex::tokens(text)?, ..YaccReader::default() };
    reader.left.reverse();
    let mut is_in_rules = !reader.left.iter().any(|(token, _)| *token == YaccToken::Section);
    while let Some((token, line)) = reader.left.pop() {
        match token {
            YaccToken::Section => is_in_rules = true,
            YaccToken::Directive(name) => reader.declaration(name, line),
            YaccToken::Name(name) if is_in_rules && reader.take(&YaccToken::Sign(':')) => {
                reader.rule(name, line)?;
            }
            YaccToken::Code | YaccToken::Sign(';') => {}
            _ => {
                let due =
                    if is_in_rules { "a rule `name : ... ;`" } else { "a declaration, or `%%`" };
                return Err(Diagnostic::new(line, format!("expected {due}, not {}", show(&token))));
            }
        }
    }
    reader.finish(findings)
}

fn spelling(token: &YaccToken) -> String {
    match token {
        YaccToken::Name(text) | YaccToken::Number(text) | YaccToken::Directive(text) => {
            (*text).to_owned()
        }
        YaccToken::Character(text) | YaccToken::String(text) => text.clone(),
        YaccToken::Section => "%%".to_owned(),
        YaccToken::Code => "{".to_owned(),
        YaccToken::Type => "<".to_owned(),
        YaccToken::Sign(sign) => sign.to_string(),
    }
}

fn show(token: &YaccToken) -> String {
    excerpt(&spelling(token))
}

fn is_symbol(token: &YaccToken) -> bool {
    matches!(token, YaccToken::Name(_) | YaccToken::Character(_) | YaccToken::String(_))
}

impl<'a> YaccReader<'a> {
    fn take(&mut self, wanted: &YaccToken<'a>) -> bool {
        self.left.pop_if(|(token, _)| token == wanted).is_some()
    }

    /// The next token, unless it starts a rule or a section, or `ends` holds for it.
    fn next_unless(&mut self, ends: impl Fn(&YaccToken) -> bool) -> Option<(YaccToken<'a>, usize)> {
        match self.left.as_slice() {
            [.., (YaccToken::Sign(':'), _), (YaccToken::Name(_), _)]
            | [.., (YaccToken::Section, _)] => None,
            _ => self.left.pop_if(|(token, _)| !ends(token)),
        }
    }

    fn pass_over(&mut self, what: &'static str, line: usize) {
        if self.passed_over.insert(what) {
            self.written.passed_over.push(Diagnostic::new(line, what));
        }
    }

    fn declaration(&mut self, directive: &str, line: usize) {
        let associativity = match directive {
            "%left" => Some(Associativity::Left),
            // Under `%precedence` a tie is a conflict, in which yacc shifts.
            "%right" | "%precedence" => Some(Associativity::Right),
            "%nonassoc" | "%binary" => Some(Associativity::Neither),
            _ => None,
        };
        let level = associativity.map(|associativity| {
            self.written.levels.push(Precedence { associativity, names: Vec::new(), line })
        });
        let declares = level.is_some() || matches!(directive, "%token" | "%term");
        let (mut has_value, mut last) = (false, None);
        let ends =
            |token: &YaccToken| matches!(token, YaccToken::Directive(_) | YaccToken::Sign(';'));
        while let Some((token, line)) = self.next_unless(ends) {
            if let Some(level) = level.filter(|_| is_symbol(&token)) {
                self.written.levels[level].names.push(spelling(&token));
                self.ranked.push((token.clone(), level));
            }
            match (token, last) {
                (YaccToken::Name(name), _) if directive == "%start" => {
                    self.starts.push((name, line))
                }
                _ if !declares => {}
                (YaccToken::Type, _) => has_value = true,
                (YaccToken::Name(name), _) => {
                    self.declared.entry(name).or_default().has_value |= has_value;
                    last = Some(name);
                }
                (YaccToken::Number("0"), Some(name)) => {
                    self.declared.entry(name).or_default().is_end = true
                }
                (YaccToken::String(alias), Some(name)) if level.is_none() => {
                    self.aliases.insert(alias.clone(), name);
                    self.declared.entry(name).or_default().alias = Some(alias);
                    last = None;
                }
                (YaccToken::Character(_), _) => last = None,
                _ => {}
            }
        }
    }

    /// Reads the alternatives after `name :`.
    fn rule(&mut self, name: &'a str, line: usize) -> Result<(), Diagnostic> {
        let rule = *self.rules.entry(name).or_insert_with(|| self.written.add_rule(name, line));
        loop {
            let production = self.production(rule)?;
            self.productions.push(production);
            while self.take(&YaccToken::Sign(';')) {}
            if !self.take(&YaccToken::Sign('|')) {
                return Ok(());
            }
        }
    }

    fn production(&mut self, rule: RuleId) -> Result<YaccProduction<'a>, Diagnostic> {
        let mut production = YaccProduction { rule, symbols: Vec::new(), precedence: None };
        let ends = |token: &YaccToken| matches!(token, YaccToken::Sign('|' | ';'));
        while let Some((token, line)) = self.next_unless(ends) {
            match token {
                YaccToken::Name("ε") | YaccToken::Directive("%empty") | YaccToken::Type => {}
                YaccToken::Character(text) | YaccToken::String(text) if text.is_empty() => {}
                _ if is_symbol(&token) => production.symbols.push((token, line)),
                YaccToken::Code => self.pass_over("the actions", line),
                YaccToken::Sign('=') if matches!(self.left.last(), Some((YaccToken::Code, _))) => {}
                YaccToken::Directive("%prec") => {
                    let symbol = self.next_unless(|token| !is_symbol(token));
                    let missing = || Diagnostic::new(line, "`%prec` takes a token");
                    production.precedence = Some(symbol.ok_or_else(missing)?.0);
                }
                YaccToken::Directive("%dprec" | "%merge" | "%?") => {
                    self.pass_over(
                        "`%dprec`, `%merge` and `%?`, which choose among GLR parses",
                        line,
                    );
                    self.next_unless(ends);
                }
                YaccToken::Directive("%expect" | "%expect-rr") => _ = self.next_unless(ends),
                _ => {
                    let why = "cannot stand in a rule of yacc; quote it if it is a terminal";
                    return Err(Diagnostic::new(line, format!("{} {why}", show(&token))));
                }
            }
        }
        Ok(production)
    }

    /// One spelling for all those of a token: its name in place of its alias.
    fn canonical(&self, symbol: YaccToken<'a>) -> YaccToken<'a> {
        match &symbol {
            YaccToken::String(text) => {
                self.aliases.get(text).map_or(symbol, |name| YaccToken::Name(name))
            }
            _ => symbol,
        }
    }

    fn terminal(&mut self, symbol: &YaccToken, line: usize) -> TerminalId {
        let YaccToken::Name(name) = *symbol else {
            return self.written.terminal(&spelling(symbol), Matches::Literal, line);
        };
        let undeclared = Declared::default();
        let declared = self.declared.get(name).unwrap_or(&undeclared);
        // `PLUS "+"` and `K_IF "if"` give a token's text, but `NUM "number"` describes it.
        let is_text = |alias: &str| {
            let is_keyword = name.to_lowercase().contains(&alias.to_lowercase())
                && (!declared.has_value || is_usual_word(alias))
                && token_pattern(alias).is_none();
            !alias.is_empty() && (is_keyword || !alias.contains(char::is_alphanumeric))
        };
        let (name, matches) = match declared.alias.as_deref() {
            _ if name == "error" || name == "YYerror" => (name, Matches::Error),
            _ if declared.is_end || name == "YYEOF" => (name, Matches::End),
            Some(alias) if is_text(alias) => (alias, Matches::Literal),
            _ => (name, Matches::Unknown(declared.alias.clone())),
        };
        self.written.terminal(name, matches, line)
    }

    /// Looks up the symbols, now that all the declarations are known.
    fn finish(mut self, findings: &mut Findings) -> Result<Written, Diagnostic> {
        if self.productions.is_empty() {
            return Err(Diagnostic::new(1, "there are no rules; a rule looks like `a : b 'x' ;`"));
        }
        let ranked = std::mem::take(&mut self.ranked).into_iter();
        let levels: HashMap<YaccToken, PrecedenceId> =
            ranked.map(|(t, level)| (self.canonical(t), level)).collect();
        for production in std::mem::take(&mut self.productions) {
            let mut alternative = Sequence { elements: Vec::new(), level: None };
            for (symbol, line) in production.symbols {
                let symbol = self.canonical(symbol);
                if let YaccToken::Name(name) = symbol
                    && let Some(&rule) = self.rules.get(name)
                {
                    alternative.elements.push(Element::Rule(rule));
                    continue;
                }
                let terminal = self.terminal(&symbol, line);
                // An alternative has the level of its last terminal, unless `%prec` gives another.
                alternative.level = levels.get(&symbol).copied();
                self.written.terminals[terminal].level = alternative.level;
                alternative.elements.push(Element::Terminal(terminal));
            }
            if let Some(symbol) = production.precedence {
                alternative.level = levels.get(&self.canonical(symbol)).copied();
            }
            self.written.rules[production.rule].alternatives.push(alternative);
        }
        self.written.set_starts(self.starts, &self.rules)?;
        self.written.warn_of_undefined(|name| self.declared.contains_key(name), findings);
        Ok(self.written)
    }
}
