//! The grammar type that every analysis reads and every rewrite returns.

use std::ops::{Index, IndexMut};

use crate::id;
use crate::ids::IdVec;

id! {
    /// A rule (a nonterminal) of a [`Grammar`].
    pub RuleId
}
id! {
    /// A terminal of a [`Grammar`].
    pub TerminalId
}
id! {
    /// One alternative of the grammar as written.
    pub ProductionId
}

/// One element of an alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Symbol {
    /// Matches one token.
    Terminal(TerminalId),
    /// Matches what the rule matches.
    Rule(RuleId),
    /// Matches nothing. Rewrites keep it in place.
    Mark(Mark),
}

/// A step in building the tree of the grammar as written.
///
/// Read a derivation from left to right with a stack of subtrees: a terminal pushes a leaf, and
/// the marks do the rest. Rewrites keep that sequence, so they keep the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Mark {
    /// Replaces the production's children, on top of the stack, with their parent.
    Reduce(ProductionId),
    /// Moves this many subtrees from the top of the stack to beneath the next one. They are
    /// empty matches that stood in front of a left-recursive call and were built after it.
    Sink(u32),
    /// Leaves the stack alone. Its meaning is the caller's.
    Note(u32),
}

impl Symbol {
    /// The rule, if this symbol is one.
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Symbol::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    /// Whether this symbol is a [`Mark`].
    pub fn is_mark(self) -> bool {
        matches!(self, Symbol::Mark(_))
    }
}

/// Why a rule exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The grammar's author wrote it.
    Written,
    /// It matches what the given rule matches, but for the empty string.
    NonEmpty(RuleId),
    /// It matches the rest of the given rule, after a left corner.
    Tail(RuleId),
    /// It holds some alternatives of the given rule, or what follows their common prefix.
    Part(RuleId),
    /// It starts the grammar in place of the given rule, and adds the empty string to it.
    Start(RuleId),
}

/// A name and its alternatives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// The name, for printing.
    pub name: String,
    /// Each alternative's symbols.
    pub alternatives: Vec<Vec<Symbol>>,
    /// Why the rule exists.
    pub role: Role,
}

/// A context-free grammar. Index it with a [`RuleId`] to read or change a rule.
///
/// Build one with the `add_` methods or read one with [`str::parse`]; `Display` prints it in the
/// notation of the [`text`](crate::text) module. An id means something only in the grammar that
/// gave it out and in that grammar's rewrites; elsewhere, using it may panic.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Grammar {
    terminals: IdVec<TerminalId, String>,
    rules: IdVec<RuleId, Rule>,
    #[doc(hidden)]
    pub starts: Vec<RuleId>,
}

impl Grammar {
    /// A grammar with no rules and no terminals.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a terminal.
    pub fn add_terminal(&mut self, name: impl Into<String>) -> TerminalId {
        self.terminals.push(name.into())
    }

    /// Adds a rule with no alternatives.
    pub fn add_rule(&mut self, name: impl Into<String>) -> RuleId {
        self.add_derived(name.into(), Role::Written)
    }

    pub(crate) fn add_derived(&mut self, name: String, role: Role) -> RuleId {
        self.rules.push(Rule { name, alternatives: Vec::new(), role })
    }

    /// Adds an alternative to `rule`.
    pub fn add_alternative(&mut self, rule: RuleId, symbols: impl IntoIterator<Item = Symbol>) {
        let symbols = symbols.into_iter().collect();
        self.rules[rule].alternatives.push(symbols);
    }

    /// Makes `rule` a start rule. A grammar may have several.
    pub fn add_start(&mut self, rule: RuleId) {
        self.starts.push(rule);
    }

    /// The start rules, in the order added.
    pub fn starts(&self) -> &[RuleId] {
        &self.starts
    }

    /// Every rule's id, in the order added.
    pub fn rules(&self) -> impl DoubleEndedIterator<Item = RuleId> + ExactSizeIterator + use<> {
        self.rules.ids()
    }

    /// Every terminal's id, in the order added.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = TerminalId> + use<> {
        self.terminals.ids()
    }

    /// The name that `terminal` was added with.
    pub fn terminal_name(&self, terminal: TerminalId) -> &str {
        &self.terminals[terminal]
    }

    /// Every alternative, with the rule that it belongs to.
    pub fn productions(&self) -> impl Iterator<Item = (RuleId, &[Symbol])> {
        self.rules.iter().flat_map(|(id, rule)| {
            let alternatives = rule.alternatives.iter();
            alternatives.map(move |symbols| (id, symbols.as_slice()))
        })
    }

    /// The first rule called `name`. This searches all the rules.
    pub fn find_rule(&self, name: &str) -> Option<RuleId> {
        self.rules().find(|&rule| self[rule].name == name)
    }

    /// The number of right-hand symbols, plus one for each rule that has an alternative. Marks do
    /// not count.
    pub fn size(&self) -> usize {
        let defined = self.rules.values().filter(|r| !r.alternatives.is_empty());
        let symbols = self.productions().flat_map(|(_, symbols)| symbols);
        defined.count() + symbols.filter(|symbol| !symbol.is_mark()).count()
    }

    /// A table with `item` for every rule.
    #[doc(hidden)]
    pub fn per_rule<T: Clone>(&self, item: T) -> IdVec<RuleId, T> {
        IdVec::filled(self.rules.len(), item)
    }
}

impl Index<RuleId> for Grammar {
    type Output = Rule;

    fn index(&self, rule: RuleId) -> &Rule {
        &self.rules[rule]
    }
}

impl IndexMut<RuleId> for Grammar {
    fn index_mut(&mut self, rule: RuleId) -> &mut Rule {
        &mut self.rules[rule]
    }
}
