//! Returning through many frames at once.
//!
//! Takes a head that keeps returning before one token. Finds where it would stop. The same deep stack
//! would otherwise be walked again and again: by recovery, which offers the same tokens at every error;
//! and by the fallback, where a losing parse returns through all the parser's open calls before it dies.
//!
//! After `a ^ a ^ … ^ a`, each `^` has a frame that may still take an operator. The first `;` that is
//! offered returns through all of them, and notes on its way where it ended. A later one stops at the
//! first note.

use alloc::vec::Vec;

use super::column::Alone;
use super::memory::{Grow, TooComplex};
use super::moves::TokenClass;
use super::stack::{FrameId, Head};
use super::workspace::Engine;

impl Engine {
    /// `head` after all the returns that it can make alone; or as it is, if it needs their trail.
    #[cold]
    pub(super) fn shortcut(&mut self, head: Head, class: TokenClass) -> Result<Head, TooComplex> {
        let mut end = self.unwind(head, class)?;
        let dies = matches!(self.step_alone(&mut end, class, false)?, Some(Alone::Dies));
        Ok(if dies || !self.records() { end } else { head })
    }

    fn unwind(&mut self, mut head: Head, class: TokenClass) -> Result<Head, TooComplex> {
        let mut passed = Vec::new();
        for count in 0.. {
            let key = (head.frame, head.state, class);
            if head.frame <= self.pinned && head.frame != FrameId::ROOT {
                if self.stack.cell(head.frame).has_notes
                    && let Some(end) = self.shortcuts.end(key)
                {
                    (head.frame, head.state) = end;
                    break;
                }
                if count % self.moves.tables.limits.shortcut_stride == 0 {
                    passed.try_push(key)?;
                }
            }
            if self.step_alone(&mut head, class, false)?.is_some() {
                break;
            }
        }
        for key @ (frame, ..) in passed {
            if !core::mem::replace(&mut self.stack.cells[frame.index() - 1].has_notes, true) {
                self.shortcuts.forget(frame);
            }
            self.shortcuts.note(key, (head.frame, head.state));
        }
        Ok(head)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::testing::{LetterSource, tables, token};
    use crate::engine::{Cursor, Gap, Record};
    use crate::tables::{FunctionIndex, StateIndex};

    #[test]
    fn a_deep_stack_is_walked_once_for_each_token() {
        let (mut engine, source) = (
            Engine::new(tables(&["B:", "a|-B|*+"]), Record::Nothing),
            &mut LetterSource("-".repeat(1000) + "a"),
        );
        let mut cursor = engine.start(FunctionIndex(0), 0);
        engine.run(&mut cursor, source, 1001).unwrap();
        engine.pin();
        let [first, second] = [(); 2].map(|()| {
            let before = engine.steps;
            assert_eq!(engine.could_take(&cursor, source, token(':'), Gap::None), Ok(true));
            engine.steps - before
        });
        assert!(first > 1000 && second < 100, "{first} and {second} steps");
    }

    /// The steps of the fallback's engine on `text` within `depth` open calls of the parser's, and how
    /// many heads are left. The parse that ends before the `:` returns through all those calls.
    fn doubt(engine: &mut Engine, text: &str, depth: usize, outermost: StateIndex) -> (u64, usize) {
        let tables = engine.moves.tables;
        let start = tables.start(FunctionIndex(1));
        let after_operand = tables.target(tables.edge(tables.target(tables.edge(start, 0)), 0));
        while engine.stack.top().index() < depth {
            let resume =
                if engine.stack.top() == FrameId::ROOT { outermost } else { after_operand };
            engine.stack.push(tables, resume.0);
        }
        let (mut cursor, before, top) =
            (Cursor { heads: Vec::new() }, engine.steps, engine.stack.top());
        engine.restart(&mut cursor, start, 0);
        (0..2)
            .for_each(|_| _ = engine.advance(&mut cursor, &mut LetterSource(text.into())).unwrap());
        engine.stack.truncate(top);
        (engine.steps - before, cursor.heads.len())
    }

    #[test]
    fn the_fallback_learns_which_parses_die_until_the_parser_leaves_those_calls() {
        let tables = tables(&["Bc|(B:", "-B|a|a:B|C|*+", "b|*:b"]);
        let (start, after_call) =
            (tables.start(FunctionIndex(0)), |state| tables.target(tables.edge(state, 0)));
        let (before_c, before_colon) =
            (after_call(start), after_call(tables.target(tables.edge(start, 1))));
        // The two parses part before the `a`, and so are two heads; or after the `b`, as items.
        for text in ["a:", "b:"] {
            let mut engine = Engine::new(tables, Record::Preferred);
            for depth in 1..1000 {
                let (steps, heads) = doubt(&mut engine, text, depth, before_c);
                assert!(
                    steps < 200 && heads == 1,
                    "{text} at {depth}: {steps} steps, {heads} heads"
                );
            }
            engine.stack.truncate(FrameId::ROOT);
            assert_eq!(doubt(&mut engine, text, 1000, before_colon).1, 2);
        }
    }
}
