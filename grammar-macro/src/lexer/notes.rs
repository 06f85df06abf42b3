//! What the runtime needs to explain how the text at an error was read.
//!
//! Takes the automaton. For `"if"` and `[a-z]+`, it gives that `"if"` is reserved from the names.

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;

use super::Lexer;
use super::dfa::{CONTEST, StateId};
use crate::lower::{Lowered, TerminalSource};

impl Lexer {
    /// The states that `text` leads through in the contest, as far as it leads anywhere.
    pub fn path(&self, text: &str) -> Vec<StateId> {
        let step = |state: &mut StateId, c: char| {
            *state = *self.dfa.states[*state].next.get(&self.dfa.letter(c.into()))?;
            Some(*state)
        };
        text.chars().scan(CONTEST, step).collect_vec()
    }

    /// The kind of each literal, with that of each token whose pattern matches it and loses: `"if"`
    /// with `NAME`.
    pub fn reserved(&self, grammar: &Lowered) -> Set<(usize, usize)> {
        let mut pairs = Set::new();
        for state in self.dfa.states.values() {
            let mut terminals =
                state.accepts.iter().map(|&pattern| self.patterns[pattern].terminal);
            let is_literal =
                |id: &_| matches!(grammar.terminals[*id].source, TerminalSource::Literal(..));
            if let Some(literal) = terminals.next().flatten().filter(is_literal) {
                pairs.extend(terminals.flatten().map(|token| (literal.index(), token.index())));
            }
        }
        pairs
    }
}
