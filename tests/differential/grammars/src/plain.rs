//! A grammar as plain productions, with a rule for each group, option, repetition and instance.

use crate::written::Assoc;

/// A set of indices into [`Plain::terminals`], one bit for each.
pub type Terminals = u128;

/// The members of a set of bits.
#[inline]
pub fn each(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sym {
    Token(usize),
    Rule(usize),
    /// An index into [`Plain::tests`].
    Test(usize),
}

#[derive(Clone, Copy)]
pub enum Side {
    First,
    Last,
}

/// A token that both raw and ordinary rules use is two terminals.
#[derive(PartialEq)]
pub struct Terminal {
    /// As errors spell it: `"+"` with its quotes, or `NUM`.
    pub name: String,
    pub source: Source,
    pub raw: bool,
}

#[derive(PartialEq)]
pub enum Source {
    Literal(String),
    /// An index into the grammar's patterns.
    Token(usize),
    /// Only a layout supplies it.
    Supplied,
    /// An index into the grammar's patterns. Only tests and layouts name a skip.
    Skip(usize),
    End,
}

/// A [`crate::written::Layout`], by its terminals.
pub struct PlainLayout {
    pub breaks: Terminals,
    pub newline: Option<usize>,
    pub after: Terminals,
    pub indent: Option<[usize; 2]>,
    pub opening: Terminals,
    pub closing: Terminals,
}

pub struct Test {
    pub positive: bool,
    pub any_of: Terminals,
}

#[derive(Clone, PartialEq)]
pub enum Origin {
    Written(String),
    Group,
    Repetition,
}

#[derive(Clone)]
pub struct PlainRule {
    pub origin: Origin,
    pub declares_precedence: bool,
    pub raw: bool,
    /// It is marked so, or shares a left-recursive cycle with a rule that is.
    pub greedy: bool,
    /// It is one leaf of a tree.
    pub leaf: bool,
    pub hidden: bool,
    pub collapses: bool,
    pub productions: Vec<Production>,
}

#[derive(Clone)]
pub struct Production {
    pub symbols: Vec<Sym>,
    /// Of two reductions the lower wins: first by whether it is the empty alternative of `?` or
    /// `*`, then by where it starts in the source. That empty alternative stands after its item.
    pub rank: (bool, usize),
    /// The language does not say how its rank compares with others.
    pub unranked: bool,
    /// It stands for symbols that are written in place, so its end is no reduction.
    pub inline: bool,
    pub level: usize,
    pub assoc: Assoc,
    /// See [`crate::typed::Bindings`].
    pub label: Option<String>,
    pub uses: Vec<bool>,
    /// Its value is the text that it matched.
    pub gives_text: bool,
}

/// Written rules that are no templates come first, in their order.
#[derive(Default)]
pub struct Plain {
    pub terminals: Vec<Terminal>,
    pub tests: Vec<Test>,
    pub rules: Vec<PlainRule>,
    pub entries: Vec<usize>,
    pub layout: Option<PlainLayout>,
    pub(super) nullable: Vec<bool>,
}

impl PlainRule {
    pub fn name(&self) -> Option<&str> {
        match &self.origin {
            Origin::Written(name) => Some(name),
            Origin::Group | Origin::Repetition => None,
        }
    }
}

impl Plain {
    pub fn rule_named(&self, name: &str) -> usize {
        let found = self.rules.iter().position(|rule| rule.name() == Some(name));
        found.unwrap_or_else(|| panic!("no rule `{name}`"))
    }

    pub fn terminals_where(&self, condition: impl Fn(&Terminal) -> bool) -> Terminals {
        let ids = (0..self.terminals.len()).filter(|&id| condition(&self.terminals[id]));
        ids.map(|id| 1 << id).sum()
    }

    /// The terminals that a rule can take.
    pub fn tokens(&self) -> Terminals {
        self.terminals_where(|t| !matches!(t.source, Source::Skip(_) | Source::End))
    }

    /// Each once. In the lexer's contest they come before the grammar's patterns.
    pub fn literals(&self) -> Vec<&str> {
        let mut literals = Vec::new();
        for terminal in &self.terminals {
            match &terminal.source {
                Source::Literal(text) if !literals.contains(&&**text) => literals.push(text),
                _ => {}
            }
        }
        literals
    }

    pub fn has_raw_rules(&self) -> bool {
        self.rules.iter().any(|rule| rule.raw)
    }
}
