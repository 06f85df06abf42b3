//! The machine: functions, each a graph of states whose edges hold instructions.

use crate::{
    EdgeIndex, ExitIndex, FunctionIndex, Outline, ProductionIndex, SetIndex, StateIndex,
    TableWriter, Tables, TestIndex, Turn,
};

/// What an edge does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Token(u16),
    Call(FunctionIndex),
    Reduce(ProductionIndex),
    /// Moves a value above this many empty matches that follow it.
    Sink(u32),
    Pass,
    /// Like `Pass`; but before one of these tokens, it is the reading of last resort.
    Avoid(SetIndex),
    /// Like `Pass`, if the test holds here.
    Test(TestIndex),
    Return(ExitIndex),
    /// An edge of a landing: the callee returned by this exit.
    Resume(ExitIndex),
}

impl Instruction {
    /// The kind lies in this many low bits, and the argument above them.
    pub(crate) const KIND_BITS: u32 = 4;

    fn encode(self) -> u32 {
        let (kind, argument) = match self {
            Self::Token(token) => (0, u32::from(token)),
            Self::Call(function) => (1, function.0),
            Self::Reduce(production) => (2, production.0),
            Self::Sink(count) => (3, count),
            Self::Pass => (4, 0),
            Self::Avoid(set) => (5, set.0),
            Self::Test(test) => (6, test.0),
            Self::Return(exit) => (7, exit.0),
            Self::Resume(exit) => (8, exit.0),
        };
        debug_assert!(argument.leading_zeros() >= Self::KIND_BITS);
        argument << Self::KIND_BITS | kind
    }

    #[inline(always)]
    fn decode(word: u32) -> Self {
        let argument = word >> Self::KIND_BITS;
        match word & ((1 << Self::KIND_BITS) - 1) {
            0 => Self::Token(argument as u16),
            1 => Self::Call(FunctionIndex(argument)),
            2 => Self::Reduce(ProductionIndex(argument)),
            3 => Self::Sink(argument),
            4 => Self::Pass,
            5 => Self::Avoid(SetIndex(argument)),
            6 => Self::Test(TestIndex(argument)),
            7 => Self::Return(ExitIndex(argument)),
            _ => Self::Resume(ExitIndex(argument)),
        }
    }
}

/// Facts about a state, one bit each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StateFlags(u32);

impl StateFlags {
    const BITS: u32 = 8;

    /// Generated code may ask the fallback here.
    pub const ASKS: Self = Self(1);
    /// All that is left is to reduce and to return by the first exit, whatever comes next.
    pub const ONLY_RETURNS: Self = Self(1 << 1);
    /// The state only returns, and reduces by a ranked production on the way.
    pub const REDUCES: Self = Self(1 << 2);
    /// The state is a landing: its edge `i` is `Resume(i)`.
    pub const LANDING: Self = Self(1 << 3);
    /// The state has one edge, which is taken without a look at the next token.
    pub const HAS_NO_CHOICE: Self = Self(1 << 4);
    /// The calls that lead here nest, and count against the stack limit.
    pub const NESTS: Self = Self(1 << 5);
    /// A parse may return from the state's function only if no other takes the next token within
    /// the same call.
    pub const GREEDY: Self = Self(1 << 6);

    /// Adds `flag` if it `holds`.
    pub fn with(self, flag: Self, holds: bool) -> Self {
        if holds { Self(self.0 | flag.0) } else { self }
    }
}

impl TableWriter {
    /// Adds a state with its edges, each an instruction, a target and a lookahead set.
    pub fn push_state(&mut self, flags: StateFlags, edges: &[(Instruction, StateIndex, SetIndex)]) {
        self.states.pop();
        self.states.push((self.edges.len() as u32) << StateFlags::BITS | flags.0);
        for &(instruction, target, lookahead) in edges {
            self.edges.push([instruction.encode(), target.0, lookahead.0]);
        }
        debug_assert!((self.edges.len() as u32).leading_zeros() >= StateFlags::BITS);
        self.states.push((self.edges.len() as u32) << StateFlags::BITS);
    }

    /// Adds a set that can be asked about any token up to `last`.
    pub fn push_set(&mut self, last: usize, tokens: &mut dyn Iterator<Item = usize>) -> SetIndex {
        let start = self.sets.len();
        self.sets.resize(start + last / 32 + 1, 0);
        tokens.for_each(|token| self.sets[start + token / 32] |= 1 << (token % 32));
        SetIndex::new(start)
    }

    pub fn push_function(&mut self, start: StateIndex) {
        self.starts.push(start.0);
    }

    pub fn push_production(&mut self, rank: Option<u32>, arity: usize) {
        self.ranks.push(rank.map_or(0, |rank| rank + 1));
        self.arities.push(arity as u32);
    }

    /// Gives the next production of an ordered grammar its outline.
    pub fn push_outline(&mut self, outline: Outline) {
        self.outlines.push(match outline {
            Outline::Bare => 0,
            Outline::List => 1,
            Outline::Alternative(place) => place + 2,
        });
    }

    /// Gives the next production of a tree the rule of its node.
    pub fn push_node(&mut self, rule: Option<usize>) {
        self.nodes.push(rule.map_or(0, |rule| rule as u16 + 1));
    }

    /// Gives the next function of a forest its written rule.
    pub fn push_rule(&mut self, rule: Option<usize>) {
        self.rules.push(rule.map_or(0, |rule| rule as u32 + 1));
    }
}

impl<V> Tables<V> {
    #[inline]
    pub fn has(&self, state: StateIndex, flag: StateFlags) -> bool {
        self.states[state.index()] & flag.0 != 0
    }

