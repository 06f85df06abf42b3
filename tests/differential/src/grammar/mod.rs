//! Grammars as the oracle and the build script both see them. Nothing here is shared with the
//! macro, so that one mistake cannot be on both sides of a comparison.

pub mod cases;
pub mod plain;
mod read;

/// The body of a `#[tree]` module.
#[derive(Default)]
pub struct Grammar {
    /// Tokens and skips, in the order written.
    pub patterns: Vec<Pattern>,
    pub rules: Vec<Rule>,
}

pub struct Pattern {
    /// `None` for a skip.
    pub name: Option<String>,
    pub regex: String,
}

pub struct Rule {
    pub name: String,
    pub public: bool,
    pub alternatives: Vec<Alternative>,
}

pub struct Alternative {
    /// Counts the `>` before it, so 0 is the tightest.
    pub level: usize,
    pub mark: Option<Assoc>,
    pub symbols: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Assoc {
    Left,
    Right,
    Nonassoc,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Symbol {
    Literal(String),
    /// A name in capitals.
    Token(String),
    Rule(String),
    Group(Vec<Vec<Symbol>>),
    Option(Box<Symbol>),
    Repeat {
        item: Box<Symbol>,
        separator: Option<Box<Symbol>>,
        at_least_one: bool,
    },
}

/// What the typed form of a grammar does at the end of an alternative.
pub struct Action {
    /// `None` where there is no action and the one rule's value passes through.
    pub label: Option<String>,
    /// For each symbol, whether its value is part of the alternative's.
    pub uses: Vec<bool>,
}

impl Grammar {
    pub fn entries(&self) -> impl Iterator<Item = &str> {
        let public = self.rules.iter().filter(|rule| rule.public);
        public.map(|rule| rule.name.as_str())
    }
}

impl Rule {
    pub fn declares_precedence(&self) -> bool {
        let mut alternatives = self.alternatives.iter();
        alternatives.any(|alternative| alternative.level > 0 || alternative.mark.is_some())
    }

    pub fn assoc(&self, level: usize) -> Assoc {
        let first = self.alternatives.iter().find(|a| a.level == level);
        first.and_then(|a| a.mark).unwrap_or(Assoc::Left)
    }

    /// Some actions and some bindings are left out, because the macro treats those differently.
    pub fn action(&self, index: usize) -> Action {
        let symbols = &self.alternatives[index].symbols;
        if index % 2 == 1 && matches!(valued(symbols)[..], [Symbol::Rule(_)]) {
            let uses = symbols.iter().map(|s| !s.is_literal()).collect();
            return Action { label: None, uses };
        }
        let binds = |(i, symbol): (usize, &Symbol)| symbol.has_type() && (index + i) % 5 != 4;
        Action {
            label: Some(format!("{}.{index}", self.name)),
            uses: symbols.iter().enumerate().map(binds).collect(),
        }
    }
}

impl Symbol {
    pub fn is_literal(&self) -> bool {
        matches!(self, Symbol::Literal(_))
    }

    /// Whether a binding is sure to compile: a group's alternatives must agree on a type.
    fn has_type(&self) -> bool {
        match self {
            Symbol::Literal(_) | Symbol::Token(_) | Symbol::Rule(_) => true,
            Symbol::Option(item) | Symbol::Repeat { item, .. } => item.has_type(),
            Symbol::Group(alternatives) => {
                let first = tuple_type(&alternatives[0]);
                first.is_some() && alternatives.iter().all(|a| tuple_type(a) == first)
            }
        }
    }
}

fn valued(symbols: &[Symbol]) -> Vec<&Symbol> {
    symbols.iter().filter(|s| !s.is_literal()).collect()
}

fn tuple_type(symbols: &[Symbol]) -> Option<Vec<&'static str>> {
    if symbols.is_empty() {
        return None;
    }
    let field = |symbol: &Symbol| match symbol {
        Symbol::Rule(_) => Some("Value"),
        Symbol::Token(_) => Some("&str"),
        _ => None,
    };
    valued(symbols).into_iter().map(field).collect()
}
