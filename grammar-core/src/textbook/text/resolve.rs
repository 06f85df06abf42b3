//! Deciding which words are rules and which are terminals.

use std::collections::{HashMap, HashSet};

use super::lex::{Kind, Token};
use super::syntax::File;
use super::{Diagnostic, Parsed, excerpt};
use crate::ids::IdVec;
use crate::{Grammar, RuleId, Symbol, TerminalId};

/// What some authors write for `ε`, and others for a terminal. `?` is what a code page makes of it.
const MAYBE_EMPTY: [&str; 11] =
    ["λ", "Λ", "eps", "EPS", "Epsilon", "EPSILON", "empty", "ɛ", "∈", "€", "?"];

pub(super) fn resolve(file: File) -> Result<Parsed, Diagnostic> {
    let mut alternatives = file.definitions.iter().flat_map(|d| &d.alternatives);
    let mut names = Names {
        parsed: Parsed {
            grammar: Grammar::new(),
            warnings: file.warnings,
            lines: IdVec::default(),
        },
        quotes: file.quotes,
        uses_spaces: alternatives.any(|symbols| symbols.len() > 1),
        rules: HashMap::new(),
        defined_bare: HashSet::new(),
        terminals: HashMap::new(),
        undefined: HashMap::new(),
    };
    for definition in &file.definitions {
        names.define(definition.name);
    }
    for definition in &file.definitions {
        let rule = names.rules[&*definition.name.text];
        for tokens in &definition.alternatives {
            let symbols = tokens.iter().map(|t| names.symbol(t, tokens.len() == 1));
            let symbols: Vec<Symbol> = symbols.collect::<Result<_, _>>()?;
            names.parsed.grammar.add_alternative(rule, symbols);
        }
    }
    let mut starts = HashSet::new();
    for name in &file.starts {
        let Some(&rule) = names.rules.get(&*name.text) else {
            let message = format!("the start rule {} is not defined", excerpt(&name.text));
            return Err(Diagnostic::new(name.line, message));
        };
        if starts.insert(rule) {
            names.parsed.grammar.add_start(rule);
        }
    }
    if starts.is_empty() {
        names.parsed.grammar.add_start(RuleId::new(0));
    }
    if !file.quotes {
        file.remarks.iter().for_each(|c| names.check_remark(c));
    }
    Ok(names.parsed)
}

struct Names<'a> {
    parsed: Parsed,
    quotes: bool,
    /// Whether any alternative has two symbols.
    uses_spaces: bool,
    rules: HashMap<&'a str, RuleId>,
    defined_bare: HashSet<RuleId>,
    terminals: HashMap<&'a str, TerminalId>,
    /// What each undefined word became, by whether it has angle brackets.
    undefined: HashMap<(&'a str, bool), Symbol>,
}

impl<'a> Names<'a> {
    fn define(&mut self, name: &'a Token) {
        let rule = *self.rules.entry(&name.text).or_insert_with(|| {
            self.parsed.lines.push(name.line);
            self.parsed.grammar.add_rule(&*name.text)
        });
        if name.kind == Kind::Word {
            self.defined_bare.insert(rule);
        }
    }

    fn terminal(&mut self, text: &'a str) -> Symbol {
        let entry = self.terminals.entry(text);
        Symbol::Terminal(*entry.or_insert_with(|| self.parsed.grammar.add_terminal(text)))
    }

    fn warn(&mut self, token: &Token, message: String) {
        self.parsed.warnings.push(Diagnostic::new(token.line, message));
    }

    fn symbol(&mut self, token: &'a Token, is_alone: bool) -> Result<Symbol, Diagnostic> {
        if token.kind == Kind::Quoted {
            return Ok(self.terminal(&token.text));
        }
        let is_angled = token.kind == Kind::Angled;
        // In `<if> ::= if <test>`, the bare word is a terminal.
        if let Some(&rule) = self.rules.get(&*token.text)
            && (is_angled || self.quotes || self.defined_bare.contains(&rule))
        {
            return Ok(Symbol::Rule(rule));
        }
        if let Some(&symbol) = self.undefined.get(&(&*token.text, is_angled)) {
            return Ok(symbol);
        }
        let symbol = self.first_use(token, is_alone)?;
        self.undefined.insert((&token.text, is_angled), symbol);
        Ok(symbol)
    }

