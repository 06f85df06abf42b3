//! Naming the rules that could start at a syntax error, in a grammar with `#[display]` on a rule.
//!
//! It reads the input once more, with the grammar's *naming tables*. To those, a rule with a name is
//! a token of its own at the place of the error, and cannot start in any other way.
//!
//! For `call = ID "(" e? ")"` on `f((`, it gives `")"` and `an expression`.

use alloc::vec::Vec;

use super::cursor::{Cursor, Progress};
use super::failure::Failure;
use super::graph::Engine;
use super::moves::Record;
use super::source::Source;
use crate::tables::{FunctionIndex, Tables};

/// A parse by the naming tables, which has got as far as the last repair.
pub(crate) struct Namer {
    engine: Engine,
    cursor: Cursor,
    /// The numbers from this one on stand for rules.
    first_rule: usize,
    /// Whether it has failed elsewhere than the parser, and so is of no use for later errors.
    is_lost: bool,
}

impl Namer {
    /// For a sentence of `function` of the parser's own tables, from `at` on. `None` if no rule has a name.
    pub fn new(tables: &Tables, function: FunctionIndex, at: usize) -> Option<Self> {
        let naming = tables.naming?;
        let mut engine = Engine::new(naming, Record::Nothing);
        let cursor = engine.start(naming.counterpart(function)?, at);
        Some(Self { engine, cursor, first_rule: tables.token_names.len(), is_lost: false })
    }

    /// Goes quickly towards `until`, which the parser has reached.
    pub fn replay(mut self, source: &mut dyn Source, until: usize) -> Option<Self> {
        self.engine.replay(&mut self.cursor, source, until).ok()?;
        Some(self)
    }

    /// Goes on past a repair at `at`, which leads to the position `next`. `None` if it cannot.
    pub fn follow(
        mut self,
        source: &mut dyn Source,
        at: usize,
        supplied: &[u16],
        next: usize,
    ) -> Option<Self> {
        (!self.is_lost).then(|| self.engine.run(&mut self.cursor, source, at).ok())??;
        self.cursor = Some(self.cursor.earliest()).filter(|cursor| cursor.position() == at)?;
        for &token in supplied {
            self.engine
                .supply(&mut self.cursor, source, token)
                .ok()
                .filter(|&it| it == Progress::Moved)?;
        }
        self.cursor.jump(next);
        Some(self)
    }

    /// What a message lists for the next `failure`. `None` if that is just the expected tokens.
    pub fn names(
        &mut self,
        source: &mut dyn Source,
        failure: &Failure,
    ) -> Option<Vec<&'static str>> {
        let (naming, mark) = (self.engine.moves.tables, self.engine.pin());
        self.is_lost = true;
        let named = self.engine.run_to_failure(&mut self.cursor.clone(), source).ok()??;
        self.engine.rewind(mark);
        self.is_lost = named.found.start != failure.found.start;
        // Where `#[greedy]` has given a parse up, these tables may get further, or allow more.
        let (tokens, rules): (Vec<u16>, Vec<u16>) =
            named.expected.iter().partition(|&&token| usize::from(token) < self.first_rule);
        let replaces_any =
            !rules.is_empty() && failure.expected.iter().any(|token| !tokens.contains(token));
        let listed = tokens.iter().filter(|token| failure.expected.contains(token)).chain(&rules);
        (replaces_any && !self.is_lost)
            .then(|| listed.map(|&token| naming.token_names[usize::from(token)]).collect())
    }
}
