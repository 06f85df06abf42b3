//! What the table-driven parser builds: a tree, or typed values.

use alloc::vec::Vec;
use core::mem::replace;
use core::ops::Range;

use super::driver::{Builder, Returned};
use super::{Input, Parser, Stop};
use crate::__private::ActionError;
use crate::engine::Reading;
use crate::tables::{FunctionIndex, ProductionIndex};

/// Adds to the parser's own tree. A slot's start is its first node.
pub(crate) struct Nodes;

impl<'input, I: Input<'input>> Builder<I> for Nodes {
    fn here(&self, parser: &Parser<I>) -> usize {
        parser.tree.mark()
    }

    fn shift(&mut self, parser: &mut Parser<I>, reading: &Reading) {
        parser.input.take(reading);
        parser.tree.leaf(reading.token, reading.start, reading.end);
    }

    fn reduce(
        &mut self,
        parser: &mut Parser<I>,
        production: ProductionIndex,
        start: usize,
    ) -> Result<(), Stop> {
        if let Some(rule) = parser.tables.node(production) {
            parser.node(rule, start);
        }
        Ok(())
    }

    fn sink(&mut self, parser: &mut Parser<I>, starts: &[usize]) {
        parser.tree.sink(starts[0], starts[1]);
    }
}

/// The value of a symbol. `T` is the token of the user's lexer, and `V` a generated enum of the
/// rules' types.
pub enum Slot<'input, T, V> {
    /// `()`, or a value that was taken out or that nothing reads.
    Empty,
    /// Some text, with the user's token if it is one.
    Text(&'input str, Option<T>),
    Value(V),
}

/// Each of these takes the value out of one of `slots`. Generated code knows what each slot holds.
impl<'input, T, V> Slot<'input, T, V> {
    #[inline(never)]
    pub fn take(slots: &mut [Self], index: usize) -> Self {
        replace(&mut slots[index], Self::Empty)
    }

    #[inline(never)]
    pub fn text(slots: &mut [Self], index: usize) -> &'input str {
        let Self::Text(text, _) = slots[index] else { unreachable!("the slot holds text") };
        text
    }

    #[inline(never)]
    pub fn token(slots: &mut [Self], index: usize) -> T {
        match Self::take(slots, index) {
            Self::Text(_, Some(token)) => token,
            _ => unreachable!("the slot holds a token"),
        }
    }

    #[inline(never)]
    pub fn value(slots: &mut [Self], index: usize) -> V {
        match Self::take(slots, index) {
            Self::Value(value) => value,
            _ => unreachable!("the slot holds a value"),
        }
    }
}

/// The input that a production matched. Its bytes are found only on demand, since those of an
/// empty match depend on the next token.
pub struct Matched<'a, 'input> {
    text: &'input str,
    span: &'a mut dyn FnMut() -> Range<usize>,
}

impl<'input> Matched<'_, 'input> {
    pub fn span(&mut self) -> Range<usize> {
        (self.span)()
    }

    pub fn text(&mut self) -> &'input str {
        self.text.get(self.span()).unwrap_or("")
    }
}

/// The generated function that makes a production's value from its children's.
pub type ReduceFn<'a, 'input, T, V> = &'a mut dyn FnMut(
    u32,
    &mut [Slot<'input, T, V>],
    &mut Matched<'_, 'input>,
) -> Result<Slot<'input, T, V>, ActionError>;

/// Keeps a value for each slot. A slot's start is the position of its first token.
pub(crate) struct Values<'a, 'input, T, V> {
    pub slots: Vec<Slot<'input, T, V>>,
    pub reducer: ReduceFn<'a, 'input, T, V>,
}

impl<'input, I: Input<'input>, V> Builder<I> for Values<'_, 'input, I::Token, V> {
    fn here(&self, parser: &Parser<I>) -> usize {
        parser.at
    }

    fn shift(&mut self, parser: &mut Parser<I>, reading: &Reading) {
        let text = parser.input.text().get(reading.start..reading.end).unwrap_or("");
        self.slots.push(Slot::Text(text, parser.input.take(reading)));
    }

    fn reduce(
        &mut self,
        parser: &mut Parser<I>,
        production: ProductionIndex,
        start: usize,
    ) -> Result<(), Stop> {
        let first = self.slots.len() - parser.tables.arity(production);
        let text = parser.input.text();
        let span = &mut || {
            let start = parser.input.offset(start);
            parser.span(start)
        };
        match (self.reducer)(production.0, &mut self.slots[first..], &mut Matched { text, span }) {
            Ok(slot) => {
                self.slots.truncate(first);
                self.slots.push(slot);
                Ok(())
            }
            Err(error) => {
                let start = parser.input.offset(start);
                Err(parser.fail_action(error, start))
            }
        }
    }

    fn sink(&mut self, _: &mut Parser<I>, starts: &[usize]) {
        let slot = self.slots.remove(self.slots.len() - starts.len());
        self.slots.push(slot);
    }
}

/// What a function that ran from the tables gives back to generated code.
pub struct Outputs<'input, T, V> {
    returned: Returned,
    /// Empty for a tree.
    pub slots: Vec<Slot<'input, T, V>>,
}

impl<T, V> Outputs<'_, T, V> {
    pub fn exit(&self) -> usize {
        self.returned.exit
    }

    /// The start of a slot: a tree's first node, or else a position for [`Input::offset`].
    pub fn start(&self, index: usize) -> usize {
        self.returned.starts[index]
    }
}

impl<'input, I: Input<'input>> Parser<I> {
    /// Runs `function` from the tables, adding to the tree.
    pub fn drive_tree(&mut self, function: u32) -> Result<Outputs<'input, (), ()>, Stop> {
        let returned = self.drive(FunctionIndex(function), &mut Nodes)?;
        Ok(Outputs { returned, slots: Vec::new() })
    }

    /// Runs `function` from the tables, making its values with `reducer`.
    pub fn drive_values<V>(
        &mut self,
        function: u32,
        reducer: ReduceFn<'_, 'input, I::Token, V>,
    ) -> Result<Outputs<'input, I::Token, V>, Stop> {
        let mut values = Values { slots: Vec::new(), reducer };
        let returned = self.drive(FunctionIndex(function), &mut values)?;
        Ok(Outputs { returned, slots: values.slots })
    }
}