    #[inline]
    fn first_edge(&self, state: usize) -> u32 {
        self.states[state] >> StateFlags::BITS
    }

    #[inline]
    pub fn edges_of(&self, state: StateIndex) -> impl ExactSizeIterator<Item = EdgeIndex> + use<V> {
        (self.first_edge(state.index())..self.first_edge(state.index() + 1)).map(EdgeIndex)
    }

    /// The edge at `position` among those of `state`.
    #[inline]
    pub fn edge(&self, state: StateIndex, position: usize) -> EdgeIndex {
        debug_assert!(position < self.edges_of(state).len());
        EdgeIndex(self.first_edge(state.index()) + position as u32)
    }

    /// The position of `edge` among those of `state`, if it is one of them.
    #[inline]
    pub fn position(&self, state: StateIndex, edge: EdgeIndex) -> Option<usize> {
        let position = edge.0.checked_sub(self.first_edge(state.index()))? as usize;
        (position < self.edges_of(state).len()).then_some(position)
    }

    #[inline(always)]
    pub fn instruction(&self, edge: EdgeIndex) -> Instruction {
        Instruction::decode(self.edges[edge.index()][0])
    }

    #[inline]
    pub fn target(&self, edge: EdgeIndex) -> StateIndex {
        StateIndex(self.edges[edge.index()][1])
    }

    /// The next tokens with which the edge can be taken.
    #[inline]
    pub fn lookahead(&self, edge: EdgeIndex) -> SetIndex {
        SetIndex(self.edges[edge.index()][2])
    }

    #[inline]
    pub fn contains(&self, set: SetIndex, token: u16) -> bool {
        self.sets[set.index() + usize::from(token / 32)] >> (token % 32) & 1 == 1
    }

    /// The bits of a set, the lowest tokens first. More words follow its own.
    pub fn words(&self, set: SetIndex) -> &[u32] {
        &self.sets[set.index()..]
    }

    #[inline]
    pub fn start(&self, function: FunctionIndex) -> StateIndex {
        StateIndex(self.starts[function.index()])
    }

    pub fn counterpart(&self, entry: FunctionIndex) -> Option<FunctionIndex> {
        self.counterparts.iter().find(|pair| pair[0] == entry.0).map(|pair| FunctionIndex(pair[1]))
    }

    /// Where a call whose edge leads to `target` goes on, once the callee has returned by `exit`.
    #[inline]
    pub fn resume(&self, target: StateIndex, exit: ExitIndex) -> StateIndex {
        match self.has(target, StateFlags::LANDING) {
            true => self.target(self.edge(target, exit.index())),
            false => target,
        }
    }

    /// The turn that ends `production`, if it has a say among trees.
    #[inline]
    pub fn turn(&self, production: ProductionIndex) -> Option<Turn> {
        self.ranks[production.index()].checked_sub(1).map(Turn::Reduce)
    }

    /// Whether parses are compared by their visits, and not by their turns.
    #[inline]
    pub fn is_ordered(&self) -> bool {
        !self.outlines.is_empty()
    }

    #[inline]
    pub fn outline(&self, production: ProductionIndex) -> Outline {
        match self.outlines[production.index()] {
            0 => Outline::Bare,
            1 => Outline::List,
            word => Outline::Alternative(word - 2),
        }
    }

    #[inline]
    pub fn arity(&self, production: ProductionIndex) -> usize {
        self.arities[production.index()] as usize
    }

    /// The rule of the node that a tree's production makes, if it makes one.
    #[inline]
    pub fn node(&self, production: ProductionIndex) -> Option<u16> {
        self.nodes[production.index()].checked_sub(1)
    }

    /// The written rule of a forest's function, unless it is a helper.
    #[inline]
    pub fn rule(&self, function: FunctionIndex) -> Option<usize> {
        (self.rules[function.index()] as usize).checked_sub(1)
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn what_is_written_is_read_back() {
        let mut writer = TableWriter::default();
        writer.push_set(40, &mut [1].into_iter());
        let set = writer.push_set(40, &mut [0, 33].into_iter());
        let instructions = [
            Instruction::Resume(ExitIndex(0)),
            Instruction::Resume(ExitIndex(1)),
            Instruction::Token(u16::MAX),
            Instruction::Call(FunctionIndex(7)),
            Instruction::Reduce(ProductionIndex(100_000)),
            Instruction::Sink(2),
            Instruction::Pass,
            Instruction::Avoid(set),
            Instruction::Test(TestIndex(3)),
            Instruction::Return(ExitIndex(4)),
        ];
        let edges: Vec<_> = (0..).zip(instructions).map(|(n, i)| (i, StateIndex(n), set)).collect();
        writer.push_state(StateFlags::ASKS, &edges[2..]);
        writer.push_state(StateFlags::LANDING, &edges[..2]);
        let tables = writer.leak::<()>(&[]);

        let read = |state| tables.edges_of(StateIndex(state)).map(|edge| tables.instruction(edge));
        assert!(read(1).chain(read(0)).eq(instructions));
        assert!((0..=40).filter(|&token| tables.contains(set, token)).eq([0, 33]));
        assert_eq!(tables.resume(StateIndex(1), ExitIndex(1)), StateIndex(1));
        assert_eq!(tables.resume(StateIndex(1), ExitIndex(0)), StateIndex(0));
        assert!(tables.has(StateIndex(0), StateFlags::ASKS));
        assert!(!tables.has(StateIndex(0), StateFlags::LANDING));
    }
}
