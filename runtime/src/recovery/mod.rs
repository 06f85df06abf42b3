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
//! | `layout` | amends the tokens that a grammar's layout supplies, if the error has spoilt them |
//! | `search` | picks the repair for one error |
//! | `trials`, `race` | make the small repairs, and find those that get furthest |
//! | `ending` | finishes a sentence |
//! | `explorer` | moves the cursors of all these |
//! | `outlook`, `costs` | compare cursors, and say how far each is from the end of a sentence |
//! | `repair`, `edit` | a repair as data, and as a change to the text |
//! | `patched` | builds a tree in generated code, from a repaired copy of the text |
//! | `repaired`, `builders` | the input and the output of the table-driven parser, in all other cases |

mod builders;
mod costs;
mod edit;
mod ending;
mod explorer;
mod history;
mod indentation;
mod layout;
mod outlook;
mod patched;
mod race;
mod repair;
mod repaired;
mod search;
mod survey;
#[cfg(test)]
mod tests;
mod trials;

use alloc::vec::Vec;

use self::builders::{RepairedTree, RepairedValues};
pub(crate) use self::repair::Repair;
pub use self::repair::{Entry, Fate, Recovery, Rerun, Supply};
use self::repaired::{Repaired, Repairs};
use self::survey::{Remedy, Survey, Surveyor, survey};
use crate::engine::{Source, TooComplex};
use crate::error::Lines;
use crate::parser::{Input, Parser, ReduceFn, Slot, StackLimit, Stop, Values};
use crate::tables::{FunctionIndex, Tables};
use crate::tree::{Labels, TreeBuilder};
use crate::{Error, Tree};

/// What a function of a grammar's module `recover` makes of its input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Recovered<T> {
    /// The tree or value of the repaired input. It is `None` if no repair gives one, an action
    /// fails with no `#[error(failed)]` around it, or a limit is passed.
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

/// The repairs with which a parse from `start` gets to the position `goal`, whatever comes after that.
pub(crate) fn repairs_before(
    goal: usize,
    tables: &'static Tables,
    source: &mut dyn Source,
    text: &str,
    start: (FunctionIndex, usize),
) -> Result<Option<Vec<Repair>>, TooComplex> {
    let recovery = Recovery::new(tables);
    let mut surveyor = Surveyor::new(&recovery, source, text, start);
    surveyor.explorer.goal = goal;
    Ok(surveyor.repair_all(None)?.then_some(surveyor.repairs))
}

/// Input whose errors and repairs are known.
pub struct Damaged<I> {
    input: I,
    entry: &'static Entry,
    survey: Survey,
    limit: StackLimit,
}

/// Gives `input` back if the plain parser can do the rest. No action may run until that is known.
pub fn find_damage<'input, I: Input<'input>>(
    input: I,
    entry: &'static Entry,
    limit: StackLimit,
) -> Result<Damaged<I>, I> {
    Damaged::new(input, None, entry, limit).or_else(|input| {
        // Only the table-driven parser can go on after an action has failed.
        let survey = Survey { errors: Vec::new(), remedy: Remedy::Repairs(Vec::new()) };
        match entry.recovery.on_failure {
            [] => Err(input),
            _ => Ok(Damaged { input, entry, survey, limit }),
        }
    })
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
    fn into_tree<R>(self, labels: &'static Labels<R>) -> Recovered<Tree<'input, R>> {
        let Self { mut input, entry, survey: Survey { errors, remedy }, limit } = self;
        let (text, tables) = (input.matched_text(), entry.recovery.tables);
        let patched = |repairs| patched::tree(text, repairs, entry.rerun.as_ref()?, tables, limit);
        let tree = match remedy {
            Remedy::Unknown => return Recovered { value: None, errors },
            Remedy::Nothing(dropped) => {
                let mut tree = TreeBuilder::default();
                tree.missing_rule(entry.rule);
                dropped.iter().for_each(|token| tree.dropped(token.token, token.start, token.end));
                tree
            }
            Remedy::Repairs(repairs) => match patched(&repairs) {
                Some(tree) => tree,
                None => {
                    let mut parser = repaired_parser(input, repairs, entry, limit);
                    parser.tree = TreeBuilder::for_repairs();
                    let result = parser.drive(FunctionIndex(entry.function), &mut RepairedTree);
                    RepairedTree::pass_dropped(&mut parser, usize::MAX);
                    let result = parser.finish_tree(entry.function, result.map(drop), labels);
                    return with_errors(unrepaired(result), errors);
                }
            },
        };
        let value = tree.fits(text).then(|| tree.finish(text, labels, input.skips()));
        Recovered { value, errors }
    }

    /// `take` takes the value out of the only slot.
    #[cold]
    pub fn into_value<V, T>(
        self,
        reducer: ReduceFn<'_, 'input, I::Token, V>,
        take: impl FnOnce(&mut [Slot<'input, I::Token, V>]) -> T,
    ) -> Recovered<T> {
        let Self { input, entry, survey: Survey { mut errors, remedy }, limit } = self;
        let Remedy::Repairs(repairs) = remedy else { return Recovered { value: None, errors } };
        let mut lines = Lines::new(input.text());
        let mut parser = repaired_parser(input, repairs, entry, limit);
        let mut builder = RepairedValues::new(Values { slots: Vec::new(), reducer });
        let result = parser.drive(FunctionIndex(entry.function), &mut builder);
        let recovered = match builder.is_lost() {
            true => Recovered {
                value: None,
                errors: Vec::from_iter(
                    parser
                        .take_failure()
                        .map(|(cause, span)| Error::among(&mut lines, cause, span, Vec::new())),
                ),
            },
            false => unrepaired(
                parser.finish(entry.function, result).map(|_| take(&mut builder.values.slots)),
            ),
        };
        builder.failures.sort_by_key(|(_, span)| span.start);
        let failures = builder.failures.into_iter();
        errors.extend(
            failures.map(|(cause, span)| Error::among(&mut lines, cause, span, Vec::new())),
        );
        with_errors(recovered, errors)
    }
}

fn repaired_parser<'input, I: Input<'input>>(
    input: I,
    repairs: Vec<Repair>,
    entry: &'static Entry,
    limit: StackLimit,
) -> Parser<Repaired<I>> {
    let input = Repaired { input, repairs: Repairs::new(entry.recovery, repairs) };
    Parser::new(input, entry.recovery.tables, limit)
}

/// Puts `errors` among those of `recovered`, in the order of the input.
fn with_errors<T>(recovered: Recovered<T>, mut errors: Vec<Error>) -> Recovered<T> {
    errors.extend(recovered.errors);
    errors.sort_by_key(|error| error.span().start);
    Recovered { value: recovered.value, errors }
}
