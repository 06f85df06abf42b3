//! Reads the part of the grammar language that the tests write. Anything else panics.

use super::{Alternative, Assoc, Grammar, Pattern, Rule, Symbol};

impl Grammar {
    pub fn read(text: &str) -> Grammar {
        let mut reader = Reader { rest: text };
        let mut grammar = Grammar::default();
        while !reader.rest.trim().is_empty() {
            match reader.name() {
                "skip" => grammar.patterns.push(reader.pattern(None)),
                "token" => {
                    let name = reader.name().to_owned();
                    reader.expect("=");
                    grammar.patterns.push(reader.pattern(Some(name)));
                }
                "pub" => {
                    let name = reader.name();
                    grammar.rules.push(reader.rule(name, true));
                }
                name => grammar.rules.push(reader.rule(name, false)),
            }
            reader.expect(";");
        }
        grammar
    }
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, text: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(text);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn expect(&mut self, text: &str) {
        assert!(self.eat(text), "expected `{text}` at: {}", self.rest);
    }

    fn name(&mut self) -> &'a str {
        let start = self.rest.trim_start();
        self.rest = start.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        assert!(self.rest.len() < start.len(), "expected a name at: {start}");
        &start[..start.len() - self.rest.len()]
    }

    /// The text up to a closing quote. There are no escapes.
    fn rest_of_string(&mut self) -> String {
        let (text, rest) = self.rest.split_once('"').expect("a closing quote");
        self.rest = rest;
        text.to_owned()
    }

    fn pattern(&mut self, name: Option<String>) -> Pattern {
        self.eat("r");
        self.expect("\"");
        let regex = self.rest_of_string();
        Pattern { name, regex }
    }

    fn rule(&mut self, name: &str, public: bool) -> Rule {
        self.expect("=");
        let mut alternatives = Vec::new();
        let mut level = 0;
        loop {
            let marks = [
                ("#[left]", Assoc::Left),
                ("#[right]", Assoc::Right),
                ("#[nonassoc]", Assoc::Nonassoc),
            ];
            let mark = marks.into_iter().find(|(text, _)| self.eat(text));
            alternatives.push(Alternative {
                level,
                mark: mark.map(|(_, assoc)| assoc),
                symbols: self.sequence(),
            });
            if self.eat(">") {
                level += 1;
            } else if !self.eat("|") {
                let name = name.to_owned();
                return Rule { name, public, alternatives };
            }
        }
    }

    fn sequence(&mut self) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        while !self.rest.trim_start().starts_with(['|', '>', ';', ')']) {
            if !self.eat("()") {
                symbols.push(self.suffixed());
            }
        }
        symbols
    }

    fn suffixed(&mut self) -> Symbol {
        let item = self.primary();
        let suffixes = ["**", "++", "*", "+", "?"];
        match suffixes.into_iter().find(|suffix| self.eat(suffix)) {
            None => item,
            Some("?") => Symbol::Option(Box::new(item)),
            Some(suffix) => Symbol::Repeat {
                item: Box::new(item),
                separator: (suffix.len() == 2).then(|| Box::new(self.primary())),
                at_least_one: suffix.starts_with('+'),
            },
        }
    }

    fn primary(&mut self) -> Symbol {
        if self.eat("\"") {
            return Symbol::Literal(self.rest_of_string());
        }
        if self.eat("(") {
            let mut alternatives = vec![self.sequence()];
            while self.eat("|") {
                alternatives.push(self.sequence());
            }
            self.expect(")");
            return Symbol::Group(alternatives);
        }
        let name = self.name().to_owned();
        if name.starts_with(char::is_uppercase) { Symbol::Token(name) } else { Symbol::Rule(name) }
    }
}
