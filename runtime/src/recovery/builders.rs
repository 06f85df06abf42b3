//! What the table-driven parser builds of repaired input: a tree with its repairs marked, or values.
//!
//! A value is *lost* if its action fails, or if it is text with a repair inside. The values around it
//! are then lost too, and run no action, up to a rule whose stand-in may take its place.

use alloc::vec::Vec;
use core::ops::Range;

use super::repair::Fate;
use super::repaired::Repaired;
use crate::engine::Reading;
use crate::error::Cause;
use crate::parser::{Builder, Input, Nodes, Parser, Slot, Stop, Values};
use crate::tables::ProductionIndex;

pub(super) struct RepairedTree;

impl RepairedTree {
    /// Adds the dropped tokens that come before the position `at`.
    pub fn pass_dropped<I>(parser: &mut Parser<Repaired<I>>, at: usize) {
        for token in parser.input.repairs.pass(at) {
            parser.tree.dropped(token.token, token.start, token.end);
        }
    }
}

impl<'input, I: Input<'input>> Builder<Repaired<I>> for RepairedTree {
    fn here(&self, parser: &Parser<Repaired<I>>) -> usize {
        Nodes.here(parser)
    }

    fn shift(&mut self, parser: &mut Parser<Repaired<I>>, reading: &Reading) {
        Self::pass_dropped(parser, reading.at);
        match parser.input.repairs.take_supplied(reading.at) {
            Some(token) => parser.tree.missing_token(token),
            None => Nodes.shift(parser, reading),
        }
    }

    fn reduce(
        &mut self,
        parser: &mut Parser<Repaired<I>>,
        production: ProductionIndex,
        start: usize,
    ) -> Result<(), Stop> {
        Nodes.reduce(parser, production, start)
    }

    fn sink(&mut self, parser: &mut Parser<Repaired<I>>, starts: &[usize]) {
        Nodes.sink(parser, starts);
    }
}

/// Why a value is lost. Where both meet, the greater counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Loss {
    Damage,
    Failure,
}

pub(super) struct RepairedValues<'a, 'input, T, V> {
    pub values: Values<'a, 'input, T, V>,
    /// One for each slot.
    losses: Vec<Option<Loss>>,
    /// The actions that have failed.
    pub failures: Vec<(Cause, Range<usize>)>,
}

impl<'a, 'input, T, V> RepairedValues<'a, 'input, T, V> {
    pub fn new(values: Values<'a, 'input, T, V>) -> Self {
        Self { values, losses: Vec::new(), failures: Vec::new() }
    }

    /// Whether the latest value is lost. Once the parser has stopped, that is the whole result.
    pub fn is_lost(&self) -> bool {
        self.losses.last().is_some_and(Option::is_some)
    }

    /// Runs the action of `production`, and notes its failure.
    fn act<I: Input<'input, Token = T>>(
        &mut self,
        parser: &mut Parser<Repaired<I>>,
        production: ProductionIndex,
        start: usize,
    ) -> Option<Loss> {
        self.values.reduce(parser, production, start).err()?;
        self.failures.extend(parser.take_failure());
        Some(Loss::Failure)
    }

    /// Leaves one empty slot in place of those from `first` on.
    fn discard(&mut self, first: usize) {
        self.values.slots.truncate(first);
        self.values.slots.push(Slot::Empty);
    }
}

impl<'input, I: Input<'input>, V> Builder<Repaired<I>> for RepairedValues<'_, 'input, I::Token, V> {
    fn here(&self, parser: &Parser<Repaired<I>>) -> usize {
        self.values.here(parser)
    }

    fn shift(&mut self, parser: &mut Parser<Repaired<I>>, reading: &Reading) {
        let Repaired { input, repairs } = &mut parser.input;
        repairs.pass(reading.at).for_each(|token| drop(input.take(token)));
        self.losses.push(None);
        let Some(token) = repairs.take_supplied(reading.at) else {
            return self.values.shift(parser, reading);
        };
        parser.end = repairs.end;
        let text = repairs.recovery.spelling(token);
        self.values.slots.push(text.map_or(Slot::Empty, |text| Slot::Text(text, None)));
    }

    fn reduce(
        &mut self,
        parser: &mut Parser<Repaired<I>>,
        production: ProductionIndex,
        start: usize,
    ) -> Result<(), Stop> {
        let (repairs, recovery) = (&parser.input.repairs, parser.input.repairs.recovery);
        let first = self.losses.len() - recovery.tables.arity(production);
        let is_damaged =
            recovery.texts.binary_search(&production.0).is_ok() && repairs.touch(start..parser.at);
        let inherited = self.losses.drain(first..).max().flatten();
        let mut loss = inherited
            .or(is_damaged.then_some(Loss::Damage))
            .or_else(|| self.act(parser, production, start));
        let fate = loss.map(|loss| {
            let fates = if loss == Loss::Damage { recovery.on_damage } else { recovery.on_failure };
            fates.get(production.index()).copied().unwrap_or(Fate::Ends)
        });
        if let Some(fate) = fate {
            // The empty slot is also the one child that a stand-in's production has.
            self.discard(first);
            if let Fate::StandIn(stand_in) = fate {
                loss = self.act(parser, ProductionIndex(stand_in), start);
            }
        }
        self.losses.push(loss);
        if fate == Some(Fate::Ends) { Err(Stop) } else { Ok(()) }
    }

    fn sink(&mut self, parser: &mut Parser<Repaired<I>>, starts: &[usize]) {
        let first = self.losses.len() - starts.len();
        self.losses[first..].rotate_left(1);
        self.values.sink(parser, starts);
    }
}
