//! A grammar as it is written, and the bindings and actions that its typed form adds.

/// The body of a `#[tree]` module.
#[derive(Clone, Default)]
pub struct Grammar {
    /// Tokens and skips, in the order written.
    pub patterns: Vec<Pattern>,
    pub soft: Vec<Symbol>,
    pub rules: Vec<Rule>,
}

#[derive(Clone)]
pub struct Pattern {
    /// Only a skip can lack one.
    pub name: Option<String>,
    pub skipped: bool,
    pub regex: String,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub name: String,
    pub public: bool,
    pub attributes: Vec<Attribute>,
    /// A template has some.
    pub parameters: Vec<String>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Attribute {
    Greedy,
    Raw,
    Text,
    Prefix,
}

#[derive(Clone, Default)]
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
    /// A name in capitals. In a test it may also be `EOF` or a named skip.
    Token(String),
    Rule(String),
    Parameter(String),
    /// A template and its arguments.
    Instance(String, Vec<Symbol>),
    Group(Vec<Vec<Symbol>>),
    Option(Box<Symbol>),
    Repeat {
        item: Box<Symbol>,
        separator: Option<Box<Symbol>>,
        at_least_one: bool,
        count: Option<Count>,
    },
    /// `&(a | b)`, or `!(a | b)` if not `positive`.
    Test {
        positive: bool,
        any_of: Vec<Symbol>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Count {
    pub least: usize,
    pub most: Option<usize>,
}

/// What the typed form of a grammar does at the end of an alternative.
pub struct Action {
    /// `None` where there is no action, and the value is that of the one rule or the text.
    pub label: Option<String>,
    /// For each symbol, whether its value is part of the alternative's.
    pub uses: Vec<bool>,
}

impl Attribute {
    pub const SPELLINGS: [(&str, Attribute); 4] = [
        ("#[greedy]", Attribute::Greedy),
        ("#[raw]", Attribute::Raw),
        ("#[text]", Attribute::Text),
        ("#[prefix]", Attribute::Prefix),
    ];
}

impl Assoc {
    pub const SPELLINGS: [(&str, Assoc); 3] =
        [("#[left]", Assoc::Left), ("#[right]", Assoc::Right), ("#[nonassoc]", Assoc::Nonassoc)];
}

impl Grammar {
    pub fn entries(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter(|rule| rule.public)
    }

    pub fn rule(&self, name: &str) -> &Rule {
        let found = self.rules.iter().find(|rule| rule.name == name);
        found.unwrap_or_else(|| panic!("no rule `{name}`"))
    }

    pub fn has(&self, attribute: Attribute) -> bool {
        self.rules.iter().any(|rule| rule.is(attribute))
    }

    /// Some actions and some bindings are left out, because the macro treats those differently.
    pub fn action(&self, rule: &Rule, index: usize) -> Action {
        let symbols = &rule.alternatives[index].symbols;
        if rule.is(Attribute::Text) {
            return Action { label: None, uses: vec![false; symbols.len()] };
        }
        let valued = |symbol: &Symbol| !matches!(symbol, Symbol::Literal(_) | Symbol::Test { .. });
        let types: Vec<_> = symbols.iter().filter(|s| valued(s)).map(|s| self.type_of(s)).collect();
        if index % 2 == 1 && types == [Some("Value")] {
            return Action { label: None, uses: symbols.iter().map(valued).collect() };
        }
        let binds = |(i, symbol): (usize, &Symbol)| self.can_bind(symbol) && (index + i) % 5 != 4;
        Action {
            label: Some(format!("{}.{index}", rule.name)),
            uses: symbols.iter().enumerate().map(binds).collect(),
        }
    }

    /// Whether a binding is sure to compile: a group's alternatives must agree on a type.
    pub fn can_bind(&self, symbol: &Symbol) -> bool {
        match symbol {
            Symbol::Option(item) | Symbol::Repeat { item, .. } => self.can_bind(item),
            Symbol::Group(alternatives) => {
                let first = self.tuple_type(&alternatives[0]);
                first.is_some() && alternatives.iter().all(|a| self.tuple_type(a) == first)
            }
            Symbol::Test { .. } => false,
            _ => true,
        }
    }

    fn tuple_type(&self, symbols: &[Symbol]) -> Option<Vec<&'static str>> {
        let fields = symbols.iter().filter(|s| !s.is_literal()).map(|s| self.type_of(s));
        fields.collect::<Option<Vec<_>>>().filter(|fields| !symbols.is_empty() && fields.len() < 4)
    }

    /// Only for a name.
    fn type_of(&self, symbol: &Symbol) -> Option<&'static str> {
        match symbol {
            Symbol::Rule(name) if self.rule(name).is(Attribute::Text) => Some("&str"),
            Symbol::Rule(_) | Symbol::Instance(..) => Some("Value"),
            Symbol::Token(_) => Some("&str"),
            _ => None,
        }
    }
}

impl Rule {
    pub fn is(&self, attribute: Attribute) -> bool {
        self.attributes.contains(&attribute)
    }

    /// The label of the `#[error]` alternative that most rules get in a typed form that recovers.
    pub fn stand_in(&self) -> Option<String> {
        let has_one = !self.is(Attribute::Text) && !self.alternatives.len().is_multiple_of(3);
        has_one.then(|| format!("{}.error", self.name))
    }

    pub fn declares_precedence(&self) -> bool {
        let mut alternatives = self.alternatives.iter();
        alternatives.any(|alternative| alternative.level > 0 || alternative.mark.is_some())
    }

    pub fn assoc(&self, level: usize) -> Assoc {
        let first = self.alternatives.iter().find(|a| a.level == level);
        first.and_then(|a| a.mark).unwrap_or(Assoc::Left)
    }
}

impl Symbol {
    pub fn is_literal(&self) -> bool {
        matches!(self, Symbol::Literal(_))
    }
}
