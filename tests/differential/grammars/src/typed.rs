//! The bindings and actions that the typed form of a grammar adds.

use crate::written::{Attribute, Grammar, Rule, Symbol};

/// What the typed form does at the end of an alternative.
pub struct Bindings {
    /// `None` where there is no action, and the value is that of the one rule or the text.
    pub label: Option<String>,
    /// For each symbol, whether its value is part of the alternative's.
    pub uses: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Text,
    Value,
}

impl Grammar {
    /// Some actions and some bindings are left out, because the macro treats those differently.
    pub fn bindings(&self, rule: &Rule, index: usize) -> Bindings {
        let symbols = &rule.alternatives[index].symbols;
        if rule.is(Attribute::Text) {
            return Bindings { label: None, uses: vec![false; symbols.len()] };
        }
        if index % 2 == 1 && self.fields(symbols) == Some(vec![Type::Value]) {
            return Bindings { label: None, uses: symbols.iter().map(Symbol::is_field).collect() };
        }
        let binds = |(i, symbol): (usize, &Symbol)| self.can_bind(symbol) && (index + i) % 5 != 4;
        Bindings {
            label: Some(format!("{}.{index}", rule.name)),
            uses: symbols.iter().enumerate().map(binds).collect(),
        }
    }

    /// Whether a binding is sure to compile: a group's alternatives must agree on a type.
    pub fn can_bind(&self, symbol: &Symbol) -> bool {
        match symbol {
            Symbol::Option(item) | Symbol::Repeat { item, .. } => self.can_bind(item),
            Symbol::Group(alternatives) => {
                let tuple = |symbols: &Vec<Symbol>| {
                    let takes_text = symbols.iter().any(|s| !matches!(s, Symbol::Test { .. }));
                    self.fields(symbols).filter(|fields| takes_text && fields.len() < 4)
                };
                let first = tuple(&alternatives[0]);
                first.is_some() && alternatives.iter().all(|symbols| tuple(symbols) == first)
            }
            Symbol::Test { .. } => false,
            _ => true,
        }
    }

    /// `None` unless each is a name whose type is known.
    fn fields(&self, symbols: &[Symbol]) -> Option<Vec<Type>> {
        let type_of = |symbol: &Symbol| match symbol {
            Symbol::Rule(name) | Symbol::Instance(name, _) => {
                Some(if self.rule(name).is(Attribute::Text) { Type::Text } else { Type::Value })
            }
            Symbol::Token(_) => Some(Type::Text),
            _ => None,
        };
        symbols.iter().filter(|symbol| symbol.is_field()).map(type_of).collect()
    }
}

impl Rule {
    /// The label of the `#[error]` alternative that most rules get in a typed form that recovers.
    pub fn stand_in(&self) -> Option<String> {
        let has_one = !self.is(Attribute::Text) && !self.alternatives.len().is_multiple_of(3);
        has_one.then(|| format!("{}.error", self.name))
    }
}

impl Symbol {
    /// Whether its value is part of that of a group.
    pub fn is_field(&self) -> bool {
        !matches!(self, Symbol::Literal(_) | Symbol::Test { .. })
    }
}
