//! What the runtime needs to explain how the text at an error was read.
//!
//! Takes the automaton. For `"if"`, `[a-z]+` and `'[^']*'`, it gives that `"if"` is reserved from
//! the names, and that `'` would close a string.

use std::collections::VecDeque;

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};

use super::Lexer;
use super::dfa::{CONTEST, Letter, StateId};
use crate::lower::{Lowered, TerminalSource};

/// The most closings of a lexer, and the most characters in one.
const MOST_CLOSINGS: usize = 16;
const LONGEST_CLOSING: usize = 8;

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

    /// The texts that end a string or a comment: the shortest way to a match from each state that
    /// has none yet, and where spaces may go on for ever. For `"[^"]*"` that is a quote.
    pub fn closings(&self) -> Set<String> {
        let (states, space) = (&self.dfa.states, self.dfa.letter(' '.into()));
        let mut characters: Map<Letter, char> = Map::new();
        for &(start, letter) in self.dfa.stretches.iter().rev() {
            if let Some(c) = char::from_u32(start) {
                characters.insert(letter, c);
            }
        }
        let closing = |inside: StateId| {
            let (mut todo, mut seen) =
                (VecDeque::from([(inside, String::new())]), Set::from([inside]));
            while let Some((state, text)) =
                todo.pop_front().filter(|(_, text)| text.len() <= LONGEST_CLOSING)
            {
                if !states[state].accepts.is_empty() {
                    return Some(text);
                }
                for (letter, &next) in
                    states[state].next.iter().filter(|&(_, &next)| seen.insert(next))
                {
                    todo.extend(characters.get(letter).map(|c| (next, format!("{text}{c}"))));
                }
            }
            None
        };
        let inside = states
            .iter()
            .filter(|&(id, state)| state.accepts.is_empty() && state.next.get(&space) == Some(&id));
        inside.take(MOST_CLOSINGS).filter_map(|(id, _)| closing(id)).collect()
    }
}
