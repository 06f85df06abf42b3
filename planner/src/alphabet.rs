//! What the planner is told about the lexer: which terminals can stand for the same text.

use crate::spec::{Spec, TestId};
use grammar_core::ids::IdVec;
use grammar_core::{TerminalId, TerminalSet, id};

id! { pub SpellingStateId }

#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    pub terminals: IdVec<TerminalId, TerminalFacts>,
    pub tests: IdVec<TestId, TestFacts>,
}

/// How a test `&x` or `!x` and the next terminal bear on each other. Leaving a terminal out of a
/// set is safe.
#[derive(Clone, Debug, Default)]
pub struct TestFacts {
    /// The next terminals before which it cannot hold.
    pub barred: TerminalSet,
    pub is_negated: bool,
    /// The named skips in `x`.
    pub skips: Vec<usize>,
    /// The terminals that cannot come next if one of those in `x` is found.
    pub if_found: TerminalSet,
    /// Those that cannot if none is.
    pub if_missing: TerminalSet,
}

/// A set that is too large costs speed. One that is too small gives wrong parses.
#[derive(Clone, Debug, Default)]
pub struct TerminalFacts {
    /// What else all the text of a soft token may be read as: a name, for `"match"`.
    pub whole: TerminalSet,
    /// What only the start of its text may be read as: `">"`, for `">>"`.
    pub shorter: TerminalSet,
    /// What may be read straight after such a start: `">"` or `">="`.
    pub after_shorter: TerminalSet,
    /// The other terminals that can match at a place where this one does, because one of the two
    /// is raw. The relation is symmetric.
    pub overlaps: TerminalSet,
    /// Those of them that then always end sooner, each with what may start where it ends: `"%"` and
    /// whatever starts with `}`, for a raw `"%}"`.
    pub outruns: Vec<(TerminalId, TerminalSet)>,
    /// For a raw terminal that no skipped text can precede.
    pub spelling: Option<Spelling>,
}

impl Alphabet {
    /// The alphabet of a grammar in which no two terminals can stand for the same text.
    pub fn plain(spec: &Spec) -> Self {
        let terminals = spec.grammar.terminals().map(|_| TerminalFacts::default()).collect();
        Self { terminals, tests: IdVec::default() }
    }

    /// `terminals`, and all others that can match where one of them does.
    pub(crate) fn with_rivals(&self, terminals: &TerminalSet) -> TerminalSet {
        let mut all = terminals.clone();
        for facts in terminals.iter().map(|terminal| &self.terminals[terminal]) {
            all.add_all(&facts.overlaps);
            all.add_all(&facts.rereadings());
        }
        all
    }
}

impl TerminalFacts {
    /// What else the text of a soft token, or the start of it, may be read as.
    pub fn rereadings(&self) -> TerminalSet {
        let mut all = self.whole.clone();
        all.add_all(&self.shorter);
        all
    }
}

/// A terminal's own deterministic automaton, which starts in its first state. The terminal ends at
/// the last accepting state that the text leads to.
pub type Spelling = IdVec<SpellingStateId, SpellingState>;

#[derive(Clone, Debug, Default)]
pub struct SpellingState {
    pub accepts: bool,
    /// Disjoint sets of *letters*: classes of characters that no raw terminal tells apart. Letters
    /// are numbered as terminals are, with `END` for the end of the input.
    pub next: Vec<(TerminalSet, SpellingStateId)>,
}
