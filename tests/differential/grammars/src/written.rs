//! A grammar as it is written.

/// The body of a `#[tree]` module.
#[derive(Clone, Default)]
pub struct Grammar {
    /// The module's own, written as `#![ordered]`.
    pub attributes: Vec<Attribute>,
    /// What stands within `#![leftward(limits(..))]`.
    pub limits: Option<String>,
    /// Written as `extern;`. The patterns then describe a lexer that is not the macro's.
    pub has_own_lexer: bool,
    /// The name and the regex of each `pattern` line.
    pub fragments: Vec<(String, String)>,
    /// Tokens and skips, in the order written.
    pub patterns: Vec<Pattern>,
    pub soft: Vec<Symbol>,
    pub layout: Option<Layout>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Default)]
pub struct Layout {
    /// The named skips that end a line.
    pub breaks: Vec<Symbol>,
    pub newline: Option<Symbol>,
    /// Empty if a newline may follow any token.
    pub after: Vec<Symbol>,
    /// The tokens that open and close a block.
    pub indent: Option<[Symbol; 2]>,
    pub nest: Vec<[Symbol; 2]>,
}

#[derive(Clone, Default)]
pub struct Pattern {
    /// Only a skip can lack one.
    pub name: Option<String>,
    pub skipped: bool,
    pub regex: String,
    /// The regexes after `-`.
    pub exceptions: Vec<String>,
    /// One of [`crate::callbacks`].
    pub callback: Option<String>,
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
    Hidden,
    Collapse,
    Recover,
    Ordered,
    IgnoreCase,
    /// Not the macro's: the grammar is to be cut into parts, which one module imports.
    Parts,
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

impl Attribute {
    pub const SPELLINGS: [(&str, Attribute); 10] = [
        ("[greedy]", Attribute::Greedy),
        ("[raw]", Attribute::Raw),
        ("[text]", Attribute::Text),
        ("[prefix]", Attribute::Prefix),
        ("[hidden]", Attribute::Hidden),
        ("[collapse]", Attribute::Collapse),
        ("[recover]", Attribute::Recover),
        ("[ordered]", Attribute::Ordered),
        ("[ignore_case]", Attribute::IgnoreCase),
        ("[parts]", Attribute::Parts),
    ];

    pub fn leaves_nodes_out(self) -> bool {
        matches!(self, Attribute::Hidden | Attribute::Collapse)
    }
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

    /// Whether the module or any rule has it.
    pub fn has(&self, attribute: Attribute) -> bool {
        self.attributes.contains(&attribute) || self.rules.iter().any(|rule| rule.is(attribute))
    }

    /// Shows `visit` every symbol of every rule, the inner ones first.
    pub fn each_symbol(&mut self, mut visit: impl FnMut(&mut Symbol)) {
        self.rules.iter_mut().for_each(|rule| rule.each_symbol(&mut visit));
    }
}

impl Layout {
    pub fn supplied(&self) -> impl Iterator<Item = &Symbol> {
        self.newline.iter().chain(self.indent.iter().flatten())
    }
}

impl Rule {
    pub fn is(&self, attribute: Attribute) -> bool {
        self.attributes.contains(&attribute)
    }

    pub fn is_template(&self) -> bool {
        !self.parameters.is_empty()
    }

    pub fn each_symbol(&mut self, mut visit: impl FnMut(&mut Symbol)) {
        let symbols = self.alternatives.iter_mut().flat_map(|it| &mut it.symbols);
        symbols.for_each(|symbol| symbol.each(&mut visit));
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
    /// Shows `visit` the symbols within this one, and then this one.
    pub fn each(&mut self, visit: &mut dyn FnMut(&mut Symbol)) {
        match self {
            Symbol::Literal(_) | Symbol::Token(_) | Symbol::Rule(_) | Symbol::Parameter(_) => {}
            Symbol::Instance(_, symbols) | Symbol::Test { any_of: symbols, .. } => {
                symbols.iter_mut().for_each(|symbol| symbol.each(visit));
            }
            Symbol::Group(alternatives) => {
                alternatives.iter_mut().flatten().for_each(|symbol| symbol.each(visit));
            }
            Symbol::Option(item) => item.each(visit),
            Symbol::Repeat { item, separator, .. } => {
                [item].into_iter().chain(separator).for_each(|symbol| symbol.each(visit));
            }
        }
        visit(self);
    }
}