    /// Gives an undefined word its meaning, and says what is doubtful about it.
    fn first_use(&mut self, token: &'a Token, is_alone: bool) -> Result<Symbol, Diagnostic> {
        let (text, shown) = (&*token.text, excerpt(&token.text));
        let is_bare = token.kind != Kind::Angled;
        let run_together = || {
            format!(
                "{shown} may be one terminal or several symbols; put spaces between symbols, \
                 or quote the terminals (there are no EBNF operators)"
            )
        };
        if is_bare && self.joins_by_punctuation(text) {
            return Err(Diagnostic::new(token.line, run_together()));
        }
        if self.quotes {
            if !text.contains(char::is_alphanumeric) {
                let message = format!(
                    "{shown} is not quoted, though other terminals are; quote it if it is one \
                     (there are no EBNF operators, and nothing ends a rule)"
                );
                return Err(Diagnostic::new(token.line, message));
            }
            let why = "is not defined, so it derives nothing; quote it if it is a terminal";
            self.warn(token, format!("{shown} {why}"));
            self.parsed.lines.push(token.line);
            return Ok(Symbol::Rule(self.parsed.grammar.add_rule(text)));
        }
        if is_alone && MAYBE_EMPTY.contains(&text) {
            let why = "is read as a terminal; for the empty string write `ε` or `epsilon`";
            self.warn(token, format!("{shown} {why}"));
        } else if !is_bare {
            self.warn(token, format!("{shown} is not defined, so it is read as a terminal"));
        } else if self.joins_letters(text) {
            if !self.uses_spaces {
                return Err(Diagnostic::new(token.line, run_together()));
            }
            self.warn(token, run_together() + "; it is read as one terminal");
        }
        Ok(self.terminal(text))
    }

    fn is_bare_rule(&self, name: &str) -> bool {
        (self.rules.get(name)).is_some_and(|rule| self.defined_bare.contains(rule))
    }

    /// As in `E+T`, `(E)` and `item*`, but not in `end-if` beside a rule `if`.
    fn joins_by_punctuation(&self, word: &str) -> bool {
        let is_punctuation = |c: char| !c.is_alphanumeric() && !"_'’′".contains(c);
        let mut pieces = word.split(is_punctuation).filter(|piece| !piece.is_empty());
        if word.contains(|c| is_punctuation(c) && c != '-' && c != '.') {
            pieces.any(|piece| self.is_bare_rule(piece))
        } else {
            !self.quotes
                && word.contains(char::is_alphanumeric)
                && pieces.all(|piece| self.is_bare_rule(piece))
        }
    }

    /// As in `aSb` and `TE'`: there are capitals, and each is a rule.
    fn joins_letters(&self, word: &str) -> bool {
        let mut capitals = word.matches(char::is_uppercase).peekable();
        capitals.peek().is_some() && capitals.all(|capital| self.is_bare_rule(capital))
    }

    /// Where terminals are bare, the `#` of `S -> a # S` may be one.
    fn check_remark(&mut self, comment: &Token) {
        let mut words = comment.text.split_whitespace().peekable();
        let marker = words.next().unwrap_or_default();
        let is_known = |word: &&str| self.is_bare_rule(word) || self.terminals.contains_key(word);
        let goes_on = words.peek().is_none_or(is_known) || words.any(|word| word == "|");
        if matches!(marker, "#" | "//") && goes_on {
            let why = "is read as the start of a comment; if it is a terminal, quote the terminals";
            self.warn(comment, format!("`{marker}` {why}"));
        }
    }
}
