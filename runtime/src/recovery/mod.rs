//! Recovery from syntax errors.
//!
//! Takes input that is no sentence. Gives its errors, and the tree or value of a sentence that is
//! near it. The engine finds all the repairs first, and a parser then reads the repaired input once.
//! For `a = (b; c = d e;` it supplies `)`, and then supplies or drops a token after `d`.
//!
//! | File | Job |
//! |---|---|
//! | `survey` | finds each error in turn |
//! | `history` | retraces the parse up to an error, line by line |
//! | `indentation` | judges how well a parse fits those lines |
//! | `search` | picks the repair for one error |
//! | `trials`, `race` | make the small repairs, and find those that get furthest |
//! | `resync`, `completion` | drop tokens until the parse can go on, and finish a sentence |
//! | `explorer` | moves the cursors of all these |
//! | `outlook`, `costs` | compare cursors, and say how far each is from the end of a sentence |
//! | `patched` | builds a tree in generated code, from a repaired copy of the text |
//! | `repaired` | shows the repaired tokens to the table-driven parser, in all other cases |

mod completion;
mod costs;
mod explorer;
mod history;
mod indentation;
mod outlook;
mod patched;
mod race;
mod repair;
mod repaired;
mod resync;
mod search;
mod survey;
#[cfg(test)]
mod tests;
mod trials;

use alloc::vec::Vec;

pub use self::repair::{Entry, Recovery, Rerun, Supply};
use self::repaired::{Mend, Mending, Repaired, Repairs};
use self::survey::{Remedy, Survey, survey};
use crate::parser::{Input, Nodes, Parser, ReduceFn, Slot, StackLimit, Stop, Values};
use crate::tables::FunctionIndex;
use crate::tree::{Labels, TreeBuilder};
use crate::{Error, Tree};

/// What a function of a grammar's module `recover` makes of its input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Recovered<T> {
    /// The tree or value of the repaired input. It is `None` if no repair gives one, an action
    /// fails, or a limit is passed.
    pub value: Option<T>,
    /// The errors, in the order of the input. It is empty exactly if the input is valid.
    pub errors: Vec<Error>,
}

/// The result of a parse that made no repair.
pub fn unrepaired<T>(result: Result<T, Error>) -> Recovered<T> {
    match result {
        Ok(value) => Recovered { value: Some(value), errors: Vec::new() },
        Err(error) => Recovered { value: None, errors: alloc::vec![error] },
    }
}

pub fn map_recovered<T, U>(recovered: Recovered<T>, change: impl FnOnce(T) -> U) -> Recovered<U> {
    Recovered { value: recovered.value.map(change), errors: recovered.errors }
}

/// Input whose errors and repairs are known.
pub struct Damaged<I> {
    input: I,
    entry: &'static Entry,
    survey: Survey,
    limit: StackLimit,
}

/// Gives `input` back if it has no syntax error. No action may run until that is known.
pub fn find_damage<'input, I: Input<'input>>(
    input: I,
    entry: &'static Entry,
    limit: StackLimit,
) -> Result<Damaged<I>, I> {
    Damaged::new(input, None, entry, limit)
}

/// Turns the `result` of the plain parser into that of an entry point of `recover`.
#[inline]
pub fn recover_tree<'input, I: Input<'input>, R>(
    mut parser: Parser<I>,
    result: Result<(), Stop>,
    entry: &'static Entry,
    limit: StackLimit,
    labels: &'static Labels<R>,
) -> Recovered<Tree<'input, R>> {
    if parser.has_syntax_error(&result) {
        parser.tree = TreeBuilder::default();
        match Damaged::new(parser.input, Some(parser.at), entry, limit) {
            Ok(damaged) => return damaged.into_tree(labels),
            Err(input) => parser.input = input,
        }
    }
    unrepaired(parser.finish_tree(entry.function, result, labels))
}

impl<'input, I: Input<'input>> Damaged<I> {
    #[inline(never)]
    fn new(
        mut input: I,
        reached: Option<usize>,
        entry: &'static Entry,
        limit: StackLimit,
    ) -> Result<Self, I> {
        let (text, first) = (input.text(), input.first());
        let reached = if input.has_plain_tokens() { reached } else { Some(first) };
        match survey(entry, &mut input, text, (first, reached)) {
            Some(survey) => Ok(Self { input, entry, survey, limit }),
            None => Err(input),
        }
    }

    #[cold]
    fn into_tree<R>(mut self, labels: &'static Labels<R>) -> Recovered<Tree<'input, R>> {
        let (entry, text) = (self.entry, self.input.matched_text());
        let tree = match (&self.survey.remedy, &entry.rerun) {
            (Remedy::Nothing(dropped), _) => {
                let mut tree = TreeBuilder::default();
                tree.missing_rule(entry.rule);
                dropped.iter().for_each(|token| tree.dropped(token.token, token.start, token.end));
                Some(tree)
            }
            (Remedy::Repairs(repairs), Some(rerun)) => {
                patched::tree(text, repairs, rerun, entry.recovery.tables, self.limit)
            }
            _ => None,
        };
        let Some(tree) = tree else {
            return self.parse(Nodes, |parser, result, _| {
                parser.finish_tree(entry.function, result, labels)
            });
        };
        let value = tree.fits(text).then(|| tree.finish(text, labels, self.input.skips()));
        Recovered { value, errors: self.survey.errors }
    }

    /// `take` takes the value out of the only slot.
    #[cold]
    pub fn into_value<V, T>(
        self,
        reducer: ReduceFn<'_, 'input, I::Token, V>,
        take: impl FnOnce(&mut [Slot<'input, I::Token, V>]) -> T,
    ) -> Recovered<T> {
        let function = self.entry.function;
        self.parse(Values { slots: Vec::new(), reducer }, |mut parser, result, mut values| {
            parser.finish(function, result).map(|()| take(&mut values.slots))
        })
    }

    /// Runs the table-driven parser over the repaired input, if there is any.
    fn parse<B: Mend<I>, T>(
        self,
        builder: B,
        finish: impl FnOnce(Parser<Repaired<I>>, Result<(), Stop>, B) -> Result<T, Error>,
    ) -> Recovered<T> {
        let Self { input, entry, survey: Survey { mut errors, remedy }, limit } = self;
        let Remedy::Repairs(repairs) = remedy else { return Recovered { value: None, errors } };
        let input = Repaired { input, repairs: Repairs::new(entry.recovery, repairs) };
        let (mut parser, mut builder) =
            (Parser::new(input, entry.recovery.tables, limit), Mending(builder));
        parser.tree = TreeBuilder::for_repairs();
        let result = parser.drive(FunctionIndex(entry.function), &mut builder).map(drop);
        B::pass_dropped(&mut parser, usize::MAX);
        let value = finish(parser, result, builder.0).map_err(|error| {
            errors.insert(
                errors.partition_point(|other| other.span().start <= error.span().start),
                error,
            );
        });
        Recovered { value: value.ok(), errors }
    }
}
