//! The table-driven parser. It follows the same machine as generated code, with its calls on the
//! heap, so it is a few times slower and takes constant stack.
//!
//! It takes a function of the machine and a parser at that function's first token. It makes the
//! choices that generated code would, and hands the same tokens and reductions to a [`Builder`].
//! For `e = "x" | "(" e ")"` on `(x)`, the builder sees: shift `(`, shift `x`, reduce 1, shift `)`,
//! reduce 3.

use alloc::vec::Vec;

use super::{Input, Parser, Stop};
use crate::engine::Reading;
use crate::error::Cause;
use crate::tables::{
    EdgeIndex, FunctionIndex, Instruction, ProductionIndex, StateFlags, StateIndex,
};

/// Makes a tree or values on a stack of slots, one for each symbol that is not yet reduced. A slot
/// has a *start*, whose meaning is the builder's own.
pub trait Builder<I> {
    /// The start of a slot that would begin here.
    fn here(&self, parser: &Parser<I>) -> usize;

    /// Pushes a slot for the token that the parser has just moved past.
    fn shift(&mut self, parser: &mut Parser<I>, reading: &Reading);

    /// Replaces the production's children, which began at `start`, with one slot.
    fn reduce(
        &mut self,
        parser: &mut Parser<I>,
        production: ProductionIndex,
        start: usize,
    ) -> Result<(), Stop>;

    /// Moves the first of the topmost slots, which have these `starts`, above the others.
    fn sink(&mut self, parser: &mut Parser<I>, starts: &[usize]);
}

/// How a function ended.
pub struct Returned {
    pub exit: usize,
    /// The start of each slot that it left.
    pub starts: Vec<usize>,
}

/// The readings of the next token. They are read only on demand, since the user's lexer may depend
/// on what the actions before that token do.
#[derive(Default)]
struct Lookahead {
    readings: Vec<Reading>,
}

impl Lookahead {
    fn get<'input>(&mut self, parser: &mut Parser<impl Input<'input>>) -> &[Reading] {
        if self.readings.is_empty() {
            parser.input.read(parser.at, &mut self.readings);
        }
        &self.readings
    }

    /// Moves the parser past the next token, if it can be read as `token`.
    fn take<'input>(
        &mut self,
        parser: &mut Parser<impl Input<'input>>,
        token: u16,
        state: StateIndex,
    ) -> Result<Reading, Stop> {
        let readings = self.get(parser);
        let reading = parser.pick_among(readings, token, state.0)?;
        debug_assert!(reading.next > parser.at, "each token is a step forward");
        (parser.at, parser.end) = (reading.next, reading.end);
        self.readings.clear();
        Ok(reading)
    }
}

impl<'input, I: Input<'input>> Parser<I> {
    /// Runs `function` from the tables.
    #[cold]
    #[inline(never)]
    pub(crate) fn drive(
        &mut self,
        function: FunctionIndex,
        builder: &mut dyn Builder<I>,
    ) -> Result<Returned, Stop> {
        #[cfg(feature = "trace")]
        self.trace("go on from the tables");
        self.close_prefix();
        let (tables, mut levels_left) = (self.tables, self.depth.levels_left());
        let (mut state, mut lookahead) = (tables.start(function), Lookahead::default());
        let (mut returns, mut starts) = (Vec::new(), Vec::new());
        loop {
            let edge = self.pick_edge(state, &mut lookahead)?;
            let from = core::mem::replace(&mut state, tables.target(edge));
            match tables.instruction(edge) {
                Instruction::Token(token) => {
                    starts.push(builder.here(self));
                    let reading = lookahead.take(self, token, from)?;
                    builder.shift(self, &reading);
                }
                Instruction::Call(callee) => {
                    let levels = usize::from(tables.has(state, StateFlags::NESTS));
                    if levels > levels_left {
                        return Err(self.fail_here(Cause::TooDeep));
                    }
                    levels_left -= levels;
                    self.context.push(tables, state.0);
                    returns.push(state);
                    state = tables.start(callee);
                }
                Instruction::Return(exit) => {
                    let Some(target) = returns.pop() else {
                        return Ok(Returned { exit: exit.index(), starts });
                    };
                    levels_left += usize::from(tables.has(target, StateFlags::NESTS));
                    self.context.pop();
                    state = tables.resume(target, exit);
                }
                Instruction::Reduce(production) => {
                    debug_assert!(
                        starts.len() >= tables.arity(production),
                        "each child has a slot"
                    );
                    let first = starts.len() - tables.arity(production);
                    starts.resize(first + 1, builder.here(self));
                    builder.reduce(self, production, starts[first])?;
                }
                Instruction::Sink(count) => {
                    let first = starts.len() - count as usize - 1;
                    let moved = &mut starts[first..];
                    builder.sink(self, moved);
                    moved.fill(moved[0]);
                }
                Instruction::Test(test) if !self.input.holds(test, self.at) => return Err(Stop),
                Instruction::Test(_)
                | Instruction::Pass
                | Instruction::Avoid(_)
                | Instruction::Resume(_) => {}
            }
        }
    }

    /// The one edge that suits the next token, or else the one that [`Parser::choose`] picks.
    fn pick_edge(
        &mut self,
        state: StateIndex,
        lookahead: &mut Lookahead,
    ) -> Result<EdgeIndex, Stop> {
        let tables = self.tables;
        if tables.has(state, StateFlags::HAS_NO_CHOICE) {
            return Ok(tables.edge(state, 0));
        }
        let readings = lookahead.get(self);
        let mut suited = tables.edges_of(state).filter(|&edge| {
            readings.iter().any(|reading| tables.contains(tables.lookahead(edge), reading.token))
        });
        let first = suited.next().ok_or(Stop)?;
        if suited.next().is_none() {
            return Ok(first);
        }
        Ok(tables.edge(state, self.choose(state.0)?))
    }
}
