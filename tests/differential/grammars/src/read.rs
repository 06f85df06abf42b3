//! Reads the part of the grammar language that the tests write. Anything else panics.

use std::iter::from_fn;

use crate::written::{
    Alternative, Assoc, Attribute, Count, Grammar, Layout, Pattern, Rule, Symbol,
};

impl Grammar {
    pub fn read(text: &str) -> Grammar {
        let mut reader = Reader { rest: text, parameters: Vec::new() };
        let mut grammar = Grammar::default();
        while !reader.rest.trim().is_empty() {
            if reader.eat("#!") {
                match reader.eat_one_of(&Attribute::SPELLINGS) {
                    Some(attribute) => grammar.attributes.push(attribute),
                    None => grammar.limits = Some(reader.limits()),
                }
                continue;
            }
            if reader.eat("layout ") {
                grammar.layout = Some(reader.layout());
                continue;
            }
            if reader.eat("extern") {
                grammar.has_own_lexer = true;
            } else if reader.eat("pattern ") {
                let Pattern { name, regex, .. } = reader.pattern(false);
                grammar.fragments.push((name.expect("a name"), regex));
            } else if reader.eat("skip ") {
                grammar.patterns.push(reader.pattern(true));
            } else if reader.eat("token ") {
                grammar.patterns.push(reader.pattern(false));
            } else if reader.eat("soft ") {
                grammar.soft.extend(reader.list(",", Reader::primary));
            } else {
                grammar.rules.push(reader.rule());
            }
            reader.expect(";");
        }
        grammar
    }
}

struct Reader<'a> {
    rest: &'a str,
    /// Those of the rule that is being read.
    parameters: Vec<String>,
}

impl Reader<'_> {
    fn eat(&mut self, text: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(text);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn eat_one_of<T: Copy>(&mut self, spellings: &[(&str, T)]) -> Option<T> {
        spellings.iter().find(|(text, _)| self.eat(text)).map(|&(_, value)| value)
    }

    fn expect(&mut self, text: &str) {
        assert!(self.eat(text), "expected `{text}` at: {}", self.rest);
    }

    fn list<T>(&mut self, between: &str, item: fn(&mut Self) -> T) -> Vec<T> {
        let mut items = vec![item(self)];
        while self.eat(between) {
            items.push(item(self));
        }
        items
    }

    /// `<a, b>`, or nothing.
    fn angled<T>(&mut self, item: fn(&mut Self) -> T) -> Vec<T> {
        if !self.eat("<") {
            return Vec::new();
        }
        let items = self.list(",", item);
        self.expect(">");
        items
    }

    /// A name or a number, which may be empty.
    fn word(&mut self) -> String {
        let start = self.rest.trim_start();
        self.rest = start.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        start[..start.len() - self.rest.len()].to_owned()
    }

    /// The only escape is `\n`.
    fn string(&mut self) -> Option<String> {
        let is_raw = self.eat("r\"");
        if !is_raw && !self.eat("\"") {
            return None;
        }
        let (text, rest) = self.rest.split_once('"').expect("a closing quote");
        self.rest = rest;
        Some(if is_raw { text.to_owned() } else { text.replace(r"\n", "\n") })
    }

    fn limits(&mut self) -> String {
        self.expect("[leftward(limits(");
        let (limits, rest) = self.rest.split_once("))]").expect("the end of the attribute");
        self.rest = rest;
        limits.to_owned()
    }

    fn pattern(&mut self, skipped: bool) -> Pattern {
        let name = (!self.rest.trim_start().trim_start_matches('r').starts_with('"')).then(|| {
            let name = self.word();
            self.expect("=");
            name
        });
        let mut regexes = self.list("-", |reader| reader.string().expect("a pattern"));
        let callback = self.eat("=>").then(|| self.word());
        Pattern { name, skipped, regex: regexes.remove(0), exceptions: regexes, callback }
    }

    fn layout(&mut self) -> Layout {
        let mut layout = Layout { breaks: self.list(",", Self::primary), ..Layout::default() };
        let pair = |reader: &mut Self| [reader.primary(), reader.primary()];
        self.expect("{");
        while !self.eat("}") {
            match &*self.word() {
                "newline" => layout.newline = Some(self.primary()),
                "indent" => layout.indent = Some(pair(self)),
                "nest" => layout.nest = self.list(",", pair),
                other => panic!("`{other}` is no line of a layout"),
            }
            if self.eat("after ") {
                layout.after = self.list(",", Self::primary);
            }
            self.expect(";");
        }
        layout
    }

    fn rule(&mut self) -> Rule {
        let attributes =
            from_fn(|| self.eat("#").then(|| self.eat_one_of(&Attribute::SPELLINGS))?).collect();
        let public = self.eat("pub ");
        let name = self.word();
        self.parameters = self.angled(Self::word);
        self.expect("=");
        let mut alternatives = Vec::new();
        let mut level = 0;
        loop {
            let mark = self.eat_one_of(&Assoc::SPELLINGS);
            alternatives.push(Alternative { level, mark, symbols: self.sequence() });
            if self.eat(">") {
                level += 1;
            } else if !self.eat("|") {
                let parameters = std::mem::take(&mut self.parameters);
                return Rule { name, public, attributes, parameters, alternatives };
            }
        }
    }

    fn sequence(&mut self) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        while !self.rest.trim_start().starts_with(['|', '>', ';', ')']) {
            if let Some(positive) = self.eat_one_of(&[("&", true), ("!", false)]) {
                let any_of = match self.primary() {
                    Symbol::Group(alternatives) => alternatives.concat(),
                    only => vec![only],
                };
                symbols.push(Symbol::Test { positive, any_of });
            } else if !self.eat("()") {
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
                count: self.count(),
                separator: (suffix.len() == 2).then(|| Box::new(self.primary())),
                at_least_one: suffix.starts_with('+'),
            },
        }
    }

    fn count(&mut self) -> Option<Count> {
        let numbers = self.angled(Self::word);
        let least = numbers.first()?.parse().expect("a count");
        Some(Count { least, most: numbers.last()?.parse().ok() })
    }

    fn primary(&mut self) -> Symbol {
        if let Some(text) = self.string() {
            return Symbol::Literal(text);
        }
        if self.eat("(") {
            let alternatives = self.list("|", Self::sequence);
            self.expect(")");
            return Symbol::Group(alternatives);
        }
        let name = self.word();
        assert!(!name.is_empty(), "expected a symbol at: {}", self.rest);
        match self.angled(Self::primary) {
            arguments if !arguments.is_empty() => Symbol::Instance(name, arguments),
            _ if self.parameters.contains(&name) => Symbol::Parameter(name),
            _ if name.starts_with(char::is_uppercase) => Symbol::Token(name),
            _ => Symbol::Rule(name),
        }
    }
}
